//! Writes code that computes how often a counted loop will go round.
//!
//! The test is at the bottom, so the first iteration always runs. What is counted is the back edges
//! taken, which is the *trip count* less one. Unlike the trip count, that always fits the counter's type.

use crate::BinaryOp::{Add, Sub, UDiv};
use crate::analysis::{Counter, Direction};
use crate::{Block, Body, Value};

pub(super) struct BackEdgeCount {
    /// How often the back edge is taken, read as unsigned.
    pub(super) count: Value,
    /// A bool: whether the counter might wrap round instead of passing its bound. If so, `count` is wrong.
    pub(super) may_wrap: Value,
}

/// Computes the count at the end of `block`, for a counter whose step is the constant `step`.
///
/// For `i = 0; do i += 3 while (i < 10)`, the values tested are 3, 6, 9 and 12. The first is 7 short of
/// the bound, and so 6 short of the last value that could pass. That is room for 2 more steps: 3 pass.
pub(super) fn emit_back_edge_count(
    body: &mut Body,
    block: Block,
    counter: &Counter,
    step: i64,
) -> BackEdgeCount {
    debug_assert_eq!(body.as_int(counter.variable.step), Some(step));
    let first_tested = body.binary(block, Add, counter.variable.first, counter.variable.step);
    let distance = if step > 0 {
        body.binary(block, Sub, counter.bound, first_tested)
    } else {
        body.binary(block, Sub, first_tested, counter.bound)
    };
    let Some(direction) = counter.direction() else {
        // The loop ends when steps of one hit the bound, which they do even if they must wrap first.
        return BackEdgeCount { count: distance, may_wrap: body.bool(false) };
    };

    let excluded = if counter.excludes_bound() { 1 } else { 0 };
    let room = body.binary_with_int(block, Sub, distance, excluded);
    let further_steps = body.binary_with_int(block, UDiv, room, step.abs());
    let tests_passed = body.binary_with_int(block, Add, further_steps, 1);

    // All that assumed that the first test passes.
    let first_passes = body.compare(block, counter.cond, first_tested, counter.bound);
    let zero = body.zero(body[first_tested].ty);
    let count = body.select(block, first_passes, tests_passed, zero);

    // The value that fails the test may be this far beyond the bound.
    let overshoot = step.abs() - excluded;
    BackEdgeCount { count, may_wrap: emit_may_wrap(body, block, counter.bound, direction, overshoot) }
}

/// Whether going `overshoot` beyond the bound would pass the end of its type.
fn emit_may_wrap(body: &mut Body, block: Block, bound: Value, direction: Direction, overshoot: i64) -> Value {
    if overshoot == 0 {
        return body.bool(false);
    }
    let ty = body[bound].ty;
    let (least, greatest) = ty.int_limits();
    let last_safe_bound = match direction {
        Direction::Up => body.int(ty, greatest - overshoot),
        Direction::Down => body.int(ty, least + overshoot),
    };
    body.compare(block, direction.before(), last_safe_bound, bound)
}
