//! Where references are known not to be null, so that reading through them early is safe.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Dominators, Predecessors};
use crate::{Block, Body, Cond, Const, Op, Value};

/// How many of a reference's witnesses a query looks at.
const MOST_WITNESSES: usize = 8;

/// For each reference, the blocks at whose end it has been allocated, checked, tested or followed.
pub(crate) struct NonNull {
    dominators: Dominators,
    witnesses: FxHashMap<Value, SmallVec<[Block; 2]>>,
}

impl NonNull {
    pub(crate) fn of(body: &Body) -> NonNull {
        let predecessors = Predecessors::of(body);
        let mut known =
            NonNull { dominators: Dominators::of(body, &predecessors), witnesses: FxHashMap::default() };
        for block in body.blocks() {
            if let Some(edge) = predecessors.only(block)
                && let Some(cond) = body.branch_condition(edge.from)
                && let Some((reference, truth_if_not_null)) = null_test(body, cond)
                && edge.truth() == truth_if_not_null
            {
                known.add_witness(block, reference);
            }
            for &inst in &body[block].insts {
                if let Some(reference) = shown_by(body, inst) {
                    known.add_witness(block, reference);
                }
            }
        }
        known
    }

    fn add_witness(&mut self, block: Block, reference: Value) {
        if !self.at_end_of(block, reference) {
            self.witnesses.entry(reference).or_default().push(block);
        }
    }

    pub(crate) fn dominators(&self) -> &Dominators {
        &self.dominators
    }

    pub(crate) fn at_end_of(&self, block: Block, reference: Value) -> bool {
        let Some(witnesses) = self.witnesses.get(&reference) else { return false };
        let earlier = &witnesses[..witnesses.partition_point(|&witness| witness <= block)];
        let mut nearest = earlier.iter().rev().take(MOST_WITNESSES);
        nearest.any(|&witness| self.dominators.dominates(witness, block))
    }
}

/// The reference that cannot be null once an instruction has run.
fn shown_by(body: &Body, inst: Value) -> Option<Value> {
    match body[inst].op {
        ref op if op.is_allocation() => Some(inst),
        Op::Check { cond, .. } => {
            let (reference, truth_if_not_null) = null_test(body, cond)?;
            truth_if_not_null.then_some(reference)
        }
        ref op => op.dereferenced(),
    }
}

/// If `cond` compares a reference with null: the reference, and the result when it is not null.
fn null_test(body: &Body, cond: Value) -> Option<(Value, bool)> {
    let Op::Compare(relation, reference, other) = body[cond].op else { return None };
    if body.as_const(other) != Some(Const::Null) {
        return None;
    }
    Some((reference, relation == Cond::Ne))
}
