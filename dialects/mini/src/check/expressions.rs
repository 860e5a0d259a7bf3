//! The rules of Mini for expressions.

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::syntax::{BinaryOp, Family, UnaryOp};
use polyc_dialect::typed::{Expr, ExprKind, Symbol, Type};
use polyc_dialect::{Name, Span};

use super::require_defined;
use crate::ast::{self, ExprKind as Syntax};
use crate::lower;

pub(super) fn expression(checker: &mut Checker, written: ast::Expr) -> Expr {
    let span = written.span;
    match written.kind {
        Syntax::Number => checker.integer(span),
        Syntax::Bool(value) => ExprKind::Bool(value).typed(Type::Bool, span),
        Syntax::Null => ExprKind::Null.typed(Type::Null, span),
        Syntax::Read => lower::read(checker.int(), span),
        Syntax::Variable(name) => checker.variable(name),
        Syntax::New(name) => checker.new_record(name, span),
        Syntax::NewArray { size } => {
            let size = checker.integer(size);
            checker.new_array(checker.int(), size, span)
        }
        Syntax::Dot(record, field) => {
            let record = expression(checker, record);
            checker.field(record, field, span)
        }
        Syntax::Index(array, index) => {
            let array = expression(checker, array);
            let index = expression(checker, index);
            checker.element(array, index, span)
        }
        Syntax::Invoke(callee, arguments) => invocation(checker, callee, arguments, span),
        Syntax::Unary(operator, operand)
            if operator.kind == UnaryOp::Negate && matches!(operand.kind, Syntax::Number) =>
        {
            checker.negative_integer(operand.span, span)
        }
        Syntax::Unary(operator, operand) => {
            let operand = expression(checker, operand);
            checker.unary(operator, operand, span)
        }
        Syntax::Binary(left, operator, right) => {
            let operands = [expression(checker, left), expression(checker, right)];
            checker.binary(operator, operands, span, takes)
        }
    }
}

pub(super) fn invocation(checker: &mut Checker, callee: Name, arguments: &[ast::Expr], span: Span) -> Expr {
    let arguments = arguments.iter().map(|argument| expression(checker, argument)).collect();
    let Some(Symbol::Function(function)) = checker.find(Namespace::Functions, callee.text) else {
        return checker.fail(span, checker.undeclared_function(callee));
    };
    require_defined(checker, callee, Symbol::Function(function));
    checker.call(function, callee, arguments, span)
}

fn takes(operator: BinaryOp, operands: Type) -> bool {
    match operator.family() {
        Family::Arithmetic | Family::Ordering => operands.is_integer(),
        Family::Equality => operands != Type::Bool,
        Family::Logical => operands == Type::Bool,
    }
}
