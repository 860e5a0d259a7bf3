//! Prints IR text. Values are numbered afresh, in order, so that equal code prints equally.

use cranelift_entity::SecondaryMap;

use super::VERSION;
use super::names::{BINARY, CONDS, PLAIN_TYPES, UNARY, spelling};
use crate::{
    Block, Body, Callee, Const, Decls, Edge, FuncId, Module, Op, Place, Record, Terminator, Type, Value,
};

/// The text of a module.
pub fn print(module: &Module) -> String {
    let decls = &module.decls;
    let mut lines = vec![
        format!("version {VERSION}"),
        format!("source {}", quoted(module.source_name.as_bytes())),
        format!("entry @{}", decls[module.entry].name),
    ];
    lines.extend(decls.records().map(|(_, data)| record(decls, data)));
    lines.extend(
        decls.globals().map(|(_, global)| format!("global ${}: {}", global.name, ty(decls, global.ty))),
    );
    for (function, body) in module.functions() {
        let printer = Printer::new(decls, body);
        lines.push(format!("\n{} {{", printer.heading(function)));
        lines.extend(body.blocks().flat_map(|block| printer.block(block)));
        lines.push("}".into());
    }
    lines.join("\n") + "\n"
}

/// One instruction, for an error message. The body need not be valid.
pub(crate) fn describe(decls: &Decls, body: &Body, inst: Value) -> String {
    Printer::new(decls, body).inst(inst)
}

fn record(decls: &Decls, record: &Record) -> String {
    let mut text = format!("record %{}", record.name);
    if let Some(parent) = record.parent {
        text += &format!(" extends %{}", decls[parent].name);
    }
    let fields =
        list(&record.fields, |field| format!("{}: {}", decls[field].name, ty(decls, decls[field].ty)));
    text += &format!(" ({fields})");
    if !record.methods.is_empty() {
        text += &format!(" methods ({})", list(&record.methods, |method| format!("@{}", decls[method].name)));
    }
    text
}

fn ty(decls: &Decls, of: Type) -> String {
    match of {
        Type::Record(record) => format!("%{}", decls[record].name),
        Type::Array(array) if decls.variety(array) != 0 => {
            format!("[{}, {}]", ty(decls, decls[array]), decls.variety(array))
        }
        Type::Array(element) => format!("[{}]", ty(decls, decls[element])),
        Type::Func(signature) => {
            let signature = &decls[signature];
            format!(
                "({}) -> {}",
                list(&signature.params, |param| ty(decls, param)),
                ty(decls, signature.result)
            )
        }
        plain => spelling(PLAIN_TYPES, plain).into(),
    }
}

fn list<T: Copy>(items: &[T], show: impl Fn(T) -> String) -> String {
    items.iter().map(|&item| show(item)).collect::<Vec<_>>().join(", ")
}

fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii())
}

fn located(text: String, line: u32) -> String {
    if line == 0 { format!("    {text}") } else { format!("    {text:<47} at {line}") }
}

