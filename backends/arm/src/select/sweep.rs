//! Removes the instructions that selection made and then found no use for.

use crate::mir::{Exit, Function, Reg, Role};

/// One backward scan suffices: every use, but a jump's around a loop, comes after its definition.
pub(super) fn remove_dead_code(function: &mut Function) {
    let mut wanted = Wanted(vec![false; function.virtual_regs]);
    for &block in function.order.iter().rev() {
        let block = &mut function.blocks[block];
        block.exit.visit_regs(&mut |reg, role| wanted.note(*reg, role));
        if let Exit::Jump(_, args) = &block.exit {
            args.iter().for_each(|&arg| wanted.note(arg, Role::Use));
        }
        let mut flags_wanted = block.exit.reads_flags();
        block.insts.reverse();
        block.insts.retain_mut(|inst| {
            let mut needed = inst.has_effect() || flags_wanted && inst.writes_flags();
            inst.op.visit_regs(&mut |reg, role| needed |= role.writes() && wanted.contains(*reg));
            if needed {
                inst.op.visit_regs(&mut |reg, role| wanted.note(*reg, role));
                flags_wanted = inst.reads_flags() || flags_wanted && !inst.writes_flags();
            }
            needed
        });
        block.insts.reverse();
    }
}

/// The virtual registers that something reads.
struct Wanted(Vec<bool>);

impl Wanted {
    fn note(&mut self, reg: Reg, role: Role) {
        if let Some(index) = reg.virtual_index().filter(|_| !role.writes()) {
            self.0[index] = true;
        }
    }

    fn contains(&self, reg: Reg) -> bool {
        reg.virtual_index().is_none_or(|index| self.0[index])
    }
}
