//! Dead-code elimination: removes the instructions that selection made and then found no use for.
//!
//! ```text
//! %2 = copy %1 lsl 3
//! %3 = add %0, %1 lsl 3      =>    %3 = add %0, %1 lsl 3
//! ```
//!
//! An instruction goes only if it has no side effect, and nothing reads its results or the flags that it sets.
//! One backward scan sees every reader first, because in SSA form a definition dominates its uses, and a
//! block comes after those that dominate it.

use crate::mir::{BlockData, Exit, Function, Inst, Reg, Role};

pub(crate) fn run(function: &mut Function) -> bool {
    let mut used = UsedRegs(vec![false; function.virtual_regs]);
    let mut changed = false;
    for &block in function.order.iter().rev() {
        changed |= sweep(&mut function.blocks[block], &mut used);
    }
    changed
}

fn sweep(block: &mut BlockData, used: &mut UsedRegs) -> bool {
    block.exit.visit_regs(&mut |&reg, role| used.note(reg, role));
    if let Exit::Jump(_, args) = &block.exit {
        for &arg in args {
            used.note(arg, Role::Use);
        }
    }

    let length = block.insts.len();
    let mut flags_are_live = block.exit.reads_flags();
    block.insts.reverse();
    block.insts.retain(|inst| {
        let sets_live_flags = flags_are_live && inst.writes_flags();
        if !inst.has_side_effect() && !sets_live_flags && !used.includes_a_result_of(inst) {
            return false;
        }
        inst.op.visit_regs(&mut |&reg, role| used.note(reg, role));
        flags_are_live = inst.reads_flags() || (flags_are_live && !sets_live_flags);
        true
    });
    block.insts.reverse();
    block.insts.len() < length
}

/// For each virtual register, whether something that stays reads it.
struct UsedRegs(Vec<bool>);

impl UsedRegs {
    fn note(&mut self, reg: Reg, role: Role) {
        if !role.writes()
            && let Some(index) = reg.virtual_index()
        {
            self.0[index] = true;
        }
    }

    fn includes_a_result_of(&self, inst: &Inst) -> bool {
        let mut found = false;
        inst.op.visit_regs(&mut |reg, role| {
            // Nothing is known of a physical register's readers.
            found |= role.writes() && reg.virtual_index().is_none_or(|index| self.0[index]);
        });
        found
    }
}
