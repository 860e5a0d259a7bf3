//! What the shared steps know about a target. Each instruction set in `isa` fills in one such record.
//!
//! No step asks which target it is compiling for. It asks for the capability that it needs, so a new
//! target must answer each question, and takes no other's answers by accident.

use object::Architecture;
use object::elf::{FileFlags, RelocationType};

use crate::mir::{Access, Class, Op, Operand, Reg, RegSet, Shift, Width};

/// Every load and store of every target can hold an aligned offset up to this, in one instruction.
pub(crate) const NEAR_OFFSET: i32 = 1020;

// So near an access is sure to fault if its base is null, which implicit null checks rely on.
const _: () = assert!(2 * NEAR_OFFSET.unsigned_abs() < polyc_backend::NULL_GUARD_BYTES);

/// The description of a target.
pub(crate) struct TargetInfo {
    /// The size of an address, and of an integer register.
    pub(crate) pointer: Access,
    /// The registers to allocate that a call may overwrite.
    pub(crate) caller_saved: RegSet,
    /// The registers to allocate that a call keeps.
    pub(crate) callee_saved: RegSet,
    /// What the encoder uses where one operation needs several instructions.
    pub(crate) scratch: Reg,
    /// Where a call leaves its return address.
    pub(crate) link: Reg,
    pub(crate) stack_pointer: Reg,
    /// A register that reads as zero in stores and selects.
    pub(crate) zero: Option<Reg>,
    /// What the names of the integer registers begin with.
    pub(crate) register_letter: char,
    /// How many integer registers carry arguments.
    pub(crate) argument_regs: u32,
    pub(crate) stack_alignment: i32,
    /// How far a direct call reaches, in bytes.
    pub(crate) call_reach: usize,
    pub(crate) has: Capabilities,
    pub(crate) vectors: VectorUnit,
    pub(crate) format: FileFormat,
}

/// What an instruction set can do.
pub(crate) struct Capabilities {
    /// An `i64` fits one register. Otherwise it takes a pair.
    pub(crate) wide_registers: bool,
    /// There are so many registers that one can usually be spared.
    pub(crate) many_registers: bool,
    pub(crate) conditionals: Conditionals,
    /// A branch can test a register, or one of its bits, without the flags.
    pub(crate) register_branches: bool,
    /// Any ALU operation can set the flags, and not only those that have a comparison.
    pub(crate) flags_from_any_operation: bool,
    /// The flexible operand can be the one that is subtracted from.
    pub(crate) reverse_subtract: bool,
    /// An addition can sign-extend its second operand from 32 bits.
    pub(crate) extended_operands: bool,
    /// The product of 32-bit operands can be had in one 64-bit register.
    pub(crate) widening_multiply: bool,
    /// The top half of an unsigned product can be had without the bottom half.
    pub(crate) unsigned_high_multiply: bool,
    /// There is a float multiply-add that rounds its product first, as two instructions would.
    pub(crate) unfused_multiply_add: bool,
    /// A float can be loaded and stored at a scaled index, as an integer can.
    pub(crate) indexed_floats: bool,
    /// Each half of a float register can pass a single of its own.
    pub(crate) packed_singles: bool,
}

/// How a target chooses between values without a branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Conditionals {
    /// Conditional execution: any instruction can be made to run only if the flags say so.
    Predication,
    /// There are instructions that pick one of two registers.
    Select,
}

/// What a target's NEON can do.
pub(crate) struct VectorUnit {
    /// The vector registers to allocate.
    pub(crate) registers: RegSet,
    /// The float registers that are parts of those, and which a function with vectors must therefore do without.
    pub(crate) overlaid_floats: RegSet,
    /// It computes singles just as the scalar instructions do.
    pub(crate) exact_floats: bool,
    pub(crate) addressing: VectorAddressing,
}

