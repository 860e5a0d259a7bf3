//! VFP's arithmetic.

use std::fmt::{self, Display};

use super::{Encoder, SCRATCH, r};
use crate::isa::float_immediate;
use crate::mir::{Class, FloatOp, Reg, Width};

/// A VFP register as an instruction names it: `s0` and `s1` are the halves of `d0`.
#[derive(Clone, Copy)]
pub(super) struct Vfp {
    width: Width,
    reg: Reg,
    high: bool,
}

impl Vfp {
    pub(super) fn new(width: Width, reg: Reg) -> Vfp {
        Vfp { width, reg, high: false }
    }

    fn half(reg: Reg, high: bool) -> Vfp {
        Vfp { width: Width::W32, reg, high }
    }

    /// The bits for the destination, with the precision of the operation.
    pub(super) fn d(self) -> u32 {
        self.d_alone() | (self.width as u32) << 8
    }

    fn d_alone(self) -> u32 {
        self.reg.number() << 12 | u32::from(self.high) << 22
    }

    fn n(self) -> u32 {
        self.reg.number() << 16 | u32::from(self.high) << 7
    }

    fn m(self) -> u32 {
        self.reg.number() | u32::from(self.high) << 5
    }

    fn suffix(self) -> &'static str {
        [".f32", ".f64"][self.width as usize]
    }
}

impl Display for Vfp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.width {
            Width::W32 => write!(out, "s{}", 2 * self.reg.number() + u32::from(self.high)),
            Width::W64 => write!(out, "d{}", self.reg.number()),
        }
    }
}

impl Encoder<'_, '_> {
    fn two_floats(&mut self, opcode: u32, mnemonic: &str, dst: Vfp, src: Vfp) {
        self.put(opcode | dst.d() | src.m(), mnemonic, dst.suffix(), format_args!("{dst}, {src}"));
    }

    fn three_floats(&mut self, opcode: u32, mnemonic: &str, width: Width, regs: [Reg; 3]) {
        let [dst, a, b] = regs.map(|reg| Vfp::new(width, reg));
        self.put(opcode | dst.d() | a.n() | b.m(), mnemonic, dst.suffix(), format_args!("{dst}, {a}, {b}"));
    }

    fn copy_float(&mut self, dst: Vfp, src: Vfp) {
        self.two_floats(0x0eb0_0a40, "vmov", dst, src);
    }

    fn single_from_int(&mut self, dst: Vfp, src: Reg) {
        self.put(0x0e00_0a10 | dst.n() | src.number() << 12, "vmov", "", format_args!("{dst}, {}", r(src)));
    }

    pub(super) fn float_move(&mut self, dst: Reg, src: Reg) {
        self.copy_float(Vfp::new(Width::W64, dst), Vfp::new(Width::W64, src));
    }

    pub(super) fn pack_singles(&mut self, dst: Reg, high: Reg) {
        self.copy_float(Vfp::half(dst, true), Vfp::half(high, false));
    }

    pub(super) fn high_single(&mut self, dst: Reg, src: Reg) {
        self.copy_float(Vfp::half(dst, false), Vfp::half(src, true));
    }

    pub(super) fn float_negate(&mut self, width: Width, dst: Reg, src: Reg) {
        self.two_floats(0x0eb1_0a40, "vneg", Vfp::new(width, dst), Vfp::new(width, src));
    }

    pub(super) fn float_constant(&mut self, width: Width, reg: Reg, bits: i64) {
        if let Some((byte, value)) = float_immediate(width, bits) {
            let dst = Vfp::new(width, reg);
            let bits = 0x0eb0_0a00 | (byte >> 4) << 16 | dst.d() | byte & 15;
            return self.put(bits, "vmov", dst.suffix(), format_args!("{dst}, #{value:?}"));
        }
        self.constant(SCRATCH, bits as u32);
        self.single_from_int(Vfp::half(reg, false), SCRATCH);
        if width == Width::W64 {
            if (bits >> 32) as u32 != bits as u32 {
                self.constant(SCRATCH, (bits >> 32) as u32);
            }
            self.single_from_int(Vfp::half(reg, true), SCRATCH);
        }
    }

    pub(super) fn float(&mut self, op: FloatOp, width: Width, dst: Reg, a: Reg, b: Reg) {
        let (opcode, mnemonic) = match op {
            FloatOp::Add => (0x0e30_0a00, "vadd"),
            FloatOp::Sub => (0x0e30_0a40, "vsub"),
            FloatOp::Mul => (0x0e20_0a00, "vmul"),
            FloatOp::Div => (0x0e80_0a00, "vdiv"),
        };
        self.three_floats(opcode, mnemonic, width, [dst, a, b]);
    }

    /// Unlike a fused multiply-add, these round the product first.
    pub(super) fn float_mul_add(&mut self, subtract: bool, width: Width, dst: Reg, a: Reg, b: Reg) {
        let (opcode, mnemonic) = if subtract { (0x0e00_0a40, "vmls") } else { (0x0e00_0a00, "vmla") };
        self.three_floats(opcode, mnemonic, width, [dst, a, b]);
    }

    pub(super) fn float_compare(&mut self, width: Width, a: Reg, b: Option<Reg>) {
        let a = Vfp::new(width, a);
        match b {
            Some(b) => self.two_floats(0x0eb4_0a40, "vcmp", a, Vfp::new(width, b)),
            None => self.put(0x0eb5_0a40 | a.d(), "vcmp", a.suffix(), format_args!("{a}, #0")),
        }
        self.put(0x0ef1_fa10, "vmrs", "", format_args!("APSR_nzcv, fpscr"));
    }

    pub(super) fn convert(&mut self, to: Width, dst: Reg, src: Reg) {
        let result = Vfp::new(to, dst);
        if src.class() == Class::Int {
            let int = Vfp::half(dst, false);
            self.single_from_int(int, src);
            let types = [".f32.s32", ".f64.s32"][to as usize];
            self.put(0x0eb8_0ac0 | result.d() | int.m(), "vcvt", types, format_args!("{result}, {int}"));
        } else {
            let (from, types) = [(Width::W64, ".f32.f64"), (Width::W32, ".f64.f32")][to as usize];
            let src = Vfp::new(from, src);
            let bits = 0x0eb7_0ac0 | (from as u32) << 8 | result.d_alone() | src.m();
            self.put(bits, "vcvt", types, format_args!("{result}, {src}"));
        }
    }
}
