//! Replaces a record that does not escape with one variable for each field.
//!
//! A record escapes if its address is used for anything but reaching its own fields or freeing it.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use crate::analysis::{FrameSize, Predecessors};
use crate::ir::edit::Substitution;
use crate::ssa::SsaBuilder;
use crate::{Block, Body, Op, Place, Type, Value};

/// A record stops escaping when the record that held it has gone, so a few rounds find more.
const MOST_ROUNDS: usize = 3;

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    (0..MOST_ROUNDS).take_while(|_| replace_if_room(body, context)).count() > 0
}

/// Fields that leave the heap may be spilled to the stack, of which a deep recursion has little to spare.
fn replace_if_room(body: &mut Body, context: &Context) -> bool {
    let records = captive_records(body);
    if records.is_empty() {
        return false;
    }
    let original = context.is_recursive().then(|| body.clone());
    replace_records(body, context, &records);
    if let Some(original) = original {
        let frame = FrameSize::of(context.decls, body);
        if !frame.suits_recursion() && frame.words() > FrameSize::of(context.decls, &original).words() {
            *body = original;
            return false;
        }
    }
    true
}

fn replace_records(body: &mut Body, context: &Context, records: &FxHashSet<Value>) {
    let (mut ssa, mut substitution) = (SsaBuilder::default(), Substitution::default());
    let (decls, mut variables) = (context.decls, FxHashMap::default());
    for block in body.blocks() {
        for inst in std::mem::take(&mut body[block].insts) {
            match (&body[inst].op, body[inst].ty) {
                (_, Type::Record(record)) if records.contains(&inst) => {
                    for &field in decls.ancestry(record).flat_map(|record| &decls[record].fields) {
                        let variable = ssa.declare(decls[field].ty);
                        ssa.write(variable, block, body.zero(decls[field].ty));
                        variables.insert(Place::Field(inst, field), variable);
                    }
                }
                (Op::Load(place), _) if let Some(&variable) = variables.get(place) => {
                    substitution.insert(inst, ssa.read(body, variable, block));
                }
                (Op::Store(place, value), _) if let Some(&variable) = variables.get(place) => {
                    ssa.write(variable, block, *value)
                }
                (Op::Delete(record), _) if records.contains(record) => {}
                _ => body[block].insts.push(inst),
            }
        }
    }
    ssa.finish(body, substitution);
}

fn captive_records(body: &Body) -> FxHashSet<Value> {
    let mut records: FxHashSet<Value> =
        body.insts().filter(|&inst| matches!(body[inst].op, Op::New | Op::Local)).collect();
    if records.is_empty() {
        return records;
    }
    let mut escapes = |value: Value| {
        records.remove(&value);
    };
    endless_allocations(body).into_iter().for_each(&mut escapes);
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

/// The allocations in code from which the function never returns. They stay, needed or not, so that an
/// endless loop which allocates runs out of memory at every level of optimisation.
pub(super) fn endless_allocations(body: &Body) -> Vec<Value> {
    if !body.has_loops() || !body.insts().any(|inst| body[inst].op == Op::New) {
        return Vec::new();
    }
    let (predecessors, mut ends) = (Predecessors::of(body), SecondaryMap::new());
    let mut work: Vec<Block> =
        body.blocks().filter(|&block| body[block].terminator.edges().is_empty()).collect();
    while let Some(block) = work.pop() {
        if !std::mem::replace(&mut ends[block], true) {
            work.extend(predecessors.blocks(block));
        }
    }
    let endless = body.blocks().filter(|&block| !ends[block]).flat_map(|block| &body[block].insts);
    endless.copied().filter(|&inst| body[inst].op == Op::New).collect()
}
