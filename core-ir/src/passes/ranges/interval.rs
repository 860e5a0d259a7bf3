//! Intervals of signed integers. A bool is 0 or 1, and so is a reference: null, or not.

use crate::{BinaryOp, Cond, Type};

/// The values from `low` to `high`. It is empty if they are out of order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) low: i64,
    pub(super) high: i64,
}

impl Interval {
    pub(super) const EMPTY: Interval = Interval { low: i64::MAX, high: i64::MIN };
    pub(super) const ANY: Interval = Interval { low: i64::MIN, high: i64::MAX };

    pub(super) fn exactly(value: i64) -> Interval {
        Interval { low: value, high: value }
    }

    pub(super) fn of_type(ty: Type) -> Interval {
        let (low, high) = match ty {
            Type::I32 | Type::I64 => ty.int_limits(),
            Type::Bool | Type::Str | Type::Record(_) | Type::Array(_) | Type::Func(_) => (0, 1),
            // Nothing is ever learnt about these.
            Type::F32 | Type::F64 | Type::Void => return Interval::ANY,
        };
        Interval { low, high }
    }

    pub(super) fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub(super) fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub(super) fn includes(self, other: Interval) -> bool {
        self.union(other) == self
    }

    /// The least interval that includes both.
    pub(super) fn union(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub(super) fn intersection(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// The part of this interval that can stand in the relation to some member of `other`.
    pub(super) fn satisfying(self, cond: Cond, other: Interval) -> Interval {
        let below = other.high.saturating_sub(1);
        let above = other.low.saturating_add(1);
        let (low, high) = match cond {
            Cond::Eq => (other.low, other.high),
            // An interval has no holes, so only an end can be ruled out.
            Cond::Ne if other.single() == Some(self.low) => (above, self.high),
            Cond::Ne if other.single() == Some(self.high) => (self.low, below),
            Cond::Lt => (self.low, below),
            Cond::Le => (self.low, other.high),
            Cond::Gt => (above, self.high),
            Cond::Ge => (other.low, self.high),
            // Read as unsigned, a negative number is above every other.
            Cond::ULt if other.low >= 0 => (0, below),
            Cond::ULe if other.low >= 0 => (0, other.high),
            Cond::UGt if self.low >= 0 && other.low >= 0 => (above, self.high),
            Cond::Ne | Cond::ULt | Cond::ULe | Cond::UGt | Cond::UGe => return self,
        };
        self.intersection(Interval { low, high })
    }

    /// The results of an operation on members of two intervals; none if it might wrap, or is not followed.
    pub(super) fn apply(op: BinaryOp, ty: Type, a: Interval, b: Interval) -> Option<Interval> {
        // In 128 bits nothing wraps.
        let [a_low, a_high, b_low, b_high] = [a.low, a.high, b.low, b.high].map(i128::from);
        // An operation that is monotonic in each operand has its extremes where both operands do.
        let corners = |op: fn(i128, i128) -> i128| {
            let [w, x, y, z] = [op(a_low, b_low), op(a_low, b_high), op(a_high, b_low), op(a_high, b_high)];
            (w.min(x).min(y).min(z), w.max(x).max(y).max(z))
        };
        let (low, high) = match op {
            BinaryOp::Add => (a_low + b_low, a_high + b_high),
            BinaryOp::Sub => (a_low - b_high, a_high - b_low),
            BinaryOp::Mul => corners(|a, b| a * b),
            BinaryOp::Div if b_low > 0 => corners(|a, b| (a as i64 / b as i64).into()),
            BinaryOp::UDiv if b_low > 0 && a_low >= 0 => corners(|a, b| (a as i64 / b as i64).into()),
            BinaryOp::Div | BinaryOp::UDiv if b_low >= 0 && a_low >= 0 => (0, a_high),
            // A remainder has its dividend's sign, is no larger than it, and is smaller than the divisor.
            BinaryOp::Rem => {
                let largest = b_low.abs().max(b_high.abs()) - 1;
                (a_low.max(-largest).min(0), a_high.min(largest).max(0))
            }
            BinaryOp::URem if b_low >= 0 => (0, (b_high - 1).max(0)),
            BinaryOp::And if b_low >= 0 => (0, if a_low >= 0 { b_high.min(a_high) } else { b_high }),
            _ => return None,
        };
        let all = Interval::of_type(ty);
        if low < all.low.into() || high > all.high.into() {
            return None;
        }
        Some(Interval { low: low as i64, high: high as i64 })
    }
}
