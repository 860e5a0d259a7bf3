//! Arithmetic in one register, with immediates and shifts folded into the flexible second operand.

use polyc_ir::{self as ir, BinaryOp, Type, UnaryOp, Value};

use super::{Regs, Selector};
use crate::mir::{AluOp, Class, Flags, FloatOp, Op, Operand, Reg, Shift, Width};

/// The exponent of a power of two above one.
pub(super) fn exact_log2(value: i64) -> Option<u32> {
    if value > 1 && value.count_ones() == 1 { Some(value.trailing_zeros()) } else { None }
}

/// The ALU's operation for an integer operator, if it has one.
pub(super) fn alu_op(op: BinaryOp) -> Option<AluOp> {
    match op {
        BinaryOp::Add => Some(AluOp::Add),
        BinaryOp::Sub => Some(AluOp::Sub),
        BinaryOp::And => Some(AluOp::And),
        BinaryOp::Or => Some(AluOp::Or),
        BinaryOp::Xor => Some(AluOp::Xor),
        BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem | BinaryOp::UDiv | BinaryOp::URem => None,
    }
}

/// An operation with its second operand. They are chosen together, since an immediate that does not fit
/// one operation may fit its opposite.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) op: AluOp,
    pub(super) operand: Operand,
}

/// A multiplication or an unsigned division by a power of two.
pub(super) struct ShiftOf {
    value: Value,
    shift: Shift,
    amount: u32,
}

