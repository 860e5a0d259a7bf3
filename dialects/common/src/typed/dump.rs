//! The typed tree for people to read. The PSU MINI statement `half = n / 2;` may become
//!
//! ```text
//! Assign: float
//!   Field Scale.half: float
//!     Variable this#1: Scale
//!   Convert: float
//!     Binary Divide: int
//!       Variable n#0: int
//!       Int 2: int
//! ```
//!
//! A node is called what its kind is called in [`StmtKind`] or [`ExprKind`]. A variable has its number
//! after its name, so that two of one name can be told apart.

use std::fmt;

use cranelift_entity::EntityRef;

use super::{
    Callee, Expr, ExprKind, FieldId, FunctionId, Program, RecordId, Stmt, StmtKind, Storage, Type, VariableId,
};
use crate::syntax::DEEPEST_INDENT;
use crate::wording::shortened;
use crate::{Source, Span};

/// A typed tree as rows, each node before its children. It displays as an indented outline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dump {
    /// The records, the globals, the functions, and last the code that starts the program.
    pub rows: Vec<Row>,
}

/// One node of a [`Dump`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// How many nodes it is inside.
    pub depth: usize,
    /// The source that it comes from.
    pub span: Span,
    /// The line on which that starts.
    pub line: u32,
    /// What it is, such as `Binary Add`.
    pub title: String,
    /// Its type as the dialect writes it; for a function, its result's. A statement has none.
    pub ty: Option<String>,
}

impl Dump {
    pub(crate) fn new(program: &Program, source: &Source) -> Dump {
        let mut writer = Writer { program, source, rows: Vec::new() };
        writer.declarations();
        Dump { rows: writer.rows }
    }
}

impl fmt::Display for Dump {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Row { depth, line, title, ty, .. } in &self.rows {
            let indent = 2 * DEEPEST_INDENT.min(*depth);
            write!(formatter, "{line:>4} {:indent$}{title}", "")?;
            match ty {
                Some(ty) => writeln!(formatter, ": {ty}")?,
                None => writeln!(formatter)?,
            }
        }
        Ok(())
    }
}

struct Writer<'a> {
    program: &'a Program,
    source: &'a Source,
    rows: Vec<Row>,
}

