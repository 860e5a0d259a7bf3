//! Which physical registers hold something that will be read.

use cranelift_entity::SecondaryMap;

use crate::isa::Facts;
use crate::mir::{Block, BlockData, Cc, Exit, Function, Inst, Op, Reg, RegSet, Role};

/// The registers that an instruction reads and writes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effects {
    pub(crate) reads: RegSet,
    pub(crate) writes: RegSet,
}

impl Effects {
    /// The instruction is left as it was; it is borrowed mutably only because there is one visitor.
    pub(crate) fn of(inst: &mut Inst, facts: &Facts) -> Effects {
        let mut effects = Effects::default();
        inst.op.visit_regs(&mut |reg, role| effects.add(*reg, role));
        if matches!(inst.op, Op::Call(_)) {
            effects.writes |= facts.clobbers();
        } else if facts.spoils_scratch(&inst.op) {
            effects.writes = effects.writes.with(facts.scratch);
        }
        // If it does not run, the old value comes through.
        if inst.when != Cc::Always {
            effects.reads |= effects.writes;
        }
        effects
    }

    pub(crate) fn of_exit(exit: &mut Exit) -> Effects {
        let mut effects = Effects::default();
        exit.visit_regs(&mut |reg, role| effects.add(*reg, role));
        effects
    }

    fn add(&mut self, reg: Reg, role: Role) {
        let set = if role.writes() { &mut self.writes } else { &mut self.reads };
        *set = set.with(reg);
    }

    pub(crate) fn touches(self) -> RegSet {
        self.reads | self.writes
    }

    /// What is live before, given what is live after.
    pub(crate) fn live_before(self, after: RegSet) -> RegSet {
        (after - self.writes) | self.reads
    }

    /// Whether the two may change places, as far as registers go.
    pub(crate) fn commutes_with(self, other: Effects) -> bool {
        (self.writes & other.touches()).is_empty() && (self.reads & other.writes).is_empty()
    }

    pub(crate) fn union(self, other: Effects) -> Effects {
        Effects { reads: self.reads | other.reads, writes: self.writes | other.writes }
    }
}

/// The registers that are live at the start of each block.
pub(crate) struct Liveness(pub(crate) SecondaryMap<Block, RegSet>);

impl Liveness {
    pub(crate) fn of(function: &mut Function, facts: &Facts) -> Liveness {
        let mut summaries: SecondaryMap<Block, Effects> = SecondaryMap::with_capacity(function.blocks.len());
        for &block in &function.order {
            let data = &mut function.blocks[block];
            summaries[block] =
                data.insts.iter_mut().rev().fold(Effects::of_exit(&mut data.exit), |later, inst| {
                    let effects = Effects::of(inst, facts);
                    Effects { reads: effects.live_before(later.reads), writes: effects.writes | later.writes }
                });
        }
        let mut liveness = Liveness(SecondaryMap::with_capacity(function.blocks.len()));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in function.order.iter().rev() {
                let live = summaries[block].live_before(liveness.after(&function.blocks[block]));
                changed |= std::mem::replace(&mut liveness.0[block], live) != live;
            }
        }
        liveness
    }

    /// The registers that are live once a block's exit has run.
    pub(crate) fn after(&self, block: &BlockData) -> RegSet {
        block.exit.successors().iter().fold(RegSet::EMPTY, |live, &next| live | self.0[next])
    }
}
