//! Division and remainder.
//!
//! A divide instruction is slow, so a constant divisor becomes a shift, or a multiplication by a *magic
//! number*: its reciprocal, scaled up to an integer (Granlund and Montgomery, "Division by invariant
//! integers using multiplication"). Neither target has a remainder instruction, so `n % d` is `n - n / d * d`.
//!
//! Both targets' divide instructions give the least integer for the least divided by -1, as the IR asks.

use polyc_ir::{BinaryOp, Value};

use super::Selector;
use super::arithmetic::exact_log2;
use crate::mir::{Accumulate, AluOp, Class, MulOp, Op, Operand, Reg, Shift, Width};

/// Stands for a divisor: `n / divisor` is the top half of `n * multiplier`, shifted right.
#[derive(Clone, Copy)]
struct Reciprocal {
    multiplier: u64,
    shift: u32,
}

impl Reciprocal {
    /// The one that fits `bits` bits and is exact for every dividend up to `2^dividend_bits`, if any is.
    fn of(divisor: u64, bits: u32, dividend_bits: u32) -> Option<Reciprocal> {
        for shift in 0..=divisor.ilog2() {
            let scale = 1u128 << (bits + shift);
            let multiplier = scale.div_ceil(divisor.into());
            // Rounding the multiplier up adds `n * excess / scale` to the dividend, which must not reach
            // the next integer.
            let excess = multiplier * u128::from(divisor) - scale;
            let is_exact = excess << dividend_bits <= scale;
            let fits = multiplier >> bits == 0;
            if is_exact && fits {
                return Some(Reciprocal { multiplier: multiplier as u64, shift });
            }
        }
        None
    }
}

