//! SLP, the straight-line subset of FDMJ2023.

use super::common::braced;
use super::fdmj::Fdmj;
use super::{Printer, Syntax};
use crate::feature::Feature;
use crate::model::{ExprId, Type};

pub(super) struct Slp;

impl Syntax for Slp {
    fn features(&self) -> &'static [Feature] {
        &[Feature::Escapes]
    }

    fn program(&self, printer: &Printer) -> String {
        braced("public int main()", &printer.body(&printer.program.main))
    }

    fn type_name(&self, printer: &Printer, ty: Type) -> String {
        Fdmj.type_name(printer, ty)
    }

    fn print(&self, printer: &Printer, value: ExprId) -> String {
        Fdmj.print(printer, value)
    }
}
