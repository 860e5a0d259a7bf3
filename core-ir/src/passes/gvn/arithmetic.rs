//! Algebraic rules for numbers. Integers wrap, so they form a ring and may be regrouped at will; floats
//! may not.
//!
//! Constants drift to the right and to the outside of a sum, where they meet and fold.

use std::ops::Range;

use super::Numberer;
use crate::BinaryOp::{Add, And, Div, Mul, Or, Rem, Sub, UDiv, URem, Xor};
use crate::{BinaryOp, Const, Op, Type, UnaryOp, Value};

const F64_FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// Magnitudes whose reciprocals are normal numbers, even as `f32`s.
const SAFELY_INVERTIBLE: Range<f64> = 1e-30..1e30;

impl Numberer<'_> {
    pub(super) fn simplify_unary(&mut self, op: UnaryOp, ty: Type, a: Value) -> Option<Value> {
        if let Some(result) = self.body.as_const(a).and_then(|a| op.eval(ty, a)) {
            return Some(self.body.constant(ty, result));
        }
        match (op, self.body[a].op.clone()) {
            // -(-x) = x
            (UnaryOp::Neg | UnaryOp::Not, Op::Unary(inner, x)) if inner == op => Some(x),
            // -(x - y) = y - x
            (UnaryOp::Neg, Op::Binary(Sub, x, y)) if ty.is_int() && self.used_once(a) => {
                Some(self.binary(Sub, y, x))
            }
            // not (x < y) = x >= y, unless one could be NaN.
            (UnaryOp::Not, Op::Compare(cond, x, y)) if !self.body[x].ty.is_float() => {
                Some(self.compare(cond.negated(), x, y))
            }
            (UnaryOp::Convert, _) if self.context.decls.fits(self.body[a].ty, ty) => Some(a),
            // Narrowing undoes widening, and may be done before adding a constant.
            (UnaryOp::Convert, Op::Unary(UnaryOp::Convert, x))
                if ty == Type::I32 && self.body[x].ty == ty =>
            {
                Some(x)
            }
            (UnaryOp::Convert, Op::Binary(Add, x, c)) if ty == Type::I32 && self.used_once(a) => {
                let c = self.body.as_int(c)?;
                let narrow = self.emit(Op::Unary(UnaryOp::Convert, x), ty);
                Some(self.binary_with_int(Add, narrow, c))
            }
            _ => None,
        }
    }

    pub(super) fn simplify_binary(&mut self, op: BinaryOp, ty: Type, a: Value, b: Value) -> Option<Value> {
        match (self.body.as_const(a), self.body.as_const(b)) {
            (Some(x), Some(y)) => op.eval(ty, x, y).map(|result| self.body.constant(ty, result)),
            (_, Some(Const::Int(c))) => self.with_constant(op, ty, a, c),
            (_, Some(c)) => self.float_with_constant(op, ty, a, c.as_float()?),
            _ if ty.is_float() => None,
            _ => self.cancel(op, ty, a, b).or_else(|| self.regroup(op, a, b)),
        }
    }

    /// The rules for `a op c`, where `c` is an integer or a bool.
    fn with_constant(&mut self, op: BinaryOp, ty: Type, a: Value, c: i64) -> Option<Value> {
        let ones = if ty == Type::Bool { 1 } else { -1 };
        Some(match (op, c) {
            (Add | Sub | Or | Xor, 0) | (Mul | Div | UDiv, 1) => a,
            (Mul | And, 0) | (Rem | URem, 1) | (Rem, -1) => self.body.zero(ty),
            (And, _) if c == ones => a,
            (Or, _) if c == ones => self.body.int(ty, ones),
            (Mul | Div, -1) => self.emit(Op::Unary(UnaryOp::Neg, a), ty),
            // a - c = a + (-c), so that the other rules need only know about sums.
            (Sub, _) => self.binary_with_int(Add, a, c.wrapping_neg()),
            // a % 8 = a & 7
            (URem, 2..) if c.count_ones() == 1 => self.binary_with_int(And, a, c - 1),
            // (x + inner) + c = x + (inner + c)
            (Add | Mul | And, _) if let Some((x, inner)) = self.body.as_binary_with_int(op, a) => {
                self.binary_with_int(op, x, op.eval_int(ty, inner, c)?)
            }
            // (x / inner) / c = x / (inner * c), if that product does not wrap.
            (Div | UDiv, 2..) => {
                let (x, inner) = self.body.as_binary_with_int(op, a).filter(|&(_, inner)| inner > 1)?;
                let product = inner.checked_mul(c).filter(|&product| ty.wrap(product) == product)?;
                self.binary_with_int(op, x, product)
            }
            // (x + offset) * c = x * c + offset * c, unless that adds a multiplication.
            (Mul, _) => {
                let (x, offset) = self.body.as_binary_with_int(Add, a)?;
                let factor = self.body.int(ty, c);
                if !self.used_once(a) && !self.is_known(Mul, x, factor) {
                    return None;
                }
                let product = self.binary(Mul, x, factor);
                self.binary_with_int(Add, product, offset.wrapping_mul(c))
            }
            // (minuend - x) + c = (minuend + c) - x, for a constant minuend.
            (Add, _) => {
                let Op::Binary(Sub, minuend, x) = self.body[a].op else { return None };
                let sum = self.body.int(ty, self.body.as_int(minuend)?.wrapping_add(c));
                self.binary(Sub, sum, x)
            }
            _ => return None,
        })
    }

    /// Dividing by a power of two is multiplying by its reciprocal, exactly.
    fn float_with_constant(&mut self, op: BinaryOp, ty: Type, a: Value, c: f64) -> Option<Value> {
        let fraction_is_zero = c.to_bits().trailing_zeros() >= F64_FRACTION_BITS;
        let power_of_two = fraction_is_zero && SAFELY_INVERTIBLE.contains(&c.abs());
        match op {
            Mul | Div if c == 1.0 => Some(a),
            Div if power_of_two => {
                let reciprocal =
                    if ty == Type::F32 { Const::f32(1.0 / c as f32) } else { Const::f64(1.0 / c) };
                let reciprocal = self.body.constant(ty, reciprocal);
                Some(self.binary(Mul, a, reciprocal))
            }
            _ => None,
        }
    }

    /// The rules in which an operand, or a negation, cancels out.
    fn cancel(&mut self, op: BinaryOp, ty: Type, a: Value, b: Value) -> Option<Value> {
        Some(match (op, self.body[a].op.clone(), self.body[b].op.clone()) {
            (Sub | Xor, ..) if a == b => self.body.zero(ty),
            (And | Or, ..) if a == b => a,
            (Sub, Op::Const(Const::Int(0)), _) => self.emit(Op::Unary(UnaryOp::Neg, b), ty),
            // (x + y) - x = y
            (Sub, Op::Binary(Add, x, y), _) if x == b => y,
            (Sub, Op::Binary(Add, x, y), _) if y == b => x,
            // x - (x - y) = y
            (Sub, _, Op::Binary(Sub, x, y)) if x == a => y,
            // (x - y) + y = x
            (Add, Op::Binary(Sub, x, y), _) if y == b => x,
            (Add, _, Op::Binary(Sub, x, y)) if y == a => x,
            // a - (-y) = a + y, and a + (-y) = a - y
            (Sub, _, Op::Unary(UnaryOp::Neg, y)) => self.binary(Add, a, y),
            (Add, _, Op::Unary(UnaryOp::Neg, y)) => self.binary(Sub, a, y),
            (Add, Op::Unary(UnaryOp::Neg, x), _) => self.binary(Sub, b, x),
            // (left + shared) - (right + shared) = left - right
            // left * shared - right * shared = (left - right) * shared
            (Sub, Op::Binary(outer @ (Add | Mul), w, x), Op::Binary(same, y, z))
                if outer == same
                    && self.used_once(a)
                    && let Some((left, right, shared)) = common_operand([w, x], [y, z]) =>
            {
                let difference = self.binary(Sub, left, right);
                if outer == Mul { self.binary(Mul, difference, shared) } else { difference }
            }
            // Languages without a remainder operator spell it `a - a / d * d`.
            (Sub, _, Op::Binary(Mul, x, y)) => {
                let divisor_of = |quotient: Value, d: Value| {
                    (self.body[quotient].op == Op::Binary(Div, a, d)).then_some(d)
                };
                let divisor = divisor_of(x, y).or(divisor_of(y, x))?;
                self.binary(Rem, a, divisor)
            }
            _ => return None,
        })
    }

    /// `(x + c) + y` is `(x + y) + c`, and likewise for a difference, unless that is more work.
    fn regroup(&mut self, op: BinaryOp, a: Value, b: Value) -> Option<Value> {
        if !matches!(op, Add | Sub) {
            return None;
        }
        let is_cheap =
            |sum: Value, x: Value, y: Value| self.used_once(sum) || x == y || self.is_known(op, x, y);
        let (x, y, c) = match (self.body.as_binary_with_int(Add, a), self.body.as_binary_with_int(Add, b)) {
            (Some((x, c)), _) if is_cheap(a, x, b) => (x, b, c),
            (_, Some((y, c))) if is_cheap(b, a, y) => (a, y, if op == Sub { c.wrapping_neg() } else { c }),
            _ => return None,
        };
        let inner = self.binary(op, x, y);
        Some(self.binary_with_int(Add, inner, c))
    }

    /// Whether `a op b` has been computed already, and so would cost nothing.
    fn is_known(&self, op: BinaryOp, a: Value, b: Value) -> bool {
        let (a, b) = if op.commutes() && self.out_of_order(a, b) { (b, a) } else { (a, b) };
        self.available(&(Op::Binary(op, a, b), self.body[a].ty)).is_some()
    }
}

/// If two pairs have a member in common: the other member of each, and the common one.
fn common_operand([w, x]: [Value; 2], [y, z]: [Value; 2]) -> Option<(Value, Value, Value)> {
    if w == y {
        Some((x, z, w))
    } else if w == z {
        Some((x, y, w))
    } else if x == y {
        Some((w, z, x))
    } else if x == z {
        Some((w, y, x))
    } else {
        None
    }
}
