//! A64's Advanced SIMD instructions, or NEON. `v3.4s` is a register as four lanes, and `v3.16b` as bytes.

use super::{Encoder, name, rd, rm, rn};
use crate::mir::{Class, FloatLanes, LANE_BYTES, Reg, Shift, VectorOp, Width};

const WORDS: &str = "4s";
const BYTES: &str = "16b";

/// The field that names a lane of 32 bits.
fn lane_field(lane: u32) -> u32 {
    (lane << 3 | 0b100) << 16
}

fn vector(reg: Reg, arrangement: &str) -> String {
    format!("v{}.{arrangement}", reg.number())
}

fn element(reg: Reg, lane: u32) -> String {
    format!("v{}.s[{lane}]", reg.number())
}

impl Encoder<'_, '_> {
    pub(super) fn vector_move(&mut self, dst: Reg, src: Reg) {
        self.vector(VectorOp::Or, dst, &[src, src]);
    }

    pub(super) fn vector(&mut self, op: VectorOp, dst: Reg, sources: &[Reg]) {
        // A source that is overwritten is named only as the destination.
        let sources = if op.overwrites_first_source() { &sources[1..] } else { sources };
        let mut lanewise = |opcode, mnemonic, arrangement| {
            self.lanewise(opcode, mnemonic, arrangement, dst, sources);
        };
        match op {
            VectorOp::Add => lanewise(0x4ea0_8400, "add", WORDS),
            VectorOp::Sub => lanewise(0x6ea0_8400, "sub", WORDS),
            VectorOp::Mul => lanewise(0x4ea0_9c00, "mul", WORDS),
            VectorOp::MulAdd => lanewise(0x4ea0_9400, "mla", WORDS),
            VectorOp::MulSub => lanewise(0x6ea0_9400, "mls", WORDS),
            VectorOp::Negate => lanewise(0x6ea0_b800, "neg", WORDS),
            VectorOp::Min => lanewise(0x4ea0_6c00, "smin", WORDS),
            VectorOp::Max => lanewise(0x4ea0_6400, "smax", WORDS),
            VectorOp::DoubledHighProduct => lanewise(0x4ea0_b400, "sqdmulh", WORDS),
            VectorOp::UnsignedAverage => lanewise(0x6ea0_0400, "uhadd", WORDS),
            VectorOp::Equal => lanewise(0x6ea0_8c00, "cmeq", WORDS),
            VectorOp::Greater => lanewise(0x4ea0_3400, "cmgt", WORDS),
            VectorOp::GreaterOrEqual => lanewise(0x4ea0_3c00, "cmge", WORDS),
            VectorOp::UnsignedGreater => lanewise(0x6ea0_3400, "cmhi", WORDS),
            VectorOp::UnsignedGreaterOrEqual => lanewise(0x6ea0_3c00, "cmhs", WORDS),
            VectorOp::And => lanewise(0x4e20_1c00, "and", BYTES),
            VectorOp::Or => lanewise(0x4ea0_1c00, "orr", BYTES),
            VectorOp::Xor => lanewise(0x6e20_1c00, "eor", BYTES),
            VectorOp::Not => lanewise(0x6e20_5800, "mvn", BYTES),
            VectorOp::Select => lanewise(0x6e60_1c00, "bsl", BYTES),
            VectorOp::Float(FloatLanes::Add) => lanewise(0x4e20_d400, "fadd", WORDS),
            VectorOp::Float(FloatLanes::Sub) => lanewise(0x4ea0_d400, "fsub", WORDS),
            VectorOp::Float(FloatLanes::Mul) => lanewise(0x6e20_dc00, "fmul", WORDS),
            VectorOp::Float(FloatLanes::Div) => lanewise(0x6e20_fc00, "fdiv", WORDS),
            VectorOp::Float(FloatLanes::Negate) => lanewise(0x6ea0_f800, "fneg", WORDS),
            VectorOp::Float(FloatLanes::FromInt) => lanewise(0x4e21_d800, "scvtf", WORDS),
            VectorOp::Float(FloatLanes::Equal) => lanewise(0x4e20_e400, "fcmeq", WORDS),
            VectorOp::Float(FloatLanes::Greater) => lanewise(0x6ea0_e400, "fcmgt", WORDS),
            VectorOp::Float(FloatLanes::GreaterOrEqual) => lanewise(0x6e20_e400, "fcmge", WORDS),
            VectorOp::Shift(shift, amount) => self.shift_lanes(shift, amount, dst, sources[0]),
            VectorOp::Splat => self.splat(dst, sources[0]),
            VectorOp::SetLane(lane) => self.set_lane(dst, lane, sources[0]),
            VectorOp::FirstLane => {
                let operands = format_args!("{}, {}", name(Width::W32, dst), element(sources[0], 0));
                self.put(0x0e00_3c00 | lane_field(0) | rd(dst) | rn(sources[0]), "mov", operands);
            }
            VectorOp::Rotate(lanes) => self.rotate(dst, sources[0], lanes * LANE_BYTES as u32),
            VectorOp::PackMultipliers => {
                self.float_from_bits(Width::W32, dst, sources[0]);
                self.set_lane(dst, 1, sources[1]);
            }
            VectorOp::MulByHalf(half) => self.by_element(0x4f80_8000, "mul", dst, sources, half),
            VectorOp::MulAddByHalf(half) => self.by_element(0x6f80_0000, "mla", dst, sources, half),
        }
    }

