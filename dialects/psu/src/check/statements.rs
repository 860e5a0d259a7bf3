//! The rules of MINI for statements.

use polyc_dialect::check::Checker;
use polyc_dialect::typed::{Expr, Stmt, StmtKind, Type};
use polyc_dialect::{Code, Diagnostic, Span};

use super::MAIN;
use super::expressions::{call, expression};
use crate::ast::{self, StmtKind as Syntax};
use crate::{BOOL_DIGITS, lower};

pub(super) fn statement(checker: &mut Checker, written: ast::Stmt) -> Stmt {
    let span = written.span;
    let kind = match written.kind {
        Syntax::Block(body) => {
            StmtKind::Block(body.iter().map(|written| statement(checker, written)).collect())
        }
        Syntax::Assign { target, operator, value } => {
            let target = expression(checker, target);
            let value = expression(checker, value);
            StmtKind::Evaluate(checker.assign(target, operator, value, span))
        }
        Syntax::Call(written) => StmtKind::Evaluate(call(checker, written, span)),
        Syntax::If { test, then, otherwise } => {
            let test = condition(checker, test);
            let then = statement(checker, then);
            StmtKind::branch(test, then, otherwise.map(|otherwise| statement(checker, otherwise)))
        }
        Syntax::While { test, body } => StmtKind::repeat(condition(checker, test), statement(checker, body)),
        Syntax::Print(value) => {
            let value = value.map(|value| printable(checker, value));
            let value = if checker.context.has(&BOOL_DIGITS) { value.map(lower::as_digit) } else { value };
            lower::print_line(value, span)
        }
        Syntax::Return { keyword, value } => return_statement(checker, keyword, value),
    };
    kind.at(span)
}

/// Whether there is a `return` anywhere, on whatever path.
pub(super) fn has_return(statements: &[ast::Stmt]) -> bool {
    statements.iter().any(|statement| match statement.kind {
        Syntax::Return { .. } => true,
        Syntax::Block(body) => has_return(body),
        Syntax::If { then, otherwise, .. } => has_return(&[then]) || has_return(otherwise.as_slice()),
        Syntax::While { body, .. } => has_return(&[body]),
        Syntax::Assign { .. } | Syntax::Call(_) | Syntax::Print(_) => false,
    })
}

fn condition(checker: &mut Checker, test: ast::Expr) -> Expr {
    let test = expression(checker, test);
    checker.condition(test, Type::Bool)
}

fn printable(checker: &mut Checker, written: ast::Expr) -> Expr {
    let value = expression(checker, written);
    if matches!(value.ty, Type::Array(_) | Type::Record(_)) {
        let message = format!("`System.out.println` cannot print {}", checker.quote_type(value.ty));
        checker
            .report(Diagnostic::new(Code::Unprintable, value.span, message).label(checker.describe(&value)));
    }
    value
}

fn return_statement(checker: &mut Checker, keyword: Span, value: Option<ast::Expr>) -> StmtKind {
    let value = value.map(|value| expression(checker, value));
    if checker.text(checker.program.functions[checker.function()].name) != MAIN {
        return checker.return_statement(keyword, value);
    }
    let error = Diagnostic::new(Code::ReturnInMain, keyword, "`main` cannot have a `return`");
    checker.report(error.help("let control reach its end, with an `if` around what should be skipped"));
    StmtKind::Return(None)
}
