//! The syntax tree, as an indented outline.

use polyc_dialect::syntax::Outline;
use polyc_dialect::{Source, Spanned};

use crate::ast::{Class, Expr, ExprKind, Method, Program, Stmt, StmtKind, Type, Variable};

pub(crate) fn dump(program: Program, source: &Source) -> String {
    let mut outline = Outline::new(source);
    method(&mut outline, program.main);
    for each in program.classes {
        class(&mut outline, each);
    }
    outline.finish()
}

fn class(outline: &mut Outline, class: &Class) {
    let parent = class.parent.map_or_else(String::new, |parent| format!(" extends {}", parent.text));
    outline.node(class.name.span, &format!("Class {}{parent}", class.name.text), |outline| {
        for field in class.fields {
            variable(outline, "Field", field);
        }
        for each in class.methods {
            method(outline, each);
        }
    });
}

fn method(outline: &mut Outline, method: &Spanned<Method>) {
    let Method { result, name, formals, locals, body } = method.kind;
    outline.node(name.span, &format!("Method {}: {}", name.text, type_name(result)), |outline| {
        for formal in formals {
            variable(outline, "Formal", formal);
        }
        for local in locals {
            variable(outline, "Local", local);
        }
        for each in body {
            statement(outline, each);
        }
    });
}

fn variable(outline: &mut Outline, role: &str, variable: &Variable) {
    let title = format!("{role} {}: {}", variable.name.text, type_name(variable.ty));
    outline.list(variable.name.span, &title, variable.initial.as_slice(), expression);
}

fn statement(outline: &mut Outline, written: Stmt) {
    let span = written.span;
    match written.kind {
        StmtKind::Block(body) => outline.list(span, "Block", body, statement),
        StmtKind::If { test, then, otherwise } => outline.node(span, "If", |outline| {
            expression(outline, test);
            statement(outline, then);
            if let Some(otherwise) = otherwise {
                statement(outline, otherwise);
            }
        }),
        StmtKind::While { test, body } => outline.node(span, "While", |outline| {
            expression(outline, test);
            if let Some(body) = body {
                statement(outline, body);
            }
        }),
        StmtKind::Assign { target, value, .. } => outline.list(span, "Assign", &[target, value], expression),
        StmtKind::Bind { name, value, .. } => outline.node(span, "Assign", |outline| {
            outline.leaf(name.span, &format!("Variable {}", name.text));
            expression(outline, value);
        }),
        StmtKind::Call(call) => expression(outline, call),
        StmtKind::Continue { .. } => outline.leaf(span, "Continue"),
        StmtKind::Break { .. } => outline.leaf(span, "Break"),
        StmtKind::Return { value, .. } => outline.list(span, "Return", &[value], expression),
    }
}

fn expression(outline: &mut Outline, expr: Expr) {
    let text = |span| outline.spelling(span);
    let (title, operands) = match expr.kind {
        ExprKind::Integer => (format!("Integer {}", text(expr.span)), vec![]),
        ExprKind::Bool(value) => (format!("Bool {value}"), vec![]),
        ExprKind::This => ("This".into(), vec![]),
        ExprKind::Variable(name) => (format!("Variable {}", name.text), vec![]),
        ExprKind::List(elements) => ("List".into(), elements.to_vec()),
        ExprKind::NewArray(size) => ("NewArray".into(), vec![size]),
        ExprKind::NewObject(class) => (format!("NewObject {}", class.text), vec![]),
        ExprKind::Field(object, name) => (format!("Field {}", name.text), vec![object]),
        ExprKind::Index(array, index) => ("Index".into(), vec![array, index]),
        ExprKind::Length(array) => ("Length".into(), vec![array]),
        ExprKind::Call(object, name, arguments) => {
            (format!("Call {}", name.text), [&[object], arguments].concat())
        }
        ExprKind::Library(function, arguments) => {
            (format!("Library {}", text(function.span)), arguments.to_vec())
        }
        ExprKind::Unary(operator, operand) => (format!("Unary {}", text(operator.span)), vec![operand]),
        ExprKind::Binary(left, operator, right) => {
            (format!("Binary {}", text(operator.span)), vec![left, right])
        }
        ExprKind::Escape(body, value) => {
            return outline.node(expr.span, "Escape", |outline| {
                for each in body {
                    statement(outline, each);
                }
                expression(outline, value);
            });
        }
    };
    outline.list(expr.span, &title, &operands, expression);
}

fn type_name(ty: Type) -> String {
    match ty {
        Type::Int => "int".into(),
        Type::IntArray => "int[]".into(),
        Type::Class(name) => format!("class {}", name.text),
    }
}
