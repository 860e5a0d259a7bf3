//! Branch folding: sends edges past empty blocks, and merges a block into the only one that jumps to it.
//!
//! ```text
//! b0: branch eq, b1, b2          b0: branch eq, b4, b2
//! b1: jump b4                    b2: r0 = add r0, #1
//! b2: r0 = add r0, #1      =>        r1 = const 0
//!     jump b3                        jump b4
//! b3: r1 = const 0
//!     jump b4
//! ```
//!
//! Most empty blocks are critical edges that were split, and then needed no moves. Every path runs the same
//! instructions as before, with fewer jumps between them.

use cranelift_entity::SecondaryMap;

use crate::mir::{Block, BlockData, Exit, Function};

pub(crate) fn run(function: &mut Function) -> bool {
    let skipped = skip_empty_blocks(function);
    let merged = merge_blocks(function);
    skipped || merged
}

fn skip_empty_blocks(function: &mut Function) -> bool {
    // Where each empty block leads. Going backwards crosses a chain of them in one step, and cannot go
    // round an empty endless loop for ever.
    let mut leads_to: SecondaryMap<Block, Option<Block>> = SecondaryMap::with_capacity(function.blocks.len());
    for &block in function.order.iter().rev() {
        let data = &function.blocks[block];
        if data.insts.is_empty()
            && let Exit::Jump(target, _) = data.exit
        {
            leads_to[block] = Some(leads_to[target].unwrap_or(target));
        }
    }

    let mut changed = false;
    for &block in &function.order {
        let exit = &mut function.blocks[block].exit;
        for successor in exit.successors_mut() {
            let destination = leads_to[*successor].unwrap_or(*successor);
            changed |= destination != *successor;
            *successor = destination;
        }
        if let Exit::Branch(branch) = *exit
            && branch.if_true == branch.if_false
        {
            *exit = Exit::jump(branch.if_true);
            changed = true;
        }
    }
    if changed {
        function.remove_unreachable_blocks();
    }
    changed
}

fn merge_blocks(function: &mut Function) -> bool {
    let predecessor_counts = function.predecessor_counts();
    let mut changed = false;
    for block in function.order.clone() {
        while let Exit::Jump(target, _) = function.blocks[block].exit
            && predecessor_counts[target] == 1
            && target != block
        {
            function.append_jump_target(block);
            // Its turn in this loop may be still to come.
            function.blocks[target] = BlockData::default();
            changed = true;
        }
    }
    if changed {
        function.remove_unreachable_blocks();
    }
    changed
}
