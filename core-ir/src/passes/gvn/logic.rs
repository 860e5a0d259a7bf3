//! Algebraic rules for comparisons and selects.

use std::cmp::Ordering;

use super::Numberer;
use crate::{BinaryOp, Cond, Const, Op, Type, UnaryOp, Value};

impl Numberer<'_> {
    pub(super) fn simplify_comparison(&mut self, cond: Cond, a: Value, b: Value) -> Option<Value> {
        let ty = self.body[a].ty;
        match (self.body.as_const(a), self.body.as_const(b)) {
            (Some(x), Some(y)) => Some(self.body.bool(cond.eval(x, y))),
            (Some(_), None) => Some(self.compare(cond.swapped(), b, a)),
            (None, Some(c)) => self.compare_with_constant(cond, a, b, c),
            _ if a == b && !ty.is_float() => Some(self.body.bool(cond.accepts(Ordering::Equal))),
            // Widening keeps both the signed and the unsigned order.
            _ => {
                let x = self.body.as_sign_extension(a)?;
                let y = self.body.as_sign_extension(b)?;
                Some(self.compare(cond, x, y))
            }
        }
    }

    /// The rules for `a cond b`, where `b` is the constant `c`.
    fn compare_with_constant(&mut self, cond: Cond, a: Value, b: Value, c: Const) -> Option<Value> {
        if let Some((flag, if_true, if_false)) = self.as_two_constants(a) {
            return Some(match (cond.eval(if_true, c), cond.eval(if_false, c)) {
                (true, false) => flag,
                (false, true) => self.emit(Op::Unary(UnaryOp::Not, flag), Type::Bool),
                (always, _) => self.body.bool(always),
            });
        }
        let ty = self.body[a].ty;
        let equality = matches!(cond, Cond::Eq | Cond::Ne);
        Some(match (self.body[a].op.clone(), c) {
            (op, Const::Null) if op.is_allocation() => self.body.bool(cond == Cond::Ne),
            (_, Const::Int(c))
                if Type::I32.wrap(c) == c
                    && let Some(x) = self.body.as_sign_extension(a) =>
            {
                let narrow = self.body.int(Type::I32, c);
                self.compare(cond, x, narrow)
            }
            // Such a quotient is never negative, and a test for zero is the cheapest that a machine has.
            (Op::Binary(BinaryOp::UDiv, _, divisor), Const::Int(0))
                if matches!(cond, Cond::Gt | Cond::Le) && matches!(self.body.as_int(divisor), Some(2..)) =>
            {
                self.compare(if cond == Cond::Gt { Cond::Ne } else { Cond::Eq }, a, b)
            }
            // The rest would be wrong for an ordering, since integers wrap, and pay only if `a` then dies.
            _ if !equality || !self.used_once(a) => return None,
            // x - y == 0 is x == y.
            (Op::Binary(BinaryOp::Sub, x, y), Const::Int(0)) => self.compare(cond, x, y),
            // x + offset == c is x == c - offset.
            (Op::Binary(BinaryOp::Add, ..), Const::Int(c)) => {
                let (x, offset) = self.body.as_binary_with_int(BinaryOp::Add, a)?;
                let moved = self.body.int(ty, c.wrapping_sub(offset));
                self.compare(cond, x, moved)
            }
            // x & 4 == 4 is x & 4 != 0.
            (Op::Binary(BinaryOp::And, _, bit), Const::Int(c)) if bit == b && c.count_ones() == 1 => {
                let zero = self.body.zero(ty);
                self.compare(cond.negated(), a, zero)
            }
            // Whether a power of two divides a number does not depend on its sign.
            (Op::Binary(BinaryOp::Rem, ..), Const::Int(0)) => {
                let (x, divisor) = self
                    .body
                    .as_binary_with_int(BinaryOp::Rem, a)
                    .filter(|&(_, d)| d > 0 && d.count_ones() == 1)?;
                let low_bits = self.binary_with_int(BinaryOp::And, x, divisor - 1);
                self.compare(cond, low_bits, b)
            }
            _ => return None,
        })
    }

    /// A value that is one constant if a bool is true and another if it is false.
    fn as_two_constants(&self, value: Value) -> Option<(Value, Const, Const)> {
        let ty = self.body[value].ty;
        match self.body[value].op {
            _ if ty == Type::Bool => Some((value, Const::Int(1), Const::Int(0))),
            Op::Unary(UnaryOp::Convert, flag) if self.body[flag].ty == Type::Bool => {
                Some((flag, Const::Int(1), Const::Int(0)))
            }
            Op::Select(flag, a, b) => Some((flag, self.body.as_const(a)?, self.body.as_const(b)?)),
            _ => None,
        }
    }

    pub(super) fn simplify_select(&mut self, ty: Type, cond: Value, a: Value, b: Value) -> Option<Value> {
        let flag = match (self.body[cond].op.clone(), self.body.as_int(a), self.body.as_int(b)) {
            (Op::Const(truth), ..) => return Some(if truth.is_true() { a } else { b }),
            _ if a == b => return Some(a),
            (Op::Unary(UnaryOp::Not, opposite), ..) => {
                return Some(self.emit(Op::Select(opposite, b, a), ty));
            }
            (_, Some(1), Some(0)) => cond,
            (_, Some(0), Some(1)) => self.emit(Op::Unary(UnaryOp::Not, cond), Type::Bool),
            _ => return None,
        };
        Some(if ty == Type::Bool { flag } else { self.emit(Op::Unary(UnaryOp::Convert, flag), ty) })
    }
}
