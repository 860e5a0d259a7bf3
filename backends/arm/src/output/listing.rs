//! Writes the program as text for GNU as.

use std::fmt::{self, Display, Formatter};

use polyc_backend::{mangle, symbol};
use polyc_ir::FuncId;

use super::data::{ALIGNMENT, Piece, read_only_data};
use crate::buffer::{Code, INSTRUCTION_BYTES};
use crate::mir::Symbol;
use crate::program::Program;

pub(crate) fn listing(program: &Program, code: &[Code]) -> String {
    fmt::from_fn(|out| write_program(out, program, code)).to_string()
}

fn write_program(out: &mut Formatter, program: &Program, code: &[Code]) -> fmt::Result {
    out.write_str(program.target.format.preamble)?;
    if code.iter().any(|code| code.has_vectors) {
        out.write_str(program.target.format.vector_preamble)?;
    }
    if program.is_for_debugger() {
        writeln!(out, "\t.file 1 {}", quoted(program.module.source_name.as_bytes()))?;
        writeln!(out, "\t.cfi_sections .debug_frame")?;
    }

    writeln!(out, "\t.text\n\t.balign {INSTRUCTION_BYTES}")?;
    for ((id, _), code) in program.module.functions().zip(code) {
        write_function(out, program, id, code)?;
    }

    writeln!(out, "\n\t.section .rodata\n\t.balign {ALIGNMENT}")?;
    for piece in read_only_data(program, code) {
        write_piece(out, program, piece)?;
    }

    if program.globals.bytes > 0 {
        write_globals(out, program)?;
    }
    // This tells the linker that the stack need not be executable.
    writeln!(out, "\n\t.section .note.GNU-stack, \"\", %progbits")
}

fn write_function(out: &mut Formatter, program: &Program, id: FuncId, code: &Code) -> fmt::Result {
    let name = program.name(Symbol::Function(id));
    writeln!(out)?;
    if id == program.module.entry {
        writeln!(out, "\t.global {name}")?;
    }
    writeln!(out, "\t.type {name}, %function\n{name}:")?;
    if program.is_for_debugger() {
        writeln!(out, "\t.cfi_startproc\n{}\t.cfi_endproc", code.text)?;
    } else {
        out.write_str(&code.text)?;
    }
    writeln!(out, "\t.size {name}, . - {name}")
}

fn write_piece(out: &mut Formatter, program: &Program, piece: Piece) -> fmt::Result {
    match piece {
        Piece::Align => writeln!(out, "\t.balign {ALIGNMENT}"),
        Piece::Define(Symbol::Runtime(name)) => writeln!(out, "\t.global {name}\n{name}:"),
        Piece::Define(symbol) => writeln!(out, "{}:", program.name(symbol)),
        Piece::Bytes(bytes) => writeln!(out, "\t.ascii {}", quoted(&bytes)),
        Piece::Word(word) => writeln!(out, "\t.word {word}"),
        Piece::Distance { function, label, .. } => {
            writeln!(out, "\t.word {} - {}", label.name(function), symbol::MAIN)
        }
        Piece::Pointer(symbol) => {
            writeln!(out, "\t.{}byte {}", program.target.pointer.bytes(), program.name(symbol))
        }
    }
}

/// The code uses only the block's symbol. Each variable gets one too, for a reader or a debugger.
fn write_globals(out: &mut Formatter, program: &Program) -> fmt::Result {
    let decls = &program.module.decls;
    let block = program.name(Symbol::Globals);
    writeln!(out, "\n\t.bss\n\t.balign {}", program.target.format.globals_alignment)?;
    writeln!(out, "{block}:\n\t.zero {}", program.globals.bytes)?;
    for (id, _) in decls.globals() {
        writeln!(out, "\t.set {}, {block} + {}", mangle::global(decls, id), program.globals.offsets[id])?;
    }
    Ok(())
}

/// A string as the assembler reads it. Octal escapes, unlike hexadecimal ones, have a fixed length.
fn quoted(bytes: &[u8]) -> impl Display {
    fmt::from_fn(move |out| {
        out.write_str("\"")?;
        for &byte in bytes {
            match byte {
                b'\n' => out.write_str("\\n")?,
                b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).fmt(out)?,
                _ => write!(out, "\\{byte:03o}")?,
            }
        }
        out.write_str("\"")
    })
}
