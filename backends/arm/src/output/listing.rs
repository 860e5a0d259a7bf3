//! Writes the program as text for GNU as.

use polyc_backend::mangle;

use super::Code;
use super::data::{ALIGNMENT, Piece, read_only_data};
use crate::mir::Symbol;
use crate::program::Program;

pub(crate) fn listing(program: &Program, code: &[Code]) -> String {
    let (facts, module, debug) = (program.isa.facts(), program.module, program.debug());
    let mut text = facts.preamble.to_owned();
    if debug {
        text +=
            &format!("\t.file 1 {}\n\t.cfi_sections .debug_frame\n", quoted(module.source_name.as_bytes()));
    }
    text += "\t.text\n\t.balign 4\n";
    let (open, close) = if debug { ("\t.cfi_startproc\n", "\t.cfi_endproc\n") } else { ("", "") };
    for ((id, _), code) in module.functions().zip(code) {
        let name = program.name(Symbol::Function(id));
        let export = if id == module.entry { format!("\t.global {name}\n") } else { String::new() };
        text += &format!("\n{export}\t.type {name}, %function\n{name}:\n{open}{}{close}", code.text);
        text += &format!("\t.size {name}, . - {name}\n");
    }

    text += &format!("\n\t.section .rodata\n\t.balign {ALIGNMENT}\n");
    for piece in read_only_data(program, code) {
        text += &match piece {
            Piece::Align => format!("\t.balign {ALIGNMENT}\n"),
            Piece::Label(Symbol::Runtime(name)) => format!("\t.global {name}\n{name}:\n"),
            Piece::Label(symbol) => format!("{}:\n", program.name(symbol)),
            Piece::Bytes(bytes) => format!("\t.ascii {}\n", quoted(&bytes)),
            Piece::Word(word) => format!("\t.word {word}\n"),
            Piece::Distance(_, expression) => format!("\t.word {expression}\n"),
            Piece::Pointer(symbol) => format!("\t.{}byte {}\n", facts.pointer.bytes(), program.name(symbol)),
        };
    }

    if program.global_bytes > 0 {
        let all = program.name(Symbol::Globals);
        text += &format!(
            "\n\t.bss\n\t.balign {}\n{all}:\n\t.zero {}\n",
            facts.globals_alignment, program.global_bytes
        );
        for (id, _) in module.decls.globals() {
            text += &format!(
                "\t.set {}, {all} + {}\n",
                mangle::global(&module.decls, id),
                program.global_offsets[id]
            );
        }
    }
    text + "\n\t.section .note.GNU-stack, \"\", %progbits\n"
}

/// A string as the assembler reads it. Octal escapes, unlike hexadecimal ones, have a fixed length.
fn quoted(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'\n' => "\\n".into(),
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", bytes.iter().map(escape).collect::<String>())
}
