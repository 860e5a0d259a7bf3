//! NEON, on integers. The vector register `q8` is the two doubles `d16` and `d17`, and is encoded as the first.

use std::fmt::Arguments;

use super::memory::{LOAD, address_text, base_bits};
use super::{Encoder, name, rd, rm, rn};
use crate::mir::{Cc, Direction, LANE_BYTES, Reg, Shift, VectorOp};

/// The size of half a vector.
pub(super) const HALF_BYTES: i32 = 8;

/// What an access does to its base afterwards.
#[derive(Clone, Copy)]
pub(super) enum Advance {
    No,
    PastVector,
}

/// The number of the double that is one half of a vector.
fn half(reg: Reg, which: u32) -> u32 {
    2 * reg.number() + which
}

// A double's number has five bits, and the top one lies apart from the rest.

/// The bits for a double as the destination.
fn vd(double: u32) -> u32 {
    (double & 0xf) << 12 | (double >> 4) << 22
}

/// As the first operand.
fn vn(double: u32) -> u32 {
    (double & 0xf) << 16 | (double >> 4) << 7
}

/// As the last operand.
fn vm(double: u32) -> u32 {
    double & 0xf | (double >> 4) << 5
}

fn quad(reg: Reg) -> String {
    format!("q{}", reg.number())
}

impl Encoder<'_, '_> {
    /// Most of NEON's instructions use the condition's four bits for their opcode.
    fn put_unconditional(&mut self, bits: u32, mnemonic: &str, operands: Arguments) {
        assert_eq!(self.when, Cc::Always, "NEON has no predication");
        self.out.instruction(bits, mnemonic, operands);
    }

    pub(super) fn vector_move(&mut self, dst: Reg, src: Reg) {
        self.vector(VectorOp::Or, dst, &[src, src]);
    }

    pub(super) fn vector(&mut self, op: VectorOp, dst: Reg, sources: &[Reg]) {
        // A source that is overwritten is named only as the destination.
        let sources = if op.overwrites_first_source() { &sources[1..] } else { sources };
        let mut lanewise = |opcode, mnemonic| self.lanewise(opcode, mnemonic, dst, sources);
        match op {
            VectorOp::Add => lanewise(0xf220_0840, "vadd.i32"),
            VectorOp::Sub => lanewise(0xf320_0840, "vsub.i32"),
            VectorOp::Mul => lanewise(0xf220_0950, "vmul.i32"),
            VectorOp::MulAdd => lanewise(0xf220_0940, "vmla.i32"),
            VectorOp::MulSub => lanewise(0xf320_0940, "vmls.i32"),
            VectorOp::Negate => lanewise(0xf3b9_03c0, "vneg.s32"),
            VectorOp::Min => lanewise(0xf220_0650, "vmin.s32"),
            VectorOp::Max => lanewise(0xf220_0640, "vmax.s32"),
            VectorOp::DoubledHighProduct => lanewise(0xf220_0b40, "vqdmulh.s32"),
            VectorOp::UnsignedAverage => lanewise(0xf320_0040, "vhadd.u32"),
            VectorOp::Equal => lanewise(0xf320_0850, "vceq.i32"),
            VectorOp::Greater => lanewise(0xf220_0340, "vcgt.s32"),
            VectorOp::GreaterOrEqual => lanewise(0xf220_0350, "vcge.s32"),
            VectorOp::UnsignedGreater => lanewise(0xf320_0340, "vcgt.u32"),
            VectorOp::UnsignedGreaterOrEqual => lanewise(0xf320_0350, "vcge.u32"),
            VectorOp::And => lanewise(0xf200_0150, "vand"),
            VectorOp::Or => lanewise(0xf220_0150, "vorr"),
            VectorOp::Xor => lanewise(0xf300_0150, "veor"),
            VectorOp::Not => lanewise(0xf3b0_05c0, "vmvn"),
            VectorOp::Select => lanewise(0xf310_0150, "vbsl"),
            VectorOp::Float(_) => unreachable!("ARMv7's NEON flushes subnormal floats to zero"),
            VectorOp::Shift(shift, amount) => self.shift_lanes(shift, amount, dst, sources[0]),
            VectorOp::Splat => {
                let bits = 0x0ea0_0b10 | vn(half(dst, 0)) | rd(sources[0]);
                self.put_typed(bits, "vdup", ".32", format_args!("{}, {}", quad(dst), name(sources[0])));
            }
            VectorOp::SetLane(lane) => {
                let (double, index) = (half(dst, lane / 2), lane % 2);
                let bits = 0x0e00_0b10 | index << 21 | vn(double) | rd(sources[0]);
                self.put_typed(bits, "vmov", ".32", format_args!("d{double}[{index}], {}", name(sources[0])));
            }
            VectorOp::FirstLane => {
                let double = half(sources[0], 0);
                let bits = 0x0e10_0b10 | vn(double) | rd(dst);
                self.put_typed(bits, "vmov", ".32", format_args!("{}, d{double}[0]", name(dst)));
            }
            VectorOp::Rotate(lanes) => self.rotate(dst, sources[0], lanes * LANE_BYTES as u32),
            VectorOp::PackMultipliers => {
                let (low, high) = (sources[0], sources[1]);
                let operands = format_args!("d{}, {}, {}", dst.number(), name(low), name(high));
                self.put(0x0c40_0b10 | rm(dst) | rd(low) | rn(high), "vmov", operands);
            }
            VectorOp::MulByHalf(half) => self.by_scalar(0xf3a0_0840, "vmul.i32", dst, sources, half),
            VectorOp::MulAddByHalf(half) => self.by_scalar(0xf3a0_0040, "vmla.i32", dst, sources, half),
        }
    }

