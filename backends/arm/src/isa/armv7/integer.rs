//! A32's integer arithmetic.

use std::fmt::{self, Display};

use object::elf;

use super::{Encoder, SCRATCH, name, rd, rm, rn, rs};
use crate::mir::{Accumulate, AluOp, Flags, MulOp, Operand, Reg, Symbol};

/// The bit that says that the second operand is an immediate.
const IMMEDIATE: u32 = 1 << 25;
const SET_FLAGS: u32 = 1 << 20;

/// The opcodes and mnemonics that load the bottom 16 bits of a register, and the top.
const MOVW: (u32, &str) = (0x0300_0000, "movw");
const MOVT: (u32, &str) = (0x0340_0000, "movt");

/// The twelve bits for an immediate, which must be a byte rotated right by an even amount.
pub(super) fn rotated_immediate(value: u32) -> Option<u32> {
    for half_rotation in 0..16 {
        if let Ok(byte) = u8::try_from(value.rotate_left(2 * half_rotation)) {
            return Some(half_rotation << 8 | u32::from(byte));
        }
    }
    None
}

fn operand_bits(operand: Operand) -> u32 {
    match operand {
        Operand::Imm(value) => {
            IMMEDIATE | rotated_immediate(value as u32).expect("the immediate was accepted")
        }
        Operand::Reg(reg) => rm(reg),
        Operand::Shifted(reg, shift, amount) => amount << 7 | (shift as u32) << 5 | rm(reg),
        Operand::Extended(..) => unreachable!("ARMv7 has no extended operands"),
    }
}

fn operand_text(operand: Operand) -> impl Display {
    fmt::from_fn(move |out| match operand {
        Operand::Imm(value) => write!(out, "#{}", value as u32),
        Operand::Reg(reg) => name(reg).fmt(out),
        Operand::Shifted(reg, shift, amount) => write!(out, "{}, {shift} #{amount}", name(reg)),
        Operand::Extended(..) => unreachable!("ARMv7 has no extended operands"),
    })
}

impl Encoder<'_, '_> {
    pub(super) fn alu(&mut self, op: AluOp, flags: Flags, dst: Reg, a: Reg, b: Operand) {
        let opcode = match op {
            AluOp::And => 0,
            AluOp::Xor => 1,
            AluOp::Sub => 2,
            AluOp::ReverseSub => 3,
            AluOp::Add => 4,
            AluOp::AddCarry => 5,
            AluOp::SubCarry => 6,
            AluOp::ReverseSubCarry => 7,
            AluOp::Or => 12,
            AluOp::Clear => 14,
        };
        let flag_bit = if flags == Flags::Set { SET_FLAGS } else { 0 };
        let bits = opcode << 21 | flag_bit | rd(dst) | rn(a) | operand_bits(b);
        let mnemonic = format_args!("{}{}", op.mnemonic(), flags.suffix());
        self.put(bits, mnemonic, format_args!("{}, {}, {}", name(dst), name(a), operand_text(b)));
    }

    pub(super) fn compare(&mut self, op: AluOp, a: Reg, b: Operand) {
        let (opcode, mnemonic) = match op {
            AluOp::And => (8, "tst"),
            AluOp::Sub => (10, "cmp"),
            AluOp::Add => (11, "cmn"),
            // The others have no form that keeps no result, so it goes where it does no harm.
            _ => return self.alu(op, Flags::Set, SCRATCH, a, b),
        };
        let bits = opcode << 21 | SET_FLAGS | rn(a) | operand_bits(b);
        self.put(bits, mnemonic, format_args!("{}, {}", name(a), operand_text(b)));
    }

    /// A shift is a `mov` of a shifted operand, under another name.
    pub(super) fn copy(&mut self, dst: Reg, src: Operand) {
        let bits = 0x01a0_0000 | rd(dst) | operand_bits(src);
        if let Operand::Shifted(reg, shift, amount) = src {
            self.put(bits, shift, format_args!("{}, {}, #{amount}", name(dst), name(reg)));
        } else {
            self.put(bits, "mov", format_args!("{}, {}", name(dst), operand_text(src)));
        }
    }