/// Prints the parts of one function.
pub(super) struct Printer<'a> {
    decls: &'a Decls,
    body: &'a Body,
    numbers: SecondaryMap<Value, Option<usize>>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(decls: &'a Decls, body: &'a Body) -> Self {
        let mut numbers = SecondaryMap::new();
        let defined = body.blocks.values().flat_map(|block| block.params.iter().chain(&block.insts));
        for (number, &value) in defined.filter(|&&value| body[value].ty != Type::Void).enumerate() {
            numbers[value] = Some(number);
        }
        Printer { decls, body, numbers }
    }

    pub(super) fn heading(&self, function: FuncId) -> String {
        let params = list(self.body.params(), |param| self.definition(param));
        let result = ty(self.decls, self.decls.signature(function).result);
        format!("fun @{}({params}) -> {result}", self.decls[function].name)
    }

    /// The block's label, instructions and terminator, a line each.
    pub(super) fn block(&self, block: Block) -> Vec<String> {
        let data = &self.body[block];
        let mut label = if data.cold { format!("cold {block}") } else { block.to_string() };
        if block != Block::ENTRY && !data.params.is_empty() {
            label += &format!("({})", list(&data.params, |param| self.definition(param)));
        }
        let mut lines = vec![label + ":"];
        lines.extend(data.insts.iter().map(|&inst| located(self.inst(inst), self.body[inst].line)));
        lines.push(located(self.terminator(&data.terminator), data.line));
        lines
    }

    fn definition(&self, value: Value) -> String {
        format!("{}: {}", self.value(value), ty(self.decls, self.body[value].ty))
    }

    fn inst(&self, inst: Value) -> String {
        let op = self.op(&self.body[inst].op);
        if self.body[inst].ty == Type::Void { op } else { format!("{} = {op}", self.definition(inst)) }
    }

    fn op(&self, op: &Op) -> String {
        let simple = |word: &str, operands: &[Value]| format!("{word} {}", self.values(operands));
        match *op {
            Op::Param => "parameter".into(),
            Op::Const(_) => "constant".into(),
            Op::Unary(op, a) => simple(spelling(UNARY, op), &[a]),
            Op::Binary(op, a, b) => simple(spelling(BINARY, op), &[a, b]),
            Op::Compare(cond, a, b) => simple(spelling(CONDS, cond), &[a, b]),
            Op::Select(cond, a, b) => simple("select", &[cond, a, b]),
            Op::Load(place) => format!("load {}", self.place(place)),
            Op::Store(place, value) => format!("store {}, {}", self.place(place), self.value(value)),
            Op::Length(array) => simple("length", &[array]),
            Op::New => "new".into(),
            Op::Local => "local".into(),
            Op::NewArray(length) => simple("new_array", &[length]),
            Op::Delete(reference) => simple("delete", &[reference]),
            Op::Call(callee, ref args) => format!("{}({})", self.callee(callee), self.values(args)),
            Op::Check { cond, trap, required } => {
                format!(
                    "{} {}, {}",
                    if required { "require" } else { "check" },
                    self.value(cond),
                    trap.name()
                )
            }
        }
    }

    fn callee(&self, callee: Callee) -> String {
        match callee {
            Callee::Direct(function) => format!("call @{}", self.decls[function].name),
            Callee::Indirect(function) => format!("call_indirect {}", self.value(function)),
            Callee::Method(slot) => format!("call_method {slot}"),
            Callee::Builtin(builtin) => format!("call {}", builtin.info().name),
        }
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Global(global) => format!("${}", self.decls[global].name),
            Place::Field(record, field) => {
                let field = &self.decls[field];
                format!("{}->%{}::{}", self.value(record), self.decls[field.owner].name, field.name)
            }
            Place::Element(array, index) => format!("{}[{}]", self.value(array), self.value(index)),
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        match terminator {
            Terminator::Jump(edge) => format!("jump {}", self.edge(edge)),
            Terminator::Branch(cond, [then, otherwise]) => {
                format!("branch {}, {}, {}", self.value(*cond), self.edge(then), self.edge(otherwise))
            }
            Terminator::Return(Some(value)) => format!("return {}", self.value(*value)),
            Terminator::Return(None) => "return".into(),
            Terminator::Unreachable => "unreachable".into(),
        }
    }

    fn edge(&self, edge: &Edge) -> String {
        let Edge { target, args } = edge;
        if args.is_empty() { target.to_string() } else { format!("{target}({})", self.values(args)) }
    }

    fn values(&self, values: &[Value]) -> String {
        list(values, |value| self.value(value))
    }

    fn value(&self, value: Value) -> String {
        let of = self.body[value].ty;
        match (self.body.as_const(value), of) {
            (None, _) => self.numbers[value].map_or("v?".into(), |number| format!("v{number}")),
            (Some(Const::Int(int)), Type::Bool) => (int != 0).to_string(),
            (Some(Const::Int(int)), Type::I32) => int.to_string(),
            (Some(Const::Int(int)), _) => format!("{int}{}", ty(self.decls, of)),
            (Some(Const::F32(bits)), _) => format!("{:?}f32", f32::from_bits(bits)),
            (Some(Const::F64(bits)), _) => format!("{:?}f64", f64::from_bits(bits)),
            (Some(Const::Null), _) => format!("null({})", ty(self.decls, of)),
            (Some(Const::Str(string)), _) => quoted(&self.decls[string]),
            (Some(Const::Func(function)), _) => format!("@{}", self.decls[function].name),
        }
    }
}
