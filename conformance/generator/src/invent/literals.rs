//! Literals, with a taste for the numbers at which encodings and types run out.

use std::ops::Range;

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{ExprId, ExprKind, Literal, Role, Type, Variable};
use crate::profile::Rule::*;

const STRINGS: [&str; 7] =
    ["", "a", "ab", "Ab", "abc", "two words", "a rather longer string, of 41 characters."];

impl Inventor<'_> {
    pub(super) fn literal(&mut self, ty: Type) -> ExprId {
        let literal = match ty {
            Type::Int => Literal::Int(self.interesting_int()),
            Type::Bool => Literal::Bool(self.random.bool()),
            Type::Float => {
                let value = self.interesting_float();
                return self.float(value);
            }
            Type::Str => Literal::Str(self.one_of(STRINGS)),
            Type::Function(signature) => {
                self.find_function(|other| other == signature).map_or(Literal::Null, Literal::Function)
            }
            _ => Literal::Null,
        };
        self.program.add(ExprKind::Literal(literal), ty)
    }

    /// A null reference, if the profile has a way to write one.
    pub(super) fn null(&mut self, ty: Type) -> Option<ExprId> {
        if self.has(NullLiteral) {
            return Some(self.literal(ty));
        }
        if !self.has(ZeroDefaults) {
            return None;
        }
        let never_set = self.program.variables.push(Variable { binding: ty.into(), role: Role::Null });
        self.here.locals.push(never_set);
        Some(self.name(never_set))
    }

    pub(super) fn float(&mut self, value: f64) -> ExprId {
        let value = if self.has(Doubles) { value } else { (value as f32).into() };
        self.program.add(ExprKind::Literal(Literal::Float(value)), Type::Float)
    }

    pub(super) fn int(&mut self, value: i64) -> ExprId {
        self.program.add(ExprKind::Literal(Literal::Int(value)), Type::Int)
    }

    pub(super) fn small_int(&mut self, range: Range<i64>) -> ExprId {
        let value = self.random.i64(range);
        self.int(value)
    }

    pub(super) fn greatest_literal(&self) -> i64 {
        if self.has(WideLiterals) { i64::MAX } else { i32::MAX.into() }
    }

    /// Mostly small, but also near the powers of two, and a short run of bits at any position.
    pub(super) fn interesting_int(&mut self) -> i64 {
        let greatest = self.greatest_literal();
        let bits = greatest.count_ones();
        let magnitude = match self.random.u32(..100) {
            0..45 => self.random.i64(0..12),
            45..75 => self.random.i64(0..1000),
            75..86 => (1 << self.random.u32(1..bits)) + self.random.i64(-1..=1),
            86..91 => self.random.i64(1..1 << 12) << self.random.u32(..=bits - 12),
            91..97 => self.random.i64(0..=greatest) >> self.random.u32(..bits),
            97..99 => greatest - self.random.i64(0..2),
            _ => return -greatest - 1,
        };
        if self.chance(20) { -magnitude } else { magnitude }
    }

    /// Close to a limit of the integers, or to where a 64-bit integer outgrows its low half.
    pub(super) fn extreme_int(&mut self) -> i64 {
        let greatest = self.greatest_literal();
        let magnitude = if self.has(WideLiterals) && self.chance(50) {
            self.one_of([1 << 31, 1 << 32]) + self.random.i64(-2..3)
        } else {
            greatest - self.random.i64(0..3)
        };
        if self.chance(40) { -magnitude - 1 } else { magnitude }
    }

    /// Zero is common, since dividing by it is the way to infinities and NaN.
    fn interesting_float(&mut self) -> f64 {
        if self.chance(15) {
            return self.one_of([0.0, 0.0, 0.0, 1.0, -1.0, 2.0, 0.5]);
        }
        f64::from(self.random.i32(-30..200)) / self.one_of([1.0, 2.0, 10.0, 10.0, 1000.0, 0.001])
    }
}
