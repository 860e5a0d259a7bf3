//! Division and remainder. A constant divisor becomes a multiplication by its reciprocal (Granlund and
//! Montgomery, "Division by invariant integers using multiplication").
//!
//! Both targets' divide instructions give the least integer for the least divided by -1, as the IR asks.

use polyc_ir::{BinaryOp, Value};

use super::Selector;
use super::arithmetic::{log2, shifted};
use crate::mir::{AluOp, Class, MulOp, Op, Operand, Reg, Shift, Width};

/// A multiplier `m` below `2^bits` and a shift `s` such that `n / divisor` is `n * m >> (bits + s)`
/// for every `n` up to `2^magnitude`.
fn reciprocal(divisor: u64, bits: u32, magnitude: u32) -> Option<(u64, u32)> {
    (0..=divisor.ilog2()).find_map(|shift| {
        let scale = 1u128 << (bits + shift);
        let multiplier = scale.div_ceil(divisor.into());
        let error = multiplier * u128::from(divisor) - scale;
        (multiplier >> bits == 0 && error << magnitude <= scale).then_some((multiplier as u64, shift))
    })
}

impl Selector<'_> {
    pub(super) fn divide(&mut self, op: BinaryOp, width: Width, dividend: Value, divisor: Value) -> Reg {
        let signed = matches!(op, BinaryOp::Div | BinaryOp::Rem);
        let (n, constant) = (self.reg(dividend), self.body.as_int(divisor).filter(|&d| d > 1));
        let power = constant.and_then(log2);
        let quick = match (constant, power) {
            (_, Some(amount)) if signed => Some(self.signed_shift(width, n, amount)),
            (_, Some(amount)) => Some(self.shift(width, n, Shift::Right, amount)),
            (Some(d), _) if signed => self.signed_reciprocal(width, n, d as u64),
            (Some(d), _) => self.unsigned_reciprocal(width, n, d as u64),
            _ => None,
        };
        let quotient = quick.unwrap_or_else(|| {
            let d = self.reg(divisor);
            self.mul(if signed { MulOp::Div } else { MulOp::UDiv }, width, n, d)
        });
        match (op, power) {
            (BinaryOp::Div | BinaryOp::UDiv, _) => quotient,
            (_, Some(amount)) => {
                self.alu(AluOp::Sub, width, n, Operand::Shifted(quotient, Shift::Left, amount))
            }
            _ => {
                let b = self.reg(divisor);
                self.define(Class::Int, |dst| Op::MulAdd { subtract: true, width, dst, a: quotient, b, c: n })
            }
        }
    }

    /// A shift rounds down, so a negative dividend is first raised by the divisor less one.
    fn signed_shift(&mut self, width: Width, n: Reg, amount: u32) -> Reg {
        let sign = if amount == 1 { n } else { self.shift(width, n, Shift::Arithmetic, width.bits() - 1) };
        let raised = self.alu(AluOp::Add, width, n, shifted(sign, Shift::Right, width.bits() - amount));
        self.shift(width, raised, Shift::Arithmetic, amount)
    }

    fn signed_reciprocal(&mut self, width: Width, n: Reg, divisor: u64) -> Option<Reg> {
        let (multiplier, amount) = reciprocal(divisor, width.bits(), width.bits() - 1)?;
        let rounded_down = if multiplier >> (width.bits() - 1) == 0 {
            self.high_product(Shift::Arithmetic, width, n, multiplier, amount)
        } else {
            // The multiplier reads as negative, which leaves the product short by the dividend.
            let short = self.high_product(Shift::Arithmetic, width, n, multiplier, 0);
            let product = self.alu(AluOp::Add, width, short, Operand::Reg(n));
            self.shift(width, product, Shift::Arithmetic, amount)
        };
        Some(self.alu(AluOp::Add, width, rounded_down, Operand::Shifted(n, Shift::Right, width.bits() - 1)))
    }

    fn unsigned_reciprocal(&mut self, width: Width, n: Reg, divisor: u64) -> Option<Reg> {
        let (multiplier, amount) = reciprocal(divisor, width.bits(), width.bits())?;
        Some(self.high_product(Shift::Right, width, n, multiplier, amount))
    }

    /// The top half of a product, shifted right. The kind of shift says whether it is signed.
    fn high_product(&mut self, shift: Shift, width: Width, n: Reg, multiplier: u64, amount: u32) -> Reg {
        let signed = shift == Shift::Arithmetic;
        let m = self.int(width, multiplier as i64);
        let high = if self.facts.is_64_bit() && width == Width::W32 {
            let whole = self.mul(if signed { MulOp::Widening } else { MulOp::UWidening }, Width::W64, n, m);
            return self.shift(Width::W64, whole, shift, 32 + amount);
        } else if signed {
            self.mul(MulOp::High, width, n, m)
        } else if self.facts.is_64_bit() {
            self.mul(MulOp::UHigh, width, n, m)
        } else {
            self.mul_pair(n, m)[1]
        };
        self.shift(width, high, shift, amount)
    }
}

#[cfg(test)]
mod tests {
    use super::reciprocal;

    #[test]
    fn reciprocals_divide_every_sixteen_bit_number() {
        for divisor in (3..300).chain([1000, 10_007, 32_767]).filter(|d: &i64| d.count_ones() > 1) {
            let (multiplier, shift) = reciprocal(divisor as u64, 16, 15).unwrap();
            for n in -32_768..32_768 {
                assert_eq!(((n * multiplier as i64) >> (16 + shift)) + i64::from(n < 0), n / divisor);
            }
            if let Some((multiplier, shift)) = reciprocal(divisor as u64, 16, 16) {
                assert!((0..65_536).all(|n| (n * multiplier as i64) >> (16 + shift) == n / divisor));
            }
        }
    }
}
