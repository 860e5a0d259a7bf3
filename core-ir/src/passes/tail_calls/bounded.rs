//! Recognises a recursion that heads for a limit, as `if (n > 0) f(n - 1)` does.
//!
//! A recursion that runs away is nearly always one that steps past its base case, as `if (n != 0) f(n - 1)`
//! does for a negative `n`. An ordering test cannot be stepped past, except by wrapping round the end of
//! the type, which is not looked for.

use super::find::{TailCall, arguments};
use crate::analysis::{Direction, Dominators, Predecessors};
use crate::{BinaryOp, Block, Body, Value};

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
        let Some(direction) = self.step_direction(&self.calls[0], position) else { return false };
        self.calls.iter().all(|call| {
            self.step_direction(call, position) == Some(direction)
                && self.is_short_of_limit_in(call.block, param, direction)
        })
    }

    /// Which way a call moves a parameter, if its argument is that parameter plus a constant.
    fn step_direction(&self, call: &TailCall, position: usize) -> Option<Direction> {
        let arg = arguments(self.body, call.call)[position];
        let (base, step) = self.body.as_binary_with_int(BinaryOp::Add, arg)?;
        if base != self.body.params()[position] {
            return None;
        }
        Direction::of_step(step)
    }

    /// Whether every path to `block` passes a test that fails once `param` has gone far enough.
    fn is_short_of_limit_in(&self, mut block: Block, param: Value, direction: Direction) -> bool {
        // The only edge into a dominator is on every path.
        while block != Block::ENTRY {
            if let Some(edge) = self.predecessors.only(block)
                && let Some(comparison) = self.body.comparison_on(edge)
                && let Some(test) = comparison.about(param)
                && Direction::ending(test.cond) == Some(direction)
                && self.is_same_at_every_level(test.right)
            {
                return true;
            }
            block = self.dominators.idom(block);
        }
        false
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
