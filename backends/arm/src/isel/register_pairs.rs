//! 64-bit integers on a target with 32-bit registers, each in a pair of them.
//!
//! The halves are ordinary registers to the allocator. An addition passes its carry from the low half to
//! the high in the flags, so those two instructions always come together.

use polyc_backend::symbol;
use polyc_ir::{BinaryOp, Cond, Type, Value};

use super::arithmetic::{Step, alu_op, exact_log2};
use super::calls::Argument;
use super::{Regs, Selector};
use crate::mir::Width::W32;
use crate::mir::{Accumulate, AluOp, CallTarget, Cc, Class, Flags, Inst, Op, Operand, Pinned, Reg, Shift};

/// The routine of Arm's run-time ABI that divides unsigned pairs, and the first register of each result.
const UNSIGNED_DIVISION: &str = "__aeabi_uldivmod";
const QUOTIENT_REG: u32 = 0;
const REMAINDER_REG: u32 = 2;

/// Something for each half of an `i64`: by default, its register.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair<T = Reg> {
    pub(super) low: T,
    pub(super) high: T,
}

const ADD: Pair<AluOp> = Pair { low: AluOp::Add, high: AluOp::AddCarry };
const SUB: Pair<AluOp> = Pair { low: AluOp::Sub, high: AluOp::SubCarry };
const REVERSE_SUB: Pair<AluOp> = Pair { low: AluOp::ReverseSub, high: AluOp::ReverseSubCarry };

/// A constant's low half, sign-extended as every 32-bit constant is.
pub(super) fn low_half(value: i64) -> i64 {
    i64::from(value as i32)
}

pub(super) fn high_half(value: i64) -> i64 {
    value >> 32
}

impl Regs {
    pub(super) fn pair(self) -> Pair {
        let Regs::Pair(pair) = self else { unreachable!("an i64 has two registers") };
        pair
    }
}

