//! AArch64: the A64 instruction set, under AAPCS64.
//!
//! Encodings are from the Arm Architecture Reference Manual for A-profile, chapters C6 and C7.

mod control;
mod float;
mod integer;
mod memory;

use std::fmt::{self, Arguments, Display};

use object::elf;

use self::memory::Writeback;
use super::{Departure, Facts, Isa};
use crate::frame::Frame;
use crate::mir::{Access, AluOp, Cc, Class, Op, Reg, RegSet, Test, Width};
use crate::output::{Assembler, Label};

const SCRATCH: Reg = Reg::int(16);
const LR: Reg = Reg::int(30);
/// Register 31 is the stack pointer in an address or an addition of an immediate, and zero elsewhere.
const SP: Reg = Reg::int(31);
const ZERO: Reg = SP;

static FACTS: Facts = Facts {
    pointer: Access::Double,
    caller_saved: RegSet::range(Reg::int(0), Reg::int(15))
        .with(Reg::int(17))
        .union(RegSet::range(Reg::float(0), Reg::float(7)))
        .union(RegSet::range(Reg::float(16), Reg::float(31))),
    callee_saved: RegSet::range(Reg::int(19), Reg::int(29))
        .union(RegSet::range(Reg::float(8), Reg::float(15))),
    scratch: SCRATCH,
    link: LR,
    stack_pointer: SP,
    zero: Some(ZERO),
    argument_regs: 8,
    stack_alignment: 16,
    globals_alignment: 4096,
    call_reach: 128 << 20,
    pointer_relocation: elf::R_AARCH64_ABS64,
    first_float_in_dwarf: 64,
    comment: "//",
    preamble: "\t.arch armv8-a\n",
};

pub(crate) struct Aarch64;

impl Isa for Aarch64 {
    fn facts(&self) -> &'static Facts {
        &FACTS
    }

    fn accepts_immediate(&self, op: AluOp, width: Width, value: i64) -> bool {
        match op {
            AluOp::Add | AluOp::Sub => integer::arithmetic_immediate(value).is_some(),
            AluOp::And | AluOp::Or | AluOp::Xor => integer::logical_immediate(width, value).is_some(),
            _ => false,
        }
    }

    fn accepts_pair(&self, access: Access, _: [Reg; 2], offset: i32) -> bool {
        access != Access::Byte
            && offset % access.bytes() == 0
            && (-64..64).contains(&(offset / access.bytes()))
    }

    fn registers_to_save(&self, used: RegSet) -> Vec<Reg> {
        used.of_class(Class::Int).iter().chain(used.of_class(Class::Float).iter()).collect()
    }

    fn emit(&self, out: &mut Assembler, op: &Op, _: Cc) {
        let mut encoder = Encoder { out };
        match *op {
            Op::Move { dst, src } if dst.class() == Class::Float => encoder.float_move(dst, src),
            Op::Move { dst, src } => encoder.copy(Width::W64, dst, crate::mir::Operand::Reg(src)),
            Op::Constant { width, dst, bits } if dst.class() == Class::Float => {
                encoder.float_constant(width, dst, bits);
            }
            Op::Constant { width, dst, bits } => encoder.constant(width, dst, bits),
            Op::AddressOf { dst, symbol } => encoder.address_of(dst, symbol),
            Op::AddressInFrame { dst, address } => encoder.address_in_frame(dst, address),
            Op::Copy { width, dst, src } => encoder.copy(width, dst, src),
            Op::Alu { op, width, set_flags, dst, a, b } => encoder.alu(op, width, set_flags, dst, a, b),
            Op::Compare { op, width, a, b } => encoder.compare(op, width, a, b),
            Op::Negate { width, dst, src } => encoder.negate(width, dst, src),
            Op::Mul { op, width, dst, a, b } => encoder.mul(op, width, [dst, a, b]),
            Op::MulAdd { subtract, width, dst, a, b, c } => encoder.mul_add(subtract, width, [dst, a, b, c]),
            Op::SetBool { cc, dst } => encoder.set_bool(cc, dst),
            Op::Select { cc, width, dst, then, otherwise, increment } => {
                encoder.select(cc, width, increment, [dst, then, otherwise]);
            }
            Op::Float { op, width, dst, a, b } => encoder.float(op, width, [dst, a, b]),
            Op::FloatCompare { width, a, b } => encoder.float_compare(width, a, b),
            Op::Convert { to, from, dst, src } => encoder.convert(to, from, dst, src),
            Op::Load { access, dst, address } => encoder.transfer(true, access, dst, address),
            Op::Store { access, src, address } => encoder.transfer(false, access, src, address),
            Op::LoadPair { access, dst, base, offset } => {
                encoder.transfer_pair(true, access, dst, (base, offset, Writeback::Never))
            }
            Op::StorePair { access, src, base, offset } => {
                encoder.transfer_pair(false, access, src, (base, offset, Writeback::Never));
            }
            Op::Call(ref call) => encoder.go_to(true, call.target),
            _ => unreachable!("{op:?} is not for the AArch64 encoder"),
        }
    }

    fn branch(&self, out: &mut Assembler, test: Test, target: Label) {
        Encoder { out }.branch(test, target);
    }

    fn resolve(&self, branch: u32, distance: i64) -> Option<u32> {
        let (shift, size) = match branch >> 24 & 0x7e {
            0x14 => (0, 26),
            0x36 => (5, 14),
            _ => (5, 19),
        };
        let (words, half) = (distance / 4, 1 << (size - 1));
        (-half..half).contains(&words).then_some(branch | (words as u32 & ((1 << size) - 1)) << shift)
    }

    fn prologue(&self, out: &mut Assembler, frame: &Frame) {
        Encoder { out }.prologue(frame);
    }

    fn depart(&self, out: &mut Assembler, frame: Option<&Frame>, how: Departure, _: Cc) {
        Encoder { out }.depart(frame, how);
    }

    fn returns_conditionally(&self, _: Option<&Frame>) -> bool {
        false
    }
}

struct Encoder<'a, 'n> {
    out: &'a mut Assembler<'n>,
}

impl Encoder<'_, '_> {
    fn put(&mut self, bits: u32, mnemonic: &str, operands: Arguments) {
        self.out.instruction(bits, format_args!("{mnemonic}"), operands);
    }
}

/// A register's name at a width.
fn name(width: Width, reg: Reg) -> impl Display {
    let letter = [['w', 'x'], ['s', 'd']][reg.class() as usize][width as usize];
    fmt::from_fn(move |out| match reg {
        ZERO => write!(out, "{letter}zr"),
        _ => write!(out, "{letter}{}", reg.number()),
    })
}

/// A register's name where it holds an address.
fn pointer(reg: Reg) -> impl Display {
    fmt::from_fn(move |out| if reg == SP { out.write_str("sp") } else { name(Width::W64, reg).fmt(out) })
}

/// The bits of a destination and its sources.
fn fields<const N: usize>(regs: [Reg; N]) -> u32 {
    regs.iter().zip([0, 5, 16, 10]).map(|(reg, shift)| reg.number() << shift).sum()
}

/// The bit that makes an integer instruction 64 bits wide.
fn size(width: Width) -> u32 {
    (width as u32) << 31
}
