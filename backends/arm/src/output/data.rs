//! A program's read-only data, described once for the object file and the listing.

use polyc_backend::symbol;

use super::Code;
use super::assembler::label_name;
use crate::mir::Symbol;
use crate::program::Program;

/// Every item starts at a multiple of this.
pub(super) const ALIGNMENT: usize = 8;

pub(super) enum Piece {
    Align,
    /// Defines a symbol here; a [`Symbol::Runtime`] is one that the runtime refers to.
    Label(Symbol),
    Bytes(Vec<u8>),
    Word(i32),
    /// A word, and the expression with which an assembler would compute it.
    Distance(i32, String),
    Pointer(Symbol),
}

pub(super) fn read_only_data(program: &Program, code: &[Code]) -> Vec<Piece> {
    let (module, mut pieces) = (program.module, Vec::new());
    let name = [module.source_name.as_bytes(), b"\0"].concat();
    pieces.extend([Piece::Label(Symbol::Runtime(symbol::SOURCE_NAME)), Piece::Bytes(name)]);
    for (id, bytes) in module.decls.strings() {
        let length = Piece::Word(bytes.len() as i32);
        pieces.extend([Piece::Align, length, Piece::Label(Symbol::String(id)), Piece::Bytes(bytes.clone())]);
    }
    for (id, record) in module.decls.records().filter(|(_, record)| !record.methods.is_empty()) {
        pieces.extend([Piece::Align, Piece::Label(Symbol::Methods(id))]);
        pieces.extend(record.methods.iter().map(|&method| Piece::Pointer(Symbol::Function(method))));
    }
    pieces.extend(fault_table(program, code));
    pieces
}

/// The accesses that serve as null checks, each as a distance from the entry function and a line.
fn fault_table(program: &Program, code: &[Code]) -> Vec<Piece> {
    let count = code.iter().map(|code| code.null_checks.len() as i32).sum();
    let mut pieces =
        vec![Piece::Align, Piece::Label(Symbol::Runtime(symbol::FAULT_TABLE)), Piece::Word(count)];
    let functions = || program.module.functions().map(|(id, _)| id).zip(code);
    let before_entry = functions().take_while(|&(id, _)| id != program.module.entry);
    let mut start = -before_entry.map(|(_, code)| code.bytes.len() as i32).sum::<i32>();
    for (id, code) in functions() {
        for &(offset, label, line) in &code.null_checks {
            let expression = if code.text.is_empty() {
                String::new()
            } else {
                format!("{} - {}", label_name(id, label), symbol::MAIN)
            };
            pieces.extend([Piece::Distance(start + offset as i32, expression), Piece::Word(line as i32)]);
        }
        start += code.bytes.len() as i32;
    }
    pieces
}
