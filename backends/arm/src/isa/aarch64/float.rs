//! A64's floating-point arithmetic.

use super::{Encoder, SCRATCH, ZERO, fields, name, size};
use crate::isa::float_immediate;
use crate::mir::{Class, FloatOp, Reg, Width};

/// The bit that makes an instruction work on doubles.
fn precision(width: Width) -> u32 {
    (width as u32) << 22
}

impl Encoder<'_, '_> {
    fn two(&mut self, opcode: u32, mnemonic: &str, (to, dst): (Width, Reg), (from, src): (Width, Reg)) {
        self.put(
            opcode | fields([dst, src]),
            mnemonic,
            format_args!("{}, {}", name(to, dst), name(from, src)),
        );
    }

    pub(super) fn float_move(&mut self, dst: Reg, src: Reg) {
        self.two(0x1e60_4000, "fmov", (Width::W64, dst), (Width::W64, src));
    }

    pub(super) fn float_negate(&mut self, width: Width, dst: Reg, src: Reg) {
        self.two(0x1e21_4000 | precision(width), "fneg", (width, dst), (width, src));
    }

    pub(super) fn float_constant(&mut self, width: Width, dst: Reg, bits: i64) {
        if let Some((byte, value)) = float_immediate(width, bits) {
            let bits = 0x1e20_1000 | precision(width) | byte << 13 | dst.number();
            return self.put(bits, "fmov", format_args!("{}, #{value:?}", name(width, dst)));
        }
        let src = if bits == 0 { ZERO } else { SCRATCH };
        if src == SCRATCH {
            self.constant(width, SCRATCH, bits);
        }
        self.two(size(width) | 0x1e27_0000 | precision(width), "fmov", (width, dst), (width, src));
    }

    pub(super) fn float(&mut self, op: FloatOp, width: Width, regs: [Reg; 3]) {
        let (opcode, mnemonic) = match op {
            FloatOp::Mul => (0x1e20_0800, "fmul"),
            FloatOp::Div => (0x1e20_1800, "fdiv"),
            FloatOp::Add => (0x1e20_2800, "fadd"),
            FloatOp::Sub => (0x1e20_3800, "fsub"),
        };
        let [dst, a, b] = regs.map(|reg| name(width, reg));
        self.put(opcode | precision(width) | fields(regs), mnemonic, format_args!("{dst}, {a}, {b}"));
    }

    pub(super) fn float_compare(&mut self, width: Width, a: Reg, b: Option<Reg>) {
        let (bits, a) = (0x1e20_2000 | precision(width) | a.number() << 5, name(width, a));
        match b {
            Some(b) => self.put(bits | b.number() << 16, "fcmp", format_args!("{a}, {}", name(width, b))),
            None => self.put(bits | 8, "fcmp", format_args!("{a}, #0.0")),
        }
    }

    pub(super) fn convert(&mut self, to: Width, from: Width, dst: Reg, src: Reg) {
        let (opcode, mnemonic) = match src.class() {
            Class::Int => (size(from) | 0x1e22_0000 | precision(to), "scvtf"),
            Class::Float => (0x1e22_4000 | precision(from) | (to as u32) << 15, "fcvt"),
        };
        self.two(opcode, mnemonic, (to, dst), (from, src));
    }
}