impl Selector<'_> {
    pub(super) fn new_pair(&mut self) -> Pair {
        Pair { low: self.out.new_reg(Class::Int), high: self.out.new_reg(Class::Int) }
    }

    pub(super) fn pair_binary(&mut self, op: BinaryOp, a: Value, b: Value) -> Pair {
        let pair = self.regs(a).pair();
        let shift = self.body.as_int(b).and_then(exact_log2).filter(|&amount| amount < W32.bits());
        let args = [Argument::Value(a), Argument::Value(b)];
        match (op, shift) {
            (BinaryOp::Mul, Some(amount)) => self.pair_shift_left(pair, amount),
            (BinaryOp::Mul, None) => self.pair_multiply(pair, b),
            (BinaryOp::Div, Some(amount)) => self.pair_divide_by_shift(pair, amount),
            (BinaryOp::Div, None) => self.call_runtime(symbol::DIV_I64, &args, Type::I64).pair(),
            (BinaryOp::Rem, _) => self.call_runtime(symbol::REM_I64, &args, Type::I64).pair(),
            (BinaryOp::UDiv, Some(amount)) => self.pair_shift_right(pair, Shift::LogicalRight, amount),
            (BinaryOp::UDiv, None) => self.pair_divide_unsigned(&args, QUOTIENT_REG),
            (BinaryOp::URem, _) => self.pair_divide_unsigned(&args, REMAINDER_REG),
            (BinaryOp::Add, _) => self.pair_with_value(pair, ADD, b),
            (BinaryOp::Sub, _) => self.pair_with_value(pair, SUB, b),
            (BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, _) => {
                let op = alu_op(op).expect("the ALU has the bitwise operators");
                self.pair_with_value(pair, Pair { low: op, high: op }, b)
            }
        }
    }

    pub(super) fn pair_negate(&mut self, pair: Pair) -> Pair {
        let from_zero = |op| Step { op, operand: Operand::Imm(0) };
        self.pair_alu(pair, Pair { low: from_zero(REVERSE_SUB.low), high: from_zero(REVERSE_SUB.high) })
    }

    /// Sets the flags, and gives the condition under which `a relation b`.
    pub(super) fn pair_compare(&mut self, relation: Cond, a: Value, b: Value) -> Cc {
        let (ops, compare_high_when, relation) = match relation {
            // The high halves need comparing only if the low ones are equal.
            Cond::Eq | Cond::Ne => (Pair { low: AluOp::Sub, high: AluOp::Sub }, Cc::Eq, relation),
            Cond::Lt | Cond::Ge | Cond::ULt | Cond::UGe => (SUB, Cc::Always, relation),
            // These would need the zero flag, which speaks only for the high half. So `a > b` is `b < a`.
            Cond::Gt | Cond::Le | Cond::UGt | Cond::ULe => (REVERSE_SUB, Cc::Always, relation.swapped()),
        };
        let a = self.regs(a).pair();
        let steps = self.pair_steps(ops, b);
        let compare = |a: Reg, step: Step| Op::Compare { op: step.op, width: W32, a, b: step.operand };
        self.emit(compare(a.low, steps.low));
        let high = Inst { when: compare_high_when, ..Inst::new(compare(a.high, steps.high), self.line) };
        self.insts().push(high);
        Cc::for_ints(relation)
    }

    /// The unsigned 64-bit product of two registers.
    pub(super) fn full_product(&mut self, a: Reg, b: Reg) -> Pair {
        let product = self.new_pair();
        self.emit(Op::MulPair { low: product.low, high: product.high, a, b });
        product
    }

    /// Two operations, with a value's halves as their second operands.
    fn pair_steps(&mut self, ops: Pair<AluOp>, value: Value) -> Pair<Step> {
        if let Some(constant) = self.body.as_int(value) {
            let low = self.immediate_step(ops.low, W32, low_half(constant));
            let high = self.immediate_step(ops.high, W32, high_half(constant));
            return Pair { low, high };
        }
        let regs = self.regs(value).pair();
        let low = Step { op: ops.low, operand: Operand::Reg(regs.low) };
        let high = Step { op: ops.high, operand: Operand::Reg(regs.high) };
        Pair { low, high }
    }

    fn pair_with_value(&mut self, a: Pair, ops: Pair<AluOp>, b: Value) -> Pair {
        let steps = self.pair_steps(ops, b);
        self.pair_alu(a, steps)
    }

    fn pair_alu(&mut self, a: Pair, steps: Pair<Step>) -> Pair {
        let flags = if steps.high.op.reads_carry() { Flags::Set } else { Flags::Keep };
        let Step { op, operand } = steps.low;
        let low = self.define(Class::Int, |dst| Op::Alu { op, width: W32, flags, dst, a: a.low, b: operand });
        let high = self.alu(steps.high.op, W32, a.high, steps.high.operand);
        Pair { low, high }
    }

    /// Long multiplication with two digits. The product of the high halves is beyond the result.
    fn pair_multiply(&mut self, a: Pair, factor: Value) -> Pair {
        let b = self.regs(factor).pair();
        let mut product = self.full_product(a.low, b.low);
        product.high = self.add_product(product.high, a.high, b.low);
        let high_is_zero = self.body.as_int(factor).is_some_and(|factor| high_half(factor) == 0);
        if !high_is_zero {
            product.high = self.add_product(product.high, a.low, b.high);
        }
        product
    }

    fn add_product(&mut self, c: Reg, a: Reg, b: Reg) -> Reg {
        self.define(Class::Int, |dst| Op::MulAdd { op: Accumulate::Add, width: W32, dst, a, b, c })
    }

    fn pair_shift_left(&mut self, pair: Pair, amount: u32) -> Pair {
        let crossing_bits = Operand::Shifted(pair.low, Shift::LogicalRight, W32.bits() - amount);
        let high = self.shift(W32, pair.high, Shift::Left, amount);
        let high = self.alu(AluOp::Or, W32, high, crossing_bits);
        let low = self.shift(W32, pair.low, Shift::Left, amount);
        Pair { low, high }
    }

    fn pair_shift_right(&mut self, pair: Pair, shift: Shift, amount: u32) -> Pair {
        let crossing_bits = Operand::Shifted(pair.high, Shift::Left, W32.bits() - amount);
        let low = self.shift(W32, pair.low, Shift::LogicalRight, amount);
        let low = self.alu(AluOp::Or, W32, low, crossing_bits);
        let high = self.shift(W32, pair.high, shift, amount);
        Pair { low, high }
    }

    /// Divides by a power of two, first raising a negative dividend by the divisor less one.
    fn pair_divide_by_shift(&mut self, pair: Pair, amount: u32) -> Pair {
        let signs = self.shift(W32, pair.high, Shift::ArithmeticRight, W32.sign_bit());
        let bias = Operand::Shifted(signs, Shift::LogicalRight, W32.bits() - amount);
        let low = Step { op: ADD.low, operand: bias };
        let high = Step { op: ADD.high, operand: Operand::Imm(0) };
        let raised = self.pair_alu(pair, Pair { low, high });
        self.pair_shift_right(raised, Shift::ArithmeticRight, amount)
    }

    /// Calls the routine, and takes the result that begins in this register.
    fn pair_divide_unsigned(&mut self, args: &[Argument], first_reg: u32) -> Pair {
        let result = self.new_pair();
        let low = Pinned { reg: result.low, physical: Reg::int(first_reg) };
        let high = Pinned { reg: result.high, physical: Reg::int(first_reg + 1) };
        self.emit_call(CallTarget::runtime(UNSIGNED_DIVISION), args, vec![low, high]);
        result
    }
}
