//! What is MiniC's own, spelled out in the shared typed tree: references, the reciprocal, and the
//! two predeclared functions.

use polyc_dialect::check::Checker;
use polyc_dialect::syntax::BinaryOp;
use polyc_dialect::typed::{Expr, ExprKind, FunctionId, Program, StmtKind, Type};
use polyc_dialect::{Builtin, Span, Spanned};

/// The value behind a reference; any other expression as it is.
pub(crate) fn loaded(expr: Expr, program: &Program) -> Expr {
    let (Type::Ref(target), span) = (expr.ty, expr.span) else { return expr };
    ExprKind::Deref(Box::new(expr)).typed(program.types.part(target), span)
}

/// An expression as a statement. Its value is not needed, so a reference is not followed.
pub(crate) fn discarded(expr: Expr) -> StmtKind {
    match expr.kind {
        ExprKind::Deref(reference) => StmtKind::Evaluate(*reference),
        _ => StmtKind::Evaluate(expr),
    }
}

/// Whether a value is loaded from an object, so that a [`reference()`] can take its place.
pub(crate) fn is_object(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Variable(_) | ExprKind::Deref(_) | ExprKind::Assign(_) => true,
        ExprKind::Conditional(operands) => operands[1..].iter().all(is_object),
        _ => false,
    }
}

/// The reference to an object. Only the variables that get here need to live in memory.
pub(crate) fn reference(object: Expr, program: &mut Program) -> Expr {
    let kind = match object.kind {
        ExprKind::Deref(reference) => return *reference,
        ExprKind::Variable(variable) => {
            program.variables[variable].shared = true;
            ExprKind::Reference(variable)
        }
        ExprKind::Assign(operands) => {
            let [target, value] = *operands;
            ExprKind::AssignThrough(Box::new([reference(target, program), value]))
        }
        ExprKind::Conditional(operands) => {
            let [test, then, otherwise] = *operands;
            ExprKind::Conditional(Box::new([test, reference(then, program), reference(otherwise, program)]))
        }
        _ => ExprKind::Invalid,
    };
    kind.typed(program.types.reference_to(object.ty), object.span)
}

/// The left side of an assignment as a place, if it is an object.
pub(crate) fn place(target: Expr, program: &mut Program) -> Expr {
    if target.is_place() || !is_object(&target) {
        target
    } else {
        loaded(reference(target, program), program)
    }
}

/// One, of the operand's type, divided by the operand.
pub(crate) fn reciprocal(operator: Span, operand: Expr, span: Span) -> Expr {
    let ty = operand.ty;
    let one = if ty.is_integer() { ExprKind::Int(1) } else { ExprKind::Float(1.0) };
    let divide = Spanned { kind: BinaryOp::Divide, span: operator };
    ExprKind::Binary(divide, Box::new([one.typed(ty, operator), operand])).typed(ty, span)
}

/// `print(value)`, which writes a line and gives the value.
pub(crate) fn print(checker: &mut Checker, value: Expr, span: Span) -> Expr {
    let ty = value.ty;
    let kept = checker.temporary(value.ty);
    let steps = [StmtKind::Declare(kept, Some(value)), checker.read(kept, span).printed().followed_by(b'\n')];
    ExprKind::Sequence(steps.map(|step| step.at(span)).into(), Box::new(checker.read(kept, span)))
        .typed(ty, span)
}

/// `read()`.
pub(crate) fn read(span: Span) -> Expr {
    Expr::library(Builtin::ReadI32, Vec::new(), Type::I32, span)
}

/// `read` as a value. It is the only function of MiniC's that has no name in the source, and it is made once.
pub(crate) fn read_function(checker: &mut Checker, span: Span) -> FunctionId {
    let mut functions = checker.program.functions.iter().skip(1);
    let made = functions.find(|(_, function)| function.name.range().is_empty()).map(|(id, _)| id);
    made.unwrap_or_else(|| {
        let function = checker.add_function(Span::at(span.start), &[], Type::I32);
        checker.define(function, span, |_| vec![StmtKind::Return(Some(read(span))).at(span)]);
        function
    })
}
