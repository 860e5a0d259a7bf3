//! Warnings for `=` and `==` taken for each other, in the dialects where either is an expression.

use super::Checker;
use crate::syntax::{BinaryOp, Family, UnaryOp};
use crate::typed::{Expr, ExprKind, Type};
use crate::{Code, Diagnostic, Span};

impl Checker<'_, '_> {
    /// Warns if the `value` of an expression statement is a test for equality, written at `operator`.
    /// `assignment` is how the dialect spells what was probably meant.
    pub fn warn_of_idle_comparison(&mut self, operator: Span, value: &Expr, assignment: &str) {
        if matches!(value.kind, ExprKind::Invalid) {
            return;
        }
        let warning =
            Diagnostic::new(Code::OnlyCompares, operator, "this only compares, and assigns nothing")
                .label("the result is dropped")
                .help(format!("to assign, write `{assignment}`"));
        self.report(warning);
    }

    /// Warns of each `=` whose value decides a condition.
    pub(super) fn warn_of_assignments_in(&mut self, test: &Expr) {
        let is_logic = match &test.kind {
            ExprKind::Assign(operands) if test.ty == Type::Bool => {
                let [target, value] = &**operands;
                return self.warn_of_assignment(Span { start: target.span.end, end: value.span.start });
            }
            ExprKind::ShortCircuit(BinaryOp::And | BinaryOp::Or, _) | ExprKind::Unary(UnaryOp::Not, _) => {
                true
            }
            ExprKind::Binary(operator, _) => operator.kind.family() == Family::Logical,
            _ => false,
        };
        if is_logic {
            for operand in test.operands() {
                self.warn_of_assignments_in(operand);
            }
        }
    }

    /// `between` is the text between the two sides. An assignment spelled without `=` is surely meant.
    fn warn_of_assignment(&mut self, between: Span) {
        let Some(offset) = self.text(between).find('=') else { return };
        let start = between.start + offset as u32;
        let operator = Span { start, end: start + 1 };
        let warning =
            Diagnostic::new(Code::AssignmentAsCondition, operator, "this `=` assigns, and compares nothing")
                .label("the condition is the value that is assigned")
                .help("to compare, write `==`");
        self.report(warning);
    }
}
