//! The rules of MiniC for statements.

use polyc_dialect::check::Checker;
use polyc_dialect::syntax::BinaryOp;
use polyc_dialect::typed::{Expr, ExprKind, Stmt, StmtKind, Storage, Type, VariableId};
use polyc_dialect::{Code, Diagnostic, Span};

use super::expressions::{condition, expression, passed};
use super::{function_definition, variable_definition};
use crate::ast::{self, StmtKind as Syntax};
use crate::lower;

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
        Syntax::Expression(expr) => {
            warn_of_arrow(checker, expr);
            lower::discarded(expression(checker, expr))
        }
        Syntax::Break { keyword } => checker.jump(StmtKind::Break, keyword),
        Syntax::Continue { keyword } => checker.jump(StmtKind::Continue, keyword),
        Syntax::Return { keyword, value } => return_statement(checker, keyword, value),
        Syntax::If { test, then, otherwise } => {
            let (test, then) = (condition(checker, test), substatement(checker, then));
            StmtKind::branch(test, then, otherwise.map(|otherwise| substatement(checker, otherwise)))
        }
        Syntax::While { test, body } => {
            StmtKind::repeat(condition(checker, test), checker.in_loop(|checker| substatement(checker, body)))
        }
    };
    kind.at(written.span)
}

/// `x <- 1;` is how the specification's `←` looks in ASCII, but it reads as `x < -1`.
fn warn_of_arrow(checker: &mut Checker, expr: ast::Expr) {
    if let ast::ExprKind::Binary(_, operator, right) = expr.kind
        && operator.kind == BinaryOp::Less
        && checker.text(operator.span.to(right.span)).starts_with("<-")
    {
        let arrow = Span { start: operator.span.start, end: operator.span.end + 1 };
        let warning = Diagnostic::new(Code::OnlyCompares, arrow, "this only compares, and assigns nothing");
        checker.report(warning.label("read as `<` and a minus sign").help("to assign, write `=` or `←`"));
    }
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
