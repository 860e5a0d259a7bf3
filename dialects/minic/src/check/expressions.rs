//! The rules of MiniC for expressions.
//!
//! The specification gives a variable the type `ref t`, and loads from it wherever a value is needed.
//! That is nearly everywhere, so here it goes the other way round: every expression is checked as a
//! value, and [`passed`] takes the load back in the few places that need a reference.

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::syntax::{BinaryOp, Family, UnaryOp};
use polyc_dialect::typed::{Callee, Expr, ExprKind, Role, Symbol, Type};
use polyc_dialect::{Code, Diagnostic, Name, Span};

use crate::ast::{self, ExprKind as Syntax};
use crate::lower;

pub(super) fn expression(checker: &mut Checker, written: ast::Expr) -> Expr {
    let span = written.span;
    match written.kind {
        Syntax::Integer => checker.integer(span),
        Syntax::Float => checker.float(checker.text(span), Type::F32, span),
        Syntax::Bool(value) => ExprKind::Bool(value).typed(Type::Bool, span),
        Syntax::Name(name) => lower::loaded(named(checker, name), &checker.program),
        Syntax::Call(callee, arguments) => {
            lower::loaded(call(checker, callee, arguments, span), &checker.program)
        }
        Syntax::Unary(operator, operand)
            if operator.kind == UnaryOp::Negate && matches!(operand.kind, Syntax::Integer) =>
        {
            checker.negative_integer(operand.span, span)
        }
        Syntax::Unary(operator, operand) => {
            let operand = expression(checker, operand);
            checker.unary(operator, operand, span)
        }
        Syntax::Reciprocal(operator, operand) => reciprocal(checker, operator, operand, span),
        Syntax::Binary(left, operator, right) => {
            let operands = [expression(checker, left), expression(checker, right)];
            checker.binary(operator, operands, span, takes)
        }
        Syntax::Conditional(test, then, otherwise) => conditional(checker, test, [then, otherwise], span),
        Syntax::Assign(target, operator, value) => {
            let target = lower::place(expression(checker, target), &mut checker.program);
            let value = expression(checker, value);
            checker.assign(target, operator, value, span)
        }
    }
}

pub(super) fn condition(checker: &mut Checker, test: ast::Expr) -> Expr {
    let test = expression(checker, test);
    checker.condition(test, Type::Bool)
}

/// An initialiser, an argument or a result that is to be a `wanted`: a reference if that is one, or else a value.
pub(super) fn passed(checker: &mut Checker, written: ast::Expr, wanted: Type) -> Expr {
    let value = expression(checker, written);
    match wanted {
        Type::Ref(_) if lower::is_object(&value) => lower::reference(value, &mut checker.program),
        Type::Ref(_) if value.ty != Type::Error => {
            let error = Diagnostic::new(
                Code::NotAssignable,
                value.span,
                "a reference cannot be bound to a plain value",
            );
            let error = error.label(format!("{} is needed here", checker.quote_type(wanted)));
            checker.fail(value.span, error.help("store the value in a variable first"))
        }
        _ => value,
    }
}

fn takes(operator: BinaryOp, operands: Type) -> bool {
    match operator.family() {
        _ if operator == BinaryOp::Remainder => operands.is_integer(),
        Family::Arithmetic | Family::Ordering => operands.is_number(),
        Family::Equality => true,
        Family::Logical => operands == Type::Bool,
    }
}

fn named(checker: &mut Checker, name: Name) -> Expr {
    let function = match (checker.find(Namespace::Values, name.text), name.text) {
        (Some(Symbol::Function(function)), _) => {
            checker.note_use(Symbol::Function(function), name.span, Role::Mentioned);
            function
        }
        (None, "read") => lower::read_function(checker, name.span),
        (None, "print") => {
            let error = Diagnostic::new(
                Code::InvalidType,
                name.span,
                "`print` has no one type, so it is not a value",
            );
            return checker.fail(name.span, error.help("call it from a function of your own, and use that"));
        }
        _ => return checker.variable(name),
    };
    ExprKind::Function(function).typed(checker.function_type(function), name.span)
}

