//! A64's integer arithmetic.

use std::fmt::{self, Display};

use object::elf;

use super::immediates::{arithmetic_immediate, logical_immediate, wide_immediate};
use super::{Encoder, SCRATCH, ZERO, name, pointer, ra, rd, rm, rn, size, wide};
use crate::mir::{Accumulate, AluOp, Cc, Flags, MulOp, Operand, Reg, Shift, Symbol, Width};

const SELECT: u32 = 0x1a80_0000;
const SELECT_OR_INCREMENT: u32 = 0x1a80_0400;

fn operand_text(width: Width, operand: Operand) -> impl Display {
    fmt::from_fn(move |out| match operand {
        Operand::Imm(value) => write!(out, "#{value}"),
        Operand::Reg(reg) => name(width, reg).fmt(out),
        Operand::Shifted(reg, shift, amount) => write!(out, "{}, {shift} #{amount}", name(width, reg)),
        Operand::Extended(reg, amount) => write!(out, "{}, sxtw #{amount}", name(Width::W32, reg)),
    })
}

/// All of an arithmetic or logical instruction's bits but its destination and first operand.
fn alu_bits(op: AluOp, width: Width, flags: Flags, b: Operand) -> u32 {
    let (opcode, operand) = match (op, flags) {
        (AluOp::Add, Flags::Keep) => (0b00, arithmetic_operand(b)),
        (AluOp::Add, Flags::Set) => (0b01, arithmetic_operand(b)),
        (AluOp::Sub, Flags::Keep) => (0b10, arithmetic_operand(b)),
        (AluOp::Sub, Flags::Set) => (0b11, arithmetic_operand(b)),
        (AluOp::And, Flags::Keep) => (0b00, logical_operand(width, b)),
        (AluOp::Or, Flags::Keep) => (0b01, logical_operand(width, b)),
        (AluOp::Xor, Flags::Keep) => (0b10, logical_operand(width, b)),
        (AluOp::And, Flags::Set) => (0b11, logical_operand(width, b)),
        _ => unreachable!("AArch64 has no `{}{}`", op.mnemonic(), flags.suffix()),
    };
    size(width) | opcode << 29 | operand
}

fn arithmetic_operand(operand: Operand) -> u32 {
    match operand {
        Operand::Imm(value) => 0x1100_0000 | arithmetic_immediate(value).expect("it was accepted") << 10,
        Operand::Reg(reg) => 0x0b00_0000 | rm(reg),
        Operand::Shifted(reg, shift, amount) => 0x0b00_0000 | (shift as u32) << 22 | amount << 10 | rm(reg),
        Operand::Extended(reg, amount) => 0x0b20_c000 | amount << 10 | rm(reg),
    }
}

fn logical_operand(width: Width, operand: Operand) -> u32 {
    match operand {
        Operand::Imm(value) => 0x1200_0000 | logical_immediate(width, value).expect("it was accepted") << 10,
        Operand::Reg(reg) => 0x0a00_0000 | rm(reg),
        Operand::Shifted(reg, shift, amount) => 0x0a00_0000 | (shift as u32) << 22 | amount << 10 | rm(reg),
        Operand::Extended(..) => unreachable!("only an addition extends its operand"),
    }
}

/// The instruction that `mov` stands for with this immediate, if one will do, without its destination.
fn single_move(width: Width, value: i64) -> Option<u32> {
    const MOVZ: u32 = 0x5280_0000;
    const MOVN: u32 = 0x1280_0000;
    if let Some(immediate) = wide_immediate(width.unsigned(value)) {
        Some(MOVZ | size(width) | immediate << 5)
    } else if let Some(inverse) = wide_immediate(width.unsigned(!value)) {
        Some(MOVN | size(width) | inverse << 5)
    } else if logical_immediate(width, value).is_some() {
        Some(alu_bits(AluOp::Or, width, Flags::Keep, Operand::Imm(value)) | rn(ZERO))
    } else {
        None
    }
}

impl Encoder<'_, '_> {
    pub(super) fn alu(&mut self, op: AluOp, width: Width, flags: Flags, dst: Reg, a: Reg, b: Operand) {
        let bits = alu_bits(op, width, flags, b) | rd(dst) | rn(a);
        let operands = format_args!("{}, {}, {}", name(width, dst), name(width, a), operand_text(width, b));
        self.put(bits, format_args!("{}{}", op.mnemonic(), flags.suffix()), operands);
    }

