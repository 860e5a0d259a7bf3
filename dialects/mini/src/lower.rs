//! What is Mini's own, spelled out in the shared typed tree.

use polyc_dialect::typed::{Expr, StmtKind, Type};
use polyc_dialect::{Builtin, Span};

/// `print`, which follows the value with a space.
pub(crate) fn print(value: Expr) -> StmtKind {
    value.printed().followed_by(b' ')
}

/// `print` with `endl`.
pub(crate) fn print_line(value: Expr) -> StmtKind {
    value.printed().followed_by(b'\n')
}

/// `read`, for an `int` of either width.
pub(crate) fn read(int: Type, span: Span) -> Expr {
    let builtin = match int {
        Type::I32 => Builtin::ReadI32,
        Type::I64 => Builtin::ReadI64,
        other => unreachable!("`int` is an integer type, and not {other:?}"),
    };
    Expr::library(builtin, Vec::new(), int, span)
}
