//! A32's loads and stores.

use std::fmt::{self, Display};

use super::float::Vfp;
use super::vector::HALF_BYTES;
use super::{Encoder, RegList, SCRATCH, name, rd, rm, rn};
use crate::mir::{Access, Address, Class, Direction, Reg, Transfer};

/// The bit that makes an access a load.
pub(super) const LOAD: u32 = 1 << 20;
/// The bit that makes it move a byte.
const BYTE: u32 = 1 << 22;
/// The bit that adds the offset. Without it, the offset is subtracted.
const UP: u32 = 1 << 23;
/// The bit that applies the offset, or the step of `ldm` and `stm`, before the access.
const BEFORE: u32 = 1 << 24;
/// The bit that makes `vldm` and `vstm` move their base on.
const WRITEBACK: u32 = 1 << 21;

/// An instruction that moves two neighbouring words.
pub(super) enum PairForm {
    /// `ldrd` or `strd`: an even register and the next, at a small offset.
    Dual,
    /// `ldm` or `stm`: any rising registers, right beside the base.
    Multiple { mode: u32, suffix: &'static str },
}

pub(super) fn pair_form([first, second]: [Reg; 2], offset: i32) -> Option<PairForm> {
    if first.number() % 2 == 0 && second.number() == first.number() + 1 && offset.unsigned_abs() < 256 {
        return Some(PairForm::Dual);
    }
    if first >= second {
        return None;
    }
    // The suffixes are for decrementing or incrementing, before or after.
    match offset {
        -8 => Some(PairForm::Multiple { mode: BEFORE, suffix: "db" }),
        -4 => Some(PairForm::Multiple { mode: 0, suffix: "da" }),
        0 => Some(PairForm::Multiple { mode: UP, suffix: "" }),
        4 => Some(PairForm::Multiple { mode: UP | BEFORE, suffix: "ib" }),
        _ => None,
    }
}

pub(super) fn accepts_post_index(transfer: Transfer, bytes: i32) -> bool {
    match (transfer.first.class(), transfer.second) {
        (Class::Int, None) => bytes.unsigned_abs() <= reach(Class::Int).unsigned_abs(),
        (Class::Int, Some(second)) => {
            matches!(pair_form([transfer.first, second], bytes), Some(PairForm::Dual))
        }
        // Only `vldm` and `vstm` move their base, and then just past what they transfer.
        (Class::Float, second) => second.is_none() && bytes == transfer.access.bytes(),
        // The vectoriser has chosen how these move.
        (Class::Vector, _) => false,
    }
}

/// The bits of a base, and of its offset's sign.
pub(super) fn base_bits(base: Reg, offset: i32) -> u32 {
    if offset >= 0 { rn(base) | UP } else { rn(base) }
}

pub(super) fn address_text(base: Reg, offset: i32) -> impl Display {
    fmt::from_fn(move |out| match offset {
        0 => write!(out, "[{}]", name(base)),
        _ => write!(out, "[{}, #{offset}]", name(base)),
    })
}

/// The largest offset that an access can hold: twelve bits of bytes, or for a float eight bits of words.
fn reach(class: Class) -> i32 {
    match class {
        Class::Int => 4095,
        Class::Float => 1020,
        Class::Vector => 1020 - HALF_BYTES,
    }
}

impl Encoder<'_, '_> {
    pub(super) fn transfer(&mut self, direction: Direction, access: Access, reg: Reg, address: Address) {
        match (address, reg.class()) {
            (Address::Offset(base, offset), class) if offset.abs() > reach(class) => {
                self.add_offset(SCRATCH, base, offset);
                self.transfer(direction, access, reg, Address::Offset(SCRATCH, 0));
            }
            (Address::Offset(base, offset), Class::Int) => {
                let bits = 0x0500_0000 | base_bits(base, offset) | offset.unsigned_abs();
                self.transfer_int(direction, access, reg, bits, address_text(base, offset));
            }
            (Address::Indexed(base, index), Class::Int) => {
                let bits = 0x0700_0000 | UP | rn(base) | access.scale() << 7 | rm(index);
                let text = fmt::from_fn(|out| match access.scale() {
                    0 => write!(out, "[{}, {}]", name(base), name(index)),
                    scale => write!(out, "[{}, {}, lsl #{scale}]", name(base), name(index)),
                });
                self.transfer_int(direction, access, reg, bits, text);
            }
            (Address::Offset(base, offset), Class::Float) => {
                self.transfer_float(direction, Vfp::new(access.width(), reg), base, offset);
            }
            (Address::Offset(base, offset), Class::Vector) => {
                self.transfer_vector(direction, reg, base, offset)
            }
            (Address::Indexed(..), Class::Float | Class::Vector) => {
                unreachable!("ARMv7 indexes only integers")
            }
            (Address::Frame(..), _) => unreachable!("the frame has been laid out"),
        }
    }

