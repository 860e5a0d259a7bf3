//! What a counted loop counts: where it starts, how it steps and where it stops.
//!
//! Reasoning about the number of iterations goes wrong where the counter comes close to overflowing, so some
//! progressions lie at the very ends of the integers, and some take enormous steps.

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{Binary, ExprId, StmtId, Type};
use crate::profile::Rule::WideInts;

/// `for (i = start; i TEST end; i = i STEP stride)`.
pub(super) struct Progression {
    pub start: ExprId,
    pub test: Binary,
    pub end: ExprId,
    pub step: Binary,
    pub stride: ExprId,
}

impl Inventor<'_> {
    pub(super) fn progression(&mut self, out: &mut Vec<StmtId>) -> Progression {
        let iterations: i64 = match self.random.u32(..20) {
            0..4 => self.random.i64(0..3),
            4..15 => self.random.i64(2..10),
            _ => self.random.i64(10..70),
        };
        let stride = self.stride(iterations);
        let ascends = self.chance(70);
        let test = match (self.random.u32(..10), ascends) {
            (0, _) => Binary::Ne,
            (1..5, true) => Binary::Le,
            (1..5, false) => Binary::Ge,
            (_, true) => Binary::Lt,
            (_, false) => Binary::Gt,
        };
        // `!=` must hit its end exactly. The others may step over it.
        let shortfall = if test == Binary::Ne { 0 } else { self.random.i64(0..stride) };
        let (low, high) = self.interval(iterations * stride - shortfall, stride);
        let (start, end, step) = if ascends { (low, high, Binary::Add) } else { (high, low, Binary::Sub) };

        let start = self.perhaps_unknown(out, start, 35);
        // An end that the body may change is no invariant.
        let end =
            if self.chance(10) { self.scalar(Type::Int, 0) } else { self.perhaps_unknown(out, end, 60) };
        let stride = self.perhaps_unknown(out, stride, 10);
        Progression { start, test, end, step, stride }
    }

    /// One whose number of iterations has a square beyond 32 bits, or else whose counter may step over its end,
    /// wrap round, and stop only on a later lap.
    pub(super) fn long_progression(&mut self, out: &mut Vec<StmtId>) -> Progression {
        let greatest = self.greatest_literal();
        // A lap of the 64-bit integers would take for ever.
        let (start, end, stride) = if self.has(Overflow) && !self.has(WideInts) && self.chance(60) {
            let stride = self.random.i64(1 << 20..1 << 25);
            let end = greatest - stride / 2;
            (end - self.random.i64(stride..9 * stride), end, stride)
        } else {
            let stride = self.one_of([1, 1, 2, 7]);
            let start = self.random.i64(-3..3);
            (start, start + stride * self.random.i64(66_000..100_000), stride)
        };
        let (sign, test, step) = self.one_of([
            (1, Binary::Lt, Binary::Add),
            (1, Binary::Le, Binary::Add),
            (-1, Binary::Gt, Binary::Sub),
            (-1, Binary::Ge, Binary::Sub),
        ]);
        let start = self.perhaps_unknown(out, sign * start, 50);
        let end = self.perhaps_unknown(out, sign * end, 80);
        Progression { start, test, end, step, stride: self.int(stride) }
    }

    /// A stride that can be taken so many times within the positive integers.
    fn stride(&mut self, iterations: i64) -> i64 {
        let longest = self.greatest_literal() / (iterations + 1);
        match self.random.u32(..20) {
            0..11 => 1,
            11..18 => self.random.i64(2..10),
            18 => 1 << self.random.u32(..=longest.ilog2()),
            _ => self.random.i64(longest / 2..=longest),
        }
    }

    /// Two integers that are `span` apart, or as nearly so as the type allows.
    fn interval(&mut self, span: i64, stride: i64) -> (i64, i64) {
        let greatest = self.greatest_literal();
        let least = -greatest - 1;
        // With less room than one stride, the step after the last iteration overflows.
        let least_room = if self.has(Overflow) { 0 } else { stride };
        let room = least_room + self.one_of([0, 0, 1, stride / 2]).min(greatest - least_room);
        let low = match self.random.u32(..20) {
            0..3 => greatest.saturating_sub(span).saturating_sub(room),
            3..6 => least + room,
            6 => -span / 2,
            // The counter carries out of its low 32, 31 or 16 bits.
            7 => self.one_of([1 << 32, 1 << 31, 1 << 16]).min(greatest / 2) - span / 2,
            _ => self.random.i64(-1..3),
        };
        (low.clamp(least, greatest), low.saturating_add(span).clamp(least, greatest))
    }
}
