//! Operators and their operands. `depth` is how many more levels an expression may have.

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{Binary, ExprId, ExprKind, Literal, Type, Unary, VariableId};
use crate::profile::Rule::*;

impl Inventor<'_> {
    /// Something that may be assigned, passed or returned as a `ty`, if there is anything.
    pub(super) fn value(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        match ty {
            _ if ty.is_scalar() => Some(self.initial_value(ty, depth)),
            Type::Function(_) => Some(self.function_value(ty, depth)),
            _ if self.has(NullLiteral) && self.chance(6) => Some(self.literal(ty)),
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
        compound.or_else(|| self.chance(75).then(|| self.stored(ty, depth)).flatten()).unwrap_or_else(|| {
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
            (28..31, Type::Int) if self.has(Arrays) && self.has(Lengths) => {
                ExprKind::Length(self.base(Type::Array(&Type::Int), depth)?)
            }
            (28..31, Type::Int | Type::Float) if self.has(Reciprocals) => {
                ExprKind::Unary(Unary::Reciprocal, self.scalar(ty, depth))
            }
            (36..38, Type::Int) if self.has(Input) && self.has(ReadsAnywhere) => {
                let numbers = [self.interesting_int(), self.random.i64(-3..20)];
                return Some(self.read_of(&numbers));
            }
            (31..36, Type::Int | Type::Float) => ExprKind::Unary(Unary::Negate, self.scalar(ty, depth)),
            (38..44, Type::Int | Type::Float) => return self.arithmetic_idiom(ty),
            (_, Type::Int | Type::Float) => return Some(self.arithmetic(ty, depth)),
            (33..41, Type::Bool) => ExprKind::Unary(Unary::Not, self.scalar(ty, depth)),
            (41..62, Type::Bool) if self.has(Logic) => ExprKind::Binary(
                self.one_of([Binary::And, Binary::Or]),
                self.scalar(ty, depth),
                self.scalar(ty, depth),
            ),
            (62..70, Type::Bool) if self.has(Identity) => return self.identity(depth),
            (70..82, Type::Bool) => return self.comparison_idiom(),
            (_, Type::Bool) => return Some(self.comparison(depth)),
            _ => return None,
        };
        Some(self.program.add(kind, ty))
    }

    /// A coercion of the result goes outside, where [`Self::coerced`] can see it. The text is the same.
    fn escape(&mut self, ty: Type, depth: u32) -> ExprKind {
        let block = self.block_of(Self::some_statements);
        let result = self.scalar(ty, depth);
        let ExprKind::Coerce(original) = self.program[result].kind else {
            return ExprKind::Escape(block, result);
        };
        ExprKind::Coerce(self.program.add(ExprKind::Escape(block, original), self.program[original].ty))
    }

    fn arithmetic(&mut self, ty: Type, depth: u32) -> ExprId {
        use Binary::{Add, Div, Mul, Rem, Sub};
        let has_remainder = self.has(if ty == Type::Int { Remainder } else { DoubleRemainder });
        let op = match self.random.u32(..11) {
            0..4 => Add,
            4..7 => Sub,
            7 => Div,
            8 if has_remainder => Rem,
            _ => Mul,
        };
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
        let (left, mut right) = self.operands(ty, depth);
        // Only a comparison with a value close by tells `<` from `<=`, or a range from one that is off by one.
        if self.program[left].ty == Type::Int && self.chance(25) {
            right = self.small_int(-1..4);
        }
        self.binary(op, left, right)
    }

    /// At most one is widened: two ints would make it an operation on ints.
    fn operands(&mut self, ty: Type, depth: u32) -> (ExprId, ExprId) {
        let plain = self.scalar(ty, depth);
        let other = self.initial_value(ty, depth);
        self.one_of([(plain, other), (other, plain)])
    }

    fn identity(&mut self, depth: u32) -> Option<ExprId> {
        let ty = self.record_type()?;
        let left = self.object(ty, depth)?;
        let ty = self.program[left].ty;
        let right =
            if self.has(NullLiteral) && self.chance(50) { self.literal(ty) } else { self.object(ty, depth)? };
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

    /// `variable op constant`.
    pub(super) fn with_constant(&mut self, op: Binary, variable: VariableId, constant: i64) -> ExprId {
        let left = self.name(variable);
        let right = self.int(constant);
        self.binary(op, left, right)
    }

    /// `variable % divisor`, spelled out where there is no such operator.
    pub(super) fn remainder(&mut self, variable: VariableId, divisor: i64) -> ExprId {
        if self.has(Remainder) {
            return self.with_constant(Binary::Rem, variable, divisor);
        }
        let quotient = self.with_constant(Binary::Div, variable, divisor);
        let divisor = self.int(divisor);
        let multiple = self.binary(Binary::Mul, quotient, divisor);
        let whole = self.name(variable);
        self.binary(Binary::Sub, whole, multiple)
    }
}

#[cfg(test)]
mod tests {
    use polyc_harness::Language;

    use super::*;
    use crate::Settings;
    use crate::model::Program;
    use crate::print::syntax;
    use crate::profile::Profile;

    fn is_coerced(program: &Program, id: ExprId) -> bool {
        match program[id].kind {
            ExprKind::Escape(_, result) => is_coerced(program, result),
            ref kind => matches!(kind, ExprKind::Coerce(_)),
        }
    }

    /// Coercions are not printed, so `({...} 599)` would be evaluated as 1 if it went to a bool and back.
    #[test]
    fn no_value_is_coerced_twice() {
        let allowed = Settings::new(Language::Fdmj, 0).allowed_features();
        let profile = Profile::new(syntax(Language::Fdmj).unwrap(), Default::default(), allowed);
        for seed in 0..300 {
            let program = crate::invent::program(profile, &mut fastrand::Rng::with_seed(seed), 80);
            let is_twice =
                |kind: &ExprKind| matches!(*kind, ExprKind::Coerce(operand) if is_coerced(&program, operand));
            assert!(
                !program.expressions.values().any(|expression| is_twice(&expression.kind)),
                "seed {seed}"
            );
        }
    }
}
