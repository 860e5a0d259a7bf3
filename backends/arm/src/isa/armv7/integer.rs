//! A32's integer arithmetic.

use std::fmt::{self, Display};

use object::elf;

use super::{Encoder, SCRATCH, r};
use crate::mir::{AluOp, Class, MulOp, Operand, Reg, Symbol, Width};

/// The twelve bits for an immediate, which is a byte rotated right by an even amount.
pub(super) fn rotated_immediate(value: u32) -> Option<u32> {
    (0..16).find_map(|half| Some(half << 8 | u32::from(u8::try_from(value.rotate_left(2 * half)).ok()?)))
}

/// The second operand's text and bits.
fn flexible(operand: Operand) -> (impl Display, u32) {
    let bits = match operand {
        Operand::Imm(value) => 1 << 25 | rotated_immediate(value as u32).expect("the immediate was accepted"),
        Operand::Reg(reg) => reg.number(),
        Operand::Shifted(reg, shift, amount) => amount << 7 | (shift as u32) << 5 | reg.number(),
        Operand::Extended(..) => unreachable!("only AArch64 extends an operand"),
    };
    let text = fmt::from_fn(move |out| match operand {
        Operand::Imm(value) => write!(out, "#{}", value as u32),
        Operand::Shifted(reg, shift, amount) => write!(out, "{}, {shift} #{amount}", r(reg)),
        Operand::Reg(reg) | Operand::Extended(reg, _) => r(reg).fmt(out),
    });
    (text, bits)
}

const SET_FLAGS: u32 = 1 << 20;

impl Encoder<'_, '_> {
    pub(super) fn alu(&mut self, op: AluOp, set_flags: bool, dst: Reg, a: Reg, b: Operand) {
        let (opcode, mnemonics) = match op {
            AluOp::And => (0, ["and", "ands"]),
            AluOp::Xor => (1, ["eor", "eors"]),
            AluOp::Sub => (2, ["sub", "subs"]),
            AluOp::ReverseSub => (3, ["rsb", "rsbs"]),
            AluOp::Add => (4, ["add", "adds"]),
            AluOp::AddCarry => (5, ["adc", "adcs"]),
            AluOp::SubCarry => (6, ["sbc", "sbcs"]),
            AluOp::ReverseSubCarry => (7, ["rsc", "rscs"]),
            AluOp::Or => (12, ["orr", "orrs"]),
            AluOp::Clear => (14, ["bic", "bics"]),
        };
        let (b, b_bits) = flexible(b);
        let bits = opcode << 21 | u32::from(set_flags) << 20 | a.number() << 16 | dst.number() << 12 | b_bits;
        self.put(bits, mnemonics[usize::from(set_flags)], "", format_args!("{}, {}, {b}", r(dst), r(a)));
    }

    pub(super) fn compare(&mut self, op: AluOp, a: Reg, b: Operand) {
        let (opcode, mnemonic) = match op {
            AluOp::And => (8, "tst"),
            AluOp::Sub => (10, "cmp"),
            AluOp::Add => (11, "cmn"),
            // No comparison has a carry in, so the result goes where it does no harm.
            _ => return self.alu(op, true, SCRATCH, a, b),
        };
        let (b, b_bits) = flexible(b);
        self.put(
            opcode << 21 | SET_FLAGS | a.number() << 16 | b_bits,
            mnemonic,
            "",
            format_args!("{}, {b}", r(a)),
        );
    }

    pub(super) fn copy(&mut self, dst: Reg, src: Operand) {
        let (text, src_bits) = flexible(src);
        let bits = 0x01a0_0000 | dst.number() << 12 | src_bits;
        match src {
            Operand::Shifted(reg, shift, amount) => {
                self.put(bits, shift.mnemonic(), "", format_args!("{}, {}, #{amount}", r(dst), r(reg)));
            }
            _ => self.put(bits, "mov", "", format_args!("{}, {text}", r(dst))),
        }
    }

