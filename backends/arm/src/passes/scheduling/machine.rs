//! The processor that the schedule is made for. Like a Cortex-A53, it issues two instructions a cycle, in
//! order, and stalls until their operands arrive. One that runs out of order loses nothing by such a schedule.

use crate::mir::{Class, FloatOp, Inst, Kind, MulOp, Op, Operand};

const ISSUE_WIDTH: u32 = 2;

/// The part of the processor that an instruction needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    /// There are enough of these for every instruction of a cycle. Of each other unit there is one.
    Arithmetic,
    Memory,
    Multiplier,
}

impl Unit {
    pub(super) fn of(inst: &Inst) -> Unit {
        match inst.op {
            Op::Mul { .. } | Op::MulAdd { .. } | Op::MulPair { .. } => Unit::Multiplier,
            _ if matches!(inst.op.kind(), Kind::Load | Kind::Store) => Unit::Memory,
            _ => Unit::Arithmetic,
        }
    }
}

/// Roughly how many cycles pass before an instruction's result can be used.
pub(super) fn latency(inst: &Inst) -> u32 {
    match inst.op {
        Op::Float { op: FloatOp::Div, .. } => 20,
        Op::Mul { op: MulOp::Div | MulOp::UDiv, .. } => 10,
        Op::Mul { .. } | Op::MulAdd { .. } | Op::MulPair { .. } => 4,
        Op::Alu { b: Operand::Shifted(..) | Operand::Extended(..), .. } => 2,
        _ => match inst.op.kind() {
            Kind::Load => 4,
            Kind::Pure if uses_float_registers(inst) => 5,
            Kind::Pure | Kind::Store | Kind::Control | Kind::Entry => 1,
        },
    }
}

/// Whether the next instruction might have to wait for this one.
pub(super) fn is_slow(inst: &Inst) -> bool {
    latency(inst) > 1
}

fn uses_float_registers(inst: &Inst) -> bool {
    let mut found = false;
    inst.op.visit_regs(&mut |reg, _| found |= reg.class() != Class::Int);
    found
}

/// The cycle that is being filled.
#[derive(Default)]
pub(super) struct Pipeline {
    cycle: u32,
    issued: u32,
    /// What the last instruction took.
    busy: Option<Unit>,
}

impl Pipeline {
    /// The cycle in which an instruction would issue, if it came next.
    pub(super) fn first_chance(&self, unit: Unit, operands_arrive: u32) -> u32 {
        let is_unit_free = unit == Unit::Arithmetic || self.busy != Some(unit);
        let has_room = self.issued < ISSUE_WIDTH && is_unit_free;
        operands_arrive.max(if has_room { self.cycle } else { self.cycle + 1 })
    }

    /// Issues an instruction, and gives the cycle.
    pub(super) fn issue(&mut self, unit: Unit, operands_arrive: u32) -> u32 {
        let cycle = self.first_chance(unit, operands_arrive);
        let issued = if cycle == self.cycle { self.issued + 1 } else { 1 };
        *self = Pipeline { cycle, issued, busy: Some(unit) };
        cycle
    }
}
