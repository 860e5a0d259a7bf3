//! Induction variables: the values of a loop that change regularly from one iteration to the next.
//!
//! ```text
//! head(i, sum):                           i is a basic induction variable, with step 1
//!     index = add i, base                 index is linear in i: a derived induction variable
//!     total = add sum, index              sum accumulates: it grows by a linear amount
//!     next = add i, 1
//!     more = lt next, n                   i is also the counter, with bound n
//!     branch more, head(next, total), done
//! ```

use cranelift_entity::SecondaryMap;

use super::{CanonicalLoop, EdgeId};
use crate::{BinaryOp, Block, Body, Cond, Op, UnaryOp, Value};

/// How far into an expression the analysis looks.
pub(super) const DEEPEST_EXPRESSION: u32 = 6;
/// A counter's constant step is smaller than this, so that a few steps together cannot wrap.
const STEP_LIMIT: u64 = 1 << 24;

/// Which way a value moves as the loop goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Up,
    Down,
}

impl Direction {
    /// The way in which a value must move for `value cond bound` to stop holding.
    pub(crate) fn ending(cond: Cond) -> Option<Direction> {
        match cond {
            Cond::Lt | Cond::Le => Some(Direction::Up),
            Cond::Gt | Cond::Ge => Some(Direction::Down),
            Cond::Eq | Cond::Ne | Cond::ULt | Cond::ULe | Cond::UGt | Cond::UGe => None,
        }
    }

    /// The way in which adding a step moves a value, if it does.
    pub(crate) fn of_step(step: i64) -> Option<Direction> {
        match step {
            1.. => Some(Direction::Up),
            0 => None,
            ..0 => Some(Direction::Down),
        }
    }

    /// The smallest step this way.
    pub(crate) fn unit_step(self) -> i64 {
        match self {
            Direction::Up => 1,
            Direction::Down => -1,
        }
    }

    /// The comparison that says that a value moving this way meets its left operand before its right.
    pub(crate) fn before(self) -> Cond {
        match self {
            Direction::Up => Cond::Lt,
            Direction::Down => Cond::Gt,
        }
    }

    pub(crate) fn reversed(self) -> Direction {
        match self {
            Direction::Up => Direction::Down,
            Direction::Down => Direction::Up,
        }
    }
}

/// A basic induction variable: a parameter of the header to which each iteration adds an invariant step.
#[derive(Clone, Copy)]
pub(crate) struct InductionVariable {
    pub(crate) param: Value,
    /// Its place among the header's parameters.
    pub(crate) position: usize,
    /// Its value in the first iteration.
    pub(crate) first: Value,
    pub(crate) step: Value,
}

/// The induction variable that the latch tests: the loop goes on while `param + step` `cond` `bound`.
#[derive(Clone, Copy)]
pub(crate) struct Counter {
    pub(crate) variable: InductionVariable,
    pub(crate) cond: Cond,
    /// It is invariant.
    pub(crate) bound: Value,
    /// The latch's other edge, which leaves the loop.
    pub(crate) exit: EdgeId,
}

impl Counter {
    /// Which way the bound lies; none if the loop waits to hit it exactly, in steps of 1 or -1.
    pub(crate) fn direction(&self) -> Option<Direction> {
        Direction::ending(self.cond)
    }

    /// Whether the counter stops short of the bound itself.
    pub(crate) fn excludes_bound(&self) -> bool {
        matches!(self.cond, Cond::Lt | Cond::Gt)
    }

    /// A step that is not constant gets the benefit of the doubt: whoever relies on it must test it.
    fn steps_towards_bound(&self, body: &Body) -> bool {
        match (self.direction(), body.as_int(self.variable.step)) {
            (Some(direction), Some(step)) => {
                Direction::of_step(step) == Some(direction) && step.unsigned_abs() < STEP_LIMIT
            }
            (Some(_), None) => true,
            (None, step) => self.cond == Cond::Ne && matches!(step, Some(1 | -1)),
        }
    }
}

/// The questions that can be asked about one loop's values.
#[derive(Clone, Copy)]
pub(crate) struct Induction<'a> {
    pub(crate) the_loop: CanonicalLoop,
    pub(crate) defined_in: &'a SecondaryMap<Value, Block>,
}