fn reciprocal(checker: &mut Checker, operator: Span, operand: ast::Expr, span: Span) -> Expr {
    let operand = expression(checker, operand);
    if !operand.ty.is_number() {
        checker.refuse_operand(operator, &operand);
        return Expr::invalid(span);
    }
    lower::reciprocal(operator, operand, span)
}

fn conditional(checker: &mut Checker, test: ast::Expr, arms: [ast::Expr; 2], span: Span) -> Expr {
    let test = condition(checker, test);
    let [then, otherwise] = arms.map(|arm| expression(checker, arm));
    if !checker.fits(then.ty, otherwise.ty) {
        let error =
            Diagnostic::new(Code::ArmsDiffer, otherwise.span, "the arms of this conditional differ in type");
        return checker.fail(
            span,
            error.label(checker.describe(&otherwise)).related(then.span, checker.describe(&then)),
        );
    }
    let ty = if otherwise.ty == Type::Error { Type::Error } else { then.ty };
    ExprKind::Conditional(Box::new([test, then, otherwise])).typed(ty, span)
}

fn call(checker: &mut Checker, callee: ast::Expr, arguments: &[ast::Expr], span: Span) -> Expr {
    let Syntax::Name(name) = callee.kind else { return call_of_value(checker, callee, arguments, span) };
    match (checker.find(Namespace::Values, name.text), name.text) {
        (Some(Symbol::Function(function)), _) => {
            let arguments = pass_all(checker, arguments, &checker.program.signature(function).parameters);
            checker.call(function, name, arguments, span)
        }
        (Some(_), _) => call_of_value(checker, callee, arguments, span),
        (None, "print") => print(checker, name, arguments, span),
        (None, "read") => {
            let arguments = pass_all(checker, arguments, &[]);
            checker.arguments(&[], name.span, arguments);
            lower::read(span)
        }
        (None, _) => {
            pass_all(checker, arguments, &[]);
            checker.fail(span, checker.undeclared_function(name))
        }
    }
}

fn call_of_value(checker: &mut Checker, callee: ast::Expr, arguments: &[ast::Expr], span: Span) -> Expr {
    let function = expression(checker, callee);
    let Type::Function(signature) = function.ty else {
        pass_all(checker, arguments, &[]);
        if function.ty != Type::Error {
            let message = format!("{} is not a function", checker.quote(callee.span));
            checker.report(
                Diagnostic::new(Code::NotCallable, callee.span, message).label(checker.describe(&function)),
            );
        }
        return Expr::invalid(span);
    };
    let signature = checker.program.types.signature(signature).clone();
    let arguments = pass_all(checker, arguments, &signature.parameters);
    let operands =
        std::iter::once(function).chain(checker.arguments(&signature.parameters, callee.span, arguments));
    ExprKind::Call(Callee::Value, operands.collect()).typed(signature.result, span)
}

fn print(checker: &mut Checker, name: Name, arguments: &[ast::Expr], span: Span) -> Expr {
    match <[Expr; 1]>::try_from(pass_all(checker, arguments, &[])) {
        Err(given) => checker.fail(span, checker.wrong_count(name.span, 1, given.len())),
        Ok([value]) if matches!(value.ty, Type::Function(_)) => {
            let error = Diagnostic::new(Code::Unprintable, value.span, "`print` cannot print a function");
            checker.fail(span, error.label(checker.describe(&value)))
        }
        Ok([value]) => lower::print(checker, value, span),
    }
}

/// With the wrong number of arguments, no one can tell which was meant for which parameter.
fn pass_all(checker: &mut Checker, arguments: &[ast::Expr], parameters: &[Type]) -> Vec<Expr> {
    let wanted =
        |index: usize| if arguments.len() == parameters.len() { parameters[index] } else { Type::Error };
    arguments.iter().enumerate().map(|(index, argument)| passed(checker, argument, wanted(index))).collect()
}
