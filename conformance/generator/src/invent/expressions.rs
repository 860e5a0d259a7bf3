//! Literals and operators. `depth` is how many more levels an expression may have.

use std::ops::Range;

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{Binary, ExprId, ExprKind, Literal, Type, Unary};

const STRINGS: [&str; 7] =
    ["", "a", "ab", "Ab", "abc", "two words", "a rather longer string, of 41 characters."];

impl Inventor<'_> {
    /// Something that may be assigned, passed or returned as a `ty`, if there is anything.
    pub(super) fn value(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        match ty {
            _ if ty.is_scalar() => Some(self.initial_value(ty, depth)),
            Type::Function(_) => Some(self.function_value(ty, depth)),
            _ if self.has(Structs) && self.chance(6) => Some(self.literal(ty)),
            _ => self.object(ty, depth),
        }
    }

    /// As [`Self::scalar`], for where the dialect may convert: its type is not decided by its text.
    pub(super) fn initial_value(&mut self, ty: Type, depth: u32) -> ExprId {
        if ty == Type::Float && self.has(Widening) && self.chance(20) {
            return self.coerced(Type::Int, ty, depth);
        }
        self.scalar(ty, depth)
    }

    pub(super) fn scalar(&mut self, ty: Type, depth: u32) -> ExprId {
        let compound = if depth > 0 && self.chance(80) { self.compound(ty, depth - 1) } else { None };
        compound.or_else(|| self.chance(75).then(|| self.read(ty, depth)).flatten()).unwrap_or_else(|| {
            match ty {
                Type::Bool if self.chance(85) => self.comparison(0),
                _ => self.literal(ty),
            }
        })
    }

    fn compound(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        let kind = match (self.random.u32(..100), ty) {
            (0..10, _) => return self.call(ty, depth),
            (10..17, _) if self.has(Conditionals) => ExprKind::Conditional(
                self.scalar(Type::Bool, depth),
                self.scalar(ty, depth),
                self.scalar(ty, depth),
            ),
            (17..22, _) if self.has(AssignmentValues) => {
                ExprKind::Assign(self.place(ty, depth)?, self.scalar(ty, depth))
            }
            (17..23, _) if self.has(Escapes) && self.here.statements_left > 0 && self.here.nesting < 4 => {
                self.escape(ty, depth)
            }
            (23..28, Type::Int) if self.has(IntsAsBools) => {
                return Some(self.coerced(Type::Bool, ty, depth + 1));
            }
            (23..33, Type::Bool) if self.has(IntsAsBools) => return Some(self.coerced(Type::Int, ty, depth)),
            (28..31, Type::Int) if self.has(IntArrays) || self.has(FixedArrays) => {
                ExprKind::Length(self.base(Type::Array(&Type::Int), depth)?)
            }
            (28..31, Type::Int | Type::Float) if self.has(Reciprocal) => {
                ExprKind::Unary(Unary::Reciprocal, self.scalar(ty, depth))
            }
            (31..36, Type::Int | Type::Float) => ExprKind::Unary(Unary::Negate, self.scalar(ty, depth)),
            (_, Type::Int | Type::Float) => return Some(self.arithmetic(ty, depth)),
            (33..41, Type::Bool) => ExprKind::Unary(Unary::Not, self.scalar(ty, depth)),
            (41..62, Type::Bool) => ExprKind::Binary(
                self.one_of([Binary::And, Binary::Or]),
                self.scalar(ty, depth),
                self.scalar(ty, depth),
            ),
            (62..70, Type::Bool) if self.has(Identity) => return self.identity(depth),
            (_, Type::Bool) => return Some(self.comparison(depth)),
            _ => return None,
        };
        Some(self.program.add(kind, ty))
    }

    /// A coercion of the result goes outside, where [`Self::coerced`] can see it. The text is the same.
    fn escape(&mut self, ty: Type, depth: u32) -> ExprKind {
        let (block, result) = (self.block(Vec::new()), self.scalar(ty, depth));
        let ExprKind::Coerce(original) = self.program[result].kind else {
            return ExprKind::Escape(block, result);
        };
        ExprKind::Coerce(self.program.add(ExprKind::Escape(block, original), self.program[original].ty))
    }

    fn arithmetic(&mut self, ty: Type, depth: u32) -> ExprId {
        use Binary::{Add, Div, Mul, Rem, Sub};
        let has_remainder = self.has(if ty == Type::Int { Remainder } else { Doubles });
        let op = self.one_of([
            Add,
            Add,
            Add,
            Add,
            Sub,
            Sub,
            Sub,
            Mul,
            Mul,
            Div,
            if has_remainder { Rem } else { Mul },
        ]);
        let (left, mut right) = self.operands(ty, depth);
        // Back ends have special code for constant multipliers and divisors.
        if ty == Type::Int && matches!(op, Mul | Div | Rem) && self.chance(50) {
            right = if self.chance(60) { self.small_int(2..11) } else { self.literal(ty) };
        }
        if matches!(op, Div | Rem) && matches!(self.program[right].kind, ExprKind::Literal(Literal::Int(0))) {
            right = self.small_int(-1..0);
        }
        self.binary(op, left, right)
    }

    fn comparison(&mut self, depth: u32) -> ExprId {
        use Binary::{Eq, Ge, Gt, Le, Lt, Ne};
        let ty = Some(self.scalar_type())
            .filter(|&ty| ty != Type::Bool || self.has(FirstClassBools))
            .unwrap_or(Type::Int);
        let is_ordered = matches!(ty, Type::Int | Type::Float);
        let op = if is_ordered { self.one_of([Lt, Le, Gt, Ge, Eq, Ne]) } else { self.one_of([Eq, Ne]) };
        let (left, right) = self.operands(ty, depth);
        self.binary(op, left, right)
    }

    /// At most one is widened: two ints would make it an operation on ints.
    fn operands(&mut self, ty: Type, depth: u32) -> (ExprId, ExprId) {
        let (plain, other) = (self.scalar(ty, depth), self.initial_value(ty, depth));
        self.one_of([(plain, other), (other, plain)])
    }

    fn identity(&mut self, depth: u32) -> Option<ExprId> {
        let ty = Type::Record(self.random.choice(self.program.records.keys())?);
        let left = self.object(ty, depth)?;
        let ty = self.program[left].ty;
        let right =
            if self.has(Structs) && self.chance(50) { self.literal(ty) } else { self.object(ty, depth)? };
        let op = self.one_of([Binary::Eq, Binary::Ne]);
        Some(self.binary(op, left, right))
    }

    fn coerced(&mut self, from: Type, to: Type, depth: u32) -> ExprId {
        let operand = self.scalar(from, depth);
        match self.program[operand].kind {
            // There and back again is not written, so it would not happen.
            ExprKind::Coerce(original) => original,
            _ => self.program.add(ExprKind::Coerce(operand), to),
        }
    }

    pub(super) fn binary(&mut self, op: Binary, left: ExprId, right: ExprId) -> ExprId {
        use Binary::{Add, Div, Mul, Rem, Sub};
        let ty = if matches!(op, Add | Sub | Mul | Div | Rem) { self.program[left].ty } else { Type::Bool };
        self.program.add(ExprKind::Binary(op, left, right), ty)
    }

    pub(super) fn literal(&mut self, ty: Type) -> ExprId {
        let literal = match ty {
            Type::Int => Literal::Int(self.interesting_int()),
            Type::Bool => Literal::Bool(self.random.bool()),
            Type::Float => {
                let value =
                    f64::from(self.random.i32(-30..200)) / self.one_of([1.0, 2.0, 10.0, 10.0, 1000.0, 0.001]);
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

    pub(super) fn float(&mut self, value: f64) -> ExprId {
        let value = if self.has(Floats) { (value as f32).into() } else { value };
        self.program.add(ExprKind::Literal(Literal::Float(value)), Type::Float)
    }

    pub(super) fn small_int(&mut self, range: Range<i64>) -> ExprId {
        self.program.add(ExprKind::Literal(Literal::Int(self.random.i64(range))), Type::Int)
    }

    /// Mostly small, but also near the powers of two where encodings and types run out.
    fn interesting_int(&mut self) -> i64 {
        let bits = if self.has(WideInts) { 63 } else { 31 };
        let greatest = i64::MAX >> (63 - bits);
        let magnitude = match self.random.u32(..100) {
            0..45 => self.random.i64(0..12),
            45..80 => self.random.i64(0..1000),
            80..92 => (1 << self.random.u32(1..bits)) + self.random.i64(-1..=1),
            92..98 => self.random.i64(0..=greatest) >> self.random.u32(..bits),
            98 => greatest,
            _ => return -greatest - 1,
        };
        if self.chance(20) { -magnitude } else { magnitude }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Program;

    fn is_coerced(program: &Program, id: ExprId) -> bool {
        match program[id].kind {
            ExprKind::Escape(_, result) => is_coerced(program, result),
            ref kind => matches!(kind, ExprKind::Coerce(_)),
        }
    }

    /// Coercions are not printed, so `({...} 599)` would be evaluated as 1 if it went to a bool and back.
    #[test]
    fn no_value_is_coerced_twice() {
        for seed in 0..300 {
            let program = crate::invent::program(
                &[IntsAsBools, Control, Escapes],
                &mut fastrand::Rng::with_seed(seed),
                80,
            );
            let is_twice =
                |kind: &ExprKind| matches!(*kind, ExprKind::Coerce(operand) if is_coerced(&program, operand));
            assert!(
                !program.expressions.values().any(|expression| is_twice(&expression.kind)),
                "seed {seed}"
            );
        }
    }
}
