//! The rules of Decaf 22 for expressions. No value is ever converted.

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::syntax::{BinaryOp, Family, UnaryOp};
use polyc_dialect::typed::{Expr, ExprKind, Symbol, Type};
use polyc_dialect::{Builtin, Name, Span};

use crate::ast::{self, ExprKind as Syntax};
use crate::lower;

pub(super) fn expression(checker: &mut Checker, written: ast::Expr) -> Expr {
    let span = written.span;
    match written.kind {
        Syntax::Int => checker.integer(span),
        Syntax::Double => checker.float(checker.text(span), Type::F64, span),
        Syntax::Bool => ExprKind::Bool(checker.text(span) == "true").typed(Type::Bool, span),
        Syntax::String => checker.string(&lower::string_value(checker.text(span)), span),
        Syntax::Null => ExprKind::Null.typed(Type::Null, span),
        Syntax::ReadInteger => Expr::library(Builtin::ReadLineI32, Vec::new(), Type::I32, span),
        Syntax::ReadLine => Expr::library(Builtin::ReadLine, Vec::new(), Type::Str, span),
        Syntax::Variable(name) => checker.variable(name),
        Syntax::Call(callee, actuals) => call(checker, callee, actuals, span),
        Syntax::Unary(operator, operand)
            if operator.kind == UnaryOp::Negate && matches!(operand.kind, Syntax::Int) =>
        {
            checker.negative_integer(operand.span, span)
        }
        Syntax::Unary(operator, operand) => {
            let operand = expression(checker, operand);
            checker.unary(operator, operand, span)
        }
        Syntax::Binary(left, operator, right) => {
            let operands = [expression(checker, left), expression(checker, right)];
            lower::operation(operator, checker.binary(operator, operands, span, takes))
        }
        Syntax::Assign(target, operator, value) => {
            let target = expression(checker, target);
            let value = expression(checker, value);
            checker.assign(target, operator, value, span)
        }
    }
}

fn takes(operator: BinaryOp, operands: Type) -> bool {
    match operator.family() {
        Family::Arithmetic | Family::Ordering => operands.is_number(),
        Family::Equality => true,
        Family::Logical => operands == Type::Bool,
    }
}

fn call(checker: &mut Checker, callee: Name, actuals: &[ast::Expr], span: Span) -> Expr {
    let actuals = actuals.iter().map(|actual| expression(checker, actual)).collect();
    let Some(Symbol::Function(function)) = checker.find(Namespace::Values, callee.text) else {
        let help =
            ["print", "printf", "println", "puts"].contains(&callee.text).then_some("did you mean `Print`?");
        return checker.fail(span, checker.undeclared_function(callee).maybe_help(help));
    };
    checker.call(function, callee, actuals, span)
}
