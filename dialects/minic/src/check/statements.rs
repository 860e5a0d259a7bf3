//! The rules of MiniC for statements.

use polyc_dialect::check::Checker;
use polyc_dialect::syntax::BinaryOp;
use polyc_dialect::typed::{Expr, ExprKind, Stmt, StmtKind, Storage, Type, VariableId};
use polyc_dialect::{Code, Diagnostic, Span};

use super::expressions::{condition, expression, passed};
use super::{function_definition, variable_definition};
use crate::ast::{self, StmtKind as Syntax};
use crate::{EQUALS_COMPARES, lower};

/// The statements of one scope, which is open already.
pub(super) fn sequence(checker: &mut Checker, statements: &[ast::Stmt]) -> Vec<Stmt> {
    for written in statements {
        match written.kind {
            Syntax::Variable(variable, _) => checker.announce(variable.name.span),
            Syntax::Function(function) => checker.announce(function.name.span),
            _ => {}
        }
    }
    statements.iter().map(|written| statement(checker, written)).collect()
}

/// The body of a function, a loop or an `if`. It is a scope even if it is a bare definition.
pub(super) fn substatement(checker: &mut Checker, written: ast::Stmt) -> Stmt {
    checker.in_scope(|checker| statement(checker, written))
}

fn statement(checker: &mut Checker, written: ast::Stmt) -> Stmt {
    let kind = match written.kind {
        Syntax::Variable(variable, value) => variable_definition(checker, variable, value),
        Syntax::Function(function) => {
            function_definition(checker, function, written.span);
            StmtKind::Block(Vec::new())
        }
        Syntax::Block(body) => StmtKind::Block(checker.in_scope(|checker| sequence(checker, body))),
        Syntax::Expression(expr) => lower::discarded(for_effect(checker, expr)),
        Syntax::Break { keyword } => checker.jump(StmtKind::Break, keyword),
        Syntax::Continue { keyword } => checker.jump(StmtKind::Continue, keyword),
        Syntax::Return { keyword, value } => return_statement(checker, keyword, value),
        Syntax::If { test, then, otherwise } => {
            let test = condition(checker, test);
            let then = substatement(checker, then);
            StmtKind::branch(test, then, otherwise.map(|otherwise| substatement(checker, otherwise)))
        }
        Syntax::While { test, body } => {
            StmtKind::repeat(condition(checker, test), checker.in_loop(|checker| substatement(checker, body)))
        }
    };
    kind.at(written.span)
}

/// An expression whose value is dropped. If it is a comparison, an assignment was probably meant.
fn for_effect(checker: &mut Checker, written: ast::Expr) -> Expr {
    let value = expression(checker, written);
    let ast::ExprKind::Binary(_, operator, right) = written.kind else { return value };
    let assignment = if checker.context.has(&EQUALS_COMPARES) { "←" } else { "=" };
    if operator.kind == BinaryOp::Equal {
        checker.warn_of_idle_comparison(operator.span, &value, assignment);
    } else if checker.text(operator.span.to(right.span)).starts_with("<-") {
        // This is how the specification's `←` looks in ASCII, but `x <- 1` reads as `x < -1`.
        let arrow = Span { start: operator.span.start, end: operator.span.end + 1 };
        checker.warn_of_idle_comparison(arrow, &value, assignment);
    }
    value
}

fn return_statement(checker: &mut Checker, keyword: Span, value: ast::Expr) -> StmtKind {
    let result = checker.program.functions[checker.function()].result;
    let value = passed(checker, value, result);
    if let Some((local, span)) = own_local_behind(checker, &value).filter(|_| matches!(result, Type::Ref(_)))
    {
        let message = format!("a reference to {} cannot be returned", checker.quote(span));
        let error = Diagnostic::new(Code::DanglingReference, span, message)
            .related(checker.program.variables[local].name, "this lives only until the function returns");
        checker.report(error.help("return its value, or take it as a `ref` parameter"));
    }
    checker.return_statement(keyword, Some(value))
}

/// A variable of the current function that a reference may be bound to, as far as this one expression shows.
fn own_local_behind(checker: &Checker, reference: &Expr) -> Option<(VariableId, Span)> {
    match &reference.kind {
        &ExprKind::Reference(variable) => {
            let own = [Storage::Local(checker.function()), Storage::Parameter(checker.function())];
            own.contains(&checker.program.variables[variable].storage).then_some((variable, reference.span))
        }
        ExprKind::AssignThrough(operands) => own_local_behind(checker, &operands[0]),
        ExprKind::Conditional(operands) => {
            operands[1..].iter().find_map(|arm| own_local_behind(checker, arm))
        }
        _ => None,
    }
}