    /// An instruction with one or two vectors as its sources.
    fn lanewise(&mut self, opcode: u32, mnemonic: &str, dst: Reg, sources: &[Reg]) {
        let source_bits = match *sources {
            [only] => vm(half(only, 0)),
            [first, second] => vn(half(first, 0)) | vm(half(second, 0)),
            _ => unreachable!("{mnemonic} has one source or two"),
        };
        let names: Vec<_> = [dst].iter().chain(sources).map(|&reg| quad(reg)).collect();
        let bits = opcode | vd(half(dst, 0)) | source_bits;
        self.put_unconditional(bits, mnemonic, format_args!("{}", names.join(", ")));
    }

    /// One field holds both the size of a lane and the amount.
    fn shift_lanes(&mut self, shift: Shift, amount: u32, dst: Reg, src: Reg) {
        let (opcode, mnemonic, field) = match shift {
            Shift::Left => (0xf280_0550, "vshl.i32", 32 + amount),
            Shift::LogicalRight => (0xf380_0050, "vshr.u32", 64 - amount),
            Shift::ArithmeticRight => (0xf280_0050, "vshr.s32", 64 - amount),
        };
        let bits = opcode | field << 16 | vd(half(dst, 0)) | vm(half(src, 0));
        self.put_unconditional(bits, mnemonic, format_args!("{}, {}, #{amount}", quad(dst), quad(src)));
    }

    /// `vext` takes a vector out of two laid end to end.
    fn rotate(&mut self, dst: Reg, src: Reg, bytes: u32) {
        let bits = 0xf2b0_0040 | bytes << 8 | vd(half(dst, 0)) | vn(half(src, 0)) | vm(half(src, 0));
        let src = quad(src);
        self.put_unconditional(bits, "vext.8", format_args!("{}, {src}, {src}, #{bytes}", quad(dst)));
    }

    fn by_scalar(&mut self, opcode: u32, mnemonic: &str, dst: Reg, sources: &[Reg], index: u32) {
        let (factor, multipliers) = (sources[0], sources[1]);
        let bits = opcode | vd(half(dst, 0)) | vn(half(factor, 0)) | rm(multipliers) | index << 5;
        let operands = format_args!("{}, {}, d{}[{index}]", quad(dst), quad(factor), multipliers.number());
        self.put_unconditional(bits, mnemonic, operands);
    }

    /// NEON's own loads and stores hold no offset. With one, each half is moved as a double.
    pub(super) fn transfer_vector(&mut self, direction: Direction, reg: Reg, base: Reg, offset: i32) {
        if offset == 0 {
            return self.transfer_whole_vector(direction, reg, base, Advance::No);
        }
        let (opcode, mnemonic) = match direction {
            Direction::Load => (0x0d00_0b00 | LOAD, "vldr"),
            Direction::Store => (0x0d00_0b00, "vstr"),
        };
        for (double, offset) in [(half(reg, 0), offset), (half(reg, 1), offset + HALF_BYTES)] {
            let words = offset.unsigned_abs() / 4;
            let bits = opcode | vd(double) | base_bits(base, offset) | words;
            self.put(bits, mnemonic, format_args!("d{double}, {}", address_text(base, offset)));
        }
    }

    /// `vld1` or `vst1`, which can then advance the base past the vector.
    pub(super) fn transfer_whole_vector(
        &mut self,
        direction: Direction,
        reg: Reg,
        base: Reg,
        advance: Advance,
    ) {
        let (opcode, mnemonic) = match direction {
            Direction::Load => (0xf420_0a80, "vld1.32"),
            Direction::Store => (0xf400_0a80, "vst1.32"),
        };
        let (mode, mark) = match advance {
            Advance::No => (0xf, ""),
            Advance::PastVector => (0xd, "!"),
        };
        let operands = format_args!("{{d{}, d{}}}, [{}]{mark}", half(reg, 0), half(reg, 1), name(base));
        self.put_unconditional(opcode | mode | vd(half(reg, 0)) | rn(base), mnemonic, operands);
    }
}
