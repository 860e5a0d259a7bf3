//! Slips that parse: `=` and `==` taken for each other, and a logical not without its parentheses.

use super::Checker;
use crate::syntax::{BinaryOp, Family, UnaryOp};
use crate::typed::{Expr, ExprKind, Type};
use crate::wording::quoted;
use crate::{Code, Diagnostic, Span, Spanned};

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

    /// In `!a < b` the `!` takes only `a`. If it has been refused for that, the error of the operator at
    /// `span` is the same mistake. Says whether it is, and tells the first error what to write.
    pub(super) fn blame_tight_not(
        &mut self,
        operator: Spanned<BinaryOp>,
        operands: &[Expr; 2],
        span: Span,
    ) -> bool {
        let [left, right] = operands;
        let ExprKind::Unary(UnaryOp::Not, negated) = &left.kind else { return false };
        let is_in_parentheses = left.span.start != span.start;
        if negated.ty == Type::Bool || is_in_parentheses {
            return false;
        }
        let is_refusal = |error: &&Diagnostic| error.code == Code::Operand && error.span.start == span.start;
        let Some(not) = self.context.diagnostics().iter().rev().find(is_refusal).map(|error| error.span)
        else {
            return false;
        };
        let compares = matches!(operator.kind.family(), Family::Ordering | Family::Equality);
        let comparable = self.fits(negated.ty, right.ty) || self.fits(right.ty, negated.ty);
        let remedy = if compares && comparable {
            let rest = self.text(Span { start: not.end, end: span.end });
            let comparison = rest.trim_start();
            let blank = if self.text(not) == "!" { "" } else { " " };
            format!("write {}", quoted(&format!("{}{blank}({comparison})", self.text(not))))
        } else {
            "put all that it should negate in parentheses".into()
        };
        let help =
            format!("{} binds more tightly than {}; {remedy}", self.quote(not), self.quote(operator.span));
        self.add_help(not, help);
        true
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
