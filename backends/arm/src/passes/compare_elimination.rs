//! A peephole that removes a comparison whose answer the flags hold already.
//!
//! ```text
//! b0: cmp r0, r1                 b0: cmp r0, r1
//!     branch lt, b1, b2    =>        branch lt, b1, b2
//! b2: cmp r0, r1                 b2: branch gt, b3, b4
//!     branch gt, b3, b4
//! ```
//!
//! A comparison is *available* until something writes the flags or one of its operands. That is followed only
//! into a block with one predecessor, so it holds on every path.
//!
//! This pass must come last. The others take it that the flags are dead at the start of each block.

use cranelift_entity::SecondaryMap;

use crate::liveness::RegEffects;
use crate::mir::{Block, Function, Inst, Op, RegSet};
use crate::target::TargetInfo;

pub(crate) fn run(function: &mut Function, target: &TargetInfo) -> bool {
    let predecessor_counts = function.predecessor_counts();
    let mut on_entry: SecondaryMap<Block, Option<Available>> = SecondaryMap::new();
    let mut changed = false;
    for &block in &function.order {
        let mut available = on_entry[block].take();
        let data = &mut function.blocks[block];
        data.insts.retain(|inst| {
            if !is_whole_comparison(inst) {
                available.take_if(|available| available.is_killed_by(inst, target));
            } else if available.as_ref().is_some_and(|available| available.comparison == inst.op) {
                changed = true;
                return false;
            } else {
                let operands = RegEffects::of(inst, target).reads;
                available = Some(Available { comparison: inst.op.clone(), operands });
            }
            true
        });

        for successor in data.exit.successors() {
            if predecessor_counts[successor] == 1 {
                on_entry[successor] = available.clone();
            }
        }
    }
    changed
}

/// The comparison whose answer is in the flags.
#[derive(Clone)]
struct Available {
    comparison: Op,
    operands: RegSet,
}

impl Available {
    fn is_killed_by(&self, inst: &Inst, target: &TargetInfo) -> bool {
        inst.writes_flags() || RegEffects::of(inst, target).writes.overlaps(self.operands)
    }
}

/// The high half of a comparison of pairs is not whole: its answer depends on the flags before it.
fn is_whole_comparison(inst: &Inst) -> bool {
    matches!(inst.op, Op::Compare { .. } | Op::FloatCompare { .. }) && !inst.reads_flags()
}
