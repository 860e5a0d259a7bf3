//! What is FDMJ2023's own, spelled out in the shared typed tree: integers as truth values, and
//! what SLP leaves unsaid.

use polyc_dialect::syntax::BinaryOp;
use polyc_dialect::typed::{Callee, Expr, ExprKind, Program, Stmt, StmtKind, Type};
use polyc_dialect::{Builtin, Span, Spanned};

/// Whether an integer is not zero.
pub(crate) fn truth(number: Expr) -> Expr {
    let span = number.span;
    match number.kind {
        ExprKind::Convert(truth) => *truth,
        ExprKind::Int(constant) => ExprKind::Bool(constant != 0).typed(Type::Bool, span),
        _ => {
            let operator = Spanned { kind: BinaryOp::NotEqual, span };
            let zero = ExprKind::Int(0).typed(Type::I32, span);
            ExprKind::Binary(operator, Box::new([number, zero])).typed(Type::Bool, span)
        }
    }
}

/// A checked binary operation. Logic tests its operands against zero, and a truth becomes 1 or 0.
pub(crate) fn operation(checked: Expr) -> Expr {
    match checked.kind {
        ExprKind::ShortCircuit(operator, operands) => {
            let logic = ExprKind::ShortCircuit(operator, Box::new(operands.map(truth)));
            logic.typed(Type::Bool, checked.span).converted(Type::I32)
        }
        _ if checked.ty == Type::Bool => checked.converted(Type::I32),
        _ => checked,
    }
}

/// A call as a statement, under the variant that puts a newline after `putint`.
pub(crate) fn call_with_newline(call: Expr) -> StmtKind {
    if matches!(call.kind, ExprKind::Call(Callee::Library(Builtin::PrintI32), _)) {
        return call.into_statement().followed_by(b'\n');
    }
    StmtKind::Evaluate(call)
}

/// The body of an SLP program, with what is not written: declarations, and `return 0;` at its `end`.
pub(crate) fn straight_line(program: &Program, body: Vec<Stmt>, end: Span) -> Vec<Stmt> {
    let declarations =
        program.variables.iter().map(|(id, variable)| StmtKind::Declare(id, None).at(variable.name));
    let success = StmtKind::Return(Some(ExprKind::Int(0).typed(Type::I32, end))).at(end);
    declarations.chain(body).chain([success]).collect()
}
