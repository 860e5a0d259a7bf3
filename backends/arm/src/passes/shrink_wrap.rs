//! Shrink-wrapping: builds the frame only on the paths that need one, so that a leaf function or an early
//! exit has none.
//!
//! ```text
//! b0: branch lt, b1, b2          b0: branch lt, b1, b3
//! b1: return r0                  b1: return r0
//! b2: r4 = move r0         =>    b3: prologue
//!     ...                            jump b2
//!                                b2: r4 = move r0
//!                                    ...
//! ```
//!
//! Every block that can be reached from one with a frame has a frame too, and every edge into those blocks
//! gets a prologue. So no path builds the frame twice, and each return knows whether to take it down.

use std::collections::BTreeMap;

use crate::liveness::RegEffects;
use crate::mir::{Address, Area, Block, BlockData, Exit, FrameState, Function, Inst, Op};
use crate::target::TargetInfo;

/// With more ways than this into the blocks with a frame, one prologue at the entry is the smaller code.
const MOST_PROLOGUES: usize = 3;

pub(crate) fn run(function: &mut Function, target: &TargetInfo) -> bool {
    if !mark_blocks_that_need_a_frame(function, target) {
        return false;
    }
    spread_backwards(function);
    spread_forwards(function);

    let entrances = entrances(function);
    if function.blocks[Block::ENTRY].has_frame() || entrances.len() > MOST_PROLOGUES {
        add_prologue_at_entry(function);
    } else {
        for (block, predecessors) in entrances {
            add_prologue_on_edges(function, &predecessors, block);
        }
    }
    true
}

/// Marks the blocks that use the frame, or overwrite a register that the caller expects back, as any call does
/// the link register. Says whether there are any.
fn mark_blocks_that_need_a_frame(function: &mut Function, target: &TargetInfo) -> bool {
    let preserved = target.callee_saved.with(target.link);
    let mut found = false;
    for &block in &function.order {
        let block = &mut function.blocks[block];
        for inst in &block.insts {
            let overwritten = RegEffects::of(inst, target).writes & preserved;
            // The incoming arguments are in the caller's frame.
            let uses_frame =
                matches!(inst.op.address(), Some(Address::Frame(area, _)) if area != Area::Incoming);
            if uses_frame || !overwritten.is_empty() {
                function.must_save |= overwritten;
                block.frame = FrameState::Built;
                found = true;
            }
        }
    }
    found
}

/// If every way on needs the frame, one prologue here does for them all.
fn spread_backwards(function: &mut Function) {
    for &block in function.order.iter().rev() {
        let exit = &function.blocks[block].exit;
        if exit.has_successors() && exit.successors().all(|successor| function.blocks[successor].has_frame())
        {
            function.blocks[block].frame = FrameState::Built;
        }
    }
}

/// A frame lasts until the return.
fn spread_forwards(function: &mut Function) {
    let mut worklist = function.order.clone();
    worklist.retain(|&block| function.blocks[block].has_frame());
    while let Some(block) = worklist.pop() {
        for successor in function.blocks[block].exit.successors() {
            if !function.blocks[successor].has_frame() {
                function.blocks[successor].frame = FrameState::Built;
                worklist.push(successor);
            }
        }
    }
}

/// For each block with a frame, those of its predecessors that have none.
fn entrances(function: &Function) -> BTreeMap<Block, Vec<Block>> {
    let mut entrances: BTreeMap<Block, Vec<Block>> = BTreeMap::new();
    for &from in &function.order {
        for to in function.blocks[from].exit.successors() {
            if !function.blocks[from].has_frame() && function.blocks[to].has_frame() {
                entrances.entry(to).or_default().push(from);
            }
        }
    }
    entrances
}

fn add_prologue_at_entry(function: &mut Function) {
    for block in function.blocks.values_mut() {
        block.frame = FrameState::Built;
    }
    function.blocks[Block::ENTRY].insts.insert(0, Inst::new(Op::Prologue, 0));
}

/// The prologue gets a block of its own, since other edges into `to` may come with the frame built.
fn add_prologue_on_edges(function: &mut Function, predecessors: &[Block], to: Block) {
    // Each of them ends in a branch, or the frame would have spread to it. Either side is taken as likely.
    let frequency = predecessors.iter().map(|&from| function.blocks[from].frequency / 2.0).sum();
    let prologue = function.blocks.push(BlockData {
        insts: vec![Inst::new(Op::Prologue, 0)],
        exit: Exit::jump(to),
        frequency,
        frame: FrameState::Built,
        ..BlockData::default()
    });
    for &from in predecessors {
        for successor in function.blocks[from].exit.successors_mut() {
            if *successor == to {
                *successor = prologue;
            }
        }
    }
    let position = function.order.iter().position(|&block| block == to);
    function.order.insert(position.expect("a successor is in the order"), prologue);
}
