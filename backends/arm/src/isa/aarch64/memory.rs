//! A64's loads and stores.

use std::fmt::{self, Display};

use super::{Encoder, SCRATCH, name, pointer, ra, rd, rm, rn};
use crate::isa::signed_field;
use crate::mir::{Access, Address, Class, Direction, Reg, Transfer, Width};

/// The bit that makes an access move a float register.
const FLOAT: u32 = 1 << 26;
/// With that, the bit that makes a single access move a whole vector.
const QUAD: u32 = 1 << 23;

/// A base register and an offset.
#[derive(Clone, Copy)]
pub(super) struct Based {
    pub(super) base: Reg,
    pub(super) offset: i32,
    pub(super) writeback: Writeback,
}

/// When the offset is added to the base register itself, relative to the access.
#[derive(Clone, Copy)]
pub(super) enum Writeback {
    Never,
    /// Pre-indexed.
    Before,
    /// Post-indexed.
    After,
}

impl Based {
    pub(super) fn offset(base: Reg, offset: i32) -> Based {
        Based { base, offset, writeback: Writeback::Never }
    }
}

impl Display for Based {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let base = pointer(self.base);
        match (self.writeback, self.offset) {
            (Writeback::Never, 0) => write!(out, "[{base}]"),
            (Writeback::Never, offset) => write!(out, "[{base}, #{offset}]"),
            (Writeback::Before, offset) => write!(out, "[{base}, #{offset}]!"),
            (Writeback::After, offset) => write!(out, "[{base}], #{offset}"),
        }
    }
}

/// An offset in units of an access's size, if it is a whole number of them.
fn scaled(access: Access, offset: i32) -> Option<i32> {
    if offset % access.bytes() == 0 { Some(offset / access.bytes()) } else { None }
}

/// The field for a pair's offset, if it fits.
pub(super) fn pair_offset(access: Access, offset: i32) -> Option<u32> {
    signed_field(scaled(access, offset)?.into(), 7)
}

/// The field for an offset in bytes, if it fits.
pub(super) fn unscaled_offset(offset: i32) -> Option<u32> {
    signed_field(offset.into(), 9)
}

fn direction_bit(direction: Direction) -> u32 {
    match direction {
        Direction::Load => 1 << 22,
        Direction::Store => 0,
    }
}

/// The bits that every form of single load or store has.
fn single(direction: Direction, access: Access, reg: Reg, base: Reg) -> u32 {
    let size_and_class = match reg.class() {
        Class::Int => access.scale() << 30,
        Class::Float => access.scale() << 30 | FLOAT,
        Class::Vector => QUAD | FLOAT,
    };
    0x3800_0000 | size_and_class | direction_bit(direction) | rd(reg) | rn(base)
}

/// The name of the register that is loaded or stored.
fn data_name(access: Access, reg: Reg) -> impl Display {
    fmt::from_fn(move |out| match access {
        Access::Quad => write!(out, "q{}", reg.number()),
        _ => name(access.width(), reg).fmt(out),
    })
}

/// `ld` or `st`, then `r` for a register, `ur` for one at an unscaled offset or `p` for a pair, then a size.
fn mnemonic(direction: Direction, form: &'static str, access: Access) -> impl Display {
    let verb = match direction {
        Direction::Load => "ld",
        Direction::Store => "st",
    };
    let size = match access {
        Access::Byte => "b",
        // The register's name shows these.
        Access::Word | Access::Double | Access::Quad => "",
    };
    fmt::from_fn(move |out| write!(out, "{verb}{form}{size}"))
}

impl Encoder<'_, '_> {
    pub(super) fn transfer(&mut self, direction: Direction, access: Access, reg: Reg, address: Address) {
        let data = data_name(access, reg);
        let mnemonic = mnemonic(direction, "r", access);
        match address {
            Address::Offset(base, offset) => {
                let address = Based::offset(base, offset);
                if let Some(steps @ 0..4096) = scaled(access, offset) {
                    let bits = single(direction, access, reg, base) | 0x0100_0000 | (steps as u32) << 10;
                    self.put(bits, mnemonic, format_args!("{data}, {address}"));
                } else if unscaled_offset(offset).is_some() {
                    self.transfer_unscaled(direction, access, reg, address);
                } else {
                    self.add_offset(SCRATCH, base, offset);
                    self.transfer(direction, access, reg, Address::Offset(SCRATCH, 0));
                }
            }
            Address::Indexed(base, index) => {
                let bits = single(direction, access, reg, base) | 0x0020_d800 | rm(index);
                let base = pointer(base);
                let index = name(Width::W32, index);
                self.put(bits, mnemonic, format_args!("{data}, [{base}, {index}, sxtw #{}]", access.scale()));
            }
            Address::Frame(..) => unreachable!("the frame has been laid out"),
        }
    }

    pub(super) fn transfer_unscaled(
        &mut self,
        direction: Direction,
        access: Access,
        reg: Reg,
        address: Based,
    ) {
        let (mode, form) = match address.writeback {
            Writeback::Never => (0b00, "ur"),
            Writeback::After => (0b01, "r"),
            Writeback::Before => (0b11, "r"),
        };
        let offset = unscaled_offset(address.offset).expect("the offset is small");
        let bits = single(direction, access, reg, address.base) | offset << 12 | mode << 10;
        let data = data_name(access, reg);
        self.put(bits, mnemonic(direction, form, access), format_args!("{data}, {address}"));
    }

    pub(super) fn transfer_pair(
        &mut self,
        direction: Direction,
        access: Access,
        regs: [Reg; 2],
        address: Based,
    ) {
        let opcode = match (regs[0].class(), access) {
            (Class::Int, Access::Word) => 0x2800_0000,
            (Class::Int, Access::Double) => 0xa800_0000,
            (Class::Float, Access::Word) => 0x2800_0000 | FLOAT,
            (Class::Float, Access::Double) => 0x6800_0000 | FLOAT,
            (Class::Vector, Access::Quad) => 0xa800_0000 | FLOAT,
            (class, _) => unreachable!("there is no pair of {access:?} in {class:?} registers"),
        };
        let mode = match address.writeback {
            Writeback::After => 0b01,
            Writeback::Never => 0b10,
            Writeback::Before => 0b11,
        };
        let offset = pair_offset(access, address.offset).expect("the pair was accepted");
        let registers = rd(regs[0]) | ra(regs[1]) | rn(address.base);
        let bits = opcode | mode << 23 | direction_bit(direction) | offset << 15 | registers;
        let [first, second] = regs.map(|reg| data_name(access, reg));
        self.put(bits, mnemonic(direction, "p", access), format_args!("{first}, {second}, {address}"));
    }

    pub(super) fn transfer_post_indexed(&mut self, transfer: Transfer, base: Reg, bytes: i32) {
        let Transfer { direction, access, first, second } = transfer;
        let address = Based { base, offset: bytes, writeback: Writeback::After };
        match second {
            Some(second) => self.transfer_pair(direction, access, [first, second], address),
            None => self.transfer_unscaled(direction, access, first, address),
        }
    }

    pub(super) fn address_in_frame(&mut self, dst: Reg, address: Address) {
        let Address::Offset(base, offset) = address else { unreachable!("the frame has been laid out") };
        self.add_offset(dst, base, offset);
    }
}
