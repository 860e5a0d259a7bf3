//! A64's integer arithmetic.

use std::fmt::{self, Display};

use object::elf;

use super::{Encoder, SCRATCH, ZERO, fields, name, pointer, size};
use crate::mir::{AluOp, Cc, Class, MulOp, Operand, Reg, Shift, Symbol, Width};

/// The field for an immediate in an addition: twelve bits, perhaps shifted left by twelve.
pub(super) fn arithmetic_immediate(value: i64) -> Option<u32> {
    match value {
        0..0x1000 => Some(value as u32),
        0x1000..0x100_0000 if value & 0xfff == 0 => Some(1 << 12 | value as u32 >> 12),
        _ => None,
    }
}

/// The field for an immediate in a logical operation: a rotated run of ones, repeated to fill the width.
pub(super) fn logical_immediate(width: Width, value: i64) -> Option<u32> {
    let value = match width {
        Width::W32 => width.unsigned(value) * 0x1_0000_0001,
        Width::W64 => value as u64,
    };
    if value == 0 || value == u64::MAX {
        return None;
    }
    let period = [2, 4, 8, 16, 32, 64].into_iter().find(|&period| value.rotate_left(period) == value)?;
    // Bring the start of a run, a one above a zero, down to the lowest bit.
    let start = (value & !value.rotate_left(1)).trailing_zeros();
    let ones = value.rotate_right(start).trailing_ones();
    let one_run = ones * (64 / period) == value.count_ones();
    let (rotation, length) = ((period - start) % period, (!(2 * period - 1) | (ones - 1)) & 0x3f);
    one_run.then_some(u32::from(period == 64) << 12 | rotation << 6 | length)
}

fn operand_text(width: Width, operand: Operand) -> impl Display {
    fmt::from_fn(move |out| match operand {
        Operand::Imm(value) => write!(out, "#{value}"),
        Operand::Reg(reg) => name(width, reg).fmt(out),
        Operand::Shifted(reg, shift, amount) => write!(out, "{}, {shift} #{amount}", name(width, reg)),
        Operand::Extended(reg, amount) => write!(out, "{}, sxtw #{amount}", name(Width::W32, reg)),
    })
}

/// All of an arithmetic or logical instruction's bits but its destination and first operand.
fn alu_bits(op: AluOp, width: Width, set_flags: bool, b: Operand) -> u32 {
    let logical = !matches!(op, AluOp::Add | AluOp::Sub);
    let opcode = match op {
        AluOp::Add => u32::from(set_flags),
        AluOp::Sub => 2 | u32::from(set_flags),
        AluOp::And => 3 * u32::from(set_flags),
        AluOp::Or => 1,
        AluOp::Xor => 2,
        _ => unreachable!("{op:?} is only for ARMv7"),
    };
    let accepted = "the immediate was accepted";
    let registers = if logical { 0x0a00_0000 } else { 0x0b00_0000 };
    let form = match b {
        Operand::Imm(value) if logical => {
            0x1200_0000 | logical_immediate(width, value).expect(accepted) << 10
        }
        Operand::Imm(value) => 0x1100_0000 | arithmetic_immediate(value).expect(accepted) << 10,
        Operand::Reg(reg) => registers | reg.number() << 16,
        Operand::Shifted(reg, shift, amount) => {
            registers | (shift as u32) << 22 | reg.number() << 16 | amount << 10
        }
        Operand::Extended(reg, amount) => 0x0b20_c000 | reg.number() << 16 | amount << 10,
    };
    size(width) | opcode << 29 | form
}

/// The position and value of the only halfword that is not zero.
fn lone_halfword(value: u64) -> Option<u32> {
    let position = if value == 0 { 0 } else { value.trailing_zeros() / 16 };
    u16::try_from(value >> (16 * position)).ok().map(|half| position << 21 | u32::from(half) << 5)
}

/// The instruction that `mov` stands for with this immediate, without its destination.
fn single_move(width: Width, value: i64) -> Option<u32> {
    let zeroing = || lone_halfword(width.unsigned(value)).map(|bits| 0x5280_0000 | bits);
    let inverting = || lone_halfword(width.unsigned(!value)).map(|bits| 0x1280_0000 | bits);
    let logical = || logical_immediate(width, value).map(|bits| 0x3200_03e0 | bits << 10);
    zeroing().or_else(inverting).or_else(logical).map(|bits| size(width) | bits)
}

