//! Which registers each instruction reads and writes. Dead-code removal, register allocation and
//! liveness all learn it from here.

use super::{Address, Call, CallTarget, Class, Exit, Op, Operand, Reg, Test};

/// What an instruction does with a register.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Use,
    Def,
    /// Written, and the same register as the instruction's first use.
    Overwrite,
    /// A use that a later [`Role::Overwrite`] takes over. It comes first.
    Overwritten,
    FixedUse(Reg),
    FixedDef(Reg),
}

impl Role {
    pub(crate) fn writes(self) -> bool {
        matches!(self, Role::Def | Role::Overwrite | Role::FixedDef(_))
    }
}

type Visitor<'a> = &'a mut dyn FnMut(&mut Reg, Role);

impl Op {
    /// Visits the registers that are read, then those that are written.
    pub(crate) fn visit_regs(&mut self, visit: Visitor) {
        let mut plain = |uses: &mut [&mut Reg], defs: &mut [&mut Reg]| {
            uses.iter_mut().for_each(|reg| visit(reg, Role::Use));
            defs.iter_mut().for_each(|reg| visit(reg, Role::Def));
        };
        match self {
            Op::Prologue => {}
            Op::Constant { dst, .. }
            | Op::AddressOf { dst, .. }
            | Op::AddressInFrame { dst, .. }
            | Op::SetBool { dst, .. } => visit(dst, Role::Def),
            Op::Move { dst, src }
            | Op::Negate { dst, src, .. }
            | Op::Convert { dst, src, .. }
            | Op::HighSingle { dst, src } => {
                plain(&mut [src], &mut [dst]);
            }
            Op::MulAdd { dst, a, b, c, .. } if dst.class() == Class::Float => {
                visit(c, Role::Overwritten);
                visit(a, Role::Use);
                visit(b, Role::Use);
                visit(dst, Role::Overwrite);
            }
            Op::MulAdd { dst, a, b, c, .. } => plain(&mut [a, b, c], &mut [dst]),
            Op::Mul { dst, a, b, .. }
            | Op::Float { dst, a, b, .. }
            | Op::Select { dst, then: a, otherwise: b, .. } => plain(&mut [a, b], &mut [dst]),
            Op::MulPair { low, high, a, b } => plain(&mut [a, b], &mut [low, high]),
            Op::FloatCompare { a, b: Some(b), .. } => plain(&mut [a, b], &mut []),
            Op::FloatCompare { a, b: None, .. } => visit(a, Role::Use),
            Op::LoadPair { dst: [first, second], base, .. } => plain(&mut [base], &mut [first, second]),
            Op::StorePair { src: [first, second], base, .. } => plain(&mut [base, first, second], &mut []),
            Op::Copy { dst, src, .. } => {
                src.visit(visit);
                visit(dst, Role::Def);
            }
            Op::Alu { dst, a, b, .. } => {
                visit(a, Role::Use);
                b.visit(visit);
                visit(dst, Role::Def);
            }
            Op::Compare { a, b, .. } => {
                visit(a, Role::Use);
                b.visit(visit);
            }
            Op::Update { old, update, .. } => {
                visit(old, Role::Overwritten);
                update.visit_regs(&mut |reg, role| {
                    visit(reg, if role.writes() { Role::Overwrite } else { role })
                });
            }
            Op::PackSingles { dst, low, high } => {
                visit(low, Role::Overwritten);
                visit(high, Role::Use);
                visit(dst, Role::Overwrite);
            }
            Op::Load { dst, address, .. } => {
                address.visit(visit);
                visit(dst, Role::Def);
            }
            Op::Store { src, address, .. } => {
                address.visit(visit);
                visit(src, Role::Use);
            }
            Op::Parameters(params) => params.iter_mut().for_each(|(reg, at)| visit(reg, Role::FixedDef(*at))),
            Op::Call(call) => call.visit(visit),
            Op::TrapIf { test, .. } => test.visit(visit),
        }
    }
}

impl Exit {
    /// Visits the registers that are read, but for a jump's arguments.
    pub(crate) fn visit_regs(&mut self, visit: Visitor) {
        match self {
            Exit::Branch(test, ..) => test.visit(visit),
            Exit::Return(results) => results.iter_mut().for_each(|(reg, at)| visit(reg, Role::FixedUse(*at))),
            Exit::TailCall(call) => call.visit(visit),
            Exit::Jump(..) | Exit::Unreachable => {}
        }
    }
}

impl Operand {
    fn visit(&mut self, visit: Visitor) {
        if let Operand::Reg(reg) | Operand::Shifted(reg, ..) | Operand::Extended(reg, _) = self {
            visit(reg, Role::Use);
        }
    }
}

impl Address {
    fn visit(&mut self, visit: Visitor) {
        match self {
            Address::Offset(base, _) => visit(base, Role::Use),
            Address::Indexed(base, index) => [base, index].into_iter().for_each(|reg| visit(reg, Role::Use)),
            Address::Frame(..) => {}
        }
    }
}

impl Test {
    fn visit(&mut self, visit: Visitor) {
        if let Test::Zero { reg, .. } | Test::Bit { reg, .. } = self {
            visit(reg, Role::Use);
        }
    }
}

impl Call {
    fn visit(&mut self, visit: Visitor) {
        if let CallTarget::Indirect(reg) = &mut self.target {
            visit(reg, Role::Use);
        }
        self.args.iter_mut().for_each(|(reg, at)| visit(reg, Role::FixedUse(*at)));
        self.results.iter_mut().for_each(|(reg, at)| visit(reg, Role::FixedDef(*at)));
    }
}
