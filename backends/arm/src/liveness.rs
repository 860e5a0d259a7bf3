//! Liveness of physical registers: which ones hold a value that may still be read.
//!
//! This is the textbook's backward data-flow problem. A register is live into a block if the block reads
//! it before writing it, or if it is live into a successor and the block leaves it alone.

use cranelift_entity::SecondaryMap;

use crate::mir::{Block, BlockData, Exit, Function, Inst, Reg, RegSet, Role};
use crate::target::TargetInfo;

/// The registers that some code reads and writes.
#[derive(Clone, Copy, Default)]
pub(crate) struct RegEffects {
    pub(crate) reads: RegSet,
    pub(crate) writes: RegSet,
}

impl RegEffects {
    pub(crate) fn of(inst: &Inst, target: &TargetInfo) -> RegEffects {
        let mut effects = RegEffects { reads: RegSet::EMPTY, writes: target.clobbers(&inst.op) };
        inst.op.visit_regs(&mut |&reg, role| effects.add(reg, role));
        // If it does not run, the old value comes through.
        if inst.is_predicated() {
            effects.reads |= effects.writes;
        }
        effects
    }

    pub(crate) fn of_exit(exit: &Exit) -> RegEffects {
        let mut effects = RegEffects::default();
        exit.visit_regs(&mut |&reg, role| effects.add(reg, role));
        effects
    }

    /// What a block reads before writing it, and all that it writes: its *use* and *def* sets.
    fn of_block(block: &BlockData, target: &TargetInfo) -> RegEffects {
        let mut summary = RegEffects::of_exit(&block.exit);
        for inst in block.insts.iter().rev() {
            let effects = RegEffects::of(inst, target);
            summary.reads = effects.live_before(summary.reads);
            summary.writes |= effects.writes;
        }
        summary
    }

    fn add(&mut self, reg: Reg, role: Role) {
        if role.writes() {
            self.writes.insert(reg);
        } else {
            self.reads.insert(reg);
        }
    }

    /// The transfer function: what is live before the code, given what is live after it.
    pub(crate) fn live_before(self, live_after: RegSet) -> RegSet {
        (live_after - self.writes) | self.reads
    }

    /// Whether the order of the two matters, because one writes a register that the other reads or writes.
    pub(crate) fn conflicts_with(self, other: RegEffects) -> bool {
        self.writes.overlaps(other.reads | other.writes) || self.reads.overlaps(other.writes)
    }

    pub(crate) fn union(self, other: RegEffects) -> RegEffects {
        RegEffects { reads: self.reads | other.reads, writes: self.writes | other.writes }
    }
}

pub(crate) struct Liveness {
    /// The registers that are live at the start of each block. A pass that moves code keeps it up to date.
    pub(crate) live_in: SecondaryMap<Block, RegSet>,
}

impl Liveness {
    pub(crate) fn of(function: &Function, target: &TargetInfo) -> Liveness {
        let mut summaries = SecondaryMap::with_capacity(function.blocks.len());
        for &block in &function.order {
            summaries[block] = RegEffects::of_block(&function.blocks[block], target);
        }

        // The sets only grow, so this reaches a fixed point. Going backwards makes that quick.
        let mut liveness = Liveness { live_in: SecondaryMap::with_capacity(function.blocks.len()) };
        loop {
            let mut changed = false;
            for &block in function.order.iter().rev() {
                let live_in = summaries[block].live_before(liveness.live_out(&function.blocks[block]));
                changed |= live_in != liveness.live_in[block];
                liveness.live_in[block] = live_in;
            }
            if !changed {
                return liveness;
            }
        }
    }

    /// The registers that are live just after each of a block's instructions.
    pub(crate) fn after_each(&self, block: &BlockData, target: &TargetInfo) -> Vec<RegSet> {
        let mut live = RegEffects::of_exit(&block.exit).live_before(self.live_out(block));
        let mut sets = vec![RegSet::EMPTY; block.insts.len()];
        for (inst, after) in block.insts.iter().zip(&mut sets).rev() {
            *after = live;
            live = RegEffects::of(inst, target).live_before(live);
        }
        sets
    }

    /// The registers that are live once a block's exit has run.
    pub(crate) fn live_out(&self, block: &BlockData) -> RegSet {
        let mut live = RegSet::EMPTY;
        for successor in block.exit.successors() {
            live |= self.live_in[successor];
        }
        live
    }
}
