//! ARMv7: the A32 instruction set with VFPv3-D16 and hardware divide, under the hard-float AAPCS.
//!
//! Encodings are from the ARM Architecture Reference Manual, ARMv7-A and ARMv7-R edition, chapter A8.

mod control;
mod float;
mod integer;
mod memory;

use std::fmt::{self, Arguments, Display};

use object::elf;

use super::{Departure, Facts, Isa};
use crate::frame::Frame;
use crate::mir::{Access, AluOp, Cc, Class, Op, Reg, RegSet, Test, Width};
use crate::output::{Assembler, Label};

const SCRATCH: Reg = Reg::int(12);
const SP: Reg = Reg::int(13);
const LR: Reg = Reg::int(14);
const PC: Reg = Reg::int(15);

static FACTS: Facts = Facts {
    pointer: Access::Word,
    caller_saved: RegSet::range(Reg::int(0), Reg::int(3)).union(RegSet::range(Reg::float(0), Reg::float(7))),
    callee_saved: RegSet::range(Reg::int(4), Reg::int(11))
        .with(LR)
        .union(RegSet::range(Reg::float(8), Reg::float(15))),
    scratch: SCRATCH,
    link: LR,
    stack_pointer: SP,
    zero: None,
    argument_regs: 4,
    stack_alignment: 8,
    globals_alignment: 8,
    call_reach: 32 << 20,
    pointer_relocation: elf::R_ARM_ABS32,
    first_float_in_dwarf: 256,
    comment: "@",
    preamble: "\t.syntax unified\n\t.arch armv7-a\n\t.arch_extension idiv\n\t.fpu vfpv3-d16\n\
               \t.eabi_attribute Tag_ABI_VFP_args, 1\n\t.arm\n",
};

pub(crate) struct Armv7;

impl Isa for Armv7 {
    fn facts(&self) -> &'static Facts {
        &FACTS
    }

    fn accepts_immediate(&self, _: AluOp, _: Width, value: i64) -> bool {
        integer::rotated_immediate(value as u32).is_some()
    }

    fn accepts_pair(&self, access: Access, regs: [Reg; 2], offset: i32) -> bool {
        access == Access::Word && regs[0].class() == Class::Int && memory::pair_form(regs, offset).is_some()
    }

    fn registers_to_save(&self, used: RegSet) -> Vec<Reg> {
        // `vpush` takes an unbroken range, and an even number of words keeps the stack aligned.
        let floats = used.of_class(Class::Float).iter();
        let floats = floats.clone().next().zip(floats.last()).map(|(first, last)| RegSet::range(first, last));
        let ints = used.of_class(Class::Int).with(LR);
        let ints = if ints.len() % 2 == 1 { ints.with(SCRATCH) } else { ints };
        floats.unwrap_or_default().iter().chain(ints.iter()).collect()
    }

    fn emit(&self, out: &mut Assembler, op: &Op, when: Cc) {
        let mut encoder = Encoder { out, when };
        match *op {
            Op::Move { dst, src } if dst.class() == Class::Float => encoder.float_move(dst, src),
            Op::Move { dst, src } => encoder.copy(dst, crate::mir::Operand::Reg(src)),
            Op::Constant { width, dst, bits } if dst.class() == Class::Float => {
                encoder.float_constant(width, dst, bits);
            }
            Op::Constant { dst, bits, .. } => encoder.constant(dst, bits as u32),
            Op::AddressOf { dst, symbol } => encoder.address_of(dst, symbol),
            Op::AddressInFrame { dst, address } => encoder.address_in_frame(dst, address),
            Op::Copy { dst, src, .. } => encoder.copy(dst, src),
            Op::Alu { op, set_flags, dst, a, b, .. } => encoder.alu(op, set_flags, dst, a, b),
            Op::Compare { op, a, b, .. } => encoder.compare(op, a, b),
            Op::Negate { width, dst, src } => encoder.negate(width, dst, src),
            Op::Mul { op, dst, a, b, .. } => encoder.mul(op, dst, a, b),
            Op::MulAdd { subtract, width, dst, a, b, .. } if dst.class() == Class::Float => {
                encoder.float_mul_add(subtract, width, dst, a, b);
            }
            Op::MulAdd { subtract, dst, a, b, c, .. } => encoder.mul_add(subtract, dst, a, b, c),
            Op::MulPair { low, high, a, b } => encoder.mul_pair(low, high, a, b),
            Op::Float { op, width, dst, a, b } => encoder.float(op, width, dst, a, b),
            Op::FloatCompare { width, a, b } => encoder.float_compare(width, a, b),
            Op::Convert { to, dst, src, .. } => encoder.convert(to, dst, src),
            Op::PackSingles { dst, high, .. } => encoder.pack_singles(dst, high),
            Op::HighSingle { dst, src } => encoder.high_single(dst, src),
            Op::Load { access, dst, address } => encoder.transfer(true, access, dst, address),
            Op::Store { access, src, address } => encoder.transfer(false, access, src, address),
            Op::LoadPair { dst, base, offset, .. } => encoder.transfer_pair(true, dst, base, offset),
            Op::StorePair { src, base, offset, .. } => encoder.transfer_pair(false, src, base, offset),
            Op::Call(ref call) => encoder.call(call.target),
            _ => unreachable!("{op:?} is not for the ARMv7 encoder"),
        }
    }

    fn branch(&self, out: &mut Assembler, test: Test, target: Label) {
        let Test::Flags(when) = test else { unreachable!("ARMv7 branches only on the flags") };
        Encoder { out, when }.branch(target);
    }

    fn resolve(&self, branch: u32, distance: i64) -> Option<u32> {
        // The program counter reads two instructions ahead.
        let words = distance / 4 - 2;
        (-(1 << 23)..1 << 23).contains(&words).then_some(branch | words as u32 & 0xff_ffff)
    }

    fn prologue(&self, out: &mut Assembler, frame: &Frame) {
        Encoder { out, when: Cc::Always }.prologue(frame);
    }

    fn depart(&self, out: &mut Assembler, frame: Option<&Frame>, how: Departure, when: Cc) {
        Encoder { out, when }.depart(frame, how);
    }

    fn returns_conditionally(&self, frame: Option<&Frame>) -> bool {
        frame.is_none_or(|frame| frame.body_bytes == 0 && frame.saved[0].class() == Class::Int)
    }
}

/// Writes instructions that all run under one condition.
struct Encoder<'a, 'n> {
    out: &'a mut Assembler<'n>,
    when: Cc,
}

impl Encoder<'_, '_> {
    /// Writes an instruction. A mnemonic's type, as in `vadd.f32`, goes after the condition.
    fn put(&mut self, bits: u32, mnemonic: &str, types: &str, operands: Arguments) {
        let when = self.when;
        self.out.instruction((when as u32) << 28 | bits, format_args!("{mnemonic}{when}{types}"), operands);
    }
}

/// An integer register's name.
fn r(reg: Reg) -> impl Display {
    fmt::from_fn(move |out| match reg {
        SP => out.write_str("sp"),
        LR => out.write_str("lr"),
        PC => out.write_str("pc"),
        _ => write!(out, "r{}", reg.number()),
    })
}

/// A list of integer registers, and its bits.
fn list(regs: RegSet) -> (impl Display, u32) {
    let text = fmt::from_fn(move |out| {
        let names: Vec<_> = regs.iter().map(|reg| r(reg).to_string()).collect();
        write!(out, "{{{}}}", names.join(", "))
    });
    (text, regs.iter().map(|reg| 1 << reg.number()).sum())
}
