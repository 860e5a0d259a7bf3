//! Coalescing: removes a move by computing the value in the register that it is moved to. The same backward
//! scan removes instructions whose results are dead, such as the moves that `copy-propagation` bypassed.
//!
//! ```text
//! r2 = add r1, #1                r0 = add r1, #1
//! store r2, [r3]           =>    store r0, [r3]
//! r0 = move r2
//! ```
//!
//! The source must be dead after the move, so that nothing misses it. And the destination must be unused
//! between the two instructions, so that nothing minds its being written early.

use crate::liveness::{Liveness, RegEffects};
use crate::mir::{Function, Inst, Op, Reg};
use crate::target::TargetInfo;

/// How far back a move looks for the instruction that defines its source.
const WINDOW: usize = 16;

pub(crate) fn run(function: &mut Function, target: &TargetInfo) -> bool {
    let mut liveness = Liveness::of(function, target);
    let mut changed = false;
    for &block in function.order.iter().rev() {
        let data = &mut function.blocks[block];
        let mut live = RegEffects::of_exit(&data.exit).live_before(liveness.live_out(data));
        let mut kept = Vec::with_capacity(data.insts.len());
        while let Some(inst) = data.insts.pop() {
            let effects = RegEffects::of(&inst, target);
            let is_dead = !effects.writes.overlaps(live) && !inst.has_side_effect() && !inst.writes_flags();
            if is_dead {
                changed = true;
            } else if let Op::Move { dst, src } = inst.op
                && !inst.is_predicated()
                && !live.contains(src)
                && let Some(definition) = renamable_definition(&data.insts, src, dst, target)
            {
                rename_from_definition(&mut data.insts[definition..], src, dst);
                changed = true;
            } else {
                live = effects.live_before(live);
                kept.push(inst);
            }
        }
        kept.reverse();
        data.insts = kept;
        // With fewer readers here, more may be dead in the blocks before.
        liveness.live_in[block] = live;
    }
    changed
}

/// The position of the instruction that last defines `src`, if `dst` could hold that value instead.
fn renamable_definition(insts: &[Inst], src: Reg, dst: Reg, target: &TargetInfo) -> Option<usize> {
    for (position, inst) in insts.iter().enumerate().rev().take(WINDOW) {
        let effects = RegEffects::of(inst, target);
        if insists_on(inst, src) || effects.writes.contains(dst) {
            return None;
        }
        // A predicated instruction may leave the old value, so the search goes on to that one's definition.
        if effects.writes.contains(src) && !inst.is_predicated() {
            return Some(position);
        }
        // The definition itself may read `dst`, since an instruction reads before it writes.
        if effects.reads.contains(dst) {
            return None;
        }
    }
    None
}

/// Whether an instruction has an operand that must stay in this register.
fn insists_on(inst: &Inst, reg: Reg) -> bool {
    let mut insists = false;
    inst.op.visit_regs(&mut |&operand, role| insists |= operand == reg && !role.is_free());
    insists
}

/// Renames the result of the first instruction, and every mention of it in the rest.
fn rename_from_definition(insts: &mut [Inst], old: Reg, new: Reg) {
    for (position, inst) in insts.iter_mut().enumerate() {
        inst.op.visit_regs_mut(&mut |reg, role| {
            let is_an_earlier_value = position == 0 && !role.writes();
            if *reg == old && !is_an_earlier_value {
                *reg = new;
            }
        });
    }
}
