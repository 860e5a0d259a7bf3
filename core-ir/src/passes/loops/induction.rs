//! Induction variables: the parameters of a loop's header that change by a regular step, the values
//! that are linear in them, and the one that counts the trips.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Shape;
use crate::analysis::EdgeId;
use crate::{BinaryOp, Block, Body, Cond, Op, Terminator, UnaryOp, Value};

/// How far into an expression the analysis looks.
const DEEPEST: u32 = 6;

/// A loop that goes round again while `param + step` and `bound` satisfy `cond`.
#[derive(Clone, Copy)]
pub(super) struct Counter {
    pub(super) param: Value,
    pub(super) first: Value,
    pub(super) step: Value,
    pub(super) cond: Cond,
    pub(super) bound: Value,
    /// The latch's other edge.
    pub(super) exit: EdgeId,
}

impl Counter {
    /// 1 if it counts up to its bound, and -1 if down; none if it waits to hit the bound exactly.
    pub(super) fn direction(&self) -> Option<i64> {
        match self.cond {
            Cond::Lt | Cond::Le => Some(1),
            Cond::Gt | Cond::Ge => Some(-1),
            _ => None,
        }
    }

    /// Whether the bound itself is left out.
    pub(super) fn is_strict(&self) -> bool {
        matches!(self.cond, Cond::Lt | Cond::Gt)
    }

    /// `Lt` if it counts up, else `Gt`.
    pub(super) fn before(&self) -> Cond {
        if self.direction() == Some(1) { Cond::Lt } else { Cond::Gt }
    }
}

/// The questions that can be asked about one loop's values.
pub(super) struct Induction<'a> {
    pub(super) shape: Shape,
    pub(super) homes: &'a SecondaryMap<Value, Block>,
}

impl Induction<'_> {
    pub(super) fn is_invariant(&self, value: Value) -> bool {
        !self.shape.region.contains(self.homes[value])
    }

    /// A header parameter's first value, and what it is given for the next trip.
    pub(super) fn inputs(&self, body: &Body, param: Value) -> Option<(Value, Value)> {
        let position = body[self.shape.header()].params.iter().position(|&other| other == param)?;
        Some((body[self.shape.entry].args[position], body[self.shape.back].args[position]))
    }

    /// The invariant amount that each trip adds to a parameter.
    pub(super) fn step(&self, body: &Body, param: Value) -> Option<Value> {
        let Op::Binary(BinaryOp::Add, a, b) = body[self.inputs(body, param)?.1].op else { return None };
        let step = if a == param { b } else { (b == param).then_some(a)? };
        (self.is_invariant(step) && body[param].ty.is_int()).then_some(step)
    }

    pub(super) fn counter(&self, body: &Body) -> Option<Counter> {
        let back = self.shape.back;
        let Terminator::Branch(test, _) = body[back.from].terminator else { return None };
        let Op::Compare(cond, a, b) = body[test].op else { return None };
        let cond = if back.index == 0 { cond } else { cond.negated() };
        let (cond, next, bound) = if self.is_invariant(a) { (cond.swapped(), b, a) } else { (cond, a, b) };
        let position = body[back].args.iter().position(|&arg| arg == next)?;
        let (param, exit) =
            (body[self.shape.header()].params[position], EdgeId { index: 1 - back.index, ..back });
        let counter = Counter {
            param,
            first: body[self.shape.entry].args[position],
            step: self.step(body, param)?,
            cond,
            bound,
            exit,
        };
        let heads_for_bound = match (counter.direction(), body.as_int(counter.step)) {
            (Some(direction), Some(step)) => step.signum() == direction && step.unsigned_abs() < 1 << 24,
            (Some(_), None) => true,
            (None, step) => cond == Cond::Ne && matches!(step, Some(1 | -1)),
        };
        (heads_for_bound && self.is_invariant(bound) && !self.shape.region.contains(body[exit].target))
            .then_some(counter)
    }

    /// Whether a value is invariant, or a sum of induction variables with invariant coefficients.
    pub(super) fn is_linear(&self, body: &Body, value: Value) -> bool {
        self.is_linear_within(body, value, DEEPEST)
    }

    fn is_linear_within(&self, body: &Body, value: Value, depth: u32) -> bool {
        let linear = |operand: Value| depth > 0 && self.is_linear_within(body, operand, depth - 1);
        match body[value].op {
            _ if self.is_invariant(value) => true,
            _ if !body[value].ty.is_int() => false,
            Op::Param => self.step(body, value).is_some(),
            Op::Unary(UnaryOp::Neg, a) => linear(a),
            Op::Binary(BinaryOp::Add | BinaryOp::Sub, a, b) => linear(a) && linear(b),
            Op::Binary(BinaryOp::Mul, a, b) => {
                (self.is_invariant(a) || self.is_invariant(b)) && linear(a) && linear(b)
            }
            _ => false,
        }
    }

    /// Whether each trip adds a linear amount to a parameter.
    pub(super) fn accumulates(&self, body: &Body, param: Value) -> bool {
        let Some((_, mut sum)) = self.inputs(body, param).filter(|_| body[param].ty.is_int()) else {
            return false;
        };
        for _ in 0..DEEPEST {
            sum = match body[sum].op {
                _ if sum == param => return true,
                Op::Binary(BinaryOp::Add | BinaryOp::Sub, rest, term)
                    if self.is_linear_besides(body, term, param) =>
                {
                    rest
                }
                Op::Binary(BinaryOp::Add, term, rest) if self.is_linear_besides(body, term, param) => rest,
                _ => return false,
            };
        }
        false
    }

    fn is_linear_besides(&self, body: &Body, value: Value, param: Value) -> bool {
        value != param && self.is_linear(body, value)
    }

    /// The parameters' values on the first trip, and, for those with a step, on the second.
    pub(super) fn first_two_trips(&self, body: &mut Body) -> [FxHashMap<Value, Value>; 2] {
        let mut trips: [FxHashMap<Value, Value>; 2] = Default::default();
        for (param, first) in
            body[self.shape.header()].params.clone().into_iter().zip(body[self.shape.entry].args.clone())
        {
            let step = self.step(body, param);
            trips[0].insert(param, first);
            trips[1].insert(
                param,
                step.map_or(first, |step| body.binary(self.shape.preheader(), BinaryOp::Add, first, step)),
            );
        }
        trips
    }

    /// Computes, at the end of `block`, a linear value of the loop with other values for its parameters.
    pub(super) fn evaluate(
        &self,
        body: &mut Body,
        block: Block,
        value: Value,
        given: &dyn Fn(Value) -> Option<Value>,
    ) -> Value {
        if let Some(known) = given(value).or(self.is_invariant(value).then_some(value)) {
            return known;
        }
        let mut inst = body[value].clone();
        inst.op.map_operands(|operand| self.evaluate(body, block, operand, given));
        body.append(block, inst.op, inst.ty, inst.line)
    }
}
