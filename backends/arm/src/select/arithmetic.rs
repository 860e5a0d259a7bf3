//! Arithmetic in one register, with immediates, shifts and products folded in.

use polyc_backend::symbol;
use polyc_ir::{self as ir, BinaryOp, Type, UnaryOp, Value};

use super::calls::Argument;
use super::{Regs, Selector, class};
use crate::mir::{AluOp, Class, FloatOp, MulOp, Op, Operand, Reg, Shift, Width};

/// The exponent of a power of two above one.
pub(super) fn log2(value: i64) -> Option<u32> {
    (value > 1 && value.count_ones() == 1).then(|| value.trailing_zeros())
}

pub(super) fn alu_op(op: BinaryOp) -> Option<AluOp> {
    match op {
        BinaryOp::Add => Some(AluOp::Add),
        BinaryOp::Sub => Some(AluOp::Sub),
        BinaryOp::And => Some(AluOp::And),
        BinaryOp::Or => Some(AluOp::Or),
        BinaryOp::Xor => Some(AluOp::Xor),
        _ => None,
    }
}

/// A register shifted by any amount below its width.
pub(super) fn shifted(reg: Reg, shift: Shift, amount: u32) -> Operand {
    if amount == 0 { Operand::Reg(reg) } else { Operand::Shifted(reg, shift, amount) }
}

