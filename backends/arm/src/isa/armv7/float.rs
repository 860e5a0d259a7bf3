//! VFP's arithmetic.

use std::fmt::{self, Display};

use super::{Encoder, SCRATCH, name, rd, rm, rn};
use crate::mir::{Accumulate, FloatOp, Reg, Width};
use crate::target::float_immediate;

/// A VFP register as an instruction names it: `s0` and `s1` are the halves of `d0`.
#[derive(Clone, Copy)]
pub(super) struct Vfp {
    width: Width,
    reg: Reg,
    is_high_half: bool,
}

impl Vfp {
    /// A double, or the single in a register's low half.
    pub(super) fn new(width: Width, reg: Reg) -> Vfp {
        Vfp { width, reg, is_high_half: false }
    }

    fn low_half(reg: Reg) -> Vfp {
        Vfp::new(Width::W32, reg)
    }

    fn high_half(reg: Reg) -> Vfp {
        Vfp { width: Width::W32, reg, is_high_half: true }
    }

    /// The bits for it as the destination.
    pub(super) fn vd(self) -> u32 {
        rd(self.reg) | u32::from(self.is_high_half) << 22
    }

    /// As the first operand.
    fn vn(self) -> u32 {
        rn(self.reg) | u32::from(self.is_high_half) << 7
    }

    /// As the second operand.
    fn vm(self) -> u32 {
        rm(self.reg) | u32::from(self.is_high_half) << 5
    }

    /// The bit that makes an instruction work on registers of this size.
    pub(super) fn precision(self) -> u32 {
        match self.width {
            Width::W32 => 0,
            Width::W64 => 1 << 8,
        }
    }

    fn suffix(self) -> &'static str {
        match self.width {
            Width::W32 => ".f32",
            Width::W64 => ".f64",
        }
    }
}

impl Display for Vfp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.width {
            Width::W32 => write!(out, "s{}", 2 * self.reg.number() + u32::from(self.is_high_half)),
            Width::W64 => write!(out, "d{}", self.reg.number()),
        }
    }
}

impl Encoder<'_, '_> {
    pub(super) fn float_move(&mut self, dst: Reg, src: Reg) {
        self.copy_float(Vfp::new(Width::W64, dst), Vfp::new(Width::W64, src));
    }

    pub(super) fn pack_singles(&mut self, dst: Reg, high: Reg) {
        self.copy_float(Vfp::high_half(dst), Vfp::low_half(high));
    }

    pub(super) fn high_single(&mut self, dst: Reg, src: Reg) {
        self.copy_float(Vfp::low_half(dst), Vfp::high_half(src));
    }

    pub(super) fn float_negate(&mut self, width: Width, dst: Reg, src: Reg) {
        self.two_floats(0x0eb1_0a40, "vneg", Vfp::new(width, dst), Vfp::new(width, src));
    }

    pub(super) fn float_constant(&mut self, width: Width, reg: Reg, bits: i64) {
        if let Some(byte) = float_immediate(width, bits) {
            let dst = Vfp::new(width, reg);
            let immediate = (byte >> 4) << 16 | byte & 0xf;
            let operands = format_args!("{dst}, #{:?}", width.float(bits));
            return self.put_typed(
                0x0eb0_0a00 | dst.precision() | dst.vd() | immediate,
                "vmov",
                dst.suffix(),
                operands,
            );
        }
        let low = bits as u32;
        self.constant(SCRATCH, low);
        self.single_from_int(Vfp::low_half(reg), SCRATCH);
        if width == Width::W64 {
            let high = (bits >> 32) as u32;
            if high != low {
                self.constant(SCRATCH, high);
            }
            self.single_from_int(Vfp::high_half(reg), SCRATCH);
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
    pub(super) fn float_mul_add(&mut self, op: Accumulate, width: Width, dst: Reg, a: Reg, b: Reg) {
        let (opcode, mnemonic) = match op {
            Accumulate::Add => (0x0e00_0a00, "vmla"),
            Accumulate::Sub => (0x0e00_0a40, "vmls"),
        };
        self.three_floats(opcode, mnemonic, width, [dst, a, b]);
    }

    pub(super) fn float_compare(&mut self, width: Width, a: Reg, b: Option<Reg>) {
        let a = Vfp::new(width, a);
        match b {
            Some(b) => self.two_floats(0x0eb4_0a40, "vcmp", a, Vfp::new(width, b)),
            None => self.put_typed(
                0x0eb5_0a40 | a.precision() | a.vd(),
                "vcmp",
                a.suffix(),
                format_args!("{a}, #0"),
            ),
        }
        // VFP has flags of its own, which must be copied before anything can test them.
        self.put(0x0ef1_fa10, "vmrs", format_args!("APSR_nzcv, fpscr"));
    }

    /// The integer has to be in a VFP register first.
    pub(super) fn int_to_float(&mut self, to: Width, dst: Reg, src: Reg) {
        let int = Vfp::low_half(dst);
        self.single_from_int(int, src);
        let dst = Vfp::new(to, dst);
        let bits = 0x0eb8_0ac0 | dst.precision() | dst.vd() | int.vm();
        self.put_typed(bits, "vcvt", format_args!("{}.s32", dst.suffix()), format_args!("{dst}, {int}"));
    }

    pub(super) fn float_to_float(&mut self, to: Width, from: Width, dst: Reg, src: Reg) {
        debug_assert_ne!(to, from);
        let dst = Vfp::new(to, dst);
        let src = Vfp::new(from, src);
        let bits = 0x0eb7_0ac0 | src.precision() | dst.vd() | src.vm();
        let types = format_args!("{}{}", dst.suffix(), src.suffix());
        self.put_typed(bits, "vcvt", types, format_args!("{dst}, {src}"));
    }

    fn copy_float(&mut self, dst: Vfp, src: Vfp) {
        self.two_floats(0x0eb0_0a40, "vmov", dst, src);
    }

    fn single_from_int(&mut self, dst: Vfp, src: Reg) {
        self.put(0x0e00_0a10 | dst.vn() | rd(src), "vmov", format_args!("{dst}, {}", name(src)));
    }

    fn two_floats(&mut self, opcode: u32, mnemonic: &str, dst: Vfp, src: Vfp) {
        let bits = opcode | dst.precision() | dst.vd() | src.vm();
        self.put_typed(bits, mnemonic, dst.suffix(), format_args!("{dst}, {src}"));
    }

    fn three_floats(&mut self, opcode: u32, mnemonic: &str, width: Width, regs: [Reg; 3]) {
        let [dst, a, b] = regs.map(|reg| Vfp::new(width, reg));
        let bits = opcode | dst.precision() | dst.vd() | a.vn() | b.vm();
        self.put_typed(bits, mnemonic, dst.suffix(), format_args!("{dst}, {a}, {b}"));
    }
}
