//! CSC 431 Mini.

use super::common::braced;
use super::{Printer, Syntax};
use crate::feature::Feature::{self, *};
use crate::model::{ExprId, Function, RecordId, Type};

pub(super) struct Mini;

impl Syntax for Mini {
    fn features(&self) -> &'static [Feature] {
        &[WideInts, Bools, Structs, Identity, Globals, Functions, Procedures, ExitStatus, Control]
    }

    fn program(&self, printer: &Printer) -> String {
        let program = printer.program;
        let define = |head: &str, function: &Function, first: &str| {
            braced(
                head,
                &(printer.declarations(function.locals.iter().copied()) + first + &printer.body(function)),
            )
        };
        let mut text = String::new();
        for record in program.records.keys() {
            text.extend([braced(&format!("struct {record}"), &printer.fields(record)).trim_end(), ";\n"]);
        }
        text += &printer.declarations(printer.declared_in(&program.globals));
        for (routine, function) in printer.top_functions() {
            text += &define(
                &format!("fun {} {}", printer.heading(routine, function), printer.result_type(routine)),
                function,
                "",
            );
        }
        text + &define("fun main() int", &program.main, &printer.statements(&program.globals))
    }

    fn type_name(&self, _: &Printer, ty: Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Bool => "bool".into(),
            Type::Record(record) => format!("struct {record}"),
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
}
