//! Which values fit which types, and the operators and arrays that rest on that.

use super::Checker;
use crate::syntax::{BinaryOp, Family, UnaryOp};
use crate::typed::{Expr, ExprKind, Symbol, Type};
use crate::{Code, Diagnostic, Mismatch, Span, Spanned};

impl Checker<'_, '_> {
    /// Whether a value of type `from` may stand where `to` is expected.
    pub fn fits(&self, from: Type, to: Type) -> bool {
        match (from, to) {
            (Type::Error, _) | (_, Type::Error) | (Type::Null, Type::Record(_) | Type::Array(_)) => true,
            (Type::I32, Type::F32) => self.program.conventions.int_fits_float,
            (Type::Record(from), Type::Record(to)) => {
                self.program.ancestry(from).any(|record| record == to) || self.has_lost_ancestor(from)
            }
            _ => from == to && from != Type::Void,
        }
    }

    /// `value` as a `ty`. If it does not fit, `complain` makes the error from the value's and the wanted type's names.
    pub fn expect(
        &mut self,
        value: Expr,
        ty: Type,
        complain: impl FnOnce(&Self, &str, &str) -> Diagnostic,
    ) -> Expr {
        if self.fits(value.ty, ty) {
            return coerce(value, ty);
        }
        let error = complain(self, &self.type_name(value.ty), &self.type_name(ty));
        self.fail(value.span, error.label(self.describe(&value)).maybe_help(self.advise(&value, ty)))
    }

    /// A value that is to be stored in `target`, of type `ty`, by the `=` at `operator`.
    pub fn stored(&mut self, value: Expr, ty: Type, target: Span, operator: Span) -> Expr {
        let span = value.span;
        self.expect(value, ty, |checker, given, wanted| {
            let message = format!("{} holds `{wanted}`, but is given `{given}`", checker.quote(target));
            let mismatch =
                Mismatch::Operands { left: wanted.into(), operator: "=".into(), right: given.into() };
            let mut error = Diagnostic::new(Code::AssignedType, span, message).mismatch(mismatch);
            error.noticed_at = operator;
            error.related(target, format!("this has type `{wanted}`"))
        })
    }

    /// An assignment to a place, which gives the value assigned.
    pub fn assign(&mut self, target: Expr, operator: Span, value: Expr, span: Span) -> Expr {
        if target.ty != Type::Error && !target.is_place() {
            let error = Diagnostic::new(Code::NotAssignable, target.span, "this cannot be assigned to");
            return self.fail(span, error.label("this is a value, not a place that holds one"));
        }
        let value = self.stored(value, target.ty, target.span, operator);
        let ty = target.ty;
        ExprKind::Assign(Box::new([target, value])).typed(ty, span)
    }

    /// A unary operator, on a number or a bool as suits it.
    pub fn unary(&mut self, operator: Spanned<UnaryOp>, operand: Expr, span: Span) -> Expr {
        let (suits, ty) = match operator.kind {
            UnaryOp::Negate if operand.ty.is_number() => (true, operand.ty),
            UnaryOp::Negate => (false, Type::Error),
            UnaryOp::Not => (operand.ty == Type::Bool, Type::Bool),
        };
        if !suits {
            self.refuse_operand(operator.span, &operand);
        }
        ExprKind::Unary(operator.kind, Box::new(operand)).typed(ty, span)
    }

    /// Reports an operand that the unary operator at `operator` does not take.
    pub fn refuse_operand(&mut self, operator: Span, operand: &Expr) {
        if operand.ty != Type::Error {
            let symbol = self.text(operator);
            let given = self.type_name(operand.ty);
            let error = Diagnostic::new(
                Code::Operand,
                operator,
                format!("`{symbol}` cannot be applied to `{given}`"),
            );
            let mismatch = Mismatch::Operand { operator: symbol.into(), operand: given };
            self.report(error.related(operand.span, self.describe(operand)).mismatch(mismatch));
        }
    }

    /// A binary operator. One operand must fit the other's type, and `takes` must accept that type.
    /// And and or short-circuit.
    pub fn binary(
        &mut self,
        operator: Spanned<BinaryOp>,
        operands: [Expr; 2],
        span: Span,
        takes: Takes,
    ) -> Expr {
        let [left, right] = &operands;
        let family = operator.kind.family();
        let known = left.ty != Type::Error && right.ty != Type::Error;
        let common =
            [left.ty, right.ty].into_iter().find(|&ty| self.fits(left.ty, ty) && self.fits(right.ty, ty));
        let Some(common) = common.filter(|&ty| known && takes(operator.kind, ty)) else {
            if known {
                let mut error = self.bad_operands(operator, left, right, takes);
                error.follows_on = self.blame_tight_not(operator, &operands, span);
                self.report(error);
            }
            return ExprKind::Invalid
                .typed(if family == Family::Arithmetic { Type::Error } else { Type::Bool }, span);
        };
        let operands = Box::new(operands.map(|operand| coerce(operand, common)));
        match family {
            Family::Arithmetic => ExprKind::Binary(operator, operands).typed(common, span),
            Family::Ordering | Family::Equality => {
                ExprKind::Binary(operator, operands).typed(Type::Bool, span)
            }
            Family::Logical => ExprKind::ShortCircuit(operator.kind, operands).typed(common, span),
        }
    }

