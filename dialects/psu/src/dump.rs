//! The syntax tree, as the course prints it: in parentheses, with a new line before each statement.

use polyc_abi::float_text;
use polyc_dialect::syntax::{Family, integer_value};
use polyc_dialect::{Name, Source, Spanned};

use crate::ast::{BasicType, Call, Class, Expr, ExprKind, Method, Program, Stmt, StmtKind, Type, Variable};
use crate::lexer::float_digits;

pub(crate) fn dump(program: Program, source: &Source) -> String {
    let mut printer = Printer { source, text: String::new() };
    printer.node("Program ", |printer| printer.list("ClassDeclList\n ", program, Printer::class));
    printer.text.pop();
    printer.text + "\n"
}

struct Printer<'a> {
    source: &'a Source,
    text: String,
}

impl Printer<'_> {
    fn class(&mut self, class: Class) {
        self.node("ClassDecl ", |printer| {
            printer.id(class.name);
            printer.optional(class.parent, "NullExp", Printer::id);
            printer.text += "\n ";
            printer.list("VarDeclList ", class.fields, Printer::variable);
            printer.text += "\n ";
            printer.list("MethodDeclList\n ", class.methods, Printer::method);
        });
    }

    fn method(&mut self, method: &Spanned<Method>) {
        let Method { header, locals, body } = method.kind;
        self.node("MethodDecl ", |printer| {
            printer.typed_name(header.result, header.name);
            printer.list("FormalList ", header.formals, |printer, formal| {
                printer.node("Formal ", |printer| printer.typed_name(formal.ty, formal.name));
            });
            printer.list("VarDeclList ", locals, Printer::variable);
            printer.list("StmtList ", body, Printer::statement);
        });
    }

    fn variable(&mut self, variable: Variable) {
        self.node("VarDecl ", |printer| {
            printer.typed_name(variable.ty, variable.name);
            printer.optional(variable.initial, "NullExp", Printer::expression);
        });
    }

    fn typed_name(&mut self, ty: Type, name: Name) {
        match ty {
            Type::Void => self.leaf("NullType", ""),
            Type::Basic(basic) => self.basic_type(basic),
            Type::Array(element) => self.node("ArrayType ", |printer| printer.basic_type(element)),
            Type::Object(class) => self.node("ObjType ", |printer| printer.id(class)),
        }
        self.id(name);
    }

    fn statement(&mut self, statement: Stmt) {
        self.text += "\n ";
        match statement.kind {
            StmtKind::Block(body) => {
                self.node("Block ", |printer| printer.list("StmtList ", body, Printer::statement))
            }
            StmtKind::Assign { target, value, .. } => {
                self.list("Assign ", &[target, value], Printer::expression)
            }
            StmtKind::Call(call) => self.call("CallStmt ", call),
            StmtKind::If { test, then, otherwise } => self.node("If ", |printer| {
                printer.expression(test);
                printer.statement(then);
                printer.optional(otherwise, "NullStmt", Printer::statement);
            }),
            StmtKind::While { test, body } => self.node("While ", |printer| {
                printer.expression(test);
                printer.statement(body);
            }),
            StmtKind::Print(value) => {
                self.node("Print ", |printer| printer.optional(value, "NullExp", Printer::expression))
            }
            StmtKind::Return { value, .. } => {
                self.node("Return ", |printer| printer.optional(value, "NullExp", Printer::expression));
            }
        }
    }

    fn expression(&mut self, expr: Expr) {
        let source = self.source;
        let text = source.slice(expr.span);
        match expr.kind {
            ExprKind::Int => self.leaf("IntVal ", integer_value(text)),
            ExprKind::Float => {
                self.leaf("FloatVal ", &float_text(float_digits(text).parse().unwrap_or(f32::NAN)))
            }
            ExprKind::Bool(_) => self.leaf("BoolVal ", text),
            ExprKind::String => self.leaf("StrVal ", text),
            ExprKind::This => self.leaf("This", ""),
            ExprKind::Id(name) => self.id(name),
            ExprKind::Field(object, name) => self.node("Field ", |printer| {
                printer.expression(object);
                printer.id(name);
            }),
            ExprKind::Element(array, index) => self.list("ArrayElm ", &[array, index], Printer::expression),
            ExprKind::Length(array) => self.list("ArrayLen ", &[array], Printer::expression),
            ExprKind::Call(call) => self.call("Call ", call),
            ExprKind::NewArray { element, size } => self.node("NewArray ", |printer| {
                printer.basic_type(element);
                printer.text += integer_value(source.slice(size));
            }),
            ExprKind::NewObject(class, arguments) => self.node("NewObj ", |printer| {
                printer.id(class);
                printer.list("ExpList ", arguments, Printer::expression);
            }),
            ExprKind::Unary(operator, operand) => {
                self.list(&format!("Unop {} ", source.slice(operator.span)), &[operand], Printer::expression);
            }
            ExprKind::Binary(left, operator, right) => {
                let compares = matches!(operator.kind.family(), Family::Ordering | Family::Equality);
                let opening =
                    format!("{} {} ", if compares { "Relop" } else { "Binop" }, source.slice(operator.span));
                self.list(&opening, &[left, right], Printer::expression);
            }
        }
    }

    fn call(&mut self, opening: &str, call: Call) {
        self.node(opening, |printer| {
            printer.optional(call.receiver, "This", Printer::expression);
            printer.id(call.method);
            printer.list("ExpList ", call.arguments, Printer::expression);
        });
    }

    fn basic_type(&mut self, ty: BasicType) {
        self.leaf("BasicType ", self.source.slice(ty.span));
    }

    fn id(&mut self, name: Name) {
        self.leaf("Id ", name.text);
    }

    fn optional<T>(&mut self, child: Option<T>, if_absent: &str, write: fn(&mut Self, T)) {
        match child {
            Some(child) => write(self, child),
            None => self.leaf(if_absent, ""),
        }
    }

    fn list<T: Copy>(&mut self, opening: &str, children: &[T], write: fn(&mut Self, T)) {
        self.node(opening, |printer| {
            for &child in children {
                write(printer, child);
            }
        });
    }

    fn leaf(&mut self, opening: &str, value: &str) {
        self.node(opening, |printer| printer.text += value);
    }

    fn node(&mut self, opening: &str, children: impl FnOnce(&mut Self)) {
        self.text.extend(["(", opening]);
        children(self);
        self.text += ") ";
    }
}
