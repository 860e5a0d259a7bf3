//! Multiplication: by shifts and additions where the factor allows (*strength reduction*), and joined to
//! the addition after it where there is one.

use polyc_ir::{self as ir, BinaryOp, Value};
use rustc_hash::FxHashMap;

use super::arithmetic::exact_log2;
use super::{Selector, class_of};
use crate::mir::{Accumulate, AluOp, Class, MulOp, Op, Operand, Reg, Shift, Width};

/// The multiplications and divisions made so far: where each is, and its result. A quotient and a
/// remainder often need the same one, which the IR's own value numbering could not see.
pub(super) type Products = FxHashMap<(MulOp, Width, Reg, Reg), (ir::Block, Reg)>;

/// The longest shift that is safe at either width.
const LONGEST_SHIFT: u32 = 30;

impl Selector<'_> {
    pub(super) fn multiply(&mut self, a: Value, b: Value) -> Reg {
        let width = self.width_of(a);
        let a = self.reg(a);
        if let Some(factor) = self.body.as_int(b) {
            if let Some(amount) = exact_log2(factor) {
                return self.shift(width, a, Shift::Left, amount);
            }
            if let Some((op, amount)) = self.shift_and_add(factor) {
                return self.alu(op, width, a, Operand::Shifted(a, Shift::Left, amount));
            }
        }
        let b = self.reg(b);
        self.mul(MulOp::Mul, width, a, b)
    }

    /// The operation and the shift that make `factor * x` from `x` and `x << shift`.
    fn shift_and_add(&self, factor: i64) -> Option<(AluOp, u32)> {
        let shift_for = |power: Option<i64>| exact_log2(power?).filter(|&amount| amount <= LONGEST_SHIFT);
        if let Some(amount) = shift_for(factor.checked_sub(1)) {
            // 9x is x + 8x.
            Some((AluOp::Add, amount))
        } else if let Some(amount) = shift_for(1i64.checked_sub(factor)) {
            // -7x is x - 8x.
            Some((AluOp::Sub, amount))
        } else if self.target.has.reverse_subtract {
            // 7x is 8x - x.
            Some((AluOp::ReverseSub, shift_for(factor.checked_add(1))?))
        } else {
            None
        }
    }

    /// Emits a multiplication or division, unless an earlier one will do.
    pub(super) fn mul(&mut self, op: MulOp, width: Width, a: Reg, b: Reg) -> Reg {
        let key = (op, width, a, b);
        if let Some(&(block, earlier)) = self.products.get(&key) {
            let is_at_hand = block == self.ir_block && !self.block_has_called;
            // A division is slow enough to be worth keeping in a register from afar.
            let is_division = matches!(op, MulOp::Div | MulOp::UDiv);
            if is_at_hand || is_division && self.dominators.dominates(block, self.ir_block) {
                return earlier;
            }
        }
        let product = self.define(Class::Int, |dst| Op::Mul { op, width, dst, a, b });
        self.products.insert(key, (self.ir_block, product));
        product
    }

    /// Selects `left op right` as `c + a * b` or `c - a * b`, if it has that form.
    pub(super) fn try_multiply_add(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Reg> {
        let ty = self.body[left].ty;
        // A fused multiply-add rounds only once, and so would give a different answer.
        if ty.is_float() && !self.target.has.unfused_multiply_add {
            return None;
        }
        let (op, c, [a, b]) = match (op, self.as_product(left), self.as_product(right)) {
            (BinaryOp::Add, _, Some(factors)) => (Accumulate::Add, left, factors),
            (BinaryOp::Add, Some(factors), None) => (Accumulate::Add, right, factors),
            (BinaryOp::Sub, _, Some(factors)) => (Accumulate::Sub, left, factors),
            _ => return None,
        };

        // A multiply-add takes no immediates. Outside a loop, loading them costs more than it saves.
        let is_shift_and_add = self.body.as_int(b).is_some_and(|factor| self.shift_and_add(factor).is_some());
        let has_immediates = self.immediate(c).is_some() || is_shift_and_add;
        if has_immediates && self.loops.around(self.ir_block).is_none() {
            return None;
        }

        let width = self.width(ty);
        let [a, b, c] = [a, b, c].map(|value| self.reg(value));
        Some(self.define(class_of(ty), |dst| Op::MulAdd { op, width, dst, a, b, c }))
    }

    /// The factors of a product that is not better done as a shift.
    fn as_product(&self, value: Value) -> Option<[Value; 2]> {
        match *self.foldable(value)? {
            ir::Op::Binary(BinaryOp::Mul, a, b) if self.as_shift(value).is_none() => Some([a, b]),
            _ => None,
        }
    }
}
