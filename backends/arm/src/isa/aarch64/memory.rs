//! A64's loads and stores.

use std::fmt::{self, Display};

use super::{Encoder, SCRATCH, fields, name, pointer};
use crate::mir::{Access, Address, Reg, Width};

/// When the base register takes the offset.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Writeback {
    Never,
    Before,
    After,
}

fn based(base: Reg, offset: i32, writeback: Writeback) -> impl Display {
    let base = pointer(base);
    fmt::from_fn(move |out| match writeback {
        Writeback::Never if offset == 0 => write!(out, "[{base}]"),
        Writeback::Never => write!(out, "[{base}, #{offset}]"),
        Writeback::Before => write!(out, "[{base}, #{offset}]!"),
        Writeback::After => write!(out, "[{base}], #{offset}"),
    })
}

/// The bits that every form of single load or store has.
fn single(load: bool, access: Access, reg: Reg, base: Reg) -> u32 {
    0x3800_0000
        | access.log2() << 30
        | (reg.class() as u32) << 26
        | u32::from(load) << 22
        | fields([reg, base])
}

fn mnemonic(names: [[&'static str; 2]; 2], load: bool, access: Access) -> &'static str {
    names[usize::from(load)][usize::from(access == Access::Byte)]
}

const SCALED: [[&str; 2]; 2] = [["str", "strb"], ["ldr", "ldrb"]];
const UNSCALED: [[&str; 2]; 2] = [["stur", "sturb"], ["ldur", "ldurb"]];

impl Encoder<'_, '_> {
    pub(super) fn transfer(&mut self, load: bool, access: Access, reg: Reg, address: Address) {
        let (data, scaled) = (name(access.width(), reg), mnemonic(SCALED, load, access));
        match address {
            Address::Offset(base, offset) => {
                let steps = offset / access.bytes();
                if offset % access.bytes() == 0 && (0..4096).contains(&steps) {
                    let bits = single(load, access, reg, base) | 1 << 24 | (steps as u32) << 10;
                    self.put(bits, scaled, format_args!("{data}, {}", based(base, offset, Writeback::Never)));
                } else if (-256..256).contains(&offset) {
                    self.transfer_unscaled(load, access, reg, (base, offset, Writeback::Never));
                } else {
                    self.add_offset(SCRATCH, base, offset);
                    self.transfer(load, access, reg, Address::Offset(SCRATCH, 0));
                }
            }
            Address::Indexed(base, index) => {
                let bits = single(load, access, reg, base) | 0x0020_d800 | index.number() << 16;
                let (base, index) = (pointer(base), name(Width::W32, index));
                self.put(bits, scaled, format_args!("{data}, [{base}, {index}, sxtw #{}]", access.log2()));
            }
            Address::Frame(..) => unreachable!("the frame has been laid out"),
        }
    }

    pub(super) fn transfer_unscaled(
        &mut self,
        load: bool,
        access: Access,
        reg: Reg,
        at: (Reg, i32, Writeback),
    ) {
        let (base, offset, writeback) = at;
        let (mode, names) = match writeback {
            Writeback::Never => (0, UNSCALED),
            Writeback::After => (1, SCALED),
            Writeback::Before => (3, SCALED),
        };
        let bits = single(load, access, reg, base) | (offset as u32 & 0x1ff) << 12 | mode << 10;
        let operands = format_args!("{}, {}", name(access.width(), reg), based(base, offset, writeback));
        self.put(bits, mnemonic(names, load, access), operands);
    }

    pub(super) fn transfer_pair(
        &mut self,
        load: bool,
        access: Access,
        regs: [Reg; 2],
        at: (Reg, i32, Writeback),
    ) {
        let (base, offset, writeback) = at;
        let mode = match writeback {
            Writeback::After => 1,
            Writeback::Never => 2,
            Writeback::Before => 3,
        };
        // A wide pair of integers is kind 2, and of floats kind 1.
        let float = regs[0].class() as u32;
        let kind = (access.width() as u32) << (1 - float);
        let steps = (offset / access.bytes()) as u32 & 0x7f;
        let bits = 0x2800_0000 | kind << 30 | float << 26 | mode << 23 | u32::from(load) << 22 | steps << 15;
        let [first, second] = regs.map(|reg| name(access.width(), reg));
        let operands = format_args!("{first}, {second}, {}", based(base, offset, writeback));
        self.put(
            bits | regs[1].number() << 10 | fields([regs[0], base]),
            if load { "ldp" } else { "stp" },
            operands,
        );
    }

    pub(super) fn address_in_frame(&mut self, dst: Reg, address: Address) {
        let Address::Offset(base, offset) = address else { unreachable!("the frame has been laid out") };
        self.add_offset(dst, base, offset);
    }
}
