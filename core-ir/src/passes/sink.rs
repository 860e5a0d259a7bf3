//! Moves each computation down to the last block that all its uses come after, within its own loop, so
//! that paths which do not need it skip it (the late half of Click's global code motion).
//!
//! Within a block, what only the terminator needs goes last. A loop's `i + 1` then follows every use
//! of `i`, and the two can share a register.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::Context;
use super::loops::canonicalise;
use crate::analysis::{Dominators, Loops, Predecessors};
use crate::{BinaryOp, Block, Body, Op, Terminator, Value};

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    canonicalise(body);
    give_edges_blocks(body);
    let predecessors = Predecessors::of(body);
    let (dominators, loops) = (Dominators::of(body, &predecessors), Loops::of(body));
    // The nearest block that dominates all the uses seen so far, and the instructions sunk into each.
    let mut needed_in: SecondaryMap<Value, Option<Block>> = SecondaryMap::with_capacity(body.value_count());
    let mut arrivals: SecondaryMap<Block, Vec<Value>> = SecondaryMap::new();
    for block in body.blocks().rev() {
        let note = |needed_in: &mut SecondaryMap<Value, Option<Block>>, operand: Value, user: Block| {
            if body.as_const(operand).is_none()
                && needed_in[operand].is_none_or(|known| !dominators.dominates(known, user))
            {
                needed_in[operand] =
                    Some(needed_in[operand].map_or(user, |known| dominators.common(known, user)));
            }
        };
        body[block].terminator.for_each_operand(|operand| note(&mut needed_in, operand, block));
        let mut kept = Vec::with_capacity(body[block].insts.len());
        for &inst in body[block].insts.iter().rev() {
            let movable =
                matches!(body[inst].op, Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Select(..));
            // Keeping two operands instead of one result only pays on the way into a branch's arm.
            let mut operands = 0;
            body[inst].op.for_each_operand(|operand| operands += u32::from(body.as_const(operand).is_none()));
            let pays = |lower: Block| operands < 2 || predecessors.only(lower).is_some();
            let lower = needed_in[inst]
                .filter(|&lower| movable && pays(lower) && loops.around(lower) == loops.around(block));
            let home = lower.unwrap_or(block);
            if home == block {
                kept.push(inst)
            } else {
                arrivals[home].push(inst)
            }
            body[inst].op.for_each_operand(|operand| note(&mut needed_in, operand, home));
        }
        kept.reverse();
        body[block].insts = kept;
    }
    for block in body.blocks() {
        let arrived = std::mem::take(&mut arrivals[block]);
        body[block].insts.splice(0..0, arrived.into_iter().rev());
        schedule_increments_last(body, block);
    }
    true
}

/// An argument computed for one side of a branch needs a block on that side to sink into.
fn give_edges_blocks(body: &mut Body) {
    let (use_counts, loops, mut changed) = (body.use_counts(), Loops::of(body), false);
    for block in body
        .blocks()
        .filter(|&block| matches!(body[block].terminator, Terminator::Branch(..)))
        .collect::<Vec<_>>()
    {
        for edge in body.edges_from(block) {
            let stays = body[edge].target > block && loops.around(body[edge].target) == loops.around(block);
            if stays && body[edge].args.iter().any(|&arg| use_counts[arg] == 1 && body[arg].op.is_pure()) {
                body.split_edge(edge);
                changed = true;
            }
        }
    }
    if changed {
        body.reorder();
    }
}

fn schedule_increments_last(body: &mut Body, block: Block) {
    let mut needed_earlier = FxHashSet::default();
    let (mut early, mut late) = (Vec::new(), Vec::new());
    for &inst in body[block].insts.iter().rev() {
        let steps = matches!(body[inst].op, Op::Binary(BinaryOp::Add, from, by) if body[from].op == Op::Param && body.as_const(by).is_some());
        let decides =
            body[block].terminator.own_operand() == Some(inst) && matches!(body[inst].op, Op::Compare(..));
        if (steps || decides) && !needed_earlier.contains(&inst) {
            late.push(inst);
        } else {
            early.push(inst);
            body[inst].op.for_each_operand(|operand| {
                needed_earlier.insert(operand);
            });
        }
    }
    body[block].insts = early.into_iter().rev().chain(late.into_iter().rev()).collect();
}
