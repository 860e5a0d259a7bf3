//! Escape analysis: which records are reached only through the value that their allocation gives.
//!
//! A record *escapes* if its address is used for anything but reaching its own fields or freeing it:
//! if it is stored, compared, passed to a function or a block, or returned.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::Predecessors;
use crate::{Block, Body, Op, Place, Value};

/// The `new` and `local` instructions whose records do not escape.
pub(crate) fn non_escaping_records(body: &Body) -> FxHashSet<Value> {
    let mut records: FxHashSet<Value> =
        body.insts().filter(|&inst| matches!(body[inst].op, Op::New | Op::Local)).collect();
    if records.is_empty() {
        return records;
    }
    let mut escapes = |value: Value| {
        records.remove(&value);
    };
    for block in body.blocks.values() {
        for &inst in &block.insts {
            match body[inst].op {
                Op::Load(Place::Field(..)) | Op::Delete(_) => {}
                Op::Store(Place::Field(..), stored) => escapes(stored),
                ref op => op.for_each_operand(&mut escapes),
            }
        }
        block.terminator.for_each_operand(&mut escapes);
    }
    records
}

/// The `new` instructions in code from which the function never returns. They stay, needed or not, so
/// that an endless loop which allocates runs out of memory at every level of optimisation.
pub(crate) fn endless_allocations(body: &Body) -> Vec<Value> {
    if !body.has_loops() || !body.insts().any(|inst| body[inst].op == Op::New) {
        return Vec::new();
    }
    let predecessors = Predecessors::of(body);
    let mut reaches_an_end: SecondaryMap<Block, bool> = SecondaryMap::new();
    let mut worklist: Vec<Block> =
        body.blocks().filter(|&block| body[block].terminator.edges().is_empty()).collect();
    while let Some(block) = worklist.pop() {
        if !reaches_an_end[block] {
            reaches_an_end[block] = true;
            worklist.extend(predecessors.blocks(block));
        }
    }
    let endless_blocks = body.blocks().filter(|&block| !reaches_an_end[block]);
    let endless_insts = endless_blocks.flat_map(|block| &body[block].insts);
    endless_insts.copied().filter(|&inst| body[inst].op == Op::New).collect()
}
