//! The shape of loop that can be vectorised: an innermost one, whose only exit is a test of a counter at its
//! bottom. Its number of iterations, the *trip count*, is then known before it starts.

use polyc_ir::analysis::Loop;
use polyc_ir::{BinaryOp, Body, Cond, Edge, Op, Terminator, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Obstacle;

/// The most instructions that are analysed.
const LONGEST_LOOP: usize = 400;

pub(crate) struct CountedLoop<'a> {
    pub(crate) body: &'a Body,
    pub(crate) natural: Loop,
    pub(crate) back_edge: &'a Edge,
    /// The values that the loop defines.
    pub(crate) inside: FxHashSet<Value>,
    /// The *induction variables*: the parameters to which each iteration adds a constant, and that constant.
    pub(crate) steps: FxHashMap<Value, i32>,
    pub(crate) counter: Counter,
}

/// The induction variable that is tested. The loop goes on while its next value is short of the bound.
pub(crate) struct Counter {
    pub(crate) param: Value,
    /// 1 or -1.
    pub(crate) step: i32,
    pub(crate) bound: Value,
    /// Whether there is an iteration for the bound itself.
    pub(crate) includes_bound: bool,
    /// Known if the first value and the bound are constants.
    pub(crate) trip_count: Option<i32>,
}

impl<'a> CountedLoop<'a> {
    pub(super) fn of(body: &'a Body, natural: &Loop, entry: Option<&Edge>) -> Result<Self, Obstacle> {
        if natural.height > 0 {
            return Err(Obstacle::NotInnermost);
        }
        if body[natural.header].cold {
            return Err(Obstacle::Fallback);
        }
        let values = natural.blocks().flat_map(|block| body[block].params.iter().chain(&body[block].insts));
        if values.clone().count() > LONGEST_LOOP {
            return Err(Obstacle::TooLong);
        }
        if values.clone().any(|&value| body[value].op.is_call()) {
            return Err(Obstacle::Call);
        }
        let (test, back_edge) = bottom_test(body, natural)?;
        let inside: FxHashSet<Value> = values.copied().collect();

        let params = &body[natural.header].params;
        let with_step = |(&param, &next)| Some((param, constant_step(body, param, next)?));
        let steps: FxHashMap<Value, i32> = params.iter().zip(&back_edge.args).filter_map(with_step).collect();

        let test = if inside.contains(&test.left) { test } else { test.swapped() };
        let position = back_edge.args.iter().position(|&next| next == test.left);
        let position = position.filter(|_| !inside.contains(&test.right)).ok_or(Obstacle::NotCounted)?;
        let param = params[position];
        let (step, includes_bound) = match (steps.get(&param), test.cond) {
            (Some(&step @ 1), Cond::Lt | Cond::Ne) | (Some(&step @ -1), Cond::Gt | Cond::Ne) => (step, false),
            (Some(&step @ 1), Cond::Le) | (Some(&step @ -1), Cond::Ge) => (step, true),
            _ => return Err(Obstacle::NotCounted),
        };
        let mut counter = Counter { param, step, bound: test.right, includes_bound, trip_count: None };
        counter.trip_count = entry.and_then(|entry| counter.trips_from(body, entry.args[position]));
        Ok(CountedLoop { body, natural: *natural, back_edge, inside, steps, counter })
    }

    /// Whether a value is defined outside the loop, and so is the same in every iteration.
    pub(super) fn is_invariant(&self, value: Value) -> bool {
        !self.inside.contains(&value)
    }

    pub(crate) fn params(&self) -> &'a [Value] {
        &self.body[self.natural.header].params
    }
}

impl Counter {
    fn trips_from(&self, body: &Body, first: Value) -> Option<i32> {
        let distance = (body.as_int(self.bound)? - body.as_int(first)?) * i64::from(self.step);
        if distance <= 0 {
            return None;
        }
        i32::try_from(distance + i64::from(self.includes_bound)).ok()
    }
}

/// The loop goes on while `left cond right`.
#[derive(Clone, Copy)]
struct BottomTest {
    left: Value,
    cond: Cond,
    right: Value,
}

impl BottomTest {
    fn swapped(self) -> BottomTest {
        BottomTest { left: self.right, cond: self.cond.swapped(), right: self.left }
    }
}

/// The test in a loop's last block, and its back edge. Every other block must lead onwards within the loop.
fn bottom_test<'a>(body: &'a Body, natural: &Loop) -> Result<(BottomTest, &'a Edge), Obstacle> {
    for block in natural.blocks().filter(|&block| block != natural.last) {
        if body[block].terminator.successors().any(|next| next <= block || next > natural.last) {
            return Err(Obstacle::EarlyExit);
        }
    }
    let Terminator::Branch(test, [if_true, if_false]) = &body[natural.last].terminator else {
        return Err(Obstacle::NotCounted);
    };
    let Op::Compare(cond, left, right) = body[*test].op else { return Err(Obstacle::NotCounted) };
    match (if_true.target == natural.header, if_false.target == natural.header) {
        (true, false) => Ok((BottomTest { left, cond, right }, if_true)),
        (false, true) => Ok((BottomTest { left, cond: cond.negated(), right }, if_false)),
        (true, true) | (false, false) => Err(Obstacle::NotCounted),
    }
}

/// The constant that is added to a 32-bit parameter to give its next value.
fn constant_step(body: &Body, param: Value, next: Value) -> Option<i32> {
    match body[next].op {
        Op::Binary(BinaryOp::Add, left, step) if left == param && body[param].ty == Type::I32 => {
            Some(body.as_int(step)? as i32)
        }
        _ => None,
    }
}
