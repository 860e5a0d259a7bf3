//! Return duplication: gives each jump to a short returning block its own copy of that block.
//!
//! ```text
//! b1: r1 = const 1               b1: r1 = const 1
//!     jump b3                        r0 = move r1
//! b2: ...                  =>        return r0
//!     jump b3                    b2: ...
//! b3: r0 = move r1                   r0 = move r1
//!     return r0                      return r0
//! ```
//!
//! This is tail duplication, done early. Paths that do not join need not agree on having a frame, which frees
//! `shrink-wrap`. Each path runs the same instructions as before, less a jump.

use crate::mir::{Exit, Function};

/// The most instructions that are copied.
const LONGEST_RETURN: usize = 3;

pub(crate) fn run(function: &mut Function) -> bool {
    let mut changed = false;
    // Going backwards, a block that has just gained a return can be copied in its turn.
    for block in function.order.clone().into_iter().rev() {
        let Exit::Jump(target, _) = function.blocks[block].exit else { continue };
        let target = &function.blocks[target];
        let returns = matches!(target.exit, Exit::Return(_) | Exit::TailCall(_));
        if returns && target.insts.len() <= LONGEST_RETURN && !target.has_call() {
            function.append_jump_target(block);
            changed = true;
        }
    }
    if changed {
        function.remove_unreachable_blocks();
    }
    changed
}
