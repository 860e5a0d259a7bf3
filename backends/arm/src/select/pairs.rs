//! 64-bit integers on ARMv7, each in a pair of registers, low half first.

use polyc_backend::symbol;
use polyc_ir::{BinaryOp, Cond, Type, Value};

use super::arithmetic::{alu_op, log2};
use super::calls::Argument;
use super::{Regs, Selector};
use crate::mir::Width::W32;
use crate::mir::{AluOp, Cc, Class, Inst, Op, Operand, Reg, Shift};

/// A constant's halves, each sign-extended.
pub(super) fn halves(value: i64) -> [i64; 2] {
    [i64::from(value as i32), value >> 32]
}

impl Selector<'_> {
    pub(super) fn pair_binary(&mut self, op: BinaryOp, a: Value, b: Value) -> Regs {
        let (pair, power) = (self.pair(a), self.body.as_int(b).and_then(log2).filter(|&amount| amount < 32));
        let args = [Argument::Value(a), Argument::Value(b)];
        Regs::Pair(match (op, power) {
            (BinaryOp::Mul, Some(amount)) => self.pair_shift_left(pair, amount),
            (BinaryOp::Mul, _) => self.pair_multiply(pair, b),
            (BinaryOp::UDiv, Some(amount)) => self.pair_shift_right(pair, Shift::Right, amount),
            (BinaryOp::Div, Some(amount)) => self.pair_signed_shift(pair, amount),
            (BinaryOp::Div, _) => return self.call_helper(symbol::DIV_I64, &args, Type::I64),
            (BinaryOp::Rem, _) => return self.call_helper(symbol::REM_I64, &args, Type::I64),
            (BinaryOp::UDiv | BinaryOp::URem, _) => self.unsigned_pair_division(&args, op == BinaryOp::URem),
            _ => {
                let operands = self.half_operands(alu_op(op).expect("the other operators are above"), b);
                self.pair_alu(pair, operands)
            }
        })
    }

    pub(super) fn pair_negate(&mut self, pair: [Reg; 2]) -> Regs {
        let zero = Operand::Imm(0);
        Regs::Pair(self.pair_alu(pair, [(AluOp::ReverseSub, zero), (AluOp::ReverseSubCarry, zero)]))
    }

    /// Sets the flags, and gives the condition under which `a cond b`.
    pub(super) fn pair_compare(&mut self, cond: Cond, a: Value, b: Value) -> Cc {
        // A subtraction's zero flag speaks only for its top half, so `>` and `<=` are turned round.
        let turned = matches!(cond, Cond::Gt | Cond::Le | Cond::UGt | Cond::ULe);
        let equality = matches!(cond, Cond::Eq | Cond::Ne);
        let ordering =
            if turned { [AluOp::ReverseSub, AluOp::ReverseSubCarry] } else { [AluOp::Sub, AluOp::SubCarry] };
        let ops = if equality { [AluOp::Sub; 2] } else { ordering };
        let (pair, operands) = (self.pair(a), self.halves_for(ops, b));
        for (half, (op, b)) in operands.into_iter().enumerate() {
            let when = if equality && half == 1 { Cc::Eq } else { Cc::Always };
            let inst =
                Inst { when, ..Inst::new(Op::Compare { op, width: W32, a: pair[half], b }, self.line) };
            self.out.blocks[self.block].insts.push(inst);
        }
        Cc::for_ints(if turned { cond.swapped() } else { cond })
    }

    pub(super) fn mul_pair(&mut self, a: Reg, b: Reg) -> [Reg; 2] {
        let low = self.out.new_reg(Class::Int);
        [low, self.define(Class::Int, |high| Op::MulPair { low, high, a, b })]
    }

    fn pair(&mut self, value: Value) -> [Reg; 2] {
        let Regs::Pair(pair) = self.regs(value) else { unreachable!("an i64 has two registers") };
        pair
    }

    fn half_operands(&mut self, op: AluOp, value: Value) -> [(AluOp, Operand); 2] {
        let high = match op {
            AluOp::Add => AluOp::AddCarry,
            AluOp::Sub => AluOp::SubCarry,
            _ => op,
        };
        self.halves_for([op, high], value)
    }

    /// A value's halves as the second operands of two operations.
    fn halves_for(&mut self, ops: [AluOp; 2], value: Value) -> [(AluOp, Operand); 2] {
        [0, 1].map(|half| match self.body.as_int(value) {
            Some(constant) => self.immediate_operand(ops[half], W32, halves(constant)[half]),
            None => (ops[half], Operand::Reg(self.pair(value)[half])),
        })
    }

    fn pair_alu(&mut self, a: [Reg; 2], [(op, b), (high_op, high_b)]: [(AluOp, Operand); 2]) -> [Reg; 2] {
        let set_flags = matches!(op, AluOp::Add | AluOp::Sub | AluOp::ReverseSub);
        let low = self.define(Class::Int, |dst| Op::Alu { op, width: W32, set_flags, dst, a: a[0], b });
        [low, self.alu(high_op, W32, a[1], high_b)]
    }

    fn pair_multiply(&mut self, a: [Reg; 2], factor: Value) -> [Reg; 2] {
        let b = self.pair(factor);
        let [low, carried] = self.mul_pair(a[0], b[0]);
        let small = self.body.as_int(factor).is_some_and(|factor| factor >> 32 == 0);
        let crossed = [(a[1], b[0]), (a[0], b[1])].into_iter().take(if small { 1 } else { 2 });
        let high = crossed.fold(carried, |c, (a, b)| {
            self.define(Class::Int, |dst| Op::MulAdd { subtract: false, width: W32, dst, a, b, c })
        });
        [low, high]
    }

    fn pair_shift_left(&mut self, [low, high]: [Reg; 2], amount: u32) -> [Reg; 2] {
        let top = self.shift(W32, high, Shift::Left, amount);
        let top = self.alu(AluOp::Or, W32, top, Operand::Shifted(low, Shift::Right, 32 - amount));
        [self.shift(W32, low, Shift::Left, amount), top]
    }

    fn pair_shift_right(&mut self, [low, high]: [Reg; 2], shift: Shift, amount: u32) -> [Reg; 2] {
        let bottom = self.shift(W32, low, Shift::Right, amount);
        let bottom = self.alu(AluOp::Or, W32, bottom, Operand::Shifted(high, Shift::Left, 32 - amount));
        [bottom, self.shift(W32, high, shift, amount)]
    }

    /// Divides by a power of two, first raising a negative dividend by the divisor less one.
    fn pair_signed_shift(&mut self, pair: [Reg; 2], amount: u32) -> [Reg; 2] {
        let sign = self.shift(W32, pair[1], Shift::Arithmetic, 31);
        let bias = Operand::Shifted(sign, Shift::Right, 32 - amount);
        let raised = self.pair_alu(pair, [(AluOp::Add, bias), (AluOp::AddCarry, Operand::Imm(0))]);
        self.pair_shift_right(raised, Shift::Arithmetic, amount)
    }

    /// The ARM run-time ABI's helper gives the quotient in `r0` and `r1`, and the remainder after it.
    fn unsigned_pair_division(&mut self, args: &[Argument], remainder: bool) -> [Reg; 2] {
        let first = if remainder { 2 } else { 0 };
        let pair = [(); 2].map(|()| self.out.new_reg(Class::Int));
        let results = vec![(pair[0], Reg::int(first)), (pair[1], Reg::int(first + 1))];
        self.emit_call(super::calls::runtime("__aeabi_uldivmod"), args, results);
        pair
    }
}
