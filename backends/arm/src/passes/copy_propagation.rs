//! Copy propagation: makes instructions read an original in place of its copy, and a register in place of a
//! spill slot that has the same value.
//!
//! ```text
//! r4 = move r0                   r4 = move r0              ; left for `coalescing`
//! r1 = add r4, #1          =>    r1 = add r0, #1
//! store r1, [spills]             store r1, [spills]
//! r2 = load [spills]             r2 = move r1
//! ```
//!
//! The two are equal from the copy until either is written, and then the fact is forgotten. Facts pass only
//! into a block with one predecessor (along an *extended basic block*), so they hold on every path to the use.
//! A spill slot's address is never taken, so only the stores seen here can change it.

use cranelift_entity::SecondaryMap;

use crate::liveness::RegEffects;
use crate::mir::{Block, Function, Inst, Op, Reg, RegSet, Role};
use crate::target::TargetInfo;

pub(crate) fn run(function: &mut Function, target: &TargetInfo) -> bool {
    let predecessor_counts = function.predecessor_counts();
    let mut on_entry: SecondaryMap<Block, Copies> = SecondaryMap::new();
    let mut changed = false;
    for &block in &function.order {
        let mut copies = std::mem::take(&mut on_entry[block]);
        let data = &mut function.blocks[block];
        data.insts.retain_mut(|inst| {
            changed |= copies.rewrite(inst);
            if copies.makes_redundant(inst) {
                changed = true;
                return false;
            }
            copies.update(inst, target);
            true
        });
        data.exit.visit_regs_mut(&mut |reg, role| changed |= copies.use_original(reg, role));

        for successor in data.exit.successors() {
            if predecessor_counts[successor] == 1 {
                on_entry[successor] = copies.clone();
            }
        }
    }
    changed
}

/// The fact that a register has the same value as something else.
#[derive(Clone, Copy)]
struct Equality {
    reg: Reg,
    same_as: Location,
}

#[derive(Clone, Copy, PartialEq)]
enum Location {
    Reg(Reg),
    SpillSlot(i32),
}

impl Equality {
    /// What an instruction makes true, if it is a move, a spill or a reload.
    fn made_by(op: &Op) -> Option<Equality> {
        match *op {
            Op::Move { dst, src } => Some(Equality { reg: dst, same_as: Location::Reg(src) }),
            Op::Load { dst: reg, .. } | Op::Store { src: reg, .. } => {
                Some(Equality { reg, same_as: Location::SpillSlot(op.spill_slot()?) })
            }
            _ => None,
        }
    }

    fn involves(self, regs: RegSet) -> bool {
        regs.contains(self.reg) || matches!(self.same_as, Location::Reg(original) if regs.contains(original))
    }
}

/// The *available copies* at one point. There are seldom more than a few, and often none.
#[derive(Clone, Default)]
struct Copies(Vec<Equality>);

impl Copies {
    /// Makes an instruction read originals, and says whether that changed it.
    fn rewrite(&self, inst: &mut Inst) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let mut changed = false;
        inst.op.visit_regs_mut(&mut |reg, role| changed |= self.use_original(reg, role));

        if let Op::Load { dst, .. } = inst.op
            && let Some(slot) = inst.op.spill_slot()
            && let Some(holder) = self.register_with(slot)
            && holder.class() == dst.class()
        {
            inst.op = Op::Move { dst, src: self.original_of(holder) };
            changed = true;
        }
        changed
    }

    /// A use that is pinned, or tied to a result, has to keep its register.
    fn use_original(&self, reg: &mut Reg, role: Role) -> bool {
        let copy = *reg;
        if role == Role::Use {
            *reg = self.original_of(copy);
        }
        *reg != copy
    }

    /// Whether an instruction is a move to a register that has the value already.
    fn makes_redundant(&self, inst: &Inst) -> bool {
        matches!(inst.op, Op::Move { dst, src } if self.original_of(dst) == src)
    }

    /// The transfer function: forgets what an instruction *kills*, and learns what it *generates*.
    fn update(&mut self, inst: &Inst, target: &TargetInfo) {
        if !self.0.is_empty() {
            let written = RegEffects::of(inst, target).writes;
            self.0.retain(|fact| !fact.involves(written));
            if let Op::Store { .. } = inst.op
                && let Some(slot) = inst.op.spill_slot()
            {
                self.0.retain(|fact| fact.same_as != Location::SpillSlot(slot));
            }
        }
        if !inst.is_predicated() {
            self.0.extend(Equality::made_by(&inst.op));
        }
    }

    /// The register that this one is a copy of, or else itself.
    fn original_of(&self, reg: Reg) -> Reg {
        for fact in &self.0 {
            if fact.reg == reg
                && let Location::Reg(original) = fact.same_as
            {
                return original;
            }
        }
        reg
    }

    fn register_with(&self, slot: i32) -> Option<Reg> {
        let fact = self.0.iter().find(|fact| fact.same_as == Location::SpillSlot(slot))?;
        Some(fact.reg)
    }
}