    fn transfer_int(
        &mut self,
        direction: Direction,
        access: Access,
        reg: Reg,
        address: u32,
        text: impl Display,
    ) {
        let (opcode, mnemonic) = match (direction, access) {
            (Direction::Load, Access::Byte) => (LOAD | BYTE, "ldrb"),
            (Direction::Load, Access::Word) => (LOAD, "ldr"),
            (Direction::Store, Access::Byte) => (BYTE, "strb"),
            (Direction::Store, Access::Word) => (0, "str"),
            (_, Access::Double | Access::Quad) => unreachable!("an integer register holds one word"),
        };
        self.put(opcode | address | rd(reg), mnemonic, format_args!("{}, {text}", name(reg)));
    }

    fn transfer_float(&mut self, direction: Direction, reg: Vfp, base: Reg, offset: i32) {
        let (opcode, mnemonic) = match direction {
            Direction::Load => (0x0d00_0a00 | LOAD, "vldr"),
            Direction::Store => (0x0d00_0a00, "vstr"),
        };
        let words = offset.unsigned_abs() / 4;
        let bits = opcode | reg.precision() | reg.vd() | base_bits(base, offset) | words;
        self.put(bits, mnemonic, format_args!("{reg}, {}", address_text(base, offset)));
    }

    pub(super) fn transfer_pair(&mut self, direction: Direction, regs: [Reg; 2], base: Reg, offset: i32) {
        match pair_form(regs, offset).expect("the pair was accepted") {
            PairForm::Dual => {
                let address = BEFORE | base_bits(base, offset);
                self.transfer_dual(direction, regs, address, offset, address_text(base, offset));
            }
            PairForm::Multiple { mode, suffix } => {
                let (opcode, mnemonic) = match direction {
                    Direction::Load => (0x0800_0000 | LOAD, "ldm"),
                    Direction::Store => (0x0800_0000, "stm"),
                };
                let list = RegList(regs.into_iter().collect());
                let bits = opcode | mode | rn(base) | list.bits();
                self.put(bits, format_args!("{mnemonic}{suffix}"), format_args!("{}, {list}", name(base)));
            }
        }
    }

    fn transfer_dual(
        &mut self,
        direction: Direction,
        regs: [Reg; 2],
        address: u32,
        offset: i32,
        text: impl Display,
    ) {
        let (opcode, mnemonic) = match direction {
            Direction::Load => (0x0040_00d0, "ldrd"),
            Direction::Store => (0x0040_00f0, "strd"),
        };
        let distance = offset.unsigned_abs();
        let immediate = (distance >> 4) << 8 | distance & 0xf;
        let [first, second] = regs.map(name);
        self.put(
            opcode | rd(regs[0]) | address | immediate,
            mnemonic,
            format_args!("{first}, {second}, {text}"),
        );
    }

    pub(super) fn transfer_post_indexed(&mut self, transfer: Transfer, base: Reg, bytes: i32) {
        let Transfer { direction, access, first, second } = transfer;
        let address = base_bits(base, bytes);
        let text = fmt::from_fn(|out| write!(out, "[{}], #{bytes}", name(base)));
        match (first.class(), second) {
            (Class::Int, None) => {
                self.transfer_int(
                    direction,
                    access,
                    first,
                    0x0400_0000 | address | bytes.unsigned_abs(),
                    text,
                );
            }
            (Class::Int, Some(second)) => {
                self.transfer_dual(direction, [first, second], address, bytes, text)
            }
            (Class::Float, None) => {
                let (opcode, mnemonic) = match direction {
                    Direction::Load => (0x0c00_0a00 | LOAD, "vldmia"),
                    Direction::Store => (0x0c00_0a00, "vstmia"),
                };
                let reg = Vfp::new(access.width(), first);
                let words = bytes.unsigned_abs() / 4;
                let bits = opcode | WRITEBACK | reg.precision() | reg.vd() | address | words;
                self.put(bits, mnemonic, format_args!("{}!, {{{reg}}}", name(base)));
            }
            (Class::Float, Some(_)) | (Class::Vector, _) => unreachable!("{transfer:?} was not accepted"),
        }
    }

    pub(super) fn address_in_frame(&mut self, dst: Reg, address: Address) {
        let Address::Offset(base, offset) = address else { unreachable!("the frame has been laid out") };
        self.add_offset(dst, base, offset);
    }
}