impl Selector<'_> {
    pub(super) fn divide(&mut self, op: BinaryOp, dividend: Value, divisor: Value) -> Reg {
        let n = self.reg(dividend);
        match op {
            BinaryOp::Div => self.signed_quotient(n, divisor),
            BinaryOp::UDiv => self.unsigned_quotient(n, divisor),
            BinaryOp::Rem => {
                let quotient = self.signed_quotient(n, divisor);
                self.remainder(n, quotient, divisor)
            }
            BinaryOp::URem => {
                let quotient = self.unsigned_quotient(n, divisor);
                self.remainder(n, quotient, divisor)
            }
            other => unreachable!("{other:?} does not divide"),
        }
    }

    fn remainder(&mut self, n: Reg, quotient: Reg, divisor: Value) -> Reg {
        let width = self.width_of(divisor);
        if let Some(amount) = self.body.as_int(divisor).and_then(exact_log2) {
            return self.alu(AluOp::Sub, width, n, Operand::Shifted(quotient, Shift::Left, amount));
        }
        let d = self.reg(divisor);
        self.define(Class::Int, |dst| Op::MulAdd { op: Accumulate::Sub, width, dst, a: quotient, b: d, c: n })
    }

    fn unsigned_quotient(&mut self, n: Reg, divisor: Value) -> Reg {
        let width = self.width_of(divisor);
        if let Some(constant @ 2..) = self.body.as_int(divisor) {
            if let Some(amount) = exact_log2(constant) {
                return self.shift(width, n, Shift::LogicalRight, amount);
            }
            if let Some(reciprocal) = Reciprocal::of(constant as u64, width.bits(), width.bits()) {
                return self.unsigned_high_product(width, n, reciprocal);
            }
        }
        let d = self.reg(divisor);
        self.mul(MulOp::UDiv, width, n, d)
    }

    fn signed_quotient(&mut self, n: Reg, divisor: Value) -> Reg {
        let width = self.width_of(divisor);
        if let Some(constant @ 2..) = self.body.as_int(divisor) {
            if let Some(amount) = exact_log2(constant) {
                return self.divide_by_shift(width, n, amount);
            }
            if let Some(reciprocal) = Reciprocal::of(constant as u64, width.bits(), width.sign_bit()) {
                return self.divide_by_reciprocal(width, n, reciprocal);
            }
        }
        let d = self.reg(divisor);
        self.mul(MulOp::Div, width, n, d)
    }

    /// A shift rounds down, and division towards zero. So a negative dividend is first raised by the
    /// divisor less one, which is that many copies of its sign.
    fn divide_by_shift(&mut self, width: Width, n: Reg, amount: u32) -> Reg {
        // To divide by two takes only one copy, which the dividend has already.
        let signs =
            if amount == 1 { n } else { self.shift(width, n, Shift::ArithmeticRight, width.sign_bit()) };
        let bias = Operand::shifted(signs, Shift::LogicalRight, width.bits() - amount);
        let raised = self.alu(AluOp::Add, width, n, bias);
        self.shift(width, raised, Shift::ArithmeticRight, amount)
    }

    fn divide_by_reciprocal(&mut self, width: Width, n: Reg, reciprocal: Reciprocal) -> Reg {
        let reads_as_negative = reciprocal.multiplier >> width.sign_bit() != 0;
        let rounded_down = if reads_as_negative {
            // The multiplier is taken as 2^width too small, which leaves the top half short by the dividend.
            let short = self.signed_high_product(width, n, Reciprocal { shift: 0, ..reciprocal });
            let product = self.alu(AluOp::Add, width, short, Operand::Reg(n));
            self.shift(width, product, Shift::ArithmeticRight, reciprocal.shift)
        } else {
            self.signed_high_product(width, n, reciprocal)
        };
        let one_if_negative = Operand::Shifted(n, Shift::LogicalRight, width.sign_bit());
        self.alu(AluOp::Add, width, rounded_down, one_if_negative)
    }

    fn signed_high_product(&mut self, width: Width, n: Reg, reciprocal: Reciprocal) -> Reg {
        let m = self.int(width, reciprocal.multiplier as i64);
        if width == Width::W32 && self.target.has.widening_multiply {
            let whole = self.mul(MulOp::Widening, Width::W64, n, m);
            return self.shift(Width::W64, whole, Shift::ArithmeticRight, width.bits() + reciprocal.shift);
        }
        let high = self.mul(MulOp::High, width, n, m);
        self.shift(width, high, Shift::ArithmeticRight, reciprocal.shift)
    }

    fn unsigned_high_product(&mut self, width: Width, n: Reg, reciprocal: Reciprocal) -> Reg {
        let m = self.int(width, reciprocal.multiplier as i64);
        if width == Width::W32 && self.target.has.widening_multiply {
            let whole = self.mul(MulOp::UWidening, Width::W64, n, m);
            return self.shift(Width::W64, whole, Shift::LogicalRight, width.bits() + reciprocal.shift);
        }
        let high = if self.target.has.unsigned_high_multiply {
            self.mul(MulOp::UHigh, width, n, m)
        } else {
            self.full_product(n, m).high
        };
        self.shift(width, high, Shift::LogicalRight, reciprocal.shift)
    }
}

#[cfg(test)]
mod tests {
    use super::Reciprocal;

    #[test]
    fn reciprocals_divide_every_sixteen_bit_number() {
        let apply =
            |reciprocal: Reciprocal, n: i64| (n * reciprocal.multiplier as i64) >> (16 + reciprocal.shift);
        for divisor in (3..300).chain([1000, 10_007, 32_767]).filter(|d: &i64| d.count_ones() > 1) {
            let signed = Reciprocal::of(divisor as u64, 16, 15).unwrap();
            for n in -32_768..32_768 {
                assert_eq!(apply(signed, n) + i64::from(n < 0), n / divisor);
            }
            if let Some(unsigned) = Reciprocal::of(divisor as u64, 16, 16) {
                assert!((0..65_536).all(|n| apply(unsigned, n) == n / divisor));
            }
        }
    }
}
