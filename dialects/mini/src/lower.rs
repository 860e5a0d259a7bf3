//! What is Mini's own, spelled out in the shared typed tree.

use polyc_dialect::typed::{Expr, StmtKind, Type};
use polyc_dialect::{Builtin, Span};

/// `print`, which follows the value with a space or a newline.
pub(crate) fn print(value: Expr, endl: bool) -> StmtKind {
    value.printed().followed_by(if endl { b'\n' } else { b' ' })
}

/// `read`, for an `int` of either width.
pub(crate) fn read(int: Type, span: Span) -> Expr {
    Expr::library(if int == Type::I32 { Builtin::ReadI32 } else { Builtin::ReadI64 }, Vec::new(), int, span)
}
