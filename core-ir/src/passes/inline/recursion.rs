//! What limits inlining into a recursive function: the room in its frame, and in the registers.

use rustc_hash::FxHashSet;

use crate::analysis::{FrameSize, Loops};
use crate::{Body, Value};

/// About how many values the registers can keep across a call.
const CALLEE_SAVED_REGISTERS: usize = 10;
const MOST_LEVELS: usize = 5;
/// So few values fit the registers that a call would have overwritten anyway.
const FEW_VALUES: usize = 4;

/// The frame of a recursive function, as it grows.
pub(super) struct RecursiveFrame {
    own_live_values: usize,
    size: FrameSize,
}

impl RecursiveFrame {
    pub(super) fn new(size: FrameSize) -> RecursiveFrame {
        RecursiveFrame { own_live_values: size.live_values, size }
    }

    /// Adds a callee's frame, unless the sum would be too large.
    pub(super) fn make_room_for(&mut self, callee: FrameSize) -> bool {
        // Callees run one at a time, so their values share spill slots. Their local records do not.
        let grown = FrameSize {
            live_values: self.size.live_values.max(self.own_live_values + callee.live_values),
            local_fields: self.size.local_fields + callee.local_fields,
        };
        let negligible = callee.local_fields == 0 && callee.live_values <= FEW_VALUES;
        let fits = negligible || grown.suits_recursion();
        if fits {
            self.size = grown;
        }
        fits
    }
}

/// How many levels of a recursion can share one frame without spilling. Each level needs registers of its
/// own for the values that it keeps across a recursive call.
pub(super) fn levels_that_fit_registers(body: &Body, recursive_calls: &[Value]) -> usize {
    let mut registers_per_level = 1;
    for &call in recursive_calls {
        registers_per_level = registers_per_level.max(count_live_across_call(body, call));
    }
    (CALLEE_SAVED_REGISTERS / registers_per_level).min(MOST_LEVELS)
}

/// Roughly how many values are *live across* a call: defined before it, and used after it.
///
/// This is no data-flow analysis: "before" and "after" go by the order of the blocks. For a call in a
/// loop, only the loop's own uses count, since a spill for the code after the loop is paid just once.
fn count_live_across_call(body: &Body, call: Value) -> usize {
    let defined_in = body.defining_blocks();
    let call_block = defined_in[call];
    let insts = &body[call_block].insts;
    let call_position = insts.iter().position(|&inst| inst == call).expect("the call is in its block");

    let mut used_after = FxHashSet::default();
    let mut note_use = |value: Value| {
        used_after.insert(value);
    };
    for &inst in &insts[call_position + 1..] {
        body[inst].op.for_each_operand(&mut note_use);
    }
    body[call_block].terminator.for_each_operand(&mut note_use);

    let enclosing_loop = Loops::of(body).around(call_block).copied();
    body.for_each_use(|user, value| {
        let is_later = user > call_block;
        let counts = match enclosing_loop {
            None => is_later,
            Some(the_loop) => {
                // Wherever the loop uses a value from outside, the next iteration will need it again.
                let is_invariant = !the_loop.contains(defined_in[value]);
                the_loop.contains(user) && (is_later || is_invariant)
            }
        };
        if counts {
            note_use(value);
        }
    });

    let is_defined_before = |value: Value| {
        defined_in[value] < call_block
            || body[call_block].params.contains(&value)
            || insts[..call_position].contains(&value)
    };
    // A constant needs no register: it can be made again.
    used_after.into_iter().filter(|&value| body.as_const(value).is_none() && is_defined_before(value)).count()
}