    /// A comparison is arithmetic whose result goes to the zero register.
    pub(super) fn compare(&mut self, op: AluOp, width: Width, a: Reg, b: Operand) {
        let mnemonic = match op {
            AluOp::Sub => "cmp",
            AluOp::Add => "cmn",
            AluOp::And => "tst",
            _ => unreachable!("AArch64 cannot compare by {op:?}"),
        };
        let bits = alu_bits(op, width, Flags::Set, b) | rd(ZERO) | rn(a);
        self.put(bits, mnemonic, format_args!("{}, {}", name(width, a), operand_text(width, b)));
    }

    pub(super) fn negate(&mut self, width: Width, dst: Reg, src: Reg) {
        let bits = alu_bits(AluOp::Sub, width, Flags::Keep, Operand::Reg(src)) | rd(dst) | rn(ZERO);
        self.put(bits, "neg", format_args!("{}, {}", name(width, dst), name(width, src)));
    }

    pub(super) fn copy(&mut self, width: Width, dst: Reg, src: Operand) {
        match src {
            Operand::Imm(value) => self.constant(width, dst, value),
            Operand::Reg(reg) => {
                let bits = alu_bits(AluOp::Or, width, Flags::Keep, src) | rd(dst) | rn(ZERO);
                self.put(bits, "mov", format_args!("{}, {}", name(width, dst), name(width, reg)));
            }
            Operand::Shifted(reg, shift, amount) => self.shift(width, dst, reg, shift, amount),
            Operand::Extended(reg, amount) => {
                assert_eq!(amount, 0, "`sxtw` does not shift");
                let operands = format_args!("{}, {}", name(width, dst), name(Width::W32, reg));
                self.put(0x9340_7c00 | rd(dst) | rn(reg), "sxtw", operands);
            }
        }
    }

    /// A shift is a bit-field move, which takes the bits up to some last one and rotates them right.
    fn shift(&mut self, width: Width, dst: Reg, src: Reg, shift: Shift, amount: u32) {
        const UNSIGNED_FIELD: u32 = 0x5300_0000;
        const SIGNED_FIELD: u32 = 0x1300_0000;
        let (opcode, rotation, last_bit) = match shift {
            Shift::Left => (UNSIGNED_FIELD, width.bits() - amount, width.sign_bit() - amount),
            Shift::LogicalRight => (UNSIGNED_FIELD, amount, width.sign_bit()),
            Shift::ArithmeticRight => (SIGNED_FIELD, amount, width.sign_bit()),
        };
        let field = wide(width) << 22 | rotation << 16 | last_bit << 10;
        let bits = opcode | size(width) | field | rd(dst) | rn(src);
        self.put(bits, shift, format_args!("{}, {}, #{amount}", name(width, dst), name(width, src)));
    }

    pub(super) fn constant(&mut self, width: Width, dst: Reg, value: i64) {
        let Some(bits) = single_move(width, value) else {
            return self.constant_by_halfwords(width, dst, value);
        };
        let signed = match width {
            Width::W32 => i64::from(value as i32),
            Width::W64 => value,
        };
        self.put(bits | rd(dst), "mov", format_args!("{}, #{signed}", name(width, dst)));
    }

    /// One `mov` sets a halfword against a background of zeros or ones. A `movk` fills in each other one that differs.
    fn constant_by_halfwords(&mut self, width: Width, dst: Reg, value: i64) {
        let positions = 0..width.bits() / 16;
        let halfword_at = |position: u32| (value >> (16 * position)) as u16;
        let count = |halfword: u16| positions.clone().filter(|&at| halfword_at(at) == halfword).count();
        let background: i64 = if count(0xffff) > count(0) { -1 } else { 0 };

        let mut differing = positions.clone().filter(|&position| halfword_at(position) != background as u16);
        let first = differing.next().expect("the background alone takes one move");
        let mask = 0xffff << (16 * first);
        self.constant(width, dst, (background & !mask) | (value & mask));
        for position in differing {
            let halfword = u32::from(halfword_at(position));
            let bits = 0x7280_0000 | size(width) | position << 21 | halfword << 5 | rd(dst);
            self.put(bits, "movk", format_args!("{}, #{halfword}, lsl #{}", name(width, dst), 16 * position));
        }
    }

