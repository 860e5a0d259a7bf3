//! The buffer that one function is encoded into: bytes, labels, and the text of the same instructions.

use std::fmt::{self, Arguments, Display, Write};

use cranelift_entity::EntityRef;
use object::elf::RelocationType;
use polyc_ir::FuncId;

use crate::mir::Symbol;
use crate::program::Program;

/// How to encode.
#[derive(Clone, Copy, Default)]
pub(crate) struct Style {
    /// Keep each instruction's text as well as its bits.
    pub(crate) text: bool,
    /// Call through a register, since the program is larger than a direct call can cross.
    pub(crate) far_calls: bool,
}

/// A place in a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Label(pub(super) usize);

/// One compiled function. Offsets count from its start.
#[derive(Default)]
pub(crate) struct Code {
    pub(crate) bytes: Vec<u8>,
    pub(crate) text: String,
    /// Where the linker puts an address, by which ELF relocation, and of what.
    pub(super) relocations: Vec<(u32, RelocationType, Symbol)>,
    /// The accesses that serve as null checks: offset, label and source line.
    pub(super) null_checks: Vec<(u32, Label, u32)>,
    /// Where the source line changes.
    pub(super) lines: Vec<(u32, u32)>,
    /// Where the frame comes or goes.
    pub(super) framing: Vec<(u32, bool)>,
    /// The frame's size, and each saved register's DWARF number and offset from the frame's top.
    pub(super) frame_bytes: i32,
    pub(super) saves: Vec<(u16, i32)>,
}

pub(crate) struct Assembler<'p> {
    program: &'p Program<'p>,
    function: FuncId,
    style: Style,
    pub(super) code: Code,
    /// The offset of each label that has been placed.
    labels: Vec<u32>,
    /// The offset and target of each branch.
    branches: Vec<(u32, Label)>,
}

/// A label's name in a listing.
pub(super) fn label_name(function: FuncId, label: Label) -> impl Display {
    fmt::from_fn(move |out| write!(out, ".L{}_{}", function.index(), label.0))
}

impl<'p> Assembler<'p> {
    /// Starts a function whose first `labels` labels are spoken for.
    pub(crate) fn new(program: &'p Program<'p>, function: FuncId, style: Style, labels: usize) -> Self {
        Assembler {
            program,
            function,
            style,
            code: Code::default(),
            labels: vec![0; labels],
            branches: Vec::new(),
        }
    }

    pub(crate) fn instruction(&mut self, bits: u32, mnemonic: Arguments, operands: Arguments) {
        self.code.bytes.extend(bits.to_le_bytes());
        let gap = if operands.as_str() == Some("") { "" } else { "\t" };
        self.text(format_args!("\t{mnemonic}{gap}{operands}"));
    }

    /// Adds a line to the listing, if there is one.
    pub(super) fn text(&mut self, line: Arguments) {
        if self.style.text {
            writeln!(self.code.text, "{line}").expect("a string can always be written to");
        }
    }

    pub(crate) fn far_calls(&self) -> bool {
        self.style.far_calls
    }

    pub(crate) fn name(&self, symbol: Symbol) -> impl Display + use<'p> {
        self.program.name(symbol)
    }

    /// Has the linker complete the next instruction.
    pub(crate) fn relocate(&mut self, kind: RelocationType, symbol: Symbol) {
        self.code.relocations.push((self.offset(), kind, symbol));
    }

    /// Notes that the next instruction branches to a label, and gives the label's name.
    pub(crate) fn refer_to(&mut self, label: Label) -> impl Display + use<> {
        self.branches.push((self.offset(), label));
        label_name(self.function, label)
    }

    pub(super) fn offset(&self) -> u32 {
        self.code.bytes.len() as u32
    }

    pub(crate) fn new_label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() - 1)
    }

    pub(crate) fn place(&mut self, label: Label) {
        self.labels[label.0] = self.offset();
        self.text(format_args!("{}:", label_name(self.function, label)));
    }

    /// Fills in the branches' distances, or gives the offsets of those that do not reach.
    pub(crate) fn finish(mut self) -> Result<Code, Vec<u32>> {
        let mut too_far = Vec::new();
        let (words, _) = self.code.bytes.as_chunks_mut();
        for (offset, label) in self.branches {
            let word = &mut words[offset as usize / 4];
            let distance = i64::from(self.labels[label.0]) - i64::from(offset);
            match self.program.isa.resolve(u32::from_le_bytes(*word), distance) {
                Some(resolved) => *word = resolved.to_le_bytes(),
                None => too_far.push(offset),
            }
        }
        if too_far.is_empty() { Ok(self.code) } else { Err(too_far) }
    }
}