impl Selector<'_> {
    pub(super) fn binary(&mut self, op: BinaryOp, a: Value, b: Value) -> Regs {
        let ty = self.body[a].ty;
        let (a, b) = if op.commutes() && self.body.as_const(a).is_some() { (b, a) } else { (a, b) };
        if self.is_pair(ty) {
            return self.pair_binary(op, a, b);
        }
        let width = self.width(ty);
        Regs::One(if let Some(fused) = self.multiply_add(op, a, b) {
            fused
        } else if ty.is_float() {
            self.float_binary(op, width, a, b)
        } else if op == BinaryOp::Add
            && let Some(counted) = self.count_if(a, b)
        {
            counted
        } else if let Some(op) = alu_op(op) {
            let (op, a, b) = self.alu_operands(op, a, b);
            self.alu(op, width, a, b)
        } else if op == BinaryOp::Mul {
            let a = self.reg(a);
            self.multiply(width, a, b)
        } else {
            self.divide(op, width, a, b)
        })
    }

    pub(super) fn alu(&mut self, op: AluOp, width: Width, a: Reg, b: Operand) -> Reg {
        self.define(Class::Int, |dst| Op::Alu { op, width, set_flags: false, dst, a, b })
    }

    pub(super) fn alu_immediate(&mut self, op: AluOp, width: Width, a: Reg, value: i64) -> Reg {
        let (op, b) = self.immediate_operand(op, width, value);
        self.alu(op, width, a, b)
    }

    pub(super) fn shift(&mut self, width: Width, reg: Reg, shift: Shift, amount: u32) -> Reg {
        match shifted(reg, shift, amount) {
            Operand::Reg(same) => same,
            src => self.define(Class::Int, |dst| Op::Copy { width, dst, src }),
        }
    }

    pub(super) fn mul(&mut self, op: MulOp, width: Width, a: Reg, b: Reg) -> Reg {
        // A quotient and a remainder, or two quotients, often need the same one.
        let form = (op, width, a, b);
        match self.products.get(&form) {
            Some(&(block, earlier)) if block == self.source && !self.constants.called_in_block => earlier,
            Some(&(block, earlier))
                if matches!(op, MulOp::Div | MulOp::UDiv)
                    && self.dominators.dominates(block, self.source) =>
            {
                earlier
            }
            _ => {
                let product = self.define(Class::Int, |dst| Op::Mul { op, width, dst, a, b });
                self.products.insert(form, (self.source, product));
                product
            }
        }
    }

    /// Arranges two values so that the second operand does as much as it can.
    pub(super) fn alu_operands(&mut self, op: AluOp, a: Value, b: Value) -> (AluOp, Reg, Operand) {
        let reversed = match op {
            AluOp::Sub => (!self.facts.is_64_bit()).then_some(AluOp::ReverseSub),
            _ => Some(op),
        };
        let (op, a, b) = match reversed {
            Some(reversed) if self.folds(a) && !self.folds(b) => (reversed, b, a),
            _ => (op, a, b),
        };
        let a = self.reg(a);
        let (op, b) = self.second_operand(op, b);
        (op, a, b)
    }

    /// Whether a value can be a second operand without an instruction of its own.
    pub(super) fn folds(&self, value: Value) -> bool {
        self.immediate(value).is_some() || self.as_shift(value).is_some()
    }

    /// A value as the second operand of `op`, or of a relative of `op` that suits it better.
    pub(super) fn second_operand(&mut self, op: AluOp, value: Value) -> (AluOp, Operand) {
        if let Some(immediate) = self.immediate(value) {
            return self.immediate_operand(op, self.width(self.body[value].ty), immediate);
        }
        let operand = match (self.as_shift(value), self.foldable(value)) {
            (Some((source, shift, amount)), _) => Operand::Shifted(self.reg(source), shift, amount),
            (_, Some(&ir::Op::Unary(UnaryOp::Convert, narrow)))
                if self.body[narrow].ty == Type::I32
                    && self.facts.is_64_bit()
                    && matches!(op, AluOp::Add | AluOp::Sub) =>
            {
                Operand::Extended(self.reg(narrow), 0)
            }
            _ => Operand::Reg(self.reg(value)),
        };
        (op, operand)
    }

    pub(super) fn immediate_operand(&mut self, op: AluOp, width: Width, value: i64) -> (AluOp, Operand) {
        // Each relative gives the same result and the same flags.
        let relative = match op {
            AluOp::Add => (AluOp::Sub, value.wrapping_neg()),
            AluOp::Sub => (AluOp::Add, value.wrapping_neg()),
            AluOp::And => (AluOp::Clear, !value),
            AluOp::AddCarry => (AluOp::SubCarry, !value),
            AluOp::SubCarry => (AluOp::AddCarry, !value),
            _ => (op, value),
        };
        let accepted = |&(op, value): &(AluOp, i64)| self.program.isa.accepts_immediate(op, width, value);
        match [(op, value), relative].into_iter().find(accepted) {
            Some((op, value)) => (op, Operand::Imm(value)),
            None => (op, Operand::Reg(self.int(width, value))),
        }
    }

    fn as_shift(&self, value: Value) -> Option<(Value, Shift, u32)> {
        let &ir::Op::Binary(op, source, amount) = self.foldable(value)? else { return None };
        let shift = match op {
            BinaryOp::Mul => Shift::Left,
            BinaryOp::UDiv => Shift::Right,
            _ => return None,
        };
        Some((source, shift, log2(self.body.as_int(amount)?)?))
    }

    /// `c + a * b` or `c - a * b`. AArch64's float form is fused, which would round differently.
    fn multiply_add(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Reg> {
        let ty = self.body[left].ty;
        let factors = |value: Value| match self.foldable(value) {
            Some(&ir::Op::Binary(BinaryOp::Mul, a, b)) if self.as_shift(value).is_none() => Some((a, b)),
            _ => None,
        };
        let (c, (a, b)) = match op {
            _ if ty.is_float() && self.facts.is_64_bit() => return None,
            BinaryOp::Add => factors(right).map(|ab| (left, ab)).or_else(|| Some((right, factors(left)?)))?,
            BinaryOp::Sub => (left, factors(right)?),
            _ => return None,
        };
        // Outside a loop, constants that would need registers make the long way the short one.
        let needs_constants = self.immediate(c).is_some()
            || self.body.as_int(b).is_some_and(|b| self.shift_and_add(b).is_some());
        if needs_constants && self.loops.around(self.source).is_none() {
            return None;
        }
        let (subtract, width) = (op == BinaryOp::Sub, self.width(ty));
        let [a, b, c] = [a, b, c].map(|value| self.reg(value));
        Some(self.define(class(ty), |dst| Op::MulAdd { subtract, width, dst, a, b, c }))
    }

    /// The operation and shift that make `factor * x` from `x` and `x << shift`.
    fn shift_and_add(&self, factor: i64) -> Option<(AluOp, u32)> {
        let with = |op: AluOp, power: Option<i64>| Some((op, log2(power?)?));
        with(AluOp::Add, factor.checked_sub(1))
            .or_else(|| with(AluOp::Sub, 1i64.checked_sub(factor)))
            .or_else(|| with(AluOp::ReverseSub, factor.checked_add(1).filter(|_| !self.facts.is_64_bit())))
            .filter(|&(_, amount)| amount < 31)
    }

    fn multiply(&mut self, width: Width, a: Reg, b: Value) -> Reg {
        let factor = self.body.as_int(b);
        if let Some(amount) = factor.and_then(log2) {
            self.shift(width, a, Shift::Left, amount)
        } else if let Some((op, amount)) = factor.and_then(|factor| self.shift_and_add(factor)) {
            self.alu(op, width, a, Operand::Shifted(a, Shift::Left, amount))
        } else {
            let b = self.reg(b);
            self.mul(MulOp::Mul, width, a, b)
        }
    }

    fn float_binary(&mut self, op: BinaryOp, width: Width, a: Value, b: Value) -> Reg {
        let op = match op {
            BinaryOp::Add => FloatOp::Add,
            BinaryOp::Sub => FloatOp::Sub,
            BinaryOp::Mul => FloatOp::Mul,
            _ => FloatOp::Div,
        };
        let (a, b) = (self.reg(a), self.reg(b));
        self.define(Class::Float, |dst| Op::Float { op, width, dst, a, b })
    }

    pub(super) fn negate(&mut self, value: Value) -> Regs {
        let width = self.width(self.body[value].ty);
        match self.regs(value) {
            Regs::One(src) => Regs::One(self.define(src.class(), |dst| Op::Negate { width, dst, src })),
            Regs::Pair(pair) => self.pair_negate(pair),
        }
    }

    pub(super) fn not(&mut self, value: Value) -> Regs {
        let reg = self.reg(value);
        Regs::One(self.alu_immediate(AluOp::Xor, Width::W32, reg, 1))
    }

    pub(super) fn convert(&mut self, value: Value, to: Type) -> Regs {
        let (from, src) = (self.body[value].ty, self.reg(value));
        match to {
            Type::F32 | Type::F64 if self.is_pair(from) => {
                let helper = if to == Type::F32 { symbol::I64_TO_F32 } else { symbol::I64_TO_F64 };
                self.call_helper(helper, &[Argument::Value(value)], to)
            }
            Type::F32 | Type::F64 => {
                let (from, to) = (self.width(from), self.width(to));
                Regs::One(self.define(Class::Float, |dst| Op::Convert { to, from, dst, src }))
            }
            Type::I64 if self.is_pair(to) => {
                Regs::Pair([src, self.shift(Width::W32, src, Shift::Arithmetic, 31)])
            }
            Type::I64 => {
                let src = Operand::Extended(src, 0);
                Regs::One(self.define(Class::Int, |dst| Op::Copy { width: Width::W64, dst, src }))
            }
            // Nothing reads the top half of a 32-bit value's register, so narrowing is free.
            _ => Regs::One(src),
        }
    }
}