    pub(super) fn negate(&mut self, dst: Reg, src: Reg) {
        self.alu(AluOp::ReverseSub, Flags::Keep, dst, src, Operand::Imm(0));
    }

    pub(super) fn constant(&mut self, dst: Reg, value: u32) {
        if rotated_immediate(value).is_some() {
            self.copy(dst, Operand::Imm(value.into()));
        } else if let Some(inverse) = rotated_immediate(!value) {
            self.put(0x03e0_0000 | rd(dst) | inverse, "mvn", format_args!("{}, #{}", name(dst), !value));
        } else {
            let bottom = value & 0xffff;
            let top = value >> 16;
            // `movw` clears the top half.
            self.move_half(MOVW, dst, bottom, bottom);
            if top != 0 {
                self.move_half(MOVT, dst, top, top);
            }
        }
    }

    pub(super) fn address_of(&mut self, dst: Reg, symbol: Symbol) {
        let symbol_name = self.out.relocate(elf::R_ARM_MOVW_ABS_NC, symbol);
        self.move_half(MOVW, dst, 0, format_args!(":lower16:{symbol_name}"));
        let symbol_name = self.out.relocate(elf::R_ARM_MOVT_ABS, symbol);
        self.move_half(MOVT, dst, 0, format_args!(":upper16:{symbol_name}"));
    }

    fn move_half(&mut self, (opcode, mnemonic): (u32, &str), dst: Reg, half: u32, text: impl Display) {
        let immediate = (half >> 12) << 16 | half & 0xfff;
        self.put(opcode | rd(dst) | immediate, mnemonic, format_args!("{}, #{text}", name(dst)));
    }

    /// Adds any offset, through the scratch register if need be.
    pub(super) fn add_offset(&mut self, dst: Reg, base: Reg, offset: i32) {
        let op = if offset < 0 { AluOp::Sub } else { AluOp::Add };
        let amount = offset.unsigned_abs();
        if rotated_immediate(amount).is_some() {
            self.alu(op, Flags::Keep, dst, base, Operand::Imm(amount.into()));
        } else {
            self.constant(SCRATCH, amount);
            self.alu(op, Flags::Keep, dst, base, Operand::Reg(SCRATCH));
        }
    }

    // The multiplications have their destination where other instructions have their first operand.

    pub(super) fn mul(&mut self, op: MulOp, dst: Reg, a: Reg, b: Reg) {
        let (opcode, mnemonic) = match op {
            MulOp::Mul => (0x0000_0090, "mul"),
            MulOp::Div => (0x0710_f010, "sdiv"),
            MulOp::UDiv => (0x0730_f010, "udiv"),
            MulOp::High => (0x0750_f010, "smmul"),
            MulOp::UHigh | MulOp::Widening | MulOp::UWidening => unreachable!("ARMv7 has no {op:?}"),
        };
        let bits = opcode | rn(dst) | rm(a) | rs(b);
        self.put(bits, mnemonic, format_args!("{}, {}, {}", name(dst), name(a), name(b)));
    }

    pub(super) fn mul_add(&mut self, op: Accumulate, dst: Reg, a: Reg, b: Reg, c: Reg) {
        let (opcode, mnemonic) = match op {
            Accumulate::Add => (0x0020_0090, "mla"),
            Accumulate::Sub => (0x0060_0090, "mls"),
        };
        let bits = opcode | rn(dst) | rm(a) | rs(b) | rd(c);
        self.put(bits, mnemonic, format_args!("{}, {}, {}, {}", name(dst), name(a), name(b), name(c)));
    }

    pub(super) fn mul_pair(&mut self, low: Reg, high: Reg, a: Reg, b: Reg) {
        let bits = 0x0080_0090 | rd(low) | rn(high) | rm(a) | rs(b);
        self.put(bits, "umull", format_args!("{}, {}, {}, {}", name(low), name(high), name(a), name(b)));
    }
}
