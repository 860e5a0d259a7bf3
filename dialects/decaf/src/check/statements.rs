//! The rules of Decaf 22 for statements.

use polyc_dialect::check::Checker;
use polyc_dialect::syntax::BinaryOp;
use polyc_dialect::typed::{Expr, Stmt, StmtKind, Type};
use polyc_dialect::{Code, Diagnostic, Mismatch};

use super::expressions::expression;
use crate::ast::{self, StmtKind as Syntax};
use crate::lower;

pub(super) fn statement(checker: &mut Checker, written: ast::Stmt) -> Stmt {
    let kind = match written.kind {
        Syntax::Block(variables, body) => checker.in_scope(|checker| block(checker, variables, body)),
        Syntax::Expression(Some(expr)) => StmtKind::Evaluate(for_effect(checker, expr)),
        Syntax::Expression(None) => StmtKind::Block(Vec::new()),
        Syntax::If { test, then, otherwise } => {
            let test = condition(checker, test);
            let then = statement(checker, then);
            StmtKind::branch(test, then, otherwise.map(|otherwise| statement(checker, otherwise)))
        }
        Syntax::While { test, body } => StmtKind::repeat(condition(checker, test), loop_body(checker, body)),
        Syntax::For { init, test, step, body } => {
            let init = init.map(|init| for_effect(checker, init));
            let test = condition(checker, test);
            let step = step.map(|step| for_effect(checker, step));
            lower::for_loop(init, test, step, loop_body(checker, body), written.span)
        }
        Syntax::Break { keyword } => checker.jump(StmtKind::Break, keyword),
        Syntax::Return { keyword, value } => {
            let value = value.map(|value| expression(checker, value));
            checker.return_statement(keyword, value)
        }
        Syntax::Print(arguments) => StmtKind::Block(
            (1..).zip(arguments).map(|(number, argument)| print(checker, number, argument)).collect(),
        ),
    };
    kind.at(written.span)
}

fn block(checker: &mut Checker, variables: &[ast::Variable], body: &[ast::Stmt]) -> StmtKind {
    let mut checked: Vec<_> =
        variables.iter().map(|local| checker.declare_local(local.name, local.ty.kind, None)).collect();
    checked.extend(body.iter().map(|written| statement(checker, written)));
    StmtKind::Block(checked)
}

/// An expression whose value is dropped.
fn for_effect(checker: &mut Checker, written: ast::Expr) -> Expr {
    let value = expression(checker, written);
    if let ast::ExprKind::Binary(_, operator, _) = written.kind
        && operator.kind == BinaryOp::Equal
    {
        checker.warn_of_idle_comparison(operator.span, &value, "=");
    }
    value
}

fn condition(checker: &mut Checker, test: ast::Expr) -> Expr {
    let test = expression(checker, test);
    checker.condition(test, Type::Bool)
}

fn loop_body(checker: &mut Checker, body: ast::Stmt) -> Stmt {
    checker.in_loop(|checker| statement(checker, body))
}

fn print(checker: &mut Checker, number: usize, argument: ast::Expr) -> Stmt {
    let value = expression(checker, argument);
    if !matches!(value.ty, Type::I32 | Type::Bool | Type::Str | Type::Error) {
        let given = checker.type_name(value.ty);
        let error = Diagnostic::new(Code::Unprintable, value.span, format!("`Print` cannot print `{given}`"));
        let mismatch = Mismatch::Argument { number, given, wanted: "int/bool/string".into() };
        checker.report(error.label(checker.describe(&value)).mismatch(mismatch));
    }
    value.printed()
}
