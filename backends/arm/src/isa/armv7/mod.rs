//! ARMv7: the A32 instruction set with VFPv3, hardware divide and NEON, under the hard-float AAPCS.
//!
//! Encodings are from the ARM Architecture Reference Manual, ARMv7-A and ARMv7-R edition, chapter A8.

mod control;
mod float;
mod integer;
mod memory;
mod vector;

use std::fmt::{self, Arguments, Display};

use object::{Architecture, elf};

use self::vector::Advance;
use super::{Isa, Leave, Linkage, signed_field};
use crate::buffer::{Buffer, INSTRUCTION_BYTES, Label};
use crate::mir::{
    Access, AluOp, Cc, Class, Direction, Frame, Op, Operand, Reg, RegSet, Test, Transfer, Width,
};
use crate::target::{Capabilities, Conditionals, FileFormat, TargetInfo, VectorAddressing, VectorUnit};

const SCRATCH: Reg = Reg::int(12);
const SP: Reg = Reg::int(13);
const LR: Reg = Reg::int(14);
const PC: Reg = Reg::int(15);

static INFO: TargetInfo = TargetInfo {
    pointer: Access::Word,
    caller_saved: RegSet::range(Reg::int(0), Reg::int(3)).union(RegSet::range(Reg::float(0), Reg::float(7))),
    callee_saved: RegSet::range(Reg::int(4), Reg::int(11))
        .with(LR)
        .union(RegSet::range(Reg::float(8), Reg::float(15))),
    scratch: SCRATCH,
    link: LR,
    stack_pointer: SP,
    zero: None,
    register_letter: 'r',
    argument_regs: 4,
    stack_alignment: 8,
    call_reach: 32 << 20,
    has: Capabilities {
        wide_registers: false,
        many_registers: false,
        conditionals: Conditionals::Predication,
        register_branches: false,
        flags_from_any_operation: true,
        reverse_subtract: true,
        extended_operands: false,
        widening_multiply: false,
        unsigned_high_multiply: false,
        unfused_multiply_add: true,
        indexed_floats: false,
        packed_singles: true,
    },
    // The scalar code stops at `d15`, which leaves these free.
    vectors: VectorUnit {
        registers: RegSet::range(Reg::vector(8), Reg::vector(15)),
        overlaid_floats: RegSet::EMPTY,
        exact_floats: false,
        addressing: VectorAddressing::PostIncrement,
    },
    format: FileFormat {
        architecture: Architecture::Arm,
        elf_flags: elf::EF_ARM_EABI_VER5,
        // These tell a linker that this is ARMv7-A code which passes floats in VFP registers.
        attributes: Some(b"A\x19\0\0\0aeabi\0\x01\x0f\0\0\0\x06\x0a\x07A\x08\x01\x0a\x04\x1c\x01"),
        // These add NEON, and its sixteen more doubles.
        vector_attributes: Some(
            b"A\x1b\0\0\0aeabi\0\x01\x11\0\0\0\x06\x0a\x07A\x08\x01\x0a\x03\x0c\x01\x1c\x01",
        ),
        mapping_symbol: "$a",
        pointer_relocation: elf::R_ARM_ABS32,
        globals_alignment: 8,
        first_float_in_dwarf: 256,
        comment: "@",
        preamble: "\t.syntax unified\n\t.arch armv7-a\n\t.arch_extension idiv\n\t.fpu vfpv3-d16\n\
                   \t.eabi_attribute Tag_ABI_VFP_args, 1\n\t.arm\n",
        vector_preamble: "\t.fpu neon\n",
    },
};

pub(crate) struct Armv7;

