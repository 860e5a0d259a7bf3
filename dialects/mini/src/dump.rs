//! The syntax tree, as the JSON that the course's parser gives to students.
//!
//! The text is written directly, to keep the course's order of keys. Every string in it is a name,
//! a number or an operator, so none needs an escape.

use polyc_dialect::{Name, Source, Span, Spanned};

use crate::ast::{Expr, ExprKind, Function, Program, Stmt, StmtKind, Struct, Type, Variable};

pub(crate) fn dump(program: Program, source: &Source) -> String {
    let mut json = Json { source, text: String::new() };
    json.object(|json| {
        json.array("types", program.structs, Json::structure);
        json.array("declarations", program.globals, Json::variable);
        json.array("functions", program.functions, Json::function);
    });
    json.text + "\n"
}

struct Json<'a> {
    source: &'a Source,
    text: String,
}

impl Json<'_> {
    fn structure(&mut self, structure: &Spanned<Struct>) {
        self.node(structure.span, |json| {
            json.string("id", structure.kind.name.text).array(
                "fields",
                structure.kind.fields,
                Json::variable,
            );
        });
    }

    fn variable(&mut self, variable: Variable) {
        self.node(variable.name.span, |json| {
            json.string("type", type_name(variable.ty)).string("id", variable.name.text);
        });
    }

    fn function(&mut self, function: &Spanned<Function>) {
        let Function { name, parameters, result, locals, body } = function.kind;
        self.node(function.span, |json| {
            json.string("id", name.text).array("parameters", parameters, Json::variable);
            json.string("return_type", type_name(result)).array("declarations", locals, Json::variable);
            json.array("body", body, Json::statement);
        });
    }

    fn statement(&mut self, statement: Stmt) {
        self.object(|json| {
            if !matches!(statement.kind, StmtKind::Block(_)) {
                json.line(statement.span);
            }
            json.statement_members(statement.kind);
        });
    }

    fn statement_members(&mut self, statement: StmtKind) {
        match statement {
            StmtKind::Block(list) => self.string("stmt", "block").array("list", list, Json::statement),
            StmtKind::Assign { target, source, .. } => {
                self.string("stmt", "assign").key("source").expression(source);
                self.key("target").lvalue(target);
            }
            StmtKind::Print { value, endl } => {
                self.string("stmt", "print").key("exp").expression(value);
                self.key("endl").text += &endl.to_string();
            }
            StmtKind::If { guard, then, otherwise } => {
                self.string("stmt", "if").key("guard").expression(guard);
                self.key("then").statement(then);
                if let Some(otherwise) = otherwise {
                    self.key("else").statement(otherwise);
                }
            }
            StmtKind::While { guard, body } => {
                self.string("stmt", "while").key("guard").expression(guard);
                self.key("body").statement(body);
            }
            StmtKind::Delete(value) => self.string("stmt", "delete").key("exp").expression(value),
            StmtKind::Return { value, .. } => {
                self.string("stmt", "return");
                if let Some(value) = value {
                    self.key("exp").expression(value);
                }
            }
            StmtKind::Invoke(callee, arguments) => self.invocation("stmt", callee, arguments),
        }
    }

    fn lvalue(&mut self, target: Expr) {
        self.node(target.span, |json| json.selection(target, Json::lvalue));
    }

    fn expression(&mut self, expr: Expr) {
        let place = if let ExprKind::Binary(_, operator, _) = expr.kind { operator.span } else { expr.span };
        let source = self.source;
        self.node(place, |json| match expr.kind {
            ExprKind::Number => _ = json.string("exp", "num").string("value", source.slice(expr.span)),
            ExprKind::Bool(_) | ExprKind::Null | ExprKind::Read => {
                _ = json.string("exp", source.slice(expr.span))
            }
            ExprKind::Variable(_) => json.string("exp", "id").selection(expr, Json::expression),
            ExprKind::Dot(..) => json.string("exp", "dot").selection(expr, Json::expression),
            ExprKind::Index(..) => json.string("exp", "index").selection(expr, Json::expression),
            ExprKind::New(name) => _ = json.string("exp", "new").string("id", name.text),
            ExprKind::NewArray { size } => {
                json.string("exp", "new")
                    .string("id", type_name(Type::IntArray))
                    .string("size", source.slice(size));
            }
            ExprKind::Invoke(callee, arguments) => json.invocation("exp", callee, arguments),
            ExprKind::Unary(operator, operand) => {
                json.string("exp", "unary").string("operator", source.slice(operator.span));
                json.key("operand").expression(operand);
            }
            ExprKind::Binary(left, operator, right) => {
                json.string("exp", "binary").string("operator", source.slice(operator.span));
                json.key("lft").expression(left);
                json.key("rht").expression(right);
            }
        });
    }

    /// The members that an lvalue shares with the expression of the same form.
    fn selection(&mut self, expr: Expr, write_left: fn(&mut Self, Expr)) {
        if let ExprKind::Dot(left, _) | ExprKind::Index(left, _) = expr.kind {
            write_left(self.key("left"), left);
        }
        match expr.kind {
            ExprKind::Variable(name) | ExprKind::Dot(_, name) => _ = self.string("id", name.text),
            ExprKind::Index(_, index) => self.key("index").expression(index),
            _ => {}
        }
    }

    fn invocation(&mut self, tag: &str, callee: Name, arguments: &[Expr]) {
        self.string(tag, "invocation").string("id", callee.text).array("args", arguments, Json::expression);
    }

    fn node(&mut self, place: Span, members: impl FnOnce(&mut Self)) {
        self.object(|json| members(json.line(place)));
    }

    fn object(&mut self, members: impl FnOnce(&mut Self)) {
        self.text += "{";
        members(self);
        self.text += "}";
    }

    fn array<T: Copy>(&mut self, key: &str, items: &[T], write: fn(&mut Self, T)) {
        self.key(key).text += "[";
        for &item in items {
            write(self.separate(), item);
        }
        self.text += "]";
    }

    fn line(&mut self, place: Span) -> &mut Self {
        let line = self.source.line(place);
        self.key("line").text += &line.to_string();
        self
    }

    fn string(&mut self, key: &str, value: &str) -> &mut Self {
        self.key(key).text.extend(["\"", value, "\""]);
        self
    }

    fn key(&mut self, key: &str) -> &mut Self {
        self.separate().text.extend(["\"", key, "\":"]);
        self
    }

    fn separate(&mut self) -> &mut Self {
        if !self.text.ends_with(['{', '[']) {
            self.text += ",";
        }
        self
    }
}

fn type_name(ty: Type<'_>) -> &str {
    match ty {
        Type::Void => "void",
        Type::Int => "int",
        Type::Bool => "bool",
        Type::IntArray => "int_array",
        Type::Struct(name) => name.text,
    }
}
