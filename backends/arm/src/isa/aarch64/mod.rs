//! AArch64: the A64 instruction set, under AAPCS64.
//!
//! Encodings are from the Arm Architecture Reference Manual for A-profile, chapters C6 and C7.

mod control;
mod float;
mod immediates;
mod integer;
mod memory;
mod vector;

use std::fmt::{self, Arguments, Display};

use object::{Architecture, elf};

use self::memory::Based;
use super::{Isa, Leave, Linkage};
use crate::buffer::{Buffer, Label};
use crate::mir::{
    Access, AluOp, Cc, Class, Direction, Frame, Op, Operand, Reg, RegSet, Test, Transfer, Width,
};
use crate::target::{Capabilities, Conditionals, FileFormat, TargetInfo, VectorAddressing, VectorUnit};

const SCRATCH: Reg = Reg::int(16);
const LR: Reg = Reg::int(30);
/// Register 31 is the stack pointer in an address or an addition of an immediate, and zero elsewhere.
const SP: Reg = Reg::int(31);
const ZERO: Reg = SP;

static INFO: TargetInfo = TargetInfo {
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
    register_letter: 'x',
    argument_regs: 8,
    stack_alignment: 16,
    call_reach: 128 << 20,
    has: Capabilities {
        wide_registers: true,
        many_registers: true,
        conditionals: Conditionals::Select,
        register_branches: true,
        flags_from_any_operation: false,
        reverse_subtract: false,
        extended_operands: true,
        widening_multiply: true,
        unsigned_high_multiply: true,
        unfused_multiply_add: false,
        indexed_floats: true,
        packed_singles: false,
    },
    vectors: VectorUnit {
        registers: RegSet::range(Reg::vector(16), Reg::vector(31)),
        overlaid_floats: RegSet::range(Reg::float(16), Reg::float(31)),
        exact_floats: true,
        addressing: VectorAddressing::PairsAtOffsets,
    },
    format: FileFormat {
        architecture: Architecture::Aarch64,
        elf_flags: elf::FileFlags(0),
        attributes: None,
        vector_attributes: None,
        mapping_symbol: "$x",
        pointer_relocation: elf::R_AARCH64_ABS64,
        globals_alignment: 4096,
        first_float_in_dwarf: 64,
        comment: "//",
        preamble: "\t.arch armv8-a\n",
        vector_preamble: "",
    },
};

pub(crate) struct Aarch64;

impl Isa for Aarch64 {
    fn info(&self) -> &'static TargetInfo {
        &INFO
    }

    fn accepts_immediate(&self, op: AluOp, width: Width, value: i64) -> bool {
        match op {
            AluOp::Add | AluOp::Sub => immediates::arithmetic_immediate(value).is_some(),
            AluOp::And | AluOp::Or | AluOp::Xor => immediates::logical_immediate(width, value).is_some(),
            AluOp::Clear | AluOp::ReverseSub => false,
            AluOp::AddCarry | AluOp::SubCarry | AluOp::ReverseSubCarry => false,
        }
    }

    fn accepts_pair(&self, access: Access, _: [Reg; 2], offset: i32) -> bool {
        access != Access::Byte && memory::pair_offset(access, offset).is_some()
    }

    fn accepts_post_index(&self, transfer: Transfer, bytes: i32) -> bool {
        match transfer.second {
            Some(_) => memory::pair_offset(transfer.access, bytes).is_some(),
            None => memory::unscaled_offset(bytes).is_some(),
        }
    }

    fn registers_to_save(&self, used: RegSet) -> Vec<Reg> {
        used.of_class(Class::Int).iter().chain(used.of_class(Class::Float).iter()).collect()
    }

    fn returns_conditionally(&self, _: Option<&Frame>) -> bool {
        false
    }

    fn encode(&self, out: &mut Buffer, op: &Op, when: Cc) {
        debug_assert_eq!(when, Cc::Always, "AArch64 has no predication");
        let mut encoder = Encoder { out };
        match *op {
            Op::Move { dst, src } => match dst.class() {
                Class::Int => encoder.copy(Width::W64, dst, Operand::Reg(src)),
                Class::Float => encoder.float_move(dst, src),
                Class::Vector => encoder.vector_move(dst, src),
            },
            Op::Constant { width, dst, bits } => match dst.class() {
                Class::Int => encoder.constant(width, dst, bits),
                Class::Float => encoder.float_constant(width, dst, bits),
                Class::Vector => unreachable!("{op:?} is for scalars"),
            },
            Op::Negate { width, dst, src } => match dst.class() {
                Class::Int => encoder.negate(width, dst, src),
                Class::Float => encoder.float_negate(width, dst, src),
                Class::Vector => unreachable!("{op:?} is for scalars"),
            },
            Op::MulAdd { op: accumulate, width, dst, a, b, c } => match dst.class() {
                Class::Int => encoder.mul_add(accumulate, width, [dst, a, b, c]),
                Class::Float => unreachable!("AArch64's float multiply-add is fused"),
                Class::Vector => unreachable!("{op:?} is for scalars"),
            },
            Op::Select { cc, width, dst, then, otherwise } => match dst.class() {
                Class::Int => encoder.select(cc, width, [dst, then, otherwise]),
                Class::Float => encoder.float_select(cc, width, [dst, then, otherwise]),
                Class::Vector => unreachable!("{op:?} is for scalars"),
            },
            Op::SelectOrIncrement { cc, width, dst, then, otherwise } => {
                encoder.select_or_increment(cc, width, [dst, then, otherwise]);
            }
            Op::SetBool { cc, dst } => encoder.set_bool(cc, dst),
            Op::AddressOf { dst, symbol } => encoder.address_of(dst, symbol),
            Op::AddressInFrame { dst, address } => encoder.address_in_frame(dst, address),
            Op::Copy { width, dst, src } => encoder.copy(width, dst, src),
            Op::Alu { op, width, flags, dst, a, b } => encoder.alu(op, width, flags, dst, a, b),
            Op::Compare { op, width, a, b } => encoder.compare(op, width, a, b),
            Op::Mul { op, width, dst, a, b } => encoder.mul(op, width, dst, a, b),
            Op::Float { op, width, dst, a, b } => encoder.float(op, width, [dst, a, b]),
            Op::FloatCompare { width, a, b } => encoder.float_compare(width, a, b),
            Op::Convert { to, from, dst, src } => encoder.convert(to, from, dst, src),
            Op::Load { access, dst, address } => encoder.transfer(Direction::Load, access, dst, address),
            Op::Store { access, src, address } => encoder.transfer(Direction::Store, access, src, address),
            Op::LoadPair { access, dst, base, offset } => {
                encoder.transfer_pair(Direction::Load, access, dst, Based::offset(base, offset));
            }
            Op::PostIndexed { transfer, base, bytes } => encoder.transfer_post_indexed(transfer, base, bytes),
            Op::StorePair { access, src, base, offset } => {
                encoder.transfer_pair(Direction::Store, access, src, Based::offset(base, offset));
            }
            Op::Vector { op, dst, ref sources } => encoder.vector(op, dst, sources),
            Op::Call(ref call) => encoder.go_to(Linkage::Call, call.target),
            Op::MulPair { .. }
            | Op::PackSingles { .. }
            | Op::HighSingle { .. }
            | Op::LoadNextVector { .. }
            | Op::StoreNextVector { .. } => {
                unreachable!("AArch64 has no {op:?}")
            }
            Op::Parameters(_) | Op::Predicated { .. } | Op::TrapIf { .. } | Op::Prologue => {
                unreachable!("{op:?} is dealt with before it gets here")
            }
        }
    }

    fn branch(&self, out: &mut Buffer, test: Test, target: Label) {
        Encoder { out }.branch(test, target);
    }

    fn patch_branch(&self, branch: u32, distance: i64) -> Option<u32> {
        control::patch_branch(branch, distance)
    }

    fn prologue(&self, out: &mut Buffer, frame: &Frame) {
        Encoder { out }.prologue(frame);
    }

    fn epilogue(&self, out: &mut Buffer, frame: Option<&Frame>, leave: Leave, when: Cc) {
        debug_assert_eq!(when, Cc::Always, "AArch64 has no predication");
        Encoder { out }.epilogue(frame, leave);
    }
}