impl Selector<'_> {
    pub(super) fn binary(&mut self, op: BinaryOp, mut a: Value, mut b: Value) -> Regs {
        // Only the second operand can be an immediate.
        if op.commutes() && self.body.as_const(a).is_some() {
            std::mem::swap(&mut a, &mut b);
        }
        let ty = self.body[a].ty;
        if self.is_pair(ty) {
            Regs::Pair(self.pair_binary(op, a, b))
        } else if let Some(result) = self.try_multiply_add(op, a, b) {
            Regs::One(result)
        } else if ty.is_float() {
            Regs::One(self.float_binary(op, a, b))
        } else {
            Regs::One(self.int_binary(op, a, b))
        }
    }

    fn int_binary(&mut self, op: BinaryOp, a: Value, b: Value) -> Reg {
        if op == BinaryOp::Add
            && let Some(result) = self.try_conditional_increment(a, b)
        {
            return result;
        }
        if let Some(op) = alu_op(op) {
            let (first, step) = self.alu_operands(op, a, b);
            return self.alu(step.op, self.width_of(a), first, step.operand);
        }
        if op == BinaryOp::Mul { self.multiply(a, b) } else { self.divide(op, a, b) }
    }

    fn float_binary(&mut self, op: BinaryOp, a: Value, b: Value) -> Reg {
        let op = match op {
            BinaryOp::Add => FloatOp::Add,
            BinaryOp::Sub => FloatOp::Sub,
            BinaryOp::Mul => FloatOp::Mul,
            BinaryOp::Div => FloatOp::Div,
            other => unreachable!("floats have no {other:?}"),
        };
        let width = self.width_of(a);
        let a = self.reg(a);
        let b = self.reg(b);
        self.define(Class::Float, |dst| Op::Float { op, width, dst, a, b })
    }

    pub(super) fn negate(&mut self, value: Value) -> Regs {
        let width = self.width_of(value);
        match self.regs(value) {
            Regs::One(src) => Regs::One(self.define(src.class(), |dst| Op::Negate { width, dst, src })),
            Regs::Pair(pair) => Regs::Pair(self.pair_negate(pair)),
        }
    }

    /// A bool is 0 or 1.
    pub(super) fn not(&mut self, value: Value) -> Regs {
        let reg = self.reg(value);
        Regs::One(self.alu_immediate(AluOp::Xor, Width::W32, reg, 1))
    }

    pub(super) fn alu(&mut self, op: AluOp, width: Width, a: Reg, b: Operand) -> Reg {
        self.define(Class::Int, |dst| Op::Alu { op, width, flags: Flags::Keep, dst, a, b })
    }

    pub(super) fn alu_immediate(&mut self, op: AluOp, width: Width, a: Reg, value: i64) -> Reg {
        let step = self.immediate_step(op, width, value);
        self.alu(step.op, width, a, step.operand)
    }

    pub(super) fn shift(&mut self, width: Width, reg: Reg, shift: Shift, amount: u32) -> Reg {
        if amount == 0 {
            return reg;
        }
        let src = Operand::Shifted(reg, shift, amount);
        self.define(Class::Int, |dst| Op::Copy { width, dst, src })
    }

    /// Arranges `a op b` so that the second operand does as much as it can.
    pub(super) fn alu_operands(&mut self, op: AluOp, a: Value, b: Value) -> (Reg, Step) {
        if self.fits_second_operand(a)
            && !self.fits_second_operand(b)
            && let Some(mirrored) = self.mirrored(op)
        {
            return (self.reg(b), self.step(mirrored, a));
        }
        (self.reg(a), self.step(op, b))
    }

    /// The operation that gives the same result from swapped operands.
    fn mirrored(&self, op: AluOp) -> Option<AluOp> {
        match op {
            AluOp::Add | AluOp::And | AluOp::Or | AluOp::Xor => Some(op),
            AluOp::Sub if self.target.has.reverse_subtract => Some(AluOp::ReverseSub),
            _ => None,
        }
    }

    /// Whether a value would need no instruction of its own as a second operand.
    pub(super) fn fits_second_operand(&self, value: Value) -> bool {
        self.immediate(value).is_some() || self.as_shift(value).is_some()
    }

    /// `op`, with a value as its second operand.
    pub(super) fn step(&mut self, op: AluOp, value: Value) -> Step {
        if let Some(immediate) = self.immediate(value) {
            return self.immediate_step(op, self.width_of(value), immediate);
        }
        let can_extend = self.target.has.extended_operands && matches!(op, AluOp::Add | AluOp::Sub);
        let operand = if let Some(ShiftOf { value, shift, amount }) = self.as_shift(value) {
            Operand::Shifted(self.reg(value), shift, amount)
        } else if can_extend && let Some(narrow) = self.as_widening(value) {
            Operand::Extended(self.reg(narrow), 0)
        } else {
            Operand::Reg(self.reg(value))
        };
        Step { op, operand }
    }

    /// `op`, with a number as its second operand.
    pub(super) fn immediate_step(&mut self, op: AluOp, width: Width, value: i64) -> Step {
        let isa = self.program.isa;
        if isa.accepts_immediate(op, width, value) {
            return Step { op, operand: Operand::Imm(value) };
        }
        if let Some((op, value)) = opposite(op, value)
            && isa.accepts_immediate(op, width, value)
        {
            return Step { op, operand: Operand::Imm(value) };
        }
        Step { op, operand: Operand::Reg(self.int(width, value)) }
    }

    pub(super) fn as_shift(&self, value: Value) -> Option<ShiftOf> {
        let &ir::Op::Binary(op, value, factor) = self.foldable(value)? else { return None };
        let shift = match op {
            BinaryOp::Mul => Shift::Left,
            BinaryOp::UDiv => Shift::LogicalRight,
            _ => return None,
        };
        let amount = exact_log2(self.body.as_int(factor)?)?;
        Some(ShiftOf { value, shift, amount })
    }

    /// The `i32` that an integer was converted from.
    fn as_widening(&self, value: Value) -> Option<Value> {
        match *self.foldable(value)? {
            ir::Op::Unary(UnaryOp::Convert, narrow) if self.body[narrow].ty == Type::I32 => Some(narrow),
            _ => None,
        }
    }
}

/// Another operation and immediate that give the same result and the same flags, as `x + -1` is `x - 1`.
fn opposite(op: AluOp, value: i64) -> Option<(AluOp, i64)> {
    match op {
        AluOp::Add => Some((AluOp::Sub, value.wrapping_neg())),
        AluOp::Sub => Some((AluOp::Add, value.wrapping_neg())),
        AluOp::And => Some((AluOp::Clear, !value)),
        AluOp::AddCarry => Some((AluOp::SubCarry, !value)),
        AluOp::SubCarry => Some((AluOp::AddCarry, !value)),
        AluOp::Or | AluOp::Xor | AluOp::Clear | AluOp::ReverseSub | AluOp::ReverseSubCarry => None,
    }
}
