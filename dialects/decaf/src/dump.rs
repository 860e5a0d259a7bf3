//! The syntax tree, as the course prints it.

use polyc_dialect::syntax::{Family, UnaryOp, integer_value};
use polyc_dialect::{Code, Context, Diagnostic, Name, Source, Span, limits};

use crate::ast::{Declaration, Expr, ExprKind, Function, Program, Stmt, StmtKind, Variable};

pub(crate) fn dump(program: Program, context: &mut Context) -> Option<String> {
    let mut printer = Printer { source: context.source, text: "\n".into(), depth: 0 };
    printer.node(None, "", "Program", |printer| {
        for declaration in program {
            match declaration {
                Declaration::Variable(variable) => printer.variable("", variable),
                Declaration::Function(function) => printer.function(&function.kind),
            }
        }
    });
    if printer.is_full() {
        let message =
            format!("the dump of this tree passes polyc's limit of {} GiB", limits::COURSE_TEXT_BYTES >> 30);
        context.report(Diagnostic::new(Code::NestingTooDeep, Span::default(), message));
        return None;
    }
    Some(printer.text)
}

struct Printer<'a> {
    source: &'a Source,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn function(&mut self, function: &Function) {
        self.node(Some(function.name.span), "", "FnDecl", |printer| {
            printer.leaf(None, "(return type) ", "Type", printer.source.slice(function.result.span));
            printer.identifier(function.name);
            for formal in function.formals {
                printer.variable("(formals) ", formal);
            }
            printer.statement("(body) ", function.body);
        });
    }

    fn variable(&mut self, role: &str, variable: &Variable) {
        self.node(Some(variable.name.span), role, "VarDecl", |printer| {
            printer.leaf(None, "", "Type", printer.source.slice(variable.ty.span));
            printer.identifier(variable.name);
        });
    }

    fn statement(&mut self, role: &str, statement: Stmt) {
        match statement.kind {
            StmtKind::Block(variables, body) => self.node(None, role, "StmtBlock", |printer| {
                for variable in variables {
                    printer.variable("", variable);
                }
                for statement in body {
                    printer.statement("", statement);
                }
            }),
            StmtKind::Expression(expr) => self.optional(role, expr),
            StmtKind::If { test, then, otherwise } => self.node(None, role, "IfStmt", |printer| {
                printer.expression("(test) ", test);
                printer.statement("(then) ", then);
                if let Some(otherwise) = otherwise {
                    printer.statement("(else) ", otherwise);
                }
            }),
            StmtKind::While { test, body } => self.node(None, role, "WhileStmt", |printer| {
                printer.expression("(test) ", test);
                printer.statement("(body) ", body);
            }),
            StmtKind::For { init, test, step, body } => self.node(None, role, "ForStmt", |printer| {
                printer.optional("(init) ", init);
                printer.expression("(test) ", test);
                printer.optional("(step) ", step);
                printer.statement("(body) ", body);
            }),
            StmtKind::Break { keyword } => self.leaf(Some(keyword), role, "BreakStmt", ""),
            StmtKind::Return { keyword, value } => {
                self.node(Some(keyword), role, "ReturnStmt", |printer| printer.optional("", value));
            }
            StmtKind::Print(arguments) => self.node(None, role, "PrintStmt", |printer| {
                for argument in arguments {
                    printer.expression("(args) ", argument);
                }
            }),
        }
    }

    fn optional(&mut self, role: &str, expr: Option<Expr>) {
        match expr {
            Some(expr) => self.expression(role, expr),
            None => self.leaf(None, role, "Empty", ""),
        }
    }

    fn expression(&mut self, role: &str, expr: Expr) {
        let place = Some(expr.span);
        let name = node_name(expr);
        let mut operation = |left: Option<Expr>, operator: Span, right: Expr| {
            self.node(place, role, name, |printer| {
                if let Some(left) = left {
                    printer.expression("", left);
                }
                printer.leaf(Some(operator), "", "Operator", printer.source.slice(operator));
                printer.expression("", right);
            });
        };
        match expr.kind {
            ExprKind::Unary(operator, operand) => operation(None, operator.span, operand),
            ExprKind::Binary(left, operator, right) => operation(Some(left), operator.span, right),
            ExprKind::Assign(target, operator, value) => operation(Some(target), operator, value),
            ExprKind::Int => self.leaf(place, role, name, integer_value(self.source.slice(expr.span))),
            ExprKind::Double | ExprKind::Bool | ExprKind::String => {
                self.leaf(place, role, name, self.source.slice(expr.span));
            }
            ExprKind::Null | ExprKind::ReadInteger | ExprKind::ReadLine => self.leaf(place, role, name, ""),
            ExprKind::Variable(variable) => {
                self.node(place, role, name, |printer| printer.identifier(variable))
            }
            ExprKind::Call(callee, actuals) => self.node(place, role, name, |printer| {
                printer.identifier(callee);
                for actual in actuals {
                    printer.expression("(actuals) ", actual);
                }
            }),
        }
    }

    fn is_full(&self) -> bool {
        self.text.len() > limits::COURSE_TEXT_BYTES
    }

    fn identifier(&mut self, name: Name) {
        self.leaf(Some(name.span), "", "Identifier", name.text);
    }

    fn node(&mut self, place: Option<Span>, role: &str, name: &str, children: impl FnOnce(&mut Self)) {
        self.leaf(place, role, name, "");
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    fn leaf(&mut self, place: Option<Span>, role: &str, name: &str, value: &str) {
        if self.is_full() {
            return;
        }
        let line = place.map_or_else(String::new, |span| self.source.line(span).to_string());
        self.text += &format!("{line:>3}{}{role}{name}: {value}\n", "   ".repeat(self.depth));
    }
}

fn node_name(expr: Expr) -> &'static str {
    match expr.kind {
        ExprKind::Int => "IntConstant",
        ExprKind::Double => "DoubleConstant",
        ExprKind::Bool => "BoolConstant",
        ExprKind::String => "StringConstant",
        ExprKind::Null => "NullConstant",
        ExprKind::ReadInteger => "ReadIntegerExpr",
        ExprKind::ReadLine => "ReadLineExpr",
        ExprKind::Variable(_) => "FieldAccess",
        ExprKind::Call(..) => "Call",
        ExprKind::Assign(..) => "AssignExpr",
        ExprKind::Unary(operator, _) if operator.kind == UnaryOp::Not => "LogicalExpr",
        ExprKind::Unary(..) => "ArithmeticExpr",
        ExprKind::Binary(_, operator, _) => match operator.kind.family() {
            Family::Arithmetic => "ArithmeticExpr",
            Family::Ordering => "RelationalExpr",
            Family::Equality => "EqualityExpr",
            Family::Logical => "LogicalExpr",
        },
    }
}
