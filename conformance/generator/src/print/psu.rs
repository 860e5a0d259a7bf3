//! PSU MINI. Its functions are the methods of the main class.

use super::common::braced;
use super::{Printer, Syntax};
use crate::feature::Feature::{self, *};
use crate::model::{ExprId, Type};
use crate::profile::Rule::{self, *};

pub(super) struct Psu;

impl Syntax for Psu {
    fn features(&self) -> &'static [Feature] {
        &[Bools, Floats, Records, Inheritance, Arrays]
    }

    fn rules(&self) -> &'static [Rule] {
        &[
            FirstClassBools,
            Widening,
            Classes,
            FieldHiding,
            Identity,
            MixedArrays,
            Lengths,
            PathsOnly,
            TopLevelRoutines,
            Procedures,
            Control,
        ]
    }

    fn program(&self, printer: &Printer) -> String {
        let main = &printer.program.main;
        let body = printer.declarations(main.locals.iter().copied()) + &printer.body(main);
        let mut methods = braced("public static void main(String[] arguments)", &body);
        methods.extend(printer.top_functions().map(|(routine, function)| printer.method(routine, function)));
        let classes: String =
            printer.program.records.keys().map(|class| printer.class("class", class)).collect();
        braced("class Main", &methods) + &classes
    }

    fn type_name(&self, printer: &Printer, ty: Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Bool => "boolean".into(),
            Type::Float => "float".into(),
            Type::Record(class) => class.to_string(),
            Type::Array(element) => printer.type_name(*element) + "[]",
            _ => "int".into(),
        }
    }

    fn print(&self, printer: &Printer, value: ExprId) -> String {
        format!("System.out.println({});", printer.expression(value))
    }

    fn length(&self, array: &str) -> String {
        format!("{array}.length()")
    }

    fn float(&self, digits: String) -> String {
        digits + "f"
    }
}
