//! The buffer that one function is encoded into: its bytes, the text of the same instructions, its labels,
//! and the places that are patched later.

use std::fmt::{self, Arguments, Display, Write};

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use object::elf::RelocationType;
use polyc_ir::{FuncId, Module};

use crate::mir::{Frame, FrameState, Symbol};

/// Every instruction of both targets has this size.
pub(crate) const INSTRUCTION_BYTES: u32 = 4;

/// How to encode.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// Keep each instruction's text as well as its bits.
    pub(crate) text: bool,
    /// Call through a register, since the program is larger than a direct call can cross.
    pub(crate) far_calls: bool,
}

/// A place in a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Label(u32);
entity_impl!(Label);

impl Label {
    /// Its name in a listing.
    pub(crate) fn name(self, function: FuncId) -> impl Display {
        fmt::from_fn(move |out| write!(out, ".L{}_{}", function.index(), self.index()))
    }
}

/// One compiled function. Offsets count from its start.
#[derive(Default)]
pub(crate) struct Code {
    pub(crate) bytes: Vec<u8>,
    /// Empty unless the style asks for it.
    pub(crate) text: String,
    pub(crate) has_vectors: bool,
    pub(crate) relocations: Vec<Relocation>,
    pub(crate) null_checks: Vec<NullCheck>,
    /// The offsets at which the source line changes, and the new lines.
    pub(crate) line_changes: Vec<(u32, u32)>,
    /// For a debugger: the frame, and the offsets at which it comes or goes.
    pub(crate) frame: Option<Frame>,
    pub(crate) frame_changes: Vec<(u32, FrameState)>,
}

/// An instruction that the linker completes with a symbol's address.
pub(crate) struct Relocation {
    pub(crate) offset: u32,
    pub(crate) kind: RelocationType,
    pub(crate) symbol: Symbol,
}

/// An access that serves as a null check.
pub(crate) struct NullCheck {
    pub(crate) offset: u32,
    pub(crate) label: Label,
    pub(crate) line: u32,
}

/// A branch that waits for its distance: a *fix-up*.
struct Fixup {
    offset: u32,
    target: Label,
}

pub(crate) struct Buffer<'m> {
    module: &'m Module,
    function: FuncId,
    style: Style,
    pub(crate) code: Code,
    /// The offset of each label that has been placed.
    labels: PrimaryMap<Label, Option<u32>>,
    fixups: Vec<Fixup>,
}

impl<'m> Buffer<'m> {
    pub(crate) fn new(module: &'m Module, function: FuncId, style: Style) -> Self {
        Buffer {
            module,
            function,
            style,
            code: Code::default(),
            labels: PrimaryMap::new(),
            fixups: Vec::new(),
        }
    }

    /// Where the next instruction will go.
    pub(crate) fn offset(&self) -> u32 {
        self.code.bytes.len() as u32
    }

    pub(crate) fn style(&self) -> Style {
        self.style
    }

    /// Adds an instruction, as bits and as text.
    pub(crate) fn instruction(&mut self, bits: u32, mnemonic: impl Display, operands: Arguments) {
        self.code.bytes.extend(bits.to_le_bytes());
        if operands.as_str() == Some("") {
            self.text(format_args!("\t{mnemonic}"));
        } else {
            self.text(format_args!("\t{mnemonic}\t{operands}"));
        }
    }

    /// Adds a line to the listing, if there is one.
    pub(crate) fn text(&mut self, line: Arguments) {
        if self.style.text {
            writeln!(self.code.text, "{line}").expect("a string can always be written to");
        }
    }

    /// Has the linker complete the next instruction, and gives the symbol's name.
    pub(crate) fn relocate(&mut self, kind: RelocationType, symbol: Symbol) -> impl Display + use<'m> {
        self.code.relocations.push(Relocation { offset: self.offset(), kind, symbol });
        symbol.name(self.module)
    }

    pub(crate) fn new_label(&mut self) -> Label {
        self.labels.push(None)
    }

    /// Makes a label stand for the next instruction.
    pub(crate) fn place(&mut self, label: Label) {
        self.labels[label] = Some(self.offset());
        self.text(format_args!("{}:", label.name(self.function)));
    }

    /// Notes that the next instruction branches to a label, and gives the label's name.
    pub(crate) fn refer_to(&mut self, target: Label) -> impl Display + use<> {
        self.fixups.push(Fixup { offset: self.offset(), target });
        target.name(self.function)
    }

    /// Fills in each branch's distance with `patch`, or gives the offsets of the branches that it refuses.
    pub(crate) fn finish(mut self, patch: impl Fn(u32, i64) -> Option<u32>) -> Result<Code, Vec<u32>> {
        let mut out_of_reach = Vec::new();
        let (instructions, _) = self.code.bytes.as_chunks_mut();
        for Fixup { offset, target } in self.fixups {
            let branch = &mut instructions[(offset / INSTRUCTION_BYTES) as usize];
            let destination = self.labels[target].expect("a label that is used has been placed");
            let distance = i64::from(destination) - i64::from(offset);
            match patch(u32::from_le_bytes(*branch), distance) {
                Some(patched) => *branch = patched.to_le_bytes(),
                None => out_of_reach.push(offset),
            }
        }
        if out_of_reach.is_empty() { Ok(self.code) } else { Err(out_of_reach) }
    }
}