    /// An instruction with one or two sources, all of one arrangement.
    fn lanewise(&mut self, opcode: u32, mnemonic: &str, arrangement: &str, dst: Reg, sources: &[Reg]) {
        let bits = opcode | rd(dst) | rn(sources[0]) | sources.get(1).map_or(0, |&second| rm(second));
        let names: Vec<_> = [dst].iter().chain(sources).map(|&reg| vector(reg, arrangement)).collect();
        self.put(bits, mnemonic, format_args!("{}", names.join(", ")));
    }

    /// One field holds both the size of a lane and the amount.
    fn shift_lanes(&mut self, shift: Shift, amount: u32, dst: Reg, src: Reg) {
        let (opcode, mnemonic, field) = match shift {
            Shift::Left => (0x4f00_5400, "shl", 32 + amount),
            Shift::LogicalRight => (0x6f00_0400, "ushr", 64 - amount),
            Shift::ArithmeticRight => (0x4f00_0400, "sshr", 64 - amount),
        };
        let operands = format_args!("{}, {}, #{amount}", vector(dst, WORDS), vector(src, WORDS));
        self.put(opcode | field << 16 | rd(dst) | rn(src), mnemonic, operands);
    }

    fn splat(&mut self, dst: Reg, src: Reg) {
        let (opcode, source) = match src.class() {
            Class::Int => (0x4e00_0c00, name(Width::W32, src).to_string()),
            Class::Float | Class::Vector => (0x4e00_0400, element(src, 0)),
        };
        let bits = opcode | lane_field(0) | rd(dst) | rn(src);
        self.put(bits, "dup", format_args!("{}, {source}", vector(dst, WORDS)));
    }

    fn set_lane(&mut self, dst: Reg, lane: u32, src: Reg) {
        let bits = 0x4e00_1c00 | lane_field(lane) | rd(dst) | rn(src);
        self.put(bits, "mov", format_args!("{}, {}", element(dst, lane), name(Width::W32, src)));
    }

    /// `ext` takes a vector out of two laid end to end.
    fn rotate(&mut self, dst: Reg, src: Reg, bytes: u32) {
        let bits = 0x6e00_0000 | bytes << 11 | rd(dst) | rn(src) | rm(src);
        let src = vector(src, BYTES);
        self.put(bits, "ext", format_args!("{}, {src}, {src}, #{bytes}", vector(dst, BYTES)));
    }

    fn by_element(&mut self, opcode: u32, mnemonic: &str, dst: Reg, sources: &[Reg], lane: u32) {
        let (factor, multipliers) = (sources[0], sources[1]);
        let bits = opcode | lane << 21 | rd(dst) | rn(factor) | rm(multipliers);
        let [dst, factor] = [dst, factor].map(|reg| vector(reg, WORDS));
        self.put(bits, mnemonic, format_args!("{dst}, {factor}, {}", element(multipliers, lane)));
    }
}