    pub(super) fn negate(&mut self, width: Width, dst: Reg, src: Reg) {
        match dst.class() {
            Class::Int => self.alu(AluOp::ReverseSub, false, dst, src, Operand::Imm(0)),
            Class::Float => self.float_negate(width, dst, src),
        }
    }

    pub(super) fn constant(&mut self, dst: Reg, value: u32) {
        if rotated_immediate(value).is_some() {
            self.copy(dst, Operand::Imm(value.into()));
        } else if let Some(inverse) = rotated_immediate(!value) {
            self.put(
                0x03e0_0000 | dst.number() << 12 | inverse,
                "mvn",
                "",
                format_args!("{}, #{}", r(dst), !value),
            );
        } else {
            self.move_half(false, dst, value & 0xffff, &(value & 0xffff));
            if value > 0xffff {
                self.move_half(true, dst, value >> 16, &(value >> 16));
            }
        }
    }

    pub(super) fn address_of(&mut self, dst: Reg, symbol: Symbol) {
        let name = self.out.name(symbol);
        self.out.relocate(elf::R_ARM_MOVW_ABS_NC, symbol);
        self.move_half(false, dst, 0, &format_args!(":lower16:{name}"));
        self.out.relocate(elf::R_ARM_MOVT_ABS, symbol);
        self.move_half(true, dst, 0, &format_args!(":upper16:{name}"));
    }

    fn move_half(&mut self, top: bool, dst: Reg, half: u32, text: &dyn Display) {
        let bits =
            0x0300_0000 | u32::from(top) << 22 | (half >> 12) << 16 | dst.number() << 12 | half & 0xfff;
        self.put(bits, if top { "movt" } else { "movw" }, "", format_args!("{}, #{text}", r(dst)));
    }

    /// Adds any offset, through the scratch register if need be.
    pub(super) fn add_offset(&mut self, dst: Reg, base: Reg, offset: i32) {
        let op = if offset < 0 { AluOp::Sub } else { AluOp::Add };
        let amount = offset.unsigned_abs();
        if rotated_immediate(amount).is_some() {
            self.alu(op, false, dst, base, Operand::Imm(amount.into()));
        } else {
            self.constant(SCRATCH, amount);
            self.alu(op, false, dst, base, Operand::Reg(SCRATCH));
        }
    }

    pub(super) fn mul(&mut self, op: MulOp, dst: Reg, a: Reg, b: Reg) {
        let (opcode, mnemonic) = match op {
            MulOp::Mul => (0x0000_0090, "mul"),
            MulOp::Div => (0x0710_f010, "sdiv"),
            MulOp::UDiv => (0x0730_f010, "udiv"),
            MulOp::High => (0x0750_f010, "smmul"),
            _ => unreachable!("{op:?} is only for AArch64"),
        };
        let bits = opcode | dst.number() << 16 | b.number() << 8 | a.number();
        self.put(bits, mnemonic, "", format_args!("{}, {}, {}", r(dst), r(a), r(b)));
    }

    pub(super) fn mul_add(&mut self, subtract: bool, dst: Reg, a: Reg, b: Reg, c: Reg) {
        let (opcode, mnemonic) = if subtract { (0x0060_0090, "mls") } else { (0x0020_0090, "mla") };
        let bits = opcode | dst.number() << 16 | c.number() << 12 | b.number() << 8 | a.number();
        self.put(bits, mnemonic, "", format_args!("{}, {}, {}, {}", r(dst), r(a), r(b), r(c)));
    }

    pub(super) fn mul_pair(&mut self, low: Reg, high: Reg, a: Reg, b: Reg) {
        let bits = 0x0080_0090 | high.number() << 16 | low.number() << 12 | b.number() << 8 | a.number();
        self.put(bits, "umull", "", format_args!("{}, {}, {}, {}", r(low), r(high), r(a), r(b)));
    }
}
