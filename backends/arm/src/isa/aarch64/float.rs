//! A64's floating-point arithmetic.

use super::{Encoder, SCRATCH, ZERO, name, rd, rm, rn, size, wide};
use crate::mir::{Cc, Class, FloatOp, Reg, Width};
use crate::target::float_immediate;

/// The bit that makes an instruction work on doubles.
fn precision(width: Width) -> u32 {
    wide(width) << 22
}

impl Encoder<'_, '_> {
    pub(super) fn float_move(&mut self, dst: Reg, src: Reg) {
        self.unary(0x1e20_4000, "fmov", Width::W64, dst, src);
    }

    pub(super) fn float_negate(&mut self, width: Width, dst: Reg, src: Reg) {
        self.unary(0x1e21_4000, "fneg", width, dst, src);
    }

    pub(super) fn float_constant(&mut self, width: Width, dst: Reg, bits: i64) {
        if let Some(byte) = float_immediate(width, bits) {
            let operands = format_args!("{}, #{:?}", name(width, dst), width.float(bits));
            self.put(0x1e20_1000 | precision(width) | byte << 13 | rd(dst), "fmov", operands);
        } else if bits == 0 {
            self.float_from_bits(width, dst, ZERO);
        } else {
            self.constant(width, SCRATCH, bits);
            self.float_from_bits(width, dst, SCRATCH);
        }
    }

    pub(super) fn float_from_bits(&mut self, width: Width, dst: Reg, int: Reg) {
        self.unary(0x1e27_0000 | size(width), "fmov", width, dst, int);
    }

    fn unary(&mut self, opcode: u32, mnemonic: &str, width: Width, dst: Reg, src: Reg) {
        let bits = opcode | precision(width) | rd(dst) | rn(src);
        self.put(bits, mnemonic, format_args!("{}, {}", name(width, dst), name(width, src)));
    }

    pub(super) fn float(&mut self, op: FloatOp, width: Width, regs: [Reg; 3]) {
        let (opcode, mnemonic) = match op {
            FloatOp::Mul => (0x1e20_0800, "fmul"),
            FloatOp::Div => (0x1e20_1800, "fdiv"),
            FloatOp::Add => (0x1e20_2800, "fadd"),
            FloatOp::Sub => (0x1e20_3800, "fsub"),
        };
        let [dst, a, b] = regs;
        let bits = opcode | precision(width) | rd(dst) | rn(a) | rm(b);
        let [dst, a, b] = regs.map(|reg| name(width, reg));
        self.put(bits, mnemonic, format_args!("{dst}, {a}, {b}"));
    }

    pub(super) fn float_compare(&mut self, width: Width, a: Reg, b: Option<Reg>) {
        const WITH_ZERO: u32 = 1 << 3;
        let bits = 0x1e20_2000 | precision(width) | rn(a);
        let a = name(width, a);
        match b {
            Some(b) => self.put(bits | rm(b), "fcmp", format_args!("{a}, {}", name(width, b))),
            None => self.put(bits | WITH_ZERO, "fcmp", format_args!("{a}, #0.0")),
        }
    }

    pub(super) fn float_select(&mut self, cc: Cc, width: Width, regs: [Reg; 3]) {
        self.put_choice(0x1e20_0c00 | precision(width), "fcsel", cc, width, regs);
    }

    pub(super) fn convert(&mut self, to: Width, from: Width, dst: Reg, src: Reg) {
        let (opcode, mnemonic) = match src.class() {
            Class::Int => (0x1e22_0000 | size(from) | precision(to), "scvtf"),
            Class::Float => (0x1e22_4000 | precision(from) | wide(to) << 15, "fcvt"),
            Class::Vector => unreachable!("this converts scalars"),
        };
        self.put(
            opcode | rd(dst) | rn(src),
            mnemonic,
            format_args!("{}, {}", name(to, dst), name(from, src)),
        );
    }
}
