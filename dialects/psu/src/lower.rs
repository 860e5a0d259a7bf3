//! What is MINI's own, spelled out in the shared typed tree.

use polyc_dialect::Span;
use polyc_dialect::check::Checker;
use polyc_dialect::typed::{Expr, ExprKind, FunctionId, RecordId, StmtKind, Type};

/// `main` may call its class's methods, so it runs on an object that no program could make itself.
pub(crate) fn call_of_main(checker: &Checker, class: RecordId, main: FunctionId) -> Expr {
    let span = checker.program.functions[main].name;
    checker.direct_call(main, vec![ExprKind::New(class).typed(Type::Record(class), span)], span)
}

/// `System.out.println`.
pub(crate) fn print_line(value: Option<Expr>, span: Span) -> StmtKind {
    let print = match value {
        Some(value) => value.printed(),
        None => StmtKind::Block(Vec::new()).at(span),
    };
    print.followed_by(b'\n')
}

/// A boolean as 1 or 0; any other value as it is.
pub(crate) fn as_digit(value: Expr) -> Expr {
    if value.ty == Type::Bool { value.converted(Type::I32) } else { value }
}

/// A new object, after its arguments have been evaluated for their effects.
pub(crate) fn after_dropping(arguments: Vec<Expr>, object: Expr) -> Expr {
    let ty = object.ty;
    let span = object.span;
    ExprKind::Sequence(arguments.into_iter().map(Expr::into_statement).collect(), Box::new(object))
        .typed(ty, span)
}
