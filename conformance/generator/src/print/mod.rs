//! Writes a program in one dialect's syntax.
//!
//! Statements and expressions are nearly alike everywhere, so `common` prints them. Each dialect has a
//! file that lists its features and rules, prints its declarations and spells what it spells its own way.

mod common;
mod decaf;
mod fdmj;
mod mini;
mod minic;
mod psu;
mod slp;

use polyc_harness::Language;

pub(crate) use self::common::{Printer, line_of_mistake};
use crate::feature::Feature;
use crate::model::{Binary, ExprId, RecordId, RoutineId, StmtId, Type, Unary, VariableId};
use crate::profile::Rule;

pub(crate) fn syntax(language: Language) -> Option<&'static dyn Syntax> {
    Some(match language {
        Language::Mini => &mini::Mini,
        Language::Minic => &minic::MiniC,
        Language::Fdmj => &fdmj::Fdmj,
        Language::Slp => &slp::Slp,
        Language::Decaf => &decaf::Decaf,
        Language::Psu => &psu::Psu,
        Language::Ir => return None,
    })
}

/// One dialect. Where a method has a default, it is what C or Java would write.
pub(crate) trait Syntax {
    /// Its features, apart from those that follow from its rules.
    fn features(&self) -> &'static [Feature];

    fn rules(&self) -> &'static [Rule];

    fn program(&self, printer: &Printer) -> String;

    fn type_name(&self, printer: &Printer, ty: Type) -> String;

    /// The statement that prints a value and a newline.
    fn print(&self, printer: &Printer, value: ExprId) -> String;

    /// What stands where a variable gets its first value. By default it was declared further up.
    fn declaration(&self, printer: &Printer, variable: VariableId, value: ExprId) -> String {
        format!("{};", printer.assignment(&variable.to_string(), value))
    }

    /// The declarations that open a nested block.
    fn block_head(&self, _printer: &Printer, _block: &[StmtId]) -> String {
        String::new()
    }

    /// A function, in a dialect that can define one among statements.
    fn definition(&self, _printer: &Printer, _routine: RoutineId) -> String {
        String::new()
    }

    fn comment(&self) -> &'static str {
        "//"
    }

    fn has_for(&self) -> bool {
        false
    }

    fn requires_else(&self, _printer: &Printer) -> bool {
        false
    }

    fn new_record(&self, record: RecordId) -> String {
        format!("new {record}()")
    }

    fn new_array(&self, printer: &Printer, element: Type, length: &str) -> String {
        format!("new {}[{length}]", printer.type_name(element))
    }

    /// The expression that reads an integer, in a dialect with [`Feature::Input`].
    fn read(&self) -> &'static str {
        "read()"
    }

    fn assignment_sign(&self, _printer: &Printer) -> &'static str {
        "="
    }

    fn length(&self, array: &str) -> String {
        format!("length({array})")
    }

    /// `digits` has a point and no exponent.
    fn float(&self, digits: String) -> String {
        digits
    }

    /// Spells an operator differently from C.
    fn unary(&self, _op: Unary) -> Option<&'static str> {
        None
    }

    /// Spells an operator differently from C.
    fn binary(&self, _printer: &Printer, _op: Binary) -> Option<&'static str> {
        None
    }
}
