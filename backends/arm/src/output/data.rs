//! A program's read-only data, described once for the object file and the listing.

use polyc_backend::symbol;
use polyc_ir::FuncId;

use crate::buffer::{Code, Label};
use crate::mir::Symbol;
use crate::program::Program;

/// Every item starts at a multiple of this.
pub(super) const ALIGNMENT: usize = 8;

pub(super) enum Piece {
    Align,
    /// Defines a symbol here; a [`Symbol::Runtime`] is one that the runtime refers to.
    Define(Symbol),
    Bytes(Vec<u8>),
    Word(i32),
    /// A word that holds the distance from the entry function to a label.
    Distance {
        bytes: i32,
        function: FuncId,
        label: Label,
    },
    Pointer(Symbol),
}

pub(super) fn read_only_data(program: &Program, code: &[Code]) -> Vec<Piece> {
    let module = program.module;
    let source_name = [module.source_name.as_bytes(), b"\0"].concat();
    let mut pieces = vec![Piece::Define(Symbol::Runtime(symbol::SOURCE_NAME)), Piece::Bytes(source_name)];
    for (id, bytes) in module.decls.strings() {
        // A string's length lies just before it.
        let length = Piece::Word(bytes.len() as i32);
        pieces.extend([Piece::Align, length, Piece::Define(Symbol::String(id)), Piece::Bytes(bytes.clone())]);
    }
    for (id, record) in module.decls.records() {
        if !record.methods.is_empty() {
            pieces.extend([Piece::Align, Piece::Define(Symbol::Methods(id))]);
            pieces.extend(record.methods.iter().map(|&method| Piece::Pointer(Symbol::Function(method))));
        }
    }
    pieces.extend(fault_table(program, code));
    pieces
}

/// The accesses that serve as null checks, each as a distance from the entry function and a line.
fn fault_table(program: &Program, code: &[Code]) -> Vec<Piece> {
    let count = code.iter().map(|code| code.null_checks.len() as i32).sum();
    let mut pieces =
        vec![Piece::Align, Piece::Define(Symbol::Runtime(symbol::FAULT_TABLE)), Piece::Word(count)];

    let entry = place(program, code).find(|placed| placed.id == program.module.entry);
    let entry_start = entry.expect("the entry is one of the functions").start;
    for Placed { id, start, code } in place(program, code) {
        for check in &code.null_checks {
            let bytes = (start + check.offset) as i32 - entry_start as i32;
            pieces.push(Piece::Distance { bytes, function: id, label: check.label });
            pieces.push(Piece::Word(check.line as i32));
        }
    }
    pieces
}

/// A function's code, and its offset in the text section.
pub(super) struct Placed<'c> {
    pub(super) id: FuncId,
    pub(super) start: u32,
    pub(super) code: &'c Code,
}

/// The functions lie end to end, in the module's order.
pub(super) fn place<'c>(program: &Program, code: &'c [Code]) -> impl Iterator<Item = Placed<'c>> {
    let mut end = 0;
    program.module.functions().zip(code).map(move |((id, _), code)| {
        let start = end;
        end += code.bytes.len() as u32;
        Placed { id, start, code }
    })
}
