//! Removes the moves and reloads that register allocation could have done without.

use cranelift_entity::SecondaryMap;

use super::liveness::{Effects, Liveness};
use crate::isa::Facts;
use crate::mir::{Address, Area, Block, Cc, Function, Inst, Op, Reg, RegSet, Role};

/// How far back a move looks for the instruction that could have written its destination.
const WINDOW: usize = 16;

/// Something whose value a register is known to share.
#[derive(Clone, Copy, PartialEq)]
enum Twin {
    Reg(Reg),
    Slot(i32),
}

/// Registers and their twins. There are seldom more than a few.
#[derive(Clone, Default)]
struct Twins(Vec<(Reg, Twin)>);

impl Twins {
    fn original(&self, reg: Reg) -> Reg {
        let copied = |&(copy, twin): &(Reg, Twin)| match twin {
            Twin::Reg(original) if copy == reg => Some(original),
            _ => None,
        };
        self.0.iter().find_map(copied).unwrap_or(reg)
    }

    fn rename(&self, reg: &mut Reg, role: Role) {
        if role == Role::Use {
            *reg = self.original(*reg);
        }
    }

    /// Rewrites an instruction to read originals, learns from it, and says whether it is still needed.
    fn step(&mut self, inst: &mut Inst, facts: &Facts) -> bool {
        if !self.0.is_empty() {
            inst.op.visit_regs(&mut |reg, role| self.rename(reg, role));
        }
        if let Op::Load { dst, address: Address::Frame(Area::Spills, slot), .. } = inst.op
            && let Some(&(src, _)) = self.0.iter().find(|&&(_, twin)| twin == Twin::Slot(slot))
            && src.class() == dst.class()
        {
            inst.op = Op::Move { dst, src: self.original(src) };
        }
        let learnt = match inst.op {
            Op::Move { dst, src } if self.original(dst) == src => return false,
            Op::Move { dst, src } => Some((dst, Twin::Reg(src))),
            Op::Load { dst, address: Address::Frame(Area::Spills, slot), .. } => {
                Some((dst, Twin::Slot(slot)))
            }
            Op::Store { src, address: Address::Frame(Area::Spills, slot), .. } => {
                self.0.retain(|&(_, twin)| twin != Twin::Slot(slot));
                Some((src, Twin::Slot(slot)))
            }
            _ => None,
        };
        if !self.0.is_empty() {
            let writes = Effects::of(inst, facts).writes;
            self.0.retain(|&(reg, twin)| {
                !writes.contains(reg) && !matches!(twin, Twin::Reg(other) if writes.contains(other))
            });
        }
        self.0.extend(learnt.filter(|_| inst.when == Cc::Always));
        true
    }
}

/// Makes instructions read the original instead of a copy, along every path without a join.
pub(super) fn forward(function: &mut Function, facts: &Facts) {
    let incoming = function.incoming_counts();
    let mut inherited: SecondaryMap<Block, Twins> = SecondaryMap::new();
    for &block in &function.order {
        let (mut twins, data) = (std::mem::take(&mut inherited[block]), &mut function.blocks[block]);
        data.insts.retain_mut(|inst| twins.step(inst, facts));
        data.exit.visit_regs(&mut |reg, role| twins.rename(reg, role));
        for &next in data.exit.successors().iter().filter(|&&next| incoming[next] == 1) {
            inherited[next] = twins.clone();
        }
    }
}

/// Removes instructions whose result is not read, and moves whose source could have been computed in
/// the right place.
pub(super) fn remove(function: &mut Function, facts: &Facts) {
    let mut liveness = Liveness::of(function, facts);
    for &block in function.order.iter().rev() {
        let data = &mut function.blocks[block];
        let mut live = liveness.after(data) | Effects::of_exit(&mut data.exit).reads;
        let mut kept = Vec::with_capacity(data.insts.len());
        while let Some(mut inst) = data.insts.pop() {
            let effects = Effects::of(&mut inst, facts);
            if (effects.writes & live).is_empty() && !inst.has_effect() && !inst.writes_flags() {
                continue;
            }
            if let (Op::Move { dst, src }, Cc::Always) = (&inst.op, inst.when)
                && !live.contains(*src)
                && retarget(&mut data.insts, *src, *dst, facts)
            {
                continue;
            }
            live = effects.live_before(live);
            kept.push(inst);
        }
        kept.reverse();
        data.insts = kept;
        liveness.0[block] = live;
    }
}

/// Tries to make the last value that `insts` put in `from` go to `to` instead.
fn retarget(insts: &mut [Inst], from: Reg, to: Reg, facts: &Facts) -> bool {
    for start in (0..insts.len()).rev().take(WINDOW) {
        let inst = &mut insts[start];
        let effects = Effects::of(inst, facts);
        let mut pinned = RegSet::EMPTY;
        inst.op.visit_regs(&mut |reg, role| {
            if !matches!(role, Role::Use | Role::Def) {
                pinned = pinned.with(*reg);
            }
        });
        if pinned.contains(from) || effects.writes.contains(to) {
            return false;
        }
        if effects.writes.contains(from) && inst.when == Cc::Always {
            let rename =
                |reg: &mut Reg, applies: bool| *reg = if applies && *reg == from { to } else { *reg };
            inst.op.visit_regs(&mut |reg, role| rename(reg, role.writes()));
            insts[start + 1..]
                .iter_mut()
                .for_each(|later| later.op.visit_regs(&mut |reg, _| rename(reg, true)));
            return true;
        }
        if effects.reads.contains(to) {
            return false;
        }
    }
    false
}
