//! Patches addresses into code and data.
//!
//! Each relocation type in the processors' ELF supplements is a formula for a number and a field to
//! put it in.

use object::elf::{self, RelocationType};

use super::LinkError;
use super::input::Inputs;
use super::place::Image;
use crate::Target;

#[derive(Clone, Copy)]
pub(super) struct Method(Formula, Field);

#[derive(Clone, Copy)]
enum Formula {
    /// The symbol's address.
    Absolute,
    /// Its distance from the place being patched.
    Relative,
    /// The distance in 4 KiB pages.
    Pages,
}

#[derive(Clone, Copy)]
enum Field {
    /// Eight bytes.
    Quad,
    /// Four bytes.
    Word,
    /// A branch's signed count of instructions, `width` bits from bit `at`.
    Branch { at: u32, width: u32 },
    /// The 16 bits of the value from bit `from`, split as in ARMv7's `movw` and `movt`.
    Half { from: u32 },
    /// The split 21 bits of AArch64's `adr` and `adrp`.
    Adr,
    /// The offset within a page, in units of `1 << scale` bytes, of an AArch64 add, load or store.
    PageOffset { scale: u32 },
}

impl Method {
    pub(super) fn of(r_type: RelocationType, target: Target) -> Option<Method> {
        use {Field::*, Formula::*, Target::*};
        Some(match (target, r_type) {
            (X86_64, elf::R_X86_64_64) | (Aarch64, elf::R_AARCH64_ABS64) => Method(Absolute, Quad),
            (X86_64, elf::R_X86_64_32 | elf::R_X86_64_32S) => Method(Absolute, Word),
            (X86_64, elf::R_X86_64_PC32 | elf::R_X86_64_PLT32) => Method(Relative, Word),

            (Armv7, elf::R_ARM_ABS32) | (Aarch64, elf::R_AARCH64_ABS32) => Method(Absolute, Word),
            (Armv7, elf::R_ARM_REL32) | (Aarch64, elf::R_AARCH64_PREL32) => Method(Relative, Word),
            (Armv7, elf::R_ARM_CALL | elf::R_ARM_JUMP24) => Method(Relative, Branch { at: 0, width: 24 }),
            (Armv7, elf::R_ARM_MOVW_ABS_NC) => Method(Absolute, Half { from: 0 }),
            (Armv7, elf::R_ARM_MOVT_ABS) => Method(Absolute, Half { from: 16 }),

            (Aarch64, elf::R_AARCH64_CALL26 | elf::R_AARCH64_JUMP26) => {
                Method(Relative, Branch { at: 0, width: 26 })
            }
            (Aarch64, elf::R_AARCH64_CONDBR19) => Method(Relative, Branch { at: 5, width: 19 }),
            (Aarch64, elf::R_AARCH64_ADR_PREL_LO21) => Method(Relative, Adr),
            (Aarch64, elf::R_AARCH64_ADR_PREL_PG_HI21) => Method(Pages, Adr),
            (Aarch64, elf::R_AARCH64_ADD_ABS_LO12_NC) => Method(Absolute, PageOffset { scale: 0 }),
            (Aarch64, elf::R_AARCH64_LDST8_ABS_LO12_NC) => Method(Absolute, PageOffset { scale: 0 }),
            (Aarch64, elf::R_AARCH64_LDST16_ABS_LO12_NC) => Method(Absolute, PageOffset { scale: 1 }),
            (Aarch64, elf::R_AARCH64_LDST32_ABS_LO12_NC) => Method(Absolute, PageOffset { scale: 2 }),
            (Aarch64, elf::R_AARCH64_LDST64_ABS_LO12_NC) => Method(Absolute, PageOffset { scale: 3 }),
            (Aarch64, elf::R_AARCH64_LDST128_ABS_LO12_NC) => Method(Absolute, PageOffset { scale: 4 }),
            _ => return None,
        })
    }

    /// Patches the start of `bytes`, which will lie at the address `place`. Fails if it cannot reach.
    fn apply(self, bytes: &mut [u8], place: u64, symbol: u64, addend: Option<i64>) -> Option<()> {
        let Method(formula, field) = self;
        let word = u32::from_le_bytes(*bytes.first_chunk()?);
        let address = symbol as i64 + addend.or_else(|| field.extract(word))?;
        let value = match formula {
            Formula::Absolute => address,
            Formula::Relative => address - place as i64,
            Formula::Pages => (address >> 12) - (place as i64 >> 12),
        };
        match field {
            Field::Quad => *bytes.first_chunk_mut()? = value.to_le_bytes(),
            Field::Word
            | Field::Branch { .. }
            | Field::Half { .. }
            | Field::Adr
            | Field::PageOffset { .. } => {
                *bytes.first_chunk_mut()? = field.insert(word, value)?.to_le_bytes();
            }
        }
        Some(())
    }
}

impl Field {
    /// The addend that an ARMv7 assembler left in the field. The other targets' relocations carry their own.
    fn extract(self, word: u32) -> Option<i64> {
        match self {
            Field::Branch { at, width } => Some(sign_extend((word >> at).into(), width) << 2),
            Field::Half { .. } => Some(sign_extend((word >> 4 & 0xf000 | word & 0xfff).into(), 16)),
            Field::Word => Some(sign_extend(word.into(), 32)),
            Field::Quad | Field::Adr | Field::PageOffset { .. } => None,
        }
    }

    fn insert(self, word: u32, value: i64) -> Option<u32> {
        let fit = |value: i64, width| (sign_extend(value, width) == value).then_some(value as u32);
        Some(match self {
            Field::Quad | Field::Word => fit(value, 32)?,
            Field::Branch { at, width } => with_bits(word, at, width, fit(value >> 2, width)?),
            Field::Half { from } => {
                let half = (value >> from) as u32;
                with_bits(with_bits(word, 0, 12, half), 16, 4, half >> 12)
            }
            Field::Adr => {
                let value = fit(value, 21)?;
                with_bits(with_bits(word, 29, 2, value), 5, 19, value >> 2)
            }
            Field::PageOffset { scale } => with_bits(word, 10, 12, (value as u32 & 0xfff) >> scale),
        })
    }
}

fn sign_extend(value: i64, width: u32) -> i64 {
    value << (64 - width) >> (64 - width)
}

fn with_bits(word: u32, at: u32, width: u32, bits: u32) -> u32 {
    let mask = ((1 << width) - 1) << at;
    word & !mask | bits << at & mask
}

/// Applies the relocations of every section that was kept.
pub(super) fn apply_all(inputs: &Inputs, image: &mut Image) -> Result<(), LinkError> {
    for (index, section) in inputs.sections.iter().enumerate() {
        let Some(position) = image.positions[index] else { continue };
        for relocation in &section.relocations {
            let symbol = inputs.target_of(relocation)?;
            // Only a note can refer to something dropped. Debuggers take address zero to mean that.
            let address = image.locate(symbol).map_or(0, |(_, address)| address);
            let output = &mut image.outputs[position.output];
            let offset = position.offset + relocation.offset;
            let bytes = output.bytes.get_mut(offset as usize..).unwrap_or_default();
            let patched = relocation.method.apply(bytes, output.address + offset, address, relocation.addend);
            patched.ok_or_else(|| LinkError::OutOfRange(symbol.name.into()))?;
        }
    }
    Ok(())
}