struct Encoder<'a, 'm> {
    out: &'a mut Buffer<'m>,
}

impl Encoder<'_, '_> {
    fn put(&mut self, bits: u32, mnemonic: impl Display, operands: Arguments) {
        self.out.instruction(bits, mnemonic, operands);
    }

    /// `csel` and its like, which choose between two registers by the flags.
    fn put_choice(&mut self, opcode: u32, mnemonic: &str, cc: Cc, width: Width, regs: [Reg; 3]) {
        let [dst, then, otherwise] = regs;
        let bits = opcode | (cc as u32) << 12 | rd(dst) | rn(then) | rm(otherwise);
        let [dst, then, otherwise] = regs.map(|reg| name(width, reg));
        self.put(bits, mnemonic, format_args!("{dst}, {then}, {otherwise}, {cc}"));
    }
}

// The four places for a register, by the manual's names for their usual use.

/// The destination, or what is loaded or stored.
fn rd(reg: Reg) -> u32 {
    reg.number()
}

/// The first operand, or a base.
fn rn(reg: Reg) -> u32 {
    reg.number() << 5
}

/// The second operand, or an index.
fn rm(reg: Reg) -> u32 {
    reg.number() << 16
}

/// An addend, or the second of a pair.
fn ra(reg: Reg) -> u32 {
    reg.number() << 10
}

/// A one-bit field that is set for 64 bits.
fn wide(width: Width) -> u32 {
    match width {
        Width::W32 => 0,
        Width::W64 => 1,
    }
}

/// The bit that makes an integer instruction 64 bits wide.
fn size(width: Width) -> u32 {
    wide(width) << 31
}

/// A register's name at a width.
fn name(width: Width, reg: Reg) -> impl Display {
    let letter = match (reg.class(), width) {
        (Class::Int, Width::W32) => 'w',
        (Class::Int, Width::W64) => 'x',
        (Class::Float, Width::W32) => 's',
        (Class::Float, Width::W64) => 'd',
        (Class::Vector, _) => unreachable!("a vector has no scalar width"),
    };
    fmt::from_fn(move |out| match reg {
        ZERO => write!(out, "{letter}zr"),
        _ => write!(out, "{letter}{}", reg.number()),
    })
}

/// A register's name where it holds an address.
fn pointer(reg: Reg) -> impl Display {
    fmt::from_fn(move |out| if reg == SP { out.write_str("sp") } else { name(Width::W64, reg).fmt(out) })
}
