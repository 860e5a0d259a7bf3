//! The rules of MINI for expressions. Every member is found from a declared type.

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::syntax::{BinaryOp, Family};
use polyc_dialect::typed::{Expr, ExprKind, Role, Symbol, Type};
use polyc_dialect::{Code, Diagnostic, Name, Span};

use super::own_main;
use crate::ast::{self, ExprKind as Syntax};
use crate::lexer::float_digits;
use crate::{DYNAMIC_BINDING, lower};

pub(super) fn expression(checker: &mut Checker, written: ast::Expr) -> Expr {
    let span = written.span;
    let text = checker.text(written.span);
    match written.kind {
        Syntax::Int => checker.integer(span),
        Syntax::Float => checker.float(float_digits(text), Type::F32, span),
        Syntax::Bool(value) => ExprKind::Bool(value).typed(Type::Bool, span),
        Syntax::String => checker.string(&text[1..text.len() - 1], span),
        Syntax::This => this(checker, span),
        Syntax::Id(name) => variable_or_field(checker, name),
        Syntax::Field(object, name) => {
            let object = expression(checker, object);
            checker.field(object, name, span)
        }
        Syntax::Element(array, index) => {
            let array = expression(checker, array);
            let index = expression(checker, index);
            checker.element(array, index, span)
        }
        Syntax::Length(array) => {
            let array = expression(checker, array);
            checker.length(array, span)
        }
        Syntax::Call(written) => call_for_value(checker, written, span),
        Syntax::NewArray { element, size } => {
            let size = checker.integer(size);
            checker.new_array(element.kind, size, span)
        }
        Syntax::NewObject(class, arguments) => new_object(checker, class, arguments, span),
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

pub(super) fn call(checker: &mut Checker, written: ast::Call, span: Span) -> Expr {
    let receiver = match written.receiver {
        Some(receiver) => expression(checker, receiver),
        None => this(checker, written.method.span),
    };
    let arguments = written.arguments.iter().map(|argument| expression(checker, argument)).collect();
    let Some(method) = checker.method(&receiver, written.method) else { return Expr::invalid(span) };
    let arguments = checker.method_arguments(method, receiver, written.method.span, arguments);
    if checker.context.has(&DYNAMIC_BINDING) {
        checker.dispatched_call(method, arguments, span)
    } else {
        checker.direct_call(method, arguments, span)
    }
}

fn call_for_value(checker: &mut Checker, written: ast::Call, span: Span) -> Expr {
    let call = call(checker, written, span);
    if call.ty != Type::Void {
        return call;
    }
    let message = format!("{} is `void`, so a call of it has no value", checker.quote(written.method.span));
    checker.fail(
        span,
        Diagnostic::new(Code::NoValue, span, message).help("make the call a statement of its own"),
    )
}

fn takes(operator: BinaryOp, operands: Type) -> bool {
    match operator.family() {
        Family::Arithmetic | Family::Ordering => operands.is_number(),
        Family::Equality => true,
        Family::Logical => operands == Type::Bool,
    }
}

/// All code is in a method, and even `main` is given a receiver.
fn this(checker: &Checker, span: Span) -> Expr {
    checker.this(span).unwrap_or_else(|| Expr::invalid(span))
}

fn variable_or_field(checker: &mut Checker, name: Name) -> Expr {
    let Some(class) = checker.class() else { return Expr::invalid(name.span) };
    // An initialiser has its own class's earlier fields in scope, and must not see the later ones.
    let in_initialiser = checker.program.records[class].initialiser == Some(checker.function());
    let find_member = if in_initialiser { Checker::inherited } else { Checker::member };
    let found = checker.find(Namespace::Values, name.text);
    match found.or_else(|| find_member(checker, class, Namespace::Values, name.text)) {
        Some(Symbol::Field(field)) => {
            checker.note_use(Symbol::Field(field), name.span, Role::Mentioned);
            checker.field_of(this(checker, name.span), field, name.span)
        }
        Some(_) => checker.variable(name),
        None if checker.has_lost_ancestor(class) => Expr::invalid(name.span),
        None => {
            let help = match name.text {
                "System" => Some("the only output is `System.out.println`, written with no spaces".into()),
                "null" => {
                    Some("there is no `null`; a variable that was never assigned holds no object".into())
                }
                _ => checker.suggest_member(class, Namespace::Values, name),
            };
            checker.fail(name.span, checker.undeclared_variable(name).maybe_help(help))
        }
    }
}

fn new_object(checker: &mut Checker, class: Name, arguments: &[ast::Expr], span: Span) -> Expr {
    let object = checker.new_record(class, span);
    if let Type::Record(id) = object.ty
        && let Some(main) = own_main(checker, id)
    {
        let error = Diagnostic::new(Code::MainClassMisused, span, "the main class cannot have an object");
        checker.report(error.related(checker.program.functions[main].name, "this makes it the main class"));
    }
    let (Some(first), Some(last)) = (arguments.first(), arguments.last()) else { return object };
    let warning =
        Diagnostic::new(Code::DroppedArguments, first.span.to(last.span), "these arguments are dropped");
    checker.report(warning.help("set the fields after `new`, or in a method"));
    lower::after_dropping(arguments.iter().map(|argument| expression(checker, argument)).collect(), object)
}
