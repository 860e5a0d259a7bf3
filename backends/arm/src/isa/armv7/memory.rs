//! A32's loads and stores.

use std::fmt::{self, Display};

use super::float::Vfp;
use super::{Encoder, SCRATCH, list, r};
use crate::mir::{Access, Address, Class, Reg};

/// An instruction that moves two neighbouring words.
pub(super) enum PairForm {
    /// `ldrd` or `strd`: an even register and the next, at a small offset.
    Dual,
    /// `ldm` or `stm`: any rising registers, right beside the base. It has its mode's bits and mnemonics.
    Multiple(u32, [&'static str; 2]),
}

pub(super) fn pair_form([first, second]: [Reg; 2], offset: i32) -> Option<PairForm> {
    if first.number() % 2 == 0 && second.number() == first.number() + 1 && offset.abs() < 256 {
        return Some(PairForm::Dual);
    }
    let form = match offset {
        -8 => PairForm::Multiple(0b10, ["stmdb", "ldmdb"]),
        -4 => PairForm::Multiple(0b00, ["stmda", "ldmda"]),
        0 => PairForm::Multiple(0b01, ["stm", "ldm"]),
        4 => PairForm::Multiple(0b11, ["stmib", "ldmib"]),
        _ => return None,
    };
    (first < second).then_some(form)
}

/// The text of a base and an offset, and the bits of the base and of the offset's sign.
fn based(base: Reg, offset: i32) -> (impl Display, u32) {
    let text = fmt::from_fn(move |out| match offset {
        0 => write!(out, "[{}]", r(base)),
        _ => write!(out, "[{}, #{offset}]", r(base)),
    });
    (text, u32::from(offset >= 0) << 23 | base.number() << 16)
}

impl Encoder<'_, '_> {
    pub(super) fn transfer(&mut self, load: bool, access: Access, reg: Reg, address: Address) {
        let reach = if reg.class() == Class::Float { 1020 } else { 4095 };
        match address {
            Address::Offset(base, offset) if offset.abs() > reach => {
                self.add_offset(SCRATCH, base, offset);
                self.transfer(load, access, reg, Address::Offset(SCRATCH, 0));
            }
            Address::Offset(base, offset) if reg.class() == Class::Float => {
                let (reg, (text, bits)) = (Vfp::new(access.width(), reg), based(base, offset));
                let bits = 0x0d00_0a00 | u32::from(load) << 20 | bits | reg.d() | (offset.unsigned_abs() / 4);
                self.put(bits, if load { "vldr" } else { "vstr" }, "", format_args!("{reg}, {text}"));
            }
            Address::Offset(base, offset) => {
                let (text, bits) = based(base, offset);
                self.transfer_int(load, access, reg, 0x0500_0000 | bits | offset.unsigned_abs(), &text);
            }
            Address::Indexed(base, index) => {
                let bits = 0x0780_0000 | base.number() << 16 | access.log2() << 7 | index.number();
                let scale = if access == Access::Byte { "" } else { ", lsl #2" };
                self.transfer_int(
                    load,
                    access,
                    reg,
                    bits,
                    &format_args!("[{}, {}{scale}]", r(base), r(index)),
                );
            }
            Address::Frame(..) => unreachable!("the frame has been laid out"),
        }
    }

    fn transfer_int(&mut self, load: bool, access: Access, reg: Reg, address: u32, text: &dyn Display) {
        let byte = access == Access::Byte;
        let mnemonic = [["str", "strb"], ["ldr", "ldrb"]][usize::from(load)][usize::from(byte)];
        let bits = address | u32::from(byte) << 22 | u32::from(load) << 20 | reg.number() << 12;
        self.put(bits, mnemonic, "", format_args!("{}, {text}", r(reg)));
    }

    pub(super) fn transfer_pair(&mut self, load: bool, regs: [Reg; 2], base: Reg, offset: i32) {
        match pair_form(regs, offset).expect("the pair was accepted") {
            PairForm::Dual => {
                let (opcode, mnemonic) = if load { (0x0140_00d0, "ldrd") } else { (0x0140_00f0, "strd") };
                let ((text, bits), distance) = (based(base, offset), offset.unsigned_abs());
                let bits = opcode | bits | regs[0].number() << 12 | (distance >> 4) << 8 | distance & 15;
                self.put(bits, mnemonic, "", format_args!("{}, {}, {text}", r(regs[0]), r(regs[1])));
            }
            PairForm::Multiple(mode, mnemonics) => {
                let (text, bits) = list(regs.into_iter().collect());
                let bits = 0x0800_0000 | mode << 23 | u32::from(load) << 20 | base.number() << 16 | bits;
                self.put(bits, mnemonics[usize::from(load)], "", format_args!("{}, {text}", r(base)));
            }
        }
    }

    pub(super) fn address_in_frame(&mut self, dst: Reg, address: Address) {
        let Address::Offset(base, offset) = address else { unreachable!("the frame has been laid out") };
        self.add_offset(dst, base, offset);
    }
}
