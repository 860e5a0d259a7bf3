//! Where references are known not to be null, so that reading through them early is safe.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Dominators, Predecessors};
use crate::{Block, Body, Cond, Const, Op, Place, Terminator, Value};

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
            let tested = predecessors.only(block).and_then(|edge| match body[edge.from].terminator {
                Terminator::Branch(cond, _) => shown_by(body, cond, edge.index == 0),
                _ => None,
            });
            let followed = body[block].insts.iter().filter_map(|&inst| match body[inst].op {
                Op::New | Op::Local | Op::NewArray(_) => Some(inst),
                Op::Check { cond, .. } => shown_by(body, cond, true),
                ref op => op.dereferenced(),
            });
            for reference in tested.into_iter().chain(followed) {
                if !known.at_end_of(block, reference) {
                    known.witnesses.entry(reference).or_default().push(block);
                }
            }
        }
        known
    }

    pub(crate) fn dominators(&self) -> &Dominators {
        &self.dominators
    }

    pub(crate) fn at_end_of(&self, block: Block, reference: Value) -> bool {
        self.witnesses.get(&reference).is_some_and(|witnesses| {
            let earlier = &witnesses[..witnesses.partition_point(|&witness| witness <= block)];
            earlier
                .iter()
                .rev()
                .take(MOST_WITNESSES)
                .any(|&witness| self.dominators.dominates(witness, block))
        })
    }
}

/// The reference that cannot be null if `cond` has this truth.
fn shown_by(body: &Body, cond: Value, truth: bool) -> Option<Value> {
    let Op::Compare(relation, reference, null) = body[cond].op else { return None };
    (body.as_const(null) == Some(Const::Null) && (relation == Cond::Ne) == truth).then_some(reference)
}

impl Op {
    /// The reference that this reads or writes through.
    pub(crate) fn dereferenced(&self) -> Option<Value> {
        match *self {
            Op::Load(place) | Op::Store(place, _) => match place {
                Place::Field(base, _) | Place::Element(base, _) => Some(base),
                Place::Global(_) => None,
            },
            Op::Length(array) => Some(array),
            _ => None,
        }
    }
}