impl Writer<'_> {
    fn declarations(&mut self) {
        let program = self.program;
        let mut fields_by_owner = vec![Vec::new(); program.records.len()];
        for (id, field) in &program.fields {
            fields_by_owner[field.owner.index()].push(id);
        }
        for (id, fields) in program.records.keys().zip(fields_by_owner) {
            self.record(id, &fields);
        }
        for (id, variable) in &program.variables {
            if variable.storage == Storage::Global {
                self.variable(0, "Global", id, variable.name);
            }
        }
        for id in program.functions.keys().filter(|&id| id != Program::START) {
            self.function(id);
        }
        let start = &program.functions[Program::START].body;
        self.row(0, start.first().map_or_else(Span::default, |first| first.span), "Start", None);
        self.statements(1, start);
    }

    fn record(&mut self, id: RecordId, fields: &[FieldId]) {
        let program = self.program;
        let record = &program.records[id];
        let mut title = format!("Record {}", self.record_name(id));
        if let Some(parent) = record.parent {
            title += &format!(" extends {}", self.record_name(parent));
        }
        self.row(0, record.name, title, None);
        for &id in fields {
            let field = &program.fields[id];
            self.row(1, field.name, format!("Field {}", self.field_name(id)), Some(field.ty));
        }
        for (slot, &method) in record.table.iter().enumerate() {
            self.row(
                1,
                program.functions[method].name,
                format!("Slot {slot} {}", self.function_name(method)),
                None,
            );
        }
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.program.functions[id];
        self.row(0, function.name, format!("Function {}", self.function_name(id)), Some(function.result));
        if let Some((_, this)) = function.receiver {
            self.variable(1, "Receiver", this, function.name);
        }
        for &parameter in &function.parameters {
            self.variable(1, "Parameter", parameter, self.program.variables[parameter].name);
        }
        for &captured in &function.captures {
            self.variable(1, "Captures", captured, self.program.variables[captured].name);
        }
        self.statements(1, &function.body);
    }

    fn variable(&mut self, depth: usize, role: &str, id: VariableId, span: Span) {
        let variable = &self.program.variables[id];
        let shared = if variable.shared { " (shared)" } else { "" };
        self.row(depth, span, format!("{role} {}{shared}", self.variable_name(id)), Some(variable.ty));
    }

    fn statements(&mut self, depth: usize, statements: &[Stmt]) {
        for statement in statements {
            self.statement(depth, statement);
        }
    }

    fn statement(&mut self, depth: usize, statement: &Stmt) {
        let span = statement.span;
        let inner = depth + 1;
        match &statement.kind {
            StmtKind::Evaluate(value) => self.expression(depth, value),
            StmtKind::Declare(variable, initial) => {
                self.variable(depth, "Declare", *variable, span);
                self.expressions(inner, initial.as_slice());
            }
            StmtKind::Block(body) => {
                self.row(depth, span, "Block", None);
                self.statements(inner, body);
            }
            StmtKind::If { test, then, otherwise } => {
                self.row(depth, span, "If", None);
                self.expression(inner, test);
                self.statement(inner, then);
                if let Some(otherwise) = otherwise {
                    self.statement(inner, otherwise);
                }
            }
            StmtKind::Loop { test, body, step } => {
                self.row(depth, span, "Loop", None);
                self.expression(inner, test);
                self.statement(inner, body);
                if let Some(step) = step {
                    self.expression(inner, step);
                }
            }
            StmtKind::Break => self.row(depth, span, "Break", None),
            StmtKind::Continue => self.row(depth, span, "Continue", None),
            StmtKind::Return(value) => {
                self.row(depth, span, "Return", None);
                self.expressions(inner, value.as_slice());
            }
            StmtKind::Delete(reference) => {
                self.row(depth, span, "Delete", None);
                self.expression(inner, reference);
            }
        }
    }

    fn expressions(&mut self, depth: usize, expressions: &[Expr]) {
        for expression in expressions {
            self.expression(depth, expression);
        }
    }

    fn expression(&mut self, depth: usize, expr: &Expr) {
        self.row(depth, expr.span, self.title(expr), Some(expr.ty));
        if let ExprKind::Sequence(statements, _) = &expr.kind {
            self.statements(depth + 1, statements);
        }
        self.expressions(depth + 1, expr.operands());
    }

    fn title(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Invalid => "Invalid".into(),
            ExprKind::Int(value) => format!("Int {value}"),
            ExprKind::Float(value) if expr.ty == Type::F32 => format!("Float {:?}", *value as f32),
            ExprKind::Float(value) => format!("Float {value:?}"),
            ExprKind::Bool(value) => format!("Bool {value}"),
            ExprKind::Str(bytes) => format!("Str {:?}", String::from_utf8_lossy(bytes)),
            ExprKind::Null => "Null".into(),
            ExprKind::Function(id) => format!("Function {}", self.function_name(*id)),
            ExprKind::Variable(id) => format!("Variable {}", self.variable_name(*id)),
            ExprKind::Field(_, id) => format!("Field {}", self.field_name(*id)),
            ExprKind::Element(_) => "Element".into(),
            ExprKind::Deref(_) => "Deref".into(),
            ExprKind::Reference(id) => format!("Reference {}", self.variable_name(*id)),
            ExprKind::Assign(_) => "Assign".into(),
            ExprKind::AssignThrough(_) => "AssignThrough".into(),
            ExprKind::Unary(operator, _) => format!("Unary {operator:?}"),
            ExprKind::Binary(operator, _) => format!("Binary {:?}", operator.kind),
            ExprKind::ShortCircuit(operator, _) => format!("ShortCircuit {operator:?}"),
            ExprKind::Conditional(_) => "Conditional".into(),
            ExprKind::Convert(_) => "Convert".into(),
            ExprKind::Sequence(..) => "Sequence".into(),
            ExprKind::Call(Callee::Direct(id), _) => format!("Call {}", self.function_name(*id)),
            ExprKind::Call(Callee::Dispatched(slot), _) => format!("Call slot {slot}"),
            ExprKind::Call(Callee::Value, _) => "Call value".into(),
            ExprKind::Call(Callee::Library(builtin), _) => format!("Call library {builtin:?}"),
            ExprKind::New(id) => format!("New {}", self.record_name(*id)),
            ExprKind::NewArray(_) => "NewArray".into(),
            ExprKind::Array(_) => "Array".into(),
            ExprKind::Length(_) => "Length".into(),
        }
    }

    fn row(&mut self, depth: usize, span: Span, title: impl Into<String>, ty: Option<Type>) {
        let ty = ty.map(|ty| self.program.type_name(ty, self.source));
        self.rows.push(Row { depth, span, line: self.source.line(span), title: title.into(), ty });
    }

    fn variable_name(&self, id: VariableId) -> String {
        let variable = &self.program.variables[id];
        let unnamed = if matches!(variable.storage, Storage::Parameter(_)) { "this" } else { "temporary" };
        format!("{}#{}", self.name_or(variable.name, unnamed), id.index())
    }

    fn function_name(&self, id: FunctionId) -> String {
        let function = &self.program.functions[id];
        match function.receiver {
            Some((class, _)) => {
                format!("{}.{}", self.record_name(class), self.name_or(function.name, "(initialiser)"))
            }
            None => self.name_or(function.name, "(predeclared)"),
        }
    }

    fn record_name(&self, id: RecordId) -> String {
        shortened(self.source.slice(self.program.records[id].name))
    }

    fn field_name(&self, id: FieldId) -> String {
        let field = &self.program.fields[id];
        format!("{}.{}", self.record_name(field.owner), shortened(self.source.slice(field.name)))
    }

    /// The name at `span`, or `unnamed` for something that the compiler made.
    fn name_or(&self, span: Span, unnamed: &str) -> String {
        shortened(if span.range().is_empty() { unnamed } else { self.source.slice(span) })
    }
}
