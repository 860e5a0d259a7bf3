//! Recognises a recursion that heads for a limit, as `if (n > 0) f(n - 1)` does.
//!
//! A recursion that runs away is nearly always one that steps past its base case, as `if (n != 0) f(n - 1)`
//! does for a negative `n`. An ordering test cannot be stepped past, except by wrapping round the end of
//! the type, as `if (n <= limit) f(n + 1)` does for the greatest `limit`. So that must be ruled out too.

use super::find::{TailCall, arguments};
use crate::analysis::{Direction, Dominators, Predecessors};
use crate::{BinaryOp, Block, Body, Cond, Value};

/// Whether every call steps one parameter the same way, and is made only while it is short of a limit.
pub(super) fn is_bounded_recursion(body: &Body, calls: &[TailCall]) -> bool {
    let predecessors = Predecessors::of(body);
    let dominators = Dominators::of(body, &predecessors);
    let recursion = Recursion { body, calls, predecessors, dominators };
    (0..body.params().len()).any(|position| recursion.is_bounded_by_param(position))
}

struct Recursion<'a> {
    body: &'a Body,
    /// There is at least one.
    calls: &'a [TailCall],
    predecessors: Predecessors,
    dominators: Dominators,
}

impl Recursion<'_> {
    fn is_bounded_by_param(&self, position: usize) -> bool {
        let param = self.body.params()[position];
        let direction = self.step(&self.calls[0], position).and_then(Direction::of_step);
        self.calls.iter().all(|call| {
            let Some(step) = self.step(call, position) else { return false };
            Direction::of_step(step) == direction && self.is_short_of_limit_in(call.block, param, step)
        })
    }

    /// How far a call moves a parameter, if its argument is that parameter plus a constant other than zero.
    fn step(&self, call: &TailCall, position: usize) -> Option<i64> {
        let arg = arguments(self.body, call.call)[position];
        let (base, step) = self.body.as_binary_with_int(BinaryOp::Add, arg)?;
        (base == self.body.params()[position] && step != 0).then_some(step)
    }

    /// Whether every path to `block` passes a test that fails once `param` has taken enough such steps.
    fn is_short_of_limit_in(&self, mut block: Block, param: Value, step: i64) -> bool {
        // The only edge into a dominator is on every path.
        while block != Block::ENTRY {
            if let Some(edge) = self.predecessors.only(block)
                && let Some(comparison) = self.body.comparison_on(edge)
                && let Some(test) = comparison.about(param)
                && Direction::ending(test.cond) == Direction::of_step(step)
                && self.is_same_at_every_level(test.right)
                && !self.may_wrap(test.cond, test.right, step)
            {
                return true;
            }
            block = self.dominators.idom(block);
        }
        false
    }

    /// Whether some value that passes the test `value cond limit` would wrap on taking a step.
    fn may_wrap(&self, cond: Cond, limit: Value, step: i64) -> bool {
        let (least, greatest) = self.body[limit].ty.int_limits();
        // A limit that is not known may be the very end of the type.
        let end = if step > 0 { greatest } else { least };
        let limit = self.body.as_int(limit).unwrap_or(end);
        let shortfall = if matches!(cond, Cond::Lt | Cond::Gt) { step.signum() } else { 0 };
        let overshoot = step - shortfall;
        !limit.checked_add(overshoot).is_some_and(|farthest| (least..=greatest).contains(&farthest))
    }

    /// Whether a value is a constant, or a parameter that every call passes on unchanged.
    fn is_same_at_every_level(&self, value: Value) -> bool {
        match self.body.param_position(Block::ENTRY, value) {
            Some(position) => {
                self.calls.iter().all(|call| arguments(self.body, call.call)[position] == value)
            }
            None => self.body.as_const(value).is_some(),
        }
    }
}
