//! Small shapes that algebraic rules and instruction selection look for.
//!
//! Many name one variable twice, so operands that are drawn independently would hardly ever form them. Some
//! may be simplified, and some only look so: `x == x` is false for a NaN, and `x - y < 0` is not `x < y`.

use super::Inventor;
use crate::model::Binary::{self, Add, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Sub};
use crate::model::{ExprId, ExprKind, StmtId, Type, Unary};
use crate::profile::Rule::Control;

impl Inventor<'_> {
    /// Prints a few small expressions of nothing but unknown integers, many of them at a limit.
    pub(super) fn probe_operators(&mut self, out: &mut Vec<StmtId>) {
        let others = std::mem::take(&mut self.variables);
        for _ in 0..self.random.usize(1..=3) {
            let value = if self.chance(50) { self.extreme_int() } else { self.interesting_int() };
            self.declare_unknown(out, value);
        }
        for _ in 0..self.random.usize(2..=4) {
            let probe = match self.random.u32(..5) {
                0..2 if self.has(Control) => self.comparison_idiom(),
                2 => self.arithmetic_idiom(Type::Int),
                _ => self.with_awkward_constant(),
            };
            if let Some(probe) = probe {
                self.print(out, probe);
            }
        }
        self.variables = others;
    }

    fn with_awkward_constant(&mut self) -> Option<ExprId> {
        let variable = self.find_variable(|_, own| own.binding.ty == Type::Int)?;
        let op = self.one_of([Add, Sub, Mul, Mul, Div, Div]);
        let constant = if self.chance(40) { self.extreme_int() } else { self.interesting_int() };
        Some(self.with_constant(op, variable, if constant == 0 { -1 } else { constant }))
    }

    /// `if (x < y) x = -x;`, or another choice between two values that is too short to need a branch.
    pub(super) fn conditional_update(&mut self, out: &mut Vec<StmtId>) {
        let ty = self.number_type();
        let variable = self.ensure_variable(out, ty);
        let old = self.name(variable);
        let new = match self.random.u32(..3) {
            0 => self.program.add(ExprKind::Unary(Unary::Negate, old), ty),
            1 => self.scalar(ty, 0),
            _ => {
                let op = self.one_of([Add, Sub]);
                let change = self.literal(ty);
                self.binary(op, old, change)
            }
        };
        let condition = self.comparison_idiom().unwrap_or_else(|| self.scalar(Type::Bool, 1));
        self.assign_if(out, condition, variable, new);
    }

    /// `(x + y) - y`, `x * z - y * z`, `x - x / y * y`, and their near misses.
    pub(super) fn arithmetic_idiom(&mut self, ty: Type) -> Option<ExprId> {
        let x = self.variable(|_, own, _| own == ty)?;
        let y = self.variable(|_, own, _| own == ty)?;
        let z = self.variable(|_, own, _| own == ty)?;
        let outer = self.one_of([Add, Sub, Sub]);
        let (left, right) = match self.random.u32(..5) {
            0..2 => {
                let inner = self.one_of([Add, Sub]);
                let pair = self.binary(inner, x, y);
                let again = self.one_of([x, y]);
                self.one_of([(pair, again), (again, pair)])
            }
            2 => {
                let inner = self.one_of([Add, Mul]);
                (self.either_way_round(inner, x, z), self.either_way_round(inner, y, z))
            }
            3 => {
                let quotient = self.binary(Div, x, y);
                (x, self.either_way_round(Mul, quotient, y))
            }
            _ => {
                let difference = self.binary(Sub, x, y);
                (z, self.program.add(ExprKind::Unary(Unary::Negate, difference), ty))
            }
        };
        Some(self.binary(outer, left, right))
    }

    /// `x == x`, `x - y < 0`, `x % 4 == 0`, and the like.
    pub(super) fn comparison_idiom(&mut self) -> Option<ExprId> {
        let ty = self.number_type();
        let variable = self.find_variable(|_, own| own.binding.ty == ty)?;
        let x = self.name(variable);
        let y = self.variable(|_, own, _| own == ty)?;
        let test = self.one_of([Eq, Ne, Eq, Ne, Lt, Le, Gt, Ge]);
        if ty == Type::Float {
            return Some(self.float_comparison_idiom(test, x, y));
        }
        let left = match self.random.u32(..5) {
            0 => self.binary(Sub, x, y),
            1 => self.binary(Add, x, y),
            2 => {
                let divisor = self.one_of([2, 2, 4, 8, 3]);
                self.remainder(variable, divisor)
            }
            3 => {
                let op = self.one_of([Add, Div]);
                let constant = self.random.i64(1..9);
                self.with_constant(op, variable, constant)
            }
            _ => x,
        };
        let near_zero = self.one_of([0, 0, 0, 1, -1]);
        let right = self.int(near_zero);
        Some(self.binary(test, left, right))
    }

    /// Compares a value that is often a NaN with itself or another, and perhaps negates the answer.
    fn float_comparison_idiom(&mut self, test: Binary, x: ExprId, y: ExprId) -> ExprId {
        let zero = self.binary(Sub, x, x);
        let nan = self.binary(Div, zero, zero);
        let left = self.one_of([x, nan]);
        let right = self.one_of([left, y]);
        let comparison = self.binary(test, left, right);
        if self.chance(50) {
            return comparison;
        }
        self.program.add(ExprKind::Unary(Unary::Not, comparison), Type::Bool)
    }

    fn either_way_round(&mut self, op: Binary, a: ExprId, b: ExprId) -> ExprId {
        let (left, right) = self.one_of([(a, b), (b, a)]);
        self.binary(op, left, right)
    }
}
