//! Lays out the stack frame, and builds it only on the paths that need it ("shrink-wrapping"), so that
//! a leaf function or an early exit has none.
//!
//! From the stack pointer up: outgoing arguments, spills, local records, saved registers, and then
//! the caller's outgoing arguments.

use cranelift_entity::SecondaryMap;

use crate::isa::{Facts, Isa};
use crate::mir::{Address, Area, Block, BlockData, Exit, Function, Inst, Op, Reg, RegSet};
use crate::polish::Effects;

/// With more ways than this into the framed blocks, one prologue at the entry is the smaller code.
const MOST_PROLOGUES: usize = 3;

/// The shape of a function's frame.
pub(crate) struct Frame {
    /// The saved registers, lowest address first.
    pub(crate) saved: Vec<Reg>,
    pub(crate) saved_bytes: i32,
    /// The size of everything below them.
    pub(crate) body_bytes: i32,
}

/// Adds prologues, marks the blocks that have a frame, and resolves addresses in it.
pub(crate) fn place(function: &mut Function, isa: &dyn Isa) -> Frame {
    let facts = isa.facts();
    let written = mark_needy_blocks(function, facts);
    spread(function);
    add_prologues(function);

    let aligned = |bytes: i32, to: i32| (bytes + to - 1) / to * to;
    let saved = isa.registers_to_save(written);
    let saved_bytes = saved.iter().map(|reg| facts.whole(reg.class()).bytes()).sum();
    let saved_bytes = aligned(saved_bytes, facts.stack_alignment);
    let spills = aligned(function.outgoing_bytes, 8);
    let locals = aligned(spills + function.spill_bytes, 8);
    let body_bytes = aligned(locals + function.local_bytes, facts.stack_alignment);

    let insts = function.blocks.values_mut().flat_map(|block| &mut block.insts);
    for address in insts.filter_map(|inst| inst.op.address_mut()) {
        if let Address::Frame(area, offset) = *address {
            let start = match area {
                Area::Outgoing => 0,
                Area::Spills => spills,
                Area::Locals => locals,
                Area::Incoming => body_bytes + saved_bytes,
            };
            *address = Address::Offset(facts.stack_pointer, start + offset);
        }
    }
    Frame { saved, saved_bytes, body_bytes }
}

/// Marks the blocks that call, use the stack, or write a register that the caller expects back.
/// Gives those registers.
fn mark_needy_blocks(function: &mut Function, facts: &Facts) -> RegSet {
    let mut written = RegSet::EMPTY;
    for &block in &function.order {
        let block = &mut function.blocks[block];
        for inst in &mut block.insts {
            let kept = Effects::of(inst, facts).writes & facts.callee_saved.with(facts.link);
            written |= kept;
            block.framed |= !kept.is_empty() || matches!(inst.op.address_mut(), Some(Address::Frame(..)));
        }
    }
    written
}

/// A frame lasts until the return, and is built early if every way on needs it.
fn spread(function: &mut Function) {
    for &block in function.order.iter().rev() {
        let successors = function.blocks[block].exit.successors();
        let inevitable =
            !successors.is_empty() && successors.iter().all(|&next| function.blocks[next].framed);
        function.blocks[block].framed |= inevitable;
    }
    let mut work: Vec<Block> =
        function.order.iter().copied().filter(|&block| function.blocks[block].framed).collect();
    while let Some(block) = work.pop() {
        for index in 0..function.blocks[block].exit.successors().len() {
            let next = function.blocks[block].exit.successors()[index];
            if !std::mem::replace(&mut function.blocks[next].framed, true) {
                work.push(next);
            }
        }
    }
}

fn add_prologues(function: &mut Function) {
    let blocks = &function.blocks;
    let mut entrances: SecondaryMap<Block, Vec<Block>> = SecondaryMap::new();
    for &from in function.order.iter().filter(|&&from| !blocks[from].framed) {
        for &to in blocks[from].exit.successors().iter().filter(|&&to| blocks[to].framed) {
            entrances[to].push(from);
        }
    }
    let mut entrances: Vec<_> = entrances.iter().filter(|(_, sources)| !sources.is_empty()).collect();
    let prologue = || Inst::new(Op::Prologue, 0);
    if function.blocks[Block::ENTRY].framed || entrances.len() > MOST_PROLOGUES {
        function.blocks.values_mut().for_each(|block| block.framed = true);
        function.blocks[Block::ENTRY].insts.insert(0, prologue());
        entrances.clear();
    }
    for (to, sources) in entrances {
        let frequency = sources.iter().map(|&from| function.blocks[from].frequency / 2.0).sum();
        let (insts, exit) = (vec![prologue()], Exit::Jump(to, Vec::new()));
        let porch =
            function.blocks.push(BlockData { insts, exit, frequency, framed: true, ..BlockData::default() });
        for &from in sources {
            let targets = function.blocks[from].exit.successors_mut();
            targets.iter_mut().filter(|target| **target == to).for_each(|target| *target = porch);
        }
        let position = function.order.iter().position(|&block| block == to).unwrap_or_default();
        function.order.insert(position, porch);
    }
}