/// The cheapest way to load or store one vector after another.
#[derive(Clone, Copy)]
pub(crate) enum VectorAddressing {
    /// An access can advance its base. One with an offset takes two instructions.
    PostIncrement,
    /// One access can move two vectors, at an offset of whole vectors.
    PairsAtOffsets,
}

/// What object files and assembly look like for a target.
pub(crate) struct FileFormat {
    pub(crate) architecture: Architecture,
    pub(crate) elf_flags: FileFlags,
    /// The contents of `.ARM.attributes`, if linkers expect that section.
    pub(crate) attributes: Option<&'static [u8]>,
    /// The same, for code that has vectors.
    pub(crate) vector_attributes: Option<&'static [u8]>,
    /// The name of the symbol that tells tools which instruction set a section holds.
    pub(crate) mapping_symbol: &'static str,
    /// The relocation for a pointer in data.
    pub(crate) pointer_relocation: RelocationType,
    /// The alignment that lets the globals' address be loaded in the fewest instructions.
    pub(crate) globals_alignment: u64,
    /// The number that DWARF gives the first float register.
    pub(crate) first_float_in_dwarf: u16,
    /// What begins a comment in assembly.
    pub(crate) comment: &'static str,
    /// The directives that open an assembly file.
    pub(crate) preamble: &'static str,
    /// What must follow them if the code has vectors.
    pub(crate) vector_preamble: &'static str,
}

impl TargetInfo {
    /// The registers that an operation overwrites besides its results, once its operands have been read.
    pub(crate) fn clobbers(&self, op: &Op) -> RegSet {
        let scratch = RegSet::EMPTY.with(self.scratch);
        match *op {
            Op::Call(_) => self.caller_saved.with(self.link) | scratch,
            // The bits are put together in an integer register.
            Op::Constant { width, dst, bits }
                if dst.class() == Class::Float && float_immediate(width, bits).is_none() =>
            {
                scratch
            }
            // The operation is done in earnest, and its result has to go somewhere.
            Op::Compare { op, .. } if !op.has_comparison() => scratch,
            // A far offset needs the scratch register too. It is not allocated in a function that has one.
            _ => RegSet::EMPTY,
        }
    }

    /// An `i32` index, as wide as an address and shifted left.
    pub(crate) fn scaled_index(&self, index: Reg, scale: u32) -> Operand {
        match self.pointer.width() {
            Width::W32 => Operand::shifted(index, Shift::Left, scale),
            Width::W64 => {
                assert!(self.has.extended_operands, "a wide address needs its index extended");
                Operand::Extended(index, scale)
            }
        }
    }

    /// The access that moves a whole register of a class.
    pub(crate) fn whole_register(&self, class: Class) -> Access {
        match class {
            Class::Int => self.pointer,
            Class::Float => Access::Double,
            Class::Vector => Access::Quad,
        }
    }

    /// The number that DWARF gives a register.
    pub(crate) fn dwarf_number(&self, reg: Reg) -> u16 {
        let first = match reg.class() {
            Class::Int => 0,
            Class::Float => self.format.first_float_in_dwarf,
            Class::Vector => unreachable!("no frame saves a vector"),
        };
        first + reg.number() as u16
    }
}

/// The eight bits in which both targets can write a float such as 0.5 or 3.0: a sign, three bits of
/// exponent and four of fraction.
pub(crate) fn float_immediate(width: Width, bits: i64) -> Option<u32> {
    const FRACTION_BITS: u32 = 52;
    const DROPPED_BITS: u32 = FRACTION_BITS - 4;
    const EXPONENT_BIAS: i64 = 1023;

    let double = width.float(bits).to_bits();
    let exponent = (double >> FRACTION_BITS & 0x7ff) as i64 - EXPONENT_BIAS;
    if double.trailing_zeros() < DROPPED_BITS || !(-3..=4).contains(&exponent) {
        return None;
    }
    let sign = double >> 63;
    let exponent_and_fraction = double >> DROPPED_BITS & 0x7f;
    Some((sign << 7 | exponent_and_fraction) as u32)
}
