//! The rules of FDMJ2023 and SLP for statements.

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::typed::{Expr, Stmt, StmtKind, Type};
use polyc_dialect::{Code, Diagnostic, Name, Span};

use super::expressions::expression;
use super::warn_if_dropped;
use crate::ast::{self, StmtKind as Syntax};
use crate::{PUTINT_NEWLINE, lower};

pub(super) fn sequence(checker: &mut Checker, statements: &[ast::Stmt]) -> Vec<Stmt> {
    statements.iter().map(|written| statement(checker, written)).collect()
}

fn statement(checker: &mut Checker, written: ast::Stmt) -> Stmt {
    let span = written.span;
    let kind = match written.kind {
        Syntax::Block(body) => StmtKind::Block(sequence(checker, body)),
        Syntax::If { test, then, otherwise } => {
            let test = condition(checker, test);
            let then = statement(checker, then);
            StmtKind::branch(test, then, otherwise.map(|otherwise| statement(checker, otherwise)))
        }
        Syntax::While { test, body } => {
            let test = condition(checker, test);
            let body = checker.in_loop(|checker| sequence(checker, body.as_slice()));
            StmtKind::repeat(test, StmtKind::Block(body).at(span))
        }
        Syntax::Assign { target, operator, value } => {
            StmtKind::Evaluate(assignment(checker, target, operator, value))
        }
        Syntax::Bind { name, operator, value } => binding(checker, name, operator, value),
        Syntax::Call(call) if checker.context.has(&PUTINT_NEWLINE) => {
            lower::call_with_newline(expression(checker, call))
        }
        Syntax::Call(call) => StmtKind::Evaluate(expression(checker, call)),
        Syntax::Continue { keyword } => checker.jump(StmtKind::Continue, keyword),
        Syntax::Break { keyword } => checker.jump(StmtKind::Break, keyword),
        Syntax::Return { keyword, value } => {
            let value = expression(checker, value);
            checker.return_statement(keyword, Some(value))
        }
    };
    kind.at(span)
}

fn condition(checker: &mut Checker, test: ast::Expr) -> Expr {
    let test = expression(checker, test);
    lower::truth(checker.condition(test, Type::I32))
}

fn assignment(checker: &mut Checker, target: ast::Expr, operator: Span, value: ast::Expr) -> Expr {
    let span = target.span.to(value.span);
    if matches!(value.kind, ast::ExprKind::List(_)) {
        warn_if_dropped(
            checker,
            value.span,
            "assignment of a list",
            "use `new int[n]`, and assign each element",
        );
    }
    let place = expression(checker, target);
    let value = expression(checker, value);
    if matches!(target.kind, ast::ExprKind::This) && place.ty != Type::Error {
        return checker
            .fail(span, Diagnostic::new(Code::NotAssignable, target.span, "`this` cannot be assigned to"));
    }
    checker.assign(place, operator, value, span)
}

/// The value is checked first, so that it cannot read the name that it is about to make.
fn binding(checker: &mut Checker, name: Name, operator: Span, value: ast::Expr) -> StmtKind {
    let span = name.span.to(value.span);
    let value = expression(checker, value);
    let target = if checker.find(Namespace::Values, name.text).is_some() {
        checker.variable(name)
    } else {
        let variable = checker.declare_variable(name, Type::I32);
        checker.read(variable, name.span)
    };
    StmtKind::Evaluate(checker.assign(target, operator, value, span))
}