impl Encoder<'_, '_> {
    pub(super) fn alu(&mut self, op: AluOp, width: Width, set_flags: bool, dst: Reg, a: Reg, b: Operand) {
        let mnemonics = match op {
            AluOp::Add => ["add", "adds"],
            AluOp::Sub => ["sub", "subs"],
            AluOp::And => ["and", "ands"],
            AluOp::Or => ["orr"; 2],
            _ => ["eor"; 2],
        };
        let bits = alu_bits(op, width, set_flags, b) | fields([dst, a]);
        let (dst, a, b) = (name(width, dst), name(width, a), operand_text(width, b));
        self.put(bits, mnemonics[usize::from(set_flags)], format_args!("{dst}, {a}, {b}"));
    }

    pub(super) fn compare(&mut self, op: AluOp, width: Width, a: Reg, b: Operand) {
        let mnemonic = match op {
            AluOp::Sub => "cmp",
            AluOp::Add => "cmn",
            _ => "tst",
        };
        let bits = alu_bits(op, width, true, b) | fields([ZERO, a]);
        self.put(bits, mnemonic, format_args!("{}, {}", name(width, a), operand_text(width, b)));
    }

    pub(super) fn negate(&mut self, width: Width, dst: Reg, src: Reg) {
        if dst.class() == Class::Float {
            return self.float_negate(width, dst, src);
        }
        let bits = alu_bits(AluOp::Sub, width, false, Operand::Reg(src)) | fields([dst, ZERO]);
        self.put(bits, "neg", format_args!("{}, {}", name(width, dst), name(width, src)));
    }

    pub(super) fn copy(&mut self, width: Width, dst: Reg, src: Operand) {
        let result = name(width, dst);
        match src {
            Operand::Imm(value) => self.constant(width, dst, value),
            Operand::Reg(reg) => {
                let bits = alu_bits(AluOp::Or, width, false, src) | fields([dst, ZERO]);
                self.put(bits, "mov", format_args!("{result}, {}", name(width, reg)));
            }
            Operand::Shifted(reg, shift, amount) => {
                // A shift is a bit-field move: a rotation, and the last bit of the field.
                let last = width.bits() - 1;
                let (opcode, rotation, end) = match shift {
                    Shift::Left => (0x5300_0000, width.bits() - amount, last - amount),
                    Shift::Right => (0x5300_0000, amount, last),
                    Shift::Arithmetic => (0x1300_0000, amount, last),
                };
                let bits = size(width) | opcode | (width as u32) << 22 | rotation << 16 | end << 10;
                let operands = format_args!("{result}, {}, #{amount}", name(width, reg));
                self.put(bits | fields([dst, reg]), shift.mnemonic(), operands);
            }
            Operand::Extended(reg, _) => {
                self.put(
                    0x9340_7c00 | fields([dst, reg]),
                    "sxtw",
                    format_args!("{result}, {}", name(Width::W32, reg)),
                );
            }
        }
    }

    pub(super) fn constant(&mut self, width: Width, dst: Reg, value: i64) {
        let result = name(width, dst);
        if let Some(bits) = single_move(width, value) {
            let shown = if width == Width::W32 { i64::from(value as i32) } else { value };
            return self.put(bits | dst.number(), "mov", format_args!("{result}, #{shown}"));
        }
        // Start from all zeros or all ones, whichever leaves fewer halfwords to fill in.
        let halves = (0..width.bits() / 16).map(|position| (position, (value >> (16 * position)) as u16));
        let count = |half: u16| halves.clone().filter(|&(_, other)| other == half).count();
        let background = if count(0xffff) > count(0) { -1 } else { 0 };
        for (step, (position, half)) in
            halves.clone().filter(|&(_, half)| half != background as u16).enumerate()
        {
            let shift = 16 * position;
            if step == 0 {
                self.constant(width, dst, background & !(0xffff << shift) | i64::from(half) << shift);
            } else {
                let bits = size(width) | 0x7280_0000 | position << 21 | u32::from(half) << 5 | dst.number();
                self.put(bits, "movk", format_args!("{result}, #{half}, lsl #{shift}"));
            }
        }
    }

