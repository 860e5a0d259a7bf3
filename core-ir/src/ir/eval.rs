//! Constant folding: what operations give on constants.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use crate::{BinaryOp, Cond, Const, Type, UnaryOp};

impl Const {
    /// What variables, fields and elements of a type start as.
    pub fn zero(ty: Type) -> Const {
        match ty {
            Type::F32 => Const::F32(0),
            Type::F64 => Const::F64(0),
            Type::Str | Type::Record(_) | Type::Array(_) | Type::Func(_) => Const::Null,
            Type::Void | Type::Bool | Type::I32 | Type::I64 => Const::Int(0),
        }
    }

    pub(crate) fn bool(truth: bool) -> Const {
        Const::Int(truth.into())
    }

    /// The truth of a bool constant.
    pub(crate) fn is_true(self) -> bool {
        debug_assert!(matches!(self, Const::Int(0 | 1)), "{self:?} is not a bool");
        self == Const::bool(true)
    }

    pub(crate) fn f32(value: f32) -> Const {
        Const::F32(value.to_bits())
    }

    pub(crate) fn f64(value: f64) -> Const {
        Const::F64(value.to_bits())
    }

    /// A float's value, widened exactly.
    pub(crate) fn as_float(self) -> Option<f64> {
        match self {
            Const::F32(bits) => Some(f32::from_bits(bits).into()),
            Const::F64(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }
}

impl UnaryOp {
    /// The result, of type `ty`.
    pub(crate) fn eval(self, ty: Type, operand: Const) -> Option<Const> {
        Some(match (self, operand, ty) {
            (UnaryOp::Neg, Const::Int(a), _) => Const::Int(ty.wrap(a.wrapping_neg())),
            (UnaryOp::Neg, Const::F32(bits), _) => Const::f32(-f32::from_bits(bits)),
            (UnaryOp::Neg, Const::F64(bits), _) => Const::f64(-f64::from_bits(bits)),
            (UnaryOp::Not, Const::Int(a), _) => Const::Int(a ^ 1),
            (UnaryOp::Convert, Const::Int(a), Type::F32) => Const::f32(a as f32),
            (UnaryOp::Convert, Const::Int(a), Type::F64) => Const::f64(a as f64),
            (UnaryOp::Convert, Const::Int(a), Type::I32 | Type::I64) => Const::Int(ty.wrap(a)),
            (UnaryOp::Convert, _, Type::F32) => Const::f32(operand.as_float()? as f32),
            (UnaryOp::Convert, _, Type::F64) => Const::f64(operand.as_float()?),
            _ => return None,
        })
    }
}

impl BinaryOp {
    /// The result, unless an integer is divided by zero.
    pub(crate) fn eval(self, ty: Type, left: Const, right: Const) -> Option<Const> {
        match (left, right) {
            (Const::Int(a), Const::Int(b)) => self.eval_int(ty, a, b).map(Const::Int),
            (Const::F32(a), Const::F32(b)) => {
                self.eval_float(f32::from_bits(a), f32::from_bits(b)).map(Const::f32)
            }
            (Const::F64(a), Const::F64(b)) => {
                self.eval_float(f64::from_bits(a), f64::from_bits(b)).map(Const::f64)
            }
            _ => None,
        }
    }

    pub(crate) fn eval_int(self, ty: Type, a: i64, b: i64) -> Option<i64> {
        if self.divides() && b == 0 {
            return None;
        }
        Some(ty.wrap(match self {
            BinaryOp::Add => a.wrapping_add(b),
            BinaryOp::Sub => a.wrapping_sub(b),
            BinaryOp::Mul => a.wrapping_mul(b),
            BinaryOp::Div => a.wrapping_div(b),
            BinaryOp::Rem => a.wrapping_rem(b),
            BinaryOp::UDiv => (ty.unsigned(a) / ty.unsigned(b)) as i64,
            BinaryOp::URem => (ty.unsigned(a) % ty.unsigned(b)) as i64,
            BinaryOp::And => a & b,
            BinaryOp::Or => a | b,
            BinaryOp::Xor => a ^ b,
        }))
    }

    fn eval_float<F>(self, a: F, b: F) -> Option<F>
    where
        F: Add<Output = F> + Sub<Output = F> + Mul<Output = F> + Div<Output = F>,
    {
        match self {
            BinaryOp::Add => Some(a + b),
            BinaryOp::Sub => Some(a - b),
            BinaryOp::Mul => Some(a * b),
            BinaryOp::Div => Some(a / b),
            _ => None,
        }
    }
}

impl Cond {
    /// Whether the comparison holds.
    pub(crate) fn eval(self, left: Const, right: Const) -> bool {
        let order = match (left, right) {
            // Sign extension keeps the unsigned order, so one rule serves both widths.
            (Const::Int(a), Const::Int(b)) if self.is_unsigned() => Some((a as u64).cmp(&(b as u64))),
            (Const::Int(a), Const::Int(b)) => Some(a.cmp(&b)),
            (Const::F32(_) | Const::F64(_), _) => left.as_float().partial_cmp(&right.as_float()),
            // References have no order: they are only equal or not.
            (Const::Null | Const::Str(_) | Const::Func(_), _) => (left == right).then_some(Ordering::Equal),
            (Const::Int(_), _) => unreachable!("an integer is only compared with another"),
        };
        match order {
            Some(order) => self.accepts(order),
            None => self == Cond::Ne,
        }
    }

    /// Whether the comparison holds for operands in this order.
    pub(crate) fn accepts(self, order: Ordering) -> bool {
        match self {
            Cond::Eq => order.is_eq(),
            Cond::Ne => order.is_ne(),
            Cond::Lt | Cond::ULt => order.is_lt(),
            Cond::Le | Cond::ULe => order.is_le(),
            Cond::Gt | Cond::UGt => order.is_gt(),
            Cond::Ge | Cond::UGe => order.is_ge(),
        }
    }
}
