//! FDMJ2023.

use super::common::braced;
use super::{Printer, Syntax};
use crate::feature::Feature::{self, *};
use crate::model::{ExprId, Type};
use crate::profile::Rule::{self, *};

pub(super) struct Fdmj;

impl Syntax for Fdmj {
    fn features(&self) -> &'static [Feature] {
        &[Escapes, Break, Continue, Records, Inheritance, Arrays, Input, OutOfMemory]
    }

    fn rules(&self) -> &'static [Rule] {
        &[
            IntsAsBools,
            Classes,
            DynamicDispatch,
            FlexibleArrays,
            Lengths,
            ExitStatus,
            Control,
            ReadsAnywhere,
            CheckedInput,
        ]
    }

    fn program(&self, printer: &Printer) -> String {
        let main = &printer.program.main;
        let main = braced(
            "public int main()",
            &(printer.declarations(main.locals.iter().copied()) + &printer.body(main)),
        );
        // Children come before their parents, which FDMJ allows.
        main + &printer
            .program
            .records
            .keys()
            .rev()
            .map(|class| printer.class("public class", class))
            .collect::<String>()
    }

    fn type_name(&self, _: &Printer, ty: Type) -> String {
        match ty {
            Type::Record(class) => format!("class {class}"),
            Type::Array(_) => "int[]".into(),
            _ => "int".into(),
        }
    }

    fn print(&self, printer: &Printer, value: ExprId) -> String {
        let text = printer.expression(value);
        match printer.program[value].ty {
            Type::Array(_) => format!("putarray(length({text}), {text});"),
            _ => format!("putint({text}); putch(10);"),
        }
    }

    fn read(&self) -> &'static str {
        "getint()"
    }
}
