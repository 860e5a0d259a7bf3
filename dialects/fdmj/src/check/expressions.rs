//! The rules of FDMJ2023 and SLP for expressions. Every operator takes and gives integers.

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::syntax::{BinaryOp, Family, UnaryOp};
use polyc_dialect::typed::{Expr, ExprKind, Type};
use polyc_dialect::{Builtin, Code, Diagnostic, Name, Span, Spanned};

use super::statements::sequence;
use super::{is_slp, warn_if_dropped};
use crate::ast::{self, ExprKind as Syntax};
use crate::lower;

const ARRAY_ARITHMETIC: &str = "arithmetic on arrays belongs to FDMJ2025; use a loop over the elements";

pub(super) fn expression(checker: &mut Checker, written: ast::Expr) -> Expr {
    let span = written.span;
    match written.kind {
        Syntax::Integer => checker.integer(span),
        Syntax::Bool(value) => ExprKind::Int(value.into()).typed(Type::I32, span),
        Syntax::This => checker.this(span).unwrap_or_else(|| checker.fail(span, this_in_main(span))),
        Syntax::Variable(name) => variable(checker, name),
        Syntax::List(elements) => list(checker, elements, span),
        Syntax::NewObject(class) => checker.new_record(class, span),
        Syntax::NewArray(size) => {
            let size = expression(checker, size);
            checker.new_array(Type::I32, size, span)
        }
        Syntax::Field(object, name) => {
            let object = expression(checker, object);
            checker.field(object, name, span)
        }
        Syntax::Index(array, index) => {
            let array = expression(checker, array);
            let index = expression(checker, index);
            checker.element(array, index, span)
        }
        Syntax::Length(array) => {
            let array = expression(checker, array);
            checker.length(array, span)
        }
        Syntax::Call(object, name, arguments) => method_call(checker, object, name, arguments, span),
        Syntax::Library(function, arguments) => library_call(checker, function, arguments, span),
        Syntax::Unary(operator, operand) => unary(checker, operator, operand, span),
        Syntax::Binary(left, operator, right) => {
            let operands = [expression(checker, left), expression(checker, right)];
            binary(checker, operator, operands, span)
        }
        Syntax::Escape(body, value) => {
            warn_if_dropped(checker, span, "escape expressions", "make its statements come before this one");
            let body = sequence(checker, body);
            let value = expression(checker, value);
            let ty = value.ty;
            ExprKind::Sequence(body, Box::new(value)).typed(ty, span)
        }
    }
}

fn this_in_main(span: Span) -> Diagnostic {
    Diagnostic::new(Code::ThisInMain, span, "there is no `this` in `main`").help("make an object with `new`")
}

fn variable(checker: &mut Checker, name: Name) -> Expr {
    if checker.find(Namespace::Values, name.text).is_some() {
        return checker.variable(name);
    }
    let mut error = checker.undeclared_variable(name);
    if let Some(field) = checker.class().and_then(|class| checker.member(class, Namespace::Values, name.text))
    {
        error.help = vec![format!("a field needs its object: write `this.{}`", name.text)];
        error = error.related(checker.program.name_of(field), "this is a field");
    } else if is_slp(checker) {
        error = error.label("nothing has been assigned to it yet");
    } else if name.text == "null" {
        error = error.help("there is no `null`; an object variable that was never assigned holds no object");
    }
    checker.fail(name.span, error)
}

fn list(checker: &mut Checker, elements: &[ast::Expr], span: Span) -> Expr {
    let element = |written: &ast::Expr| {
        let value = expression(checker, written);
        checker.expect(value, Type::I32, |_, given, _| {
            Diagnostic::new(
                Code::AssignedType,
                written.span,
                format!("an array holds `int`, but is given `{given}`"),
            )
        })
    };
    ExprKind::Array(elements.iter().map(element).collect())
        .typed(checker.program.types.array_of(Type::I32), span)
}

fn binary(checker: &mut Checker, operator: Spanned<BinaryOp>, operands: [Expr; 2], span: Span) -> Expr {
    let on_arrays = operands.iter().all(|operand| matches!(operand.ty, Type::Array(_)));
    let checked = checker.binary(operator, operands, span, |_, operands| operands == Type::I32);
    if on_arrays && operator.kind.family() == Family::Arithmetic {
        checker.add_help(operator.span, ARRAY_ARITHMETIC);
    }
    lower::operation(checked)
}

fn unary(checker: &mut Checker, operator: Spanned<UnaryOp>, written: ast::Expr, span: Span) -> Expr {
    if operator.kind == UnaryOp::Negate && matches!(written.kind, Syntax::Integer) {
        return checker.negative_integer(written.span, span);
    }
    let operand = expression(checker, written);
    match operator.kind {
        UnaryOp::Not if operand.ty == Type::I32 => {
            checker.unary(operator, lower::truth(operand), span).converted(Type::I32)
        }
        UnaryOp::Not => checker.unary(operator, operand, span).converted(Type::I32),
        UnaryOp::Negate => {
            let on_array = matches!(operand.ty, Type::Array(_));
            let checked = checker.unary(operator, operand, span);
            if on_array {
                checker.add_help(operator.span, ARRAY_ARITHMETIC);
            }
            checked
        }
    }
}

fn method_call(
    checker: &mut Checker,
    object: ast::Expr,
    name: Name,
    arguments: &[ast::Expr],
    span: Span,
) -> Expr {
    let object = expression(checker, object);
    let arguments = expressions(checker, arguments);
    let Some(method) = checker.method(&object, name) else { return Expr::invalid(span) };
    let arguments = checker.method_arguments(method, object, name.span, arguments);
    checker.dispatched_call(method, arguments, span)
}

fn library_call(
    checker: &mut Checker,
    function: Spanned<Builtin>,
    arguments: &[ast::Expr],
    span: Span,
) -> Expr {
    let int = Type::I32;
    let array = checker.program.types.array_of(Type::I32);
    let (parameters, result): (&[Type], _) = match function.kind {
        Builtin::PrintI32 | Builtin::PrintByte => (&[int], Type::Void),
        Builtin::PrintArray => (&[int, array], Type::Void),
        Builtin::ReadI32 | Builtin::ReadByte => (&[], int),
        Builtin::ReadArray => (&[array], int),
        Builtin::StartTimer | Builtin::StopTimer => (&[], Type::Void),
        other => unreachable!("the grammar has no keyword for {other:?}"),
    };
    let arguments = expressions(checker, arguments);
    Expr::library(function.kind, checker.arguments(parameters, function.span, arguments), result, span)
}

fn expressions(checker: &mut Checker, written: &[ast::Expr]) -> Vec<Expr> {
    written.iter().map(|each| expression(checker, each)).collect()
}
