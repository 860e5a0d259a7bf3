//! The rules of Mini for statements.

use polyc_dialect::check::Checker;
use polyc_dialect::typed::{Expr, Stmt, StmtKind, Type};
use polyc_dialect::{Code, Diagnostic};

use super::expressions::{expression, invocation};
use crate::ast::{self, StmtKind as Syntax};
use crate::lower;

pub(super) fn statement(checker: &mut Checker, written: ast::Stmt) -> Stmt {
    let span = written.span;
    let kind = match written.kind {
        Syntax::Block(list) => {
            StmtKind::Block(list.iter().map(|written| statement(checker, written)).collect())
        }
        Syntax::Assign { target, operator, source } => {
            let target = expression(checker, target);
            let source = expression(checker, source);
            StmtKind::Evaluate(checker.assign(target, operator, source, span))
        }
        Syntax::Print { value, endl: false } => lower::print(printable(checker, value)),
        Syntax::Print { value, endl: true } => lower::print_line(printable(checker, value)),
        Syntax::If { guard, then, otherwise } => {
            let guard = condition(checker, guard);
            let then = statement(checker, then);
            StmtKind::branch(guard, then, otherwise.map(|otherwise| statement(checker, otherwise)))
        }
        Syntax::While { guard, body } => {
            StmtKind::repeat(condition(checker, guard), statement(checker, body))
        }
        Syntax::Delete(reference) => StmtKind::Delete(deletable(checker, reference)),
        Syntax::Return { keyword, value } => {
            let value = value.map(|value| expression(checker, value));
            checker.return_statement(keyword, value)
        }
        Syntax::Invoke(callee, arguments) => StmtKind::Evaluate(invocation(checker, callee, arguments, span)),
    };
    kind.at(span)
}

/// The test goes by structure alone: no guard is evaluated, so a loop never counts.
pub(super) fn always_returns(statements: &[ast::Stmt]) -> bool {
    statements.iter().any(|statement| match statement.kind {
        Syntax::Return { .. } => true,
        Syntax::Block(list) => always_returns(list),
        Syntax::If { then, otherwise: Some(otherwise), .. } => {
            always_returns(&[then]) && always_returns(&[otherwise])
        }
        Syntax::If { otherwise: None, .. } | Syntax::While { .. } => false,
        Syntax::Assign { .. } | Syntax::Print { .. } | Syntax::Delete(_) | Syntax::Invoke(..) => false,
    })
}

fn condition(checker: &mut Checker, guard: ast::Expr) -> Expr {
    let guard = expression(checker, guard);
    checker.condition(guard, Type::Bool)
}

fn printable(checker: &mut Checker, written: ast::Expr) -> Expr {
    let value = expression(checker, written);
    checker.expect(value, checker.int(), |_, given, _| {
        Diagnostic::new(Code::Unprintable, written.span, format!("`print` cannot print `{given}`"))
    })
}

fn deletable(checker: &mut Checker, written: ast::Expr) -> Expr {
    let value = expression(checker, written);
    if !matches!(value.ty, Type::Record(_) | Type::Array(_) | Type::Null | Type::Error) {
        let message = format!("`delete` cannot free {}", checker.quote_type(value.ty));
        checker
            .report(Diagnostic::new(Code::NotARecord, value.span, message).label(checker.describe(&value)));
    }
    value
}
