//! CSC 431 Mini.

use super::common::braced;
use super::{Printer, Syntax};
use crate::feature::Feature::{self, *};
use crate::model::{ExprId, Function, RecordId, Type};
use crate::profile::Rule::{self, *};
use crate::variant::Variant;

pub(super) struct Mini;

impl Syntax for Mini {
    fn features(&self) -> &'static [Feature] {
        &[WideLiterals, Bools, Globals, Records, Delete, Input]
    }

    fn rules(&self) -> &'static [Rule] {
        &[
            WideInts,
            NullLiteral,
            Identity,
            AssignsToPaths,
            TopLevelRoutines,
            Procedures,
            ExitStatus,
            Control,
            CheckedInput,
        ]
    }

    fn program(&self, printer: &Printer) -> String {
        let program = printer.program;
        let define = |head: &str, function: &Function, first: &str| {
            braced(
                head,
                &(printer.declarations(function.locals.iter().copied()) + first + &printer.body(function)),
            )
        };
        let mut structs = Vec::new();
        for record in program.records.keys() {
            structs.push(
                braced(&format!("struct {record}"), &printer.fields(record)).trim_end().to_owned() + ";\n",
            );
        }
        let mut functions = Vec::new();
        for (routine, function) in printer.top_functions() {
            let head = format!("fun {} {}", printer.heading(routine, function), printer.result_type(routine));
            functions.push(define(&head, function, ""));
        }
        functions.push(define("fun main() int", &program.main, &printer.statements(&program.globals)));
        if printer.has(Variant::FileScope) {
            structs.reverse();
            functions.reverse();
        }
        structs.concat() + &printer.declarations(printer.declared_in(&program.globals)) + &functions.concat()
    }

    fn type_name(&self, _: &Printer, ty: Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Bool => "bool".into(),
            Type::Record(record) => format!("struct {record}"),
            Type::Array(_) => "int_array".into(),
            _ => "int".into(),
        }
    }

    fn print(&self, printer: &Printer, value: ExprId) -> String {
        format!("print {} endl;", printer.expression(value))
    }

    fn comment(&self) -> &'static str {
        "#"
    }

    fn new_record(&self, record: RecordId) -> String {
        format!("new {record}")
    }

    fn new_array(&self, _: &Printer, _: Type, length: &str) -> String {
        format!("new int_array[{length}]")
    }

    fn read(&self) -> &'static str {
        "read"
    }
}