    pub(super) fn address_of(&mut self, dst: Reg, symbol: Symbol) {
        let (result, symbol_name) = (pointer(dst), self.out.name(symbol));
        self.out.relocate(elf::R_AARCH64_ADR_PREL_PG_HI21, symbol);
        self.put(0x9000_0000 | dst.number(), "adrp", format_args!("{result}, {symbol_name}"));
        // The globals start a page.
        if symbol != Symbol::Globals {
            self.out.relocate(elf::R_AARCH64_ADD_ABS_LO12_NC, symbol);
            self.put(
                0x9100_0000 | fields([dst, dst]),
                "add",
                format_args!("{result}, {result}, :lo12:{symbol_name}"),
            );
        }
    }

    /// Adds any offset to an address, through the scratch register if need be.
    pub(super) fn add_offset(&mut self, dst: Reg, base: Reg, offset: i32) {
        let (opcode, mnemonic) = if offset < 0 { (1 << 30, "sub") } else { (0, "add") };
        let (amount, bits) = (i64::from(offset).abs(), opcode | fields([dst, base]));
        let (dst, base) = (pointer(dst), pointer(base));
        if let Some(immediate) = arithmetic_immediate(amount) {
            self.put(
                0x9100_0000 | bits | immediate << 10,
                mnemonic,
                format_args!("{dst}, {base}, #{amount}"),
            );
        } else {
            self.constant(Width::W64, SCRATCH, amount);
            let operands = format_args!("{dst}, {base}, {}, uxtx", pointer(SCRATCH));
            self.put(0x8b20_6000 | bits | SCRATCH.number() << 16, mnemonic, operands);
        }
    }

    pub(super) fn mul(&mut self, op: MulOp, width: Width, regs: [Reg; 3]) {
        let (opcode, mnemonic) = match op {
            MulOp::Mul => (0x1b00_7c00, "mul"),
            MulOp::Div => (0x1ac0_0c00, "sdiv"),
            MulOp::UDiv => (0x1ac0_0800, "udiv"),
            MulOp::High => (0x9b40_7c00, "smulh"),
            MulOp::UHigh => (0x9bc0_7c00, "umulh"),
            MulOp::Widening => (0x9b20_7c00, "smull"),
            MulOp::UWidening => (0x9ba0_7c00, "umull"),
        };
        let sources = if matches!(op, MulOp::Widening | MulOp::UWidening) { Width::W32 } else { width };
        let (dst, a, b) = (name(width, regs[0]), name(sources, regs[1]), name(sources, regs[2]));
        self.put(size(width) | opcode | fields(regs), mnemonic, format_args!("{dst}, {a}, {b}"));
    }

    pub(super) fn mul_add(&mut self, subtract: bool, width: Width, regs: [Reg; 4]) {
        let [dst, a, b, c] = regs.map(|reg| name(width, reg));
        let bits = size(width) | 0x1b00_0000 | u32::from(subtract) << 15 | fields(regs);
        self.put(bits, if subtract { "msub" } else { "madd" }, format_args!("{dst}, {a}, {b}, {c}"));
    }

    pub(super) fn set_bool(&mut self, cc: Cc, dst: Reg) {
        let bits = 0x1a80_0400 | (cc.inverted() as u32) << 12 | fields([dst, ZERO, ZERO]);
        self.put(bits, "cset", format_args!("{}, {cc}", name(Width::W32, dst)));
    }

    pub(super) fn select(&mut self, cc: Cc, width: Width, increment: bool, regs: [Reg; 3]) {
        let (opcode, mnemonic) = match regs[0].class() {
            Class::Float => (0x1e20_0c00 | (width as u32) << 22, "fcsel"),
            Class::Int if increment => (size(width) | 0x1a80_0400, "csinc"),
            Class::Int => (size(width) | 0x1a80_0000, "csel"),
        };
        let [dst, a, b] = regs.map(|reg| name(width, reg));
        self.put(opcode | (cc as u32) << 12 | fields(regs), mnemonic, format_args!("{dst}, {a}, {b}, {cc}"));
    }
}
