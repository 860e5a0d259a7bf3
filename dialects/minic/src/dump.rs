//! The syntax tree, as an indented outline.

use polyc_dialect::Source;
use polyc_dialect::syntax::Outline;

use crate::ast::{Expr, ExprKind, Function, Program, Stmt, StmtKind, Type, TypeKind, Variable};

pub(crate) fn dump(program: Program, source: &Source) -> String {
    let mut outline = Outline::new(source);
    for definition in program {
        statement(&mut outline, definition);
    }
    outline.finish()
}

fn statement(outline: &mut Outline, written: Stmt) {
    let span = written.span;
    match written.kind {
        StmtKind::Variable(defined, value) => variable(outline, defined, Some(value)),
        StmtKind::Function(Function { name, parameters, result, body }) => {
            outline.node(span, &format!("Fun {}", name.text), |outline| {
                for &parameter in parameters {
                    variable(outline, parameter, None);
                }
                written_type(outline, result);
                statement(outline, body);
            });
        }
        StmtKind::Block(body) => outline.list(span, "Block", body, statement),
        StmtKind::Expression(expr) => expression(outline, expr),
        StmtKind::Break { .. } => outline.leaf(span, "Break"),
        StmtKind::Continue { .. } => outline.leaf(span, "Continue"),
        StmtKind::Return { value, .. } => outline.list(span, "Return", &[value], expression),
        StmtKind::If { test, then, otherwise } => outline.node(span, "If", |outline| {
            expression(outline, test);
            statement(outline, then);
            if let Some(otherwise) = otherwise {
                statement(outline, otherwise);
            }
        }),
        StmtKind::While { test, body } => outline.node(span, "While", |outline| {
            expression(outline, test);
            statement(outline, body);
        }),
    }
}

fn variable(outline: &mut Outline, variable: Variable, value: Option<Expr>) {
    let title = format!("{} {}", if variable.is_reference { "Ref" } else { "Var" }, variable.name.text);
    outline.node(variable.name.span, &title, |outline| {
        written_type(outline, variable.ty);
        if let Some(value) = value {
            expression(outline, value);
        }
    });
}

fn written_type(outline: &mut Outline, ty: Type) {
    match ty.kind {
        TypeKind::Basic(_) => outline.leaf(ty.span, &format!("Type {}", outline.spelling(ty.span))),
        TypeKind::Ref(target) => outline.list(ty.span, "RefType", &[target], written_type),
        TypeKind::Function(parameters, result) => {
            outline.list(ty.span, "FunctionType", &[parameters, &[result]].concat(), written_type);
        }
    }
}

fn expression(outline: &mut Outline, expr: Expr) {
    let spelled = |kind: &str, span| format!("{kind} {}", outline.spelling(span));
    let (title, operands) = match expr.kind {
        ExprKind::Integer => (spelled("Integer", expr.span), vec![]),
        ExprKind::Float => (spelled("Float", expr.span), vec![]),
        ExprKind::Bool(_) => (spelled("Bool", expr.span), vec![]),
        ExprKind::Name(name) => (spelled("Name", name.span), vec![]),
        ExprKind::Call(callee, arguments) => ("Call".into(), [&[callee], arguments].concat()),
        ExprKind::Unary(operator, operand) => (spelled("Unary", operator.span), vec![operand]),
        ExprKind::Reciprocal(operator, operand) => (spelled("Unary", operator), vec![operand]),
        ExprKind::Binary(left, operator, right) => (spelled("Binary", operator.span), vec![left, right]),
        ExprKind::Conditional(test, then, otherwise) => ("Conditional".into(), vec![test, then, otherwise]),
        ExprKind::Assign(target, _, value) => ("Assign".into(), vec![target, value]),
    };
    outline.list(expr.span, &title, &operands, expression);
}