impl Isa for Armv7 {
    fn info(&self) -> &'static TargetInfo {
        &INFO
    }

    fn accepts_immediate(&self, _: AluOp, _: Width, value: i64) -> bool {
        integer::rotated_immediate(value as u32).is_some()
    }

    fn accepts_pair(&self, access: Access, regs: [Reg; 2], offset: i32) -> bool {
        access == Access::Word && regs[0].class() == Class::Int && memory::pair_form(regs, offset).is_some()
    }

    fn accepts_post_index(&self, transfer: Transfer, bytes: i32) -> bool {
        memory::accepts_post_index(transfer, bytes)
    }

    fn registers_to_save(&self, used: RegSet) -> Vec<Reg> {
        // `vpush` takes an unbroken range.
        let mut floats = used.of_class(Class::Float);
        if let (Some(first), Some(last)) = (floats.first(), floats.iter().last()) {
            floats = RegSet::range(first, last);
        }
        // An even number of words keeps the stack aligned.
        let mut ints = used.of_class(Class::Int).with(LR);
        if ints.len() % 2 == 1 {
            ints.insert(SCRATCH);
        }
        floats.iter().chain(ints.iter()).collect()
    }

    fn returns_conditionally(&self, frame: Option<&Frame>) -> bool {
        let Some(frame) = frame else { return true };
        frame.body_bytes == 0 && frame.saved.iter().all(|reg| reg.class() == Class::Int)
    }

    fn encode(&self, out: &mut Buffer, op: &Op, when: Cc) {
        let mut encoder = Encoder { out, when };
        match *op {
            Op::Move { dst, src } => match dst.class() {
                Class::Int => encoder.copy(dst, Operand::Reg(src)),
                Class::Float => encoder.float_move(dst, src),
                Class::Vector => encoder.vector_move(dst, src),
            },
            Op::Constant { width, dst, bits } => match dst.class() {
                Class::Int => encoder.constant(dst, bits as u32),
                Class::Float => encoder.float_constant(width, dst, bits),
                Class::Vector => unreachable!("{op:?} is for scalars"),
            },
            Op::Negate { width, dst, src } => match dst.class() {
                Class::Int => encoder.negate(dst, src),
                Class::Float => encoder.float_negate(width, dst, src),
                Class::Vector => unreachable!("{op:?} is for scalars"),
            },
            Op::MulAdd { op: accumulate, width, dst, a, b, c } => match dst.class() {
                Class::Int => encoder.mul_add(accumulate, dst, a, b, c),
                Class::Float => encoder.float_mul_add(accumulate, width, dst, a, b),
                Class::Vector => unreachable!("{op:?} is for scalars"),
            },
            Op::Convert { to, from, dst, src } => match src.class() {
                Class::Int => encoder.int_to_float(to, dst, src),
                Class::Float => encoder.float_to_float(to, from, dst, src),
                Class::Vector => unreachable!("{op:?} is for scalars"),
            },
            Op::AddressOf { dst, symbol } => encoder.address_of(dst, symbol),
            Op::AddressInFrame { dst, address } => encoder.address_in_frame(dst, address),
            Op::Copy { dst, src, .. } => encoder.copy(dst, src),
            Op::Alu { op, flags, dst, a, b, .. } => encoder.alu(op, flags, dst, a, b),
            Op::Compare { op, a, b, .. } => encoder.compare(op, a, b),
            Op::Mul { op, dst, a, b, .. } => encoder.mul(op, dst, a, b),
            Op::MulPair { low, high, a, b } => encoder.mul_pair(low, high, a, b),
            Op::Float { op, width, dst, a, b } => encoder.float(op, width, dst, a, b),
            Op::FloatCompare { width, a, b } => encoder.float_compare(width, a, b),
            Op::PackSingles { dst, high, .. } => encoder.pack_singles(dst, high),
            Op::HighSingle { dst, src } => encoder.high_single(dst, src),
            Op::Load { access, dst, address } => encoder.transfer(Direction::Load, access, dst, address),
            Op::Store { access, src, address } => encoder.transfer(Direction::Store, access, src, address),
            Op::LoadPair { dst, base, offset, .. } => {
                encoder.transfer_pair(Direction::Load, dst, base, offset)
            }
            Op::StorePair { src, base, offset, .. } => {
                encoder.transfer_pair(Direction::Store, src, base, offset)
            }
            Op::PostIndexed { transfer, base, bytes } => encoder.transfer_post_indexed(transfer, base, bytes),
            Op::Vector { op, dst, ref sources } => encoder.vector(op, dst, sources),
            Op::LoadNextVector { dst, base, .. } => {
                encoder.transfer_whole_vector(Direction::Load, dst, base, Advance::PastVector)
            }
            Op::StoreNextVector { src, base, .. } => {
                encoder.transfer_whole_vector(Direction::Store, src, base, Advance::PastVector)
            }
            Op::Call(ref call) => encoder.go_to(Linkage::Call, call.target),
            Op::SetBool { .. } | Op::Select { .. } | Op::SelectOrIncrement { .. } => {
                unreachable!("ARMv7 has no {op:?}")
            }
            Op::Parameters(_) | Op::Predicated { .. } | Op::TrapIf { .. } | Op::Prologue => {
                unreachable!("{op:?} is dealt with before it gets here")
            }
        }
    }

    fn branch(&self, out: &mut Buffer, test: Test, target: Label) {
        let Test::Flags(when) = test else { unreachable!("ARMv7 branches only on the flags") };
        Encoder { out, when }.branch(target);
    }

    fn patch_branch(&self, branch: u32, distance: i64) -> Option<u32> {
        // The program counter reads two instructions ahead.
        let instructions = distance / i64::from(INSTRUCTION_BYTES) - 2;
        Some(branch | signed_field(instructions, 24)?)
    }

    fn prologue(&self, out: &mut Buffer, frame: &Frame) {
        Encoder { out, when: Cc::Always }.prologue(frame);
    }

    fn epilogue(&self, out: &mut Buffer, frame: Option<&Frame>, leave: Leave, when: Cc) {
        Encoder { out, when }.epilogue(frame, leave);
    }
}

