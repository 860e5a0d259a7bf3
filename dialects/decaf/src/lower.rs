//! What is Decaf 22's own, spelled out in the shared typed tree.

use polyc_dialect::syntax::{BinaryOp, UnaryOp};
use polyc_dialect::typed::{Expr, ExprKind, Stmt, StmtKind, Type};
use polyc_dialect::{Builtin, Span, Spanned};

/// A checked binary operation. Here `&&` and `||` evaluate both operands, and strings compare by their bytes.
pub(crate) fn operation(operator: Spanned<BinaryOp>, checked: Expr) -> Expr {
    let Expr { kind, ty, span } = checked;
    match kind {
        ExprKind::ShortCircuit(_, operands) => ExprKind::Binary(operator, operands).typed(ty, span),
        ExprKind::Binary(_, operands) if operands[0].ty == Type::Str => {
            let equal = Expr::library(Builtin::StrEqual, Vec::from(*operands), ty, span);
            match operator.kind {
                BinaryOp::Equal => equal,
                BinaryOp::NotEqual => ExprKind::Unary(UnaryOp::Not, Box::new(equal)).typed(ty, span),
                other => unreachable!("the checker refuses {other:?} on strings"),
            }
        }
        kind => kind.typed(ty, span),
    }
}

pub(crate) fn for_loop(
    init: Option<Expr>,
    test: Expr,
    step: Option<Expr>,
    body: Stmt,
    span: Span,
) -> StmtKind {
    let repeat = StmtKind::Loop { test, body: Box::new(body), step: step.map(Box::new) };
    StmtKind::Block(init.map(Expr::into_statement).into_iter().chain([repeat.at(span)]).collect())
}

/// What a string literal stands for. The course's assembler read `\n` and `\t`, and no other escape.
pub(crate) fn string_value(literal: &str) -> String {
    literal[1..literal.len() - 1].replace("\\n", "\n").replace("\\t", "\t")
}