    /// Loads the address of the symbol's page, then adds its offset in the page.
    pub(super) fn address_of(&mut self, dst: Reg, symbol: Symbol) {
        let result = pointer(dst);
        let page = self.out.relocate(elf::R_AARCH64_ADR_PREL_PG_HI21, symbol);
        self.put(0x9000_0000 | rd(dst), "adrp", format_args!("{result}, {page}"));
        // The globals start a page, and so does the allocator's state.
        if symbol != Symbol::Globals && symbol != Symbol::Runtime(polyc_backend::symbol::HEAP) {
            let offset = self.out.relocate(elf::R_AARCH64_ADD_ABS_LO12_NC, symbol);
            self.put(
                0x9100_0000 | rd(dst) | rn(dst),
                "add",
                format_args!("{result}, {result}, :lo12:{offset}"),
            );
        }
    }

    /// Adds any offset to an address, through the scratch register if need be.
    pub(super) fn add_offset(&mut self, dst: Reg, base: Reg, offset: i32) {
        let (opcode, mnemonic) = if offset < 0 { (1 << 30, "sub") } else { (0, "add") };
        let amount = i64::from(offset).abs();
        let bits = opcode | rd(dst) | rn(base);
        let [dst, base] = [dst, base].map(pointer);
        if let Some(immediate) = arithmetic_immediate(amount) {
            self.put(
                0x9100_0000 | bits | immediate << 10,
                mnemonic,
                format_args!("{dst}, {base}, #{amount}"),
            );
        } else {
            // Only the form with an extended operand can name the stack pointer.
            self.constant(Width::W64, SCRATCH, amount);
            let operands = format_args!("{dst}, {base}, {}, uxtx", pointer(SCRATCH));
            self.put(0x8b20_6000 | bits | rm(SCRATCH), mnemonic, operands);
        }
    }

    pub(super) fn mul(&mut self, op: MulOp, width: Width, dst: Reg, a: Reg, b: Reg) {
        let (opcode, mnemonic, sources) = match op {
            MulOp::Mul => (0x1b00_7c00, "mul", width),
            MulOp::Div => (0x1ac0_0c00, "sdiv", width),
            MulOp::UDiv => (0x1ac0_0800, "udiv", width),
            MulOp::High => (0x9b40_7c00, "smulh", width),
            MulOp::UHigh => (0x9bc0_7c00, "umulh", width),
            MulOp::Widening => (0x9b20_7c00, "smull", Width::W32),
            MulOp::UWidening => (0x9ba0_7c00, "umull", Width::W32),
        };
        let bits = opcode | size(width) | rd(dst) | rn(a) | rm(b);
        self.put(
            bits,
            mnemonic,
            format_args!("{}, {}, {}", name(width, dst), name(sources, a), name(sources, b)),
        );
    }

    pub(super) fn mul_add(&mut self, op: Accumulate, width: Width, regs: [Reg; 4]) {
        let (opcode, mnemonic) = match op {
            Accumulate::Add => (0x1b00_0000, "madd"),
            Accumulate::Sub => (0x1b00_8000, "msub"),
        };
        let [dst, a, b, c] = regs;
        let bits = opcode | size(width) | rd(dst) | rn(a) | rm(b) | ra(c);
        let [dst, a, b, c] = regs.map(|reg| name(width, reg));
        self.put(bits, mnemonic, format_args!("{dst}, {a}, {b}, {c}"));
    }

    /// `cset` chooses zero under the opposite condition, and else zero plus one.
    pub(super) fn set_bool(&mut self, cc: Cc, dst: Reg) {
        let bits = SELECT_OR_INCREMENT | (cc.inverted() as u32) << 12 | rd(dst) | rn(ZERO) | rm(ZERO);
        self.put(bits, "cset", format_args!("{}, {cc}", name(Width::W32, dst)));
    }

    pub(super) fn select(&mut self, cc: Cc, width: Width, regs: [Reg; 3]) {
        self.put_choice(SELECT | size(width), "csel", cc, width, regs);
    }

    pub(super) fn select_or_increment(&mut self, cc: Cc, width: Width, regs: [Reg; 3]) {
        self.put_choice(SELECT_OR_INCREMENT | size(width), "csinc", cc, width, regs);
    }
}
