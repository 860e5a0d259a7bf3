//! Tail duplication: replaces a hot jump to a short block that branches with a copy of that block.
//!
//! ```text
//! b2: r1 = add r1, #1            b2: r1 = add r1, #1
//! b3: r0 = sub r0, #1            b3: r0 = sub r0, #1
//!     cmp r0, #0                     cmp r0, #0
//!     branch ne, b1, b4    =>        branch ne, b1, b4
//!     ...                            ...
//! b5: r2 = add r2, #1            b5: r2 = add r2, #1
//!     jump b3                        r0 = sub r0, #1
//!                                    cmp r0, #0
//!                                    branch ne, b1, b4
//! ```
//!
//! Each path runs the same instructions as before, less a jump. This comes after `block-layout`, which
//! decides which jumps are real: one to the very next block costs nothing.

use crate::mir::{Exit, Function};

/// The most instructions that are copied to save one jump.
const LONGEST_TAIL: usize = 6;

pub(crate) fn run(function: &mut Function) -> bool {
    let mut changed = false;
    for position in 0..function.order.len() {
        let block = function.order[position];
        let Exit::Jump(target, _) = function.blocks[block].exit else { continue };
        let falls_through = function.order.get(position + 1) == Some(&target);
        let runs_repeatedly = function.blocks[block].frequency > 1.0;

        let tail = &function.blocks[target];
        let is_short = tail.insts.len() <= LONGEST_TAIL && !tail.has_call();
        if runs_repeatedly && !falls_through && is_short && matches!(tail.exit, Exit::Branch(_)) {
            function.append_jump_target(block);
            changed = true;
        }
    }
    if changed {
        function.remove_unreachable_blocks();
    }
    changed
}
