//! Chooses the sections to keep, merges those of a kind, and gives each an address.
//!
//! Constants and code share a read-only segment with the file's headers. Data and zeros make a
//! writable one, which starts on a later page in memory but directly afterwards in the file.

use super::LinkError;
use super::input::{Content, Inputs, Section, Symbol};

/// The largest page size of any target. Addresses and file offsets agree modulo this.
pub(super) const PAGE_BYTES: u64 = 0x1_0000;
/// The address of the file's first byte.
pub(super) const BASE_ADDRESS: u64 = 0x40_0000;
/// Room for the file header and the program headers.
const HEADER_BYTES: u64 = 0x100;

/// A section of the executable.
pub(super) struct Output<'a> {
    pub name: &'a str,
    pub content: Content,
    /// Empty if the content is zeros.
    pub bytes: Vec<u8>,
    pub size: u64,
    pub align: u64,
    pub file_offset: u64,
    pub address: u64,
}

/// Where an input section went.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub output: usize,
    pub offset: u64,
}

pub(super) struct Image<'a> {
    pub outputs: Vec<Output<'a>>,
    /// For each input section, its position if it was kept.
    pub positions: Vec<Option<Position>>,
}

impl<'a> Image<'a> {
    pub(super) fn new(inputs: &Inputs<'a>, start: &Symbol) -> Result<Image<'a>, LinkError> {
        let live = reachable(inputs, start)?;
        let mut kept: Vec<_> = (0..live.len()).filter(|&index| live[index]).collect();
        // Small variables go before large buffers, so that a short program touches few pages.
        let bulk = |section: &Section| if section.content == Content::Zeros { section.size } else { 0 };
        kept.sort_by_key(|&index| (inputs.sections[index].content, bulk(&inputs.sections[index])));

        let mut image = Image { outputs: Vec::new(), positions: vec![None; live.len()] };
        for index in kept {
            image.positions[index] = Some(image.append(&inputs.sections[index]));
        }
        image.assign_addresses();
        Ok(image)
    }

    /// The symbol's output section and address, unless it was dropped.
    pub(super) fn locate(&self, symbol: &Symbol) -> Option<(usize, u64)> {
        let position = self.positions[symbol.section?]?;
        Some((position.output, self.outputs[position.output].address + position.offset + symbol.offset))
    }

    fn append(&mut self, section: &Section<'a>) -> Position {
        let content = section.content;
        let name = match content {
            Content::Constants => ".rodata",
            Content::Code => ".text",
            Content::Data => ".data",
            Content::Zeros => ".bss",
            Content::Notes | Content::Unwanted => section.name,
        };
        let index = self.outputs.iter().position(|output| output.name == name).unwrap_or_else(|| {
            let bytes = Vec::new();
            self.outputs.push(Output { name, content, bytes, size: 0, align: 1, file_offset: 0, address: 0 });
            self.outputs.len() - 1
        });
        let output = &mut self.outputs[index];
        let offset = output.size.next_multiple_of(section.align);
        output.size = offset + section.size;
        output.align = output.align.max(section.align);
        if content != Content::Zeros {
            output.bytes.resize(offset as usize, 0);
            output.bytes.extend(section.bytes);
        }
        Position { output: index, offset }
    }

    fn assign_addresses(&mut self) {
        let mut file_offset = HEADER_BYTES;
        for output in &mut self.outputs {
            output.file_offset = file_offset.next_multiple_of(output.align);
            file_offset = output.file_offset + output.bytes.len() as u64;
            output.address = match output.content {
                Content::Constants | Content::Code => BASE_ADDRESS + output.file_offset,
                Content::Data | Content::Zeros => BASE_ADDRESS + PAGE_BYTES + output.file_offset,
                Content::Notes | Content::Unwanted => 0,
            };
        }
    }
}

/// For each section, whether it is kept. Notes always are, but keep nothing else alive.
fn reachable(inputs: &Inputs, start: &Symbol) -> Result<Vec<bool>, LinkError> {
    let mut live: Vec<_> = inputs.sections.iter().map(|section| section.content == Content::Notes).collect();
    let mut work = Vec::from_iter(start.section);
    while let Some(index) = work.pop() {
        if !std::mem::replace(&mut live[index], true) {
            for relocation in &inputs.sections[index].relocations {
                work.extend(inputs.target_of(relocation)?.section.filter(|&section| !live[section]));
            }
        }
    }
    Ok(live)
}
