//! Removes jumps: by skipping empty blocks, joining blocks, and copying short ones.

use cranelift_entity::SecondaryMap;

use crate::mir::{Block, Exit, Function, Op};

/// The most instructions copied to save one jump.
const LONGEST_RETURN: usize = 3;
const LONGEST_TAIL: usize = 6;

/// Sends edges past empty blocks, and joins a block to the only one that jumps to it.
pub(super) fn straighten(function: &mut Function) {
    // In reverse, so that a chain of empty blocks is crossed once. An empty endless loop stays.
    let mut onward: SecondaryMap<Block, Option<Block>> = SecondaryMap::with_capacity(function.blocks.len());
    for &block in function.order.iter().rev() {
        if let (Exit::Jump(target, _), []) = (&function.blocks[block].exit, &function.blocks[block].insts[..])
        {
            onward[block] = Some(onward[*target].unwrap_or(*target));
        }
    }
    for &block in &function.order {
        let exit = &mut function.blocks[block].exit;
        exit.successors_mut().iter_mut().for_each(|target| *target = onward[*target].unwrap_or(*target));
        if let Exit::Branch(_, [first, second], _) = *exit
            && first == second
        {
            *exit = Exit::Jump(first, Vec::new());
        }
    }
    function.drop_unreachable();

    let incoming = function.incoming_counts();
    for position in 0..function.order.len() {
        let block = function.order[position];
        while let Exit::Jump(target, _) = function.blocks[block].exit
            && incoming[target] == 1
            && target != block
        {
            absorb(function, block, target);
            function.blocks[target] = Default::default();
        }
    }
    function.drop_unreachable();
}

/// Gives each jump to a short returning block its own copy, so that it need not share a frame.
pub(super) fn duplicate_returns(function: &mut Function) {
    for position in (0..function.order.len()).rev() {
        let block = function.order[position];
        if let Exit::Jump(target, _) = function.blocks[block].exit
            && matches!(function.blocks[target].exit, Exit::Return(_) | Exit::TailCall(_))
            && is_short(function, target, LONGEST_RETURN)
        {
            absorb(function, block, target);
        }
    }
    function.drop_unreachable();
}

/// Once the order is fixed, replaces a hot jump to a short block that branches with a copy of it.
pub(super) fn duplicate_tails(function: &mut Function) {
    for position in 0..function.order.len() {
        let block = function.order[position];
        if let Exit::Jump(target, _) = function.blocks[block].exit
            && function.order.get(position + 1) != Some(&target)
            && function.blocks[block].frequency > 1.0
            && matches!(function.blocks[target].exit, Exit::Branch(..))
            && is_short(function, target, LONGEST_TAIL)
        {
            absorb(function, block, target);
        }
    }
    function.drop_unreachable();
}

fn is_short(function: &Function, block: Block, most: usize) -> bool {
    let insts = &function.blocks[block].insts;
    insts.len() <= most && !insts.iter().any(|inst| matches!(inst.op, Op::Call(_)))
}

/// Replaces a block's jump with the code that it jumps to.
fn absorb(function: &mut Function, block: Block, target: Block) {
    let tail = function.blocks[target].clone();
    let data = &mut function.blocks[block];
    data.insts.extend(tail.insts);
    (data.exit, data.exit_line, data.framed) = (tail.exit, tail.exit_line, tail.framed);
}