/// Writes instructions that all run under one condition, which goes in the top four bits of each.
struct Encoder<'a, 'm> {
    out: &'a mut Buffer<'m>,
    when: Cc,
}

impl Encoder<'_, '_> {
    fn put(&mut self, bits: u32, mnemonic: impl Display, operands: Arguments) {
        self.put_typed(bits, mnemonic, "", operands);
    }

    /// A mnemonic's types, as in `vadd.f32`, go after the condition.
    fn put_typed(&mut self, bits: u32, mnemonic: impl Display, types: impl Display, operands: Arguments) {
        let when = self.when;
        self.out.instruction((when as u32) << 28 | bits, format_args!("{mnemonic}{when}{types}"), operands);
    }
}

// The four places for a register, by the manual's names for their usual use.

/// The destination.
fn rd(reg: Reg) -> u32 {
    reg.number() << 12
}

/// The first operand, or a base.
fn rn(reg: Reg) -> u32 {
    reg.number() << 16
}

/// The second operand.
fn rm(reg: Reg) -> u32 {
    reg.number()
}

/// A multiplier.
fn rs(reg: Reg) -> u32 {
    reg.number() << 8
}

/// An integer register's name.
fn name(reg: Reg) -> impl Display {
    fmt::from_fn(move |out| match reg {
        SP => out.write_str("sp"),
        LR => out.write_str("lr"),
        PC => out.write_str("pc"),
        _ => write!(out, "r{}", reg.number()),
    })
}

/// The integer registers that one instruction loads or stores.
struct RegList(RegSet);

impl RegList {
    fn bits(&self) -> u32 {
        self.0.iter().map(|reg| 1 << reg.number()).sum()
    }
}

impl Display for RegList {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<_> = self.0.iter().map(|reg| name(reg).to_string()).collect();
        write!(out, "{{{}}}", names.join(", "))
    }
}
