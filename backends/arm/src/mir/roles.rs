//! Which registers each instruction reads and writes: its *uses* and *definitions*. Dead-code removal,
//! register allocation and liveness all learn it from here.

use super::{Address, Call, CallTarget, Class, Direction, Exit, Op, Operand, Pinned, Reg, Test, Transfer};

/// What an instruction does with a register.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Use,
    Def,
    /// A use whose register the result will overwrite, as in a two-address instruction. It comes first.
    TiedUse,
    /// That result.
    TiedDef,
    /// A use that must be in this physical register.
    PinnedUse(Reg),
    PinnedDef(Reg),
}

impl Role {
    pub(crate) fn writes(self) -> bool {
        match self {
            Role::Use | Role::TiedUse | Role::PinnedUse(_) => false,
            Role::Def | Role::TiedDef | Role::PinnedDef(_) => true,
        }
    }

    /// Whether any other register of the class would do as well.
    pub(crate) fn is_free(self) -> bool {
        matches!(self, Role::Use | Role::Def)
    }
}

/// Defines a visitor over shared or over mutable references, so that the two cannot disagree.
macro_rules! define_visitor {
    ($name:ident $(, $mut:tt)?) => {
        impl Op {
            /// Visits the registers that are read, then those that are written.
            pub(crate) fn $name(&$($mut)? self, visit: &mut (impl FnMut(&$($mut)? Reg, Role) + ?Sized)) {
                match self {
                    Op::Constant { dst, .. }
                    | Op::AddressOf { dst, .. }
                    | Op::AddressInFrame { dst, .. }
                    | Op::SetBool { dst, .. } => visit(dst, Role::Def),
                    Op::Move { dst, src }
                    | Op::Negate { dst, src, .. }
                    | Op::Convert { dst, src, .. }
                    | Op::HighSingle { dst, src } => {
                        visit(src, Role::Use);
                        visit(dst, Role::Def);
                    }
                    Op::Mul { dst, a, b, .. }
                    | Op::Float { dst, a, b, .. }
                    | Op::Select { dst, then: a, otherwise: b, .. }
                    | Op::SelectOrIncrement { dst, then: a, otherwise: b, .. } => {
                        visit(a, Role::Use);
                        visit(b, Role::Use);
                        visit(dst, Role::Def);
                    }
                    Op::MulAdd { dst, a, b, c, .. } if dst.class() == Class::Float => {
                        visit(c, Role::TiedUse);
                        visit(a, Role::Use);
                        visit(b, Role::Use);
                        visit(dst, Role::TiedDef);
                    }
                    Op::MulAdd { dst, a, b, c, .. } => {
                        visit(a, Role::Use);
                        visit(b, Role::Use);
                        visit(c, Role::Use);
                        visit(dst, Role::Def);
                    }
                    Op::MulPair { low, high, a, b } => {
                        visit(a, Role::Use);
                        visit(b, Role::Use);
                        visit(low, Role::Def);
                        visit(high, Role::Def);
                    }
                    Op::Copy { dst, src, .. } => {
                        src.$name(visit);
                        visit(dst, Role::Def);
                    }
                    Op::Alu { dst, a, b, .. } => {
                        visit(a, Role::Use);
                        b.$name(visit);
                        visit(dst, Role::Def);
                    }
                    Op::Compare { a, b, .. } => {
                        visit(a, Role::Use);
                        b.$name(visit);
                    }
                    Op::FloatCompare { a, b, .. } => {
                        visit(a, Role::Use);
                        if let Some(b) = b {
                            visit(b, Role::Use);
                        }
                    }
                    Op::Predicated { old, update, .. } => {
                        visit(old, Role::TiedUse);
                        let tied: &mut dyn FnMut(&$($mut)? Reg, Role) = &mut |reg, role| {
                            visit(reg, if role.writes() { Role::TiedDef } else { role });
                        };
                        update.$name(tied);
                    }
                    Op::PackSingles { dst, low, high } => {
                        visit(low, Role::TiedUse);
                        visit(high, Role::Use);
                        visit(dst, Role::TiedDef);
                    }
                    Op::Vector { op, dst, sources } => {
                        let is_tied = op.overwrites_first_source();
                        for (position, source) in sources.into_iter().enumerate() {
                            visit(source, if is_tied && position == 0 { Role::TiedUse } else { Role::Use });
                        }
                        visit(dst, if is_tied { Role::TiedDef } else { Role::Def });
                    }
                    Op::LoadNextVector { dst, base, next } => {
                        visit(base, Role::TiedUse);
                        visit(next, Role::TiedDef);
                        visit(dst, Role::Def);
                    }
                    Op::StoreNextVector { src, base, next } => {
                        visit(base, Role::TiedUse);
                        visit(src, Role::Use);
                        visit(next, Role::TiedDef);
                    }
                    Op::Load { dst, address, .. } => {
                        address.$name(visit);
                        visit(dst, Role::Def);
                    }
                    Op::Store { src, address, .. } => {
                        address.$name(visit);
                        visit(src, Role::Use);
                    }
                    Op::LoadPair { dst: [first, second], base, .. } => {
                        visit(base, Role::Use);
                        visit(first, Role::Def);
                        visit(second, Role::Def);
                    }
                    Op::StorePair { src: [first, second], base, .. } => {
                        visit(base, Role::Use);
                        visit(first, Role::Use);
                        visit(second, Role::Use);
                    }
                    Op::PostIndexed { transfer: Transfer { direction, first, second, .. }, base, .. } => {
                        let role = if *direction == Direction::Load { Role::Def } else { Role::Use };
                        visit(base, Role::TiedUse);
                        visit(first, role);
                        if let Some(second) = second {
                            visit(second, role);
                        }
                        visit(base, Role::TiedDef);
                    }
                    Op::Parameters(params) => {
                        for Pinned { reg, physical } in params {
                            visit(reg, Role::PinnedDef(*physical));
                        }
                    }
                    Op::Call(call) => call.$name(visit),
                    Op::TrapIf { test, .. } => test.$name(visit),
                    Op::Prologue => {}
                }
            }
        }

        impl Exit {
            /// Visits the registers that are read, but for a jump's arguments.
            pub(crate) fn $name(&$($mut)? self, visit: &mut (impl FnMut(&$($mut)? Reg, Role) + ?Sized)) {
                match self {
                    Exit::Branch(branch) => branch.test.$name(visit),
                    Exit::Return(results) => {
                        for Pinned { reg, physical } in results {
                            visit(reg, Role::PinnedUse(*physical));
                        }
                    }
                    Exit::TailCall(call) => call.$name(visit),
                    Exit::Jump(..) | Exit::Unreachable => {}
                }
            }
        }

        impl Call {
            fn $name(&$($mut)? self, visit: &mut (impl FnMut(&$($mut)? Reg, Role) + ?Sized)) {
                let Call { target, args, results } = self;
                if let CallTarget::Indirect(reg) = target {
                    visit(reg, Role::Use);
                }
                for Pinned { reg, physical } in args {
                    visit(reg, Role::PinnedUse(*physical));
                }
                for Pinned { reg, physical } in results {
                    visit(reg, Role::PinnedDef(*physical));
                }
            }
        }

        impl Operand {
            fn $name(&$($mut)? self, visit: &mut (impl FnMut(&$($mut)? Reg, Role) + ?Sized)) {
                match self {
                    Operand::Reg(reg) | Operand::Shifted(reg, ..) | Operand::Extended(reg, _) => {
                        visit(reg, Role::Use);
                    }
                    Operand::Imm(_) => {}
                }
            }
        }

        impl Address {
            fn $name(&$($mut)? self, visit: &mut (impl FnMut(&$($mut)? Reg, Role) + ?Sized)) {
                match self {
                    Address::Offset(base, _) => visit(base, Role::Use),
                    Address::Indexed(base, index) => {
                        visit(base, Role::Use);
                        visit(index, Role::Use);
                    }
                    Address::Frame(..) => {}
                }
            }
        }

        impl Test {
            fn $name(&$($mut)? self, visit: &mut (impl FnMut(&$($mut)? Reg, Role) + ?Sized)) {
                match self {
                    Test::Zero(_, reg) | Test::NotZero(_, reg) => visit(reg, Role::Use),
                    Test::BitClear(reg, _) | Test::BitSet(reg, _) => visit(reg, Role::Use),
                    Test::Flags(_) => {}
                }
            }
        }
    };
}

define_visitor!(visit_regs);
define_visitor!(visit_regs_mut, mut);