    /// An element of an array.
    pub fn element(&mut self, array: Expr, index: Expr, span: Span) -> Expr {
        let ty = self.element_type(&array);
        let index = self.count(index, "an index");
        ExprKind::Element(Box::new([array, index])).typed(ty, span)
    }

    /// The length of an array.
    pub fn length(&mut self, array: Expr, span: Span) -> Expr {
        self.element_type(&array);
        ExprKind::Length(Box::new(array)).typed(Type::I32, span)
    }

    /// A new array of `size` elements.
    pub fn new_array(&mut self, element: Type, size: Expr, span: Span) -> Expr {
        let size = self.count(size, "an array's size");
        ExprKind::NewArray(Box::new(size)).typed(self.program.types.array_of(element), span)
    }

    /// The type of an array's elements, or an error if it is no array.
    fn element_type(&mut self, array: &Expr) -> Type {
        match array.ty {
            Type::Array(element) => self.program.types.part(element),
            Type::Error => Type::Error,
            _ => {
                let message = format!("{} is not an array", self.quote(array.span));
                self.fail(
                    array.span,
                    Diagnostic::new(Code::NotAnArray, array.span, message).label(self.describe(array)),
                )
                .ty
            }
        }
    }

    fn count(&mut self, value: Expr, what: &str) -> Expr {
        let span = value.span;
        self.expect(value, self.int(), |_, given, _| {
            Diagnostic::new(Code::IndexType, span, format!("{what} must be `int`, not `{given}`"))
        })
    }

    fn bad_operands(
        &self,
        operator: Spanned<BinaryOp>,
        left: &Expr,
        right: &Expr,
        takes: Takes,
    ) -> Diagnostic {
        let symbol = self.text(operator.span);
        let [left_type, right_type] = [left, right].map(|operand| self.type_name(operand.ty));
        let is_comparison =
            matches!(&left.kind, ExprKind::Binary(inner, _) if inner.kind.family() == Family::Ordering);
        let help = match operator.kind.family() {
            Family::Ordering if is_comparison => {
                Some("comparisons do not chain: test `a < b` and `b < c` apart")
            }
            Family::Logical
                if takes(operator.kind, Type::Bool) && (left.ty.is_integer() || right.ty.is_integer()) =>
            {
                Some(COMPARE_WITH_ZERO)
            }
            Family::Arithmetic | Family::Ordering | Family::Equality
                if self.never_mixes(left.ty, right.ty) =>
            {
                Some(NO_CONVERSION)
            }
            _ => None,
        };
        let message = format!("`{symbol}` cannot be applied to `{left_type}` and `{right_type}`");
        Diagnostic::new(Code::Operands, operator.span, message)
            .related(left.span, self.describe(left))
            .related(right.span, self.describe(right))
            .maybe_help(help)
            .mismatch(Mismatch::Operands { left: left_type, operator: symbol.into(), right: right_type })
    }

    fn never_mixes(&self, first: Type, second: Type) -> bool {
        first != second && first.is_number() && second.is_number() && !self.program.conventions.int_fits_float
    }

    /// What to try for a value that does not fit `wanted`.
    fn advise(&self, value: &Expr, wanted: Type) -> Option<String> {
        Some(match (value.ty, wanted) {
            (_, Type::Bool) if matches!(value.kind, ExprKind::Assign(_)) => {
                "`=` assigns; to compare, write `==`".into()
            }
            (_, Type::Bool) if matches!(value.kind, ExprKind::Int(_)) => "write `true` or `false`".into(),
            (given, Type::Bool) if given.is_integer() => COMPARE_WITH_ZERO.into(),
            (given, _) if self.never_mixes(given, wanted) => NO_CONVERSION.into(),
            (Type::F32, Type::I32) => "a float never becomes an integer".into(),
            (Type::Record(parent), Type::Record(child)) if self.fits(wanted, value.ty) => {
                let [parent, child] =
                    [parent, child].map(|id| self.quote(self.program.name_of(Symbol::Record(id))));
                format!(
                    "{child} extends {parent}, so it fits there but not the other way round; there are no casts"
                )
            }
            _ => return None,
        })
    }
}

/// Whether a dialect's operator takes two operands of a type.
pub type Takes = fn(BinaryOp, Type) -> bool;

const COMPARE_WITH_ZERO: &str = "a number is not a truth value; compare it, as in `n != 0`";
const NO_CONVERSION: &str =
    "numbers are never converted; a literal such as `2` is an integer, and `2.0` is not";

/// Spells out the conversion of a value to a type that it fits. An upcast needs none.
fn coerce(value: Expr, ty: Type) -> Expr {
    match (value.ty, ty) {
        (Type::Null, _) => Expr { ty, ..value },
        (Type::I32, Type::F32) => value.converted(ty),
        _ => value,
    }
}
