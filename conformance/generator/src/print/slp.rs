//! SLP, the straight-line subset of FDMJ2023.

use super::common::braced;
use super::fdmj::Fdmj;
use super::{Printer, Syntax};
use crate::feature::Feature;
use crate::model::{ExprId, Type};
use crate::profile::Rule;
use crate::variant::Variant;

pub(super) struct Slp;

impl Syntax for Slp {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Escapes]
    }

    fn rules(&self) -> &'static [Rule] {
        &[]
    }

    fn program(&self, printer: &Printer) -> String {
        braced("public int main()", &printer.body(&printer.program.main))
    }

    fn type_name(&self, printer: &Printer, ty: Type) -> String {
        Fdmj.type_name(printer, ty)
    }

    fn print(&self, printer: &Printer, value: ExprId) -> String {
        if printer.has(Variant::PutintNewline) {
            format!("putint({});", printer.expression(value))
        } else {
            Fdmj.print(printer, value)
        }
    }
}