impl Induction<'_> {
    /// Whether a value is defined outside the loop, and so is the same in every iteration.
    pub(crate) fn is_invariant(&self, value: Value) -> bool {
        !self.the_loop.contains(self.defined_in[value])
    }

    /// The basic induction variable that a value is, if it is one.
    pub(crate) fn variable(&self, body: &Body, param: Value) -> Option<InductionVariable> {
        let position = body.param_position(self.the_loop.header(), param)?;
        let first = body[self.the_loop.entry].args[position];
        let next = body[self.the_loop.back_edge].args[position];
        let step = match body[next].op {
            Op::Binary(BinaryOp::Add, left, right) if left == param => right,
            Op::Binary(BinaryOp::Add, left, right) if right == param => left,
            _ => return None,
        };
        if !body[param].ty.is_int() || !self.is_invariant(step) {
            return None;
        }
        Some(InductionVariable { param, position, first, step })
    }

    /// The loop's counter, if it has one.
    pub(crate) fn counter(&self, body: &Body) -> Option<Counter> {
        let back_edge = self.the_loop.back_edge;
        let mut test = body.comparison_on(back_edge)?;
        if self.is_invariant(test.left) {
            test = test.swapped();
        }
        let exit = back_edge.opposite();
        if !self.is_invariant(test.right) || self.the_loop.contains(body[exit].target) {
            return None;
        }

        let variable = self.variable_stepping_to(body, test.left)?;
        let counter = Counter { variable, cond: test.cond, bound: test.right, exit };
        counter.steps_towards_bound(body).then_some(counter)
    }

    /// The counter of a loop such as `do { i++; j-- } while (i < j)`, whose bound comes to meet it at the
    /// same pace. The bound given is the first value of `j`, so the loop stops well short of it.
    pub(crate) fn converging_counter(&self, body: &Body) -> Option<Counter> {
        let back_edge = self.the_loop.back_edge;
        let test = body.comparison_on(back_edge)?;
        let variable = self.variable_stepping_to(body, test.left)?;
        let oncoming = self.variable_stepping_to(body, test.right)?;
        let are_opposite = body.as_int(variable.step)? == body.as_int(oncoming.step)?.wrapping_neg();

        let exit = back_edge.opposite();
        let counter = Counter { variable, cond: test.cond, bound: oncoming.first, exit };
        let ends_loop = !self.the_loop.contains(body[exit].target);
        (are_opposite && ends_loop && counter.steps_towards_bound(body)).then_some(counter)
    }

    /// The basic induction variable that takes this value in the next iteration.
    fn variable_stepping_to(&self, body: &Body, next: Value) -> Option<InductionVariable> {
        let position = body[self.the_loop.back_edge].args.iter().position(|&arg| arg == next)?;
        self.variable(body, body[self.the_loop.header()].params[position])
    }

    /// Whether a value is invariant, or a sum of induction variables with invariant coefficients.
    pub(crate) fn is_linear(&self, body: &Body, value: Value) -> bool {
        self.is_linear_within(body, value, DEEPEST_EXPRESSION)
    }

    fn is_linear_within(&self, body: &Body, value: Value, depth: u32) -> bool {
        if self.is_invariant(value) {
            return true;
        }
        if !body[value].ty.is_int() {
            return false;
        }
        let is_linear = |operand: Value| depth > 0 && self.is_linear_within(body, operand, depth - 1);
        match body[value].op {
            Op::Param => self.variable(body, value).is_some(),
            Op::Unary(UnaryOp::Neg, a) => is_linear(a),
            Op::Binary(BinaryOp::Add | BinaryOp::Sub, a, b) => is_linear(a) && is_linear(b),
            Op::Binary(BinaryOp::Mul, a, b) => {
                let has_invariant_factor = self.is_invariant(a) || self.is_invariant(b);
                has_invariant_factor && is_linear(a) && is_linear(b)
            }
            _ => false,
        }
    }

    /// Whether each iteration adds a linear amount to a parameter of the header.
    pub(crate) fn accumulates(&self, body: &Body, param: Value) -> bool {
        let Some(position) = body.param_position(self.the_loop.header(), param) else { return false };
        if !body[param].ty.is_int() {
            return false;
        }
        // Peel linear terms off its next value, until only the parameter is left.
        let is_term = |value: Value| value != param && self.is_linear(body, value);
        let mut sum = body[self.the_loop.back_edge].args[position];
        for _ in 0..DEEPEST_EXPRESSION {
            if sum == param {
                return true;
            }
            sum = match body[sum].op {
                Op::Binary(BinaryOp::Add | BinaryOp::Sub, rest, term) if is_term(term) => rest,
                Op::Binary(BinaryOp::Add, term, rest) if is_term(term) => rest,
                _ => return false,
            };
        }
        false
    }
}
