//! Decaf 22.

use super::common::braced;
use super::{Printer, Syntax};
use crate::feature::Feature::{self, *};
use crate::model::{ExprId, Function, StmtId, Type};
use crate::profile::Rule::{self, *};

pub(super) struct Decaf;

impl Syntax for Decaf {
    fn features(&self) -> &'static [Feature] {
        &[Remainder, Bools, Floats, DoubleRemainder, Strings, AssignmentValues, Break, Globals, Input]
    }

    fn rules(&self) -> &'static [Rule] {
        &[FirstClassBools, EagerLogic, Doubles, TopLevelRoutines, Procedures, Control, ReadsAnywhere]
    }

    fn program(&self, printer: &Printer) -> String {
        let program = printer.program;
        let define = |head: &str, function: &Function, first: &str| {
            braced(head, &(self.block_head(printer, &function.body) + first + &printer.body(function)))
        };
        // `main` comes first, since a Decaf function may be used before its definition.
        let mut text = self.block_head(printer, &program.globals);
        let main = if printer.has(ExitStatus) { "int main()" } else { "void main()" };
        text += &define(main, &program.main, &printer.statements(&program.globals));
        for (routine, function) in printer.top_functions() {
            text += &define(
                &format!("{} {}", printer.result_type(routine), printer.heading(routine, function)),
                function,
                "",
            );
        }
        text
    }

    fn type_name(&self, _: &Printer, ty: Type) -> String {
        match ty {
            Type::Void => "void",
            Type::Bool => "bool",
            Type::Float => "double",
            Type::Str => "string",
            _ => "int",
        }
        .into()
    }

    fn print(&self, printer: &Printer, value: ExprId) -> String {
        format!(r#"Print({}, "\n");"#, printer.expression(value))
    }

    fn block_head(&self, printer: &Printer, block: &[StmtId]) -> String {
        printer.declarations(printer.declared_in(block))
    }

    fn read(&self) -> &'static str {
        "ReadInteger()"
    }

    fn has_for(&self) -> bool {
        true
    }
}
