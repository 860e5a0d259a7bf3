//! The symbols for a module's own things.
//!
//! Each has a prefix with a dot, which no C function, register or runtime symbol has. So a program
//! may call its functions `malloc`, `r0` or `polyc_new`, and assemblers take every name unquoted.

use cranelift_entity::EntityRef;
use polyc_ir::{Decls, FuncId, GlobalId, Module, RecordId, StringId};

use crate::symbol;

/// A function's symbol. The entry function's is the one that the runtime calls.
pub fn function(module: &Module, function: FuncId) -> String {
    if function == module.entry {
        symbol::MAIN.to_owned()
    } else {
        format!("fn.{}", module.decls[function].name)
    }
}

/// A global variable's symbol.
pub fn global(decls: &Decls, global: GlobalId) -> String {
    format!("var.{}", decls[global].name)
}

/// The symbol of a record's method table.
pub fn method_table(decls: &Decls, record: RecordId) -> String {
    format!("methods.{}", decls[record].name)
}

/// A string constant's symbol.
pub fn string(string: StringId) -> String {
    format!("str.{}", string.index())
}
