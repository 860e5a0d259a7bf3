//! Everything that differs between the two targets: a record of facts, and an encoder.
//!
//! Each encoder writes an instruction's bits and its text in one call, so that `--emit=asm` cannot
//! drift from the object file. The tests assemble the text with GNU as and compare.

mod aarch64;
mod armv7;
#[cfg(test)]
mod tests;

pub(crate) use aarch64::Aarch64;
pub(crate) use armv7::Armv7;

use object::elf::RelocationType;

use crate::frame::Frame;
use crate::mir::{Access, AluOp, CallTarget, Cc, Class, Op, Reg, RegSet, Test, Width};
use crate::output::{Assembler, Label};

/// What the shared layer needs to know about a target.
pub(crate) struct Facts {
    pub(crate) pointer: Access,
    /// The registers to allocate that a call may overwrite, and those that it keeps.
    pub(crate) caller_saved: RegSet,
    pub(crate) callee_saved: RegSet,
    /// What the encoder uses where one operation needs several instructions. A function whose code and
    /// frame are ordinary has no such need, and may allocate it.
    pub(crate) scratch: Reg,
    /// Where a call leaves its return address.
    pub(crate) link: Reg,
    pub(crate) stack_pointer: Reg,
    /// A register that reads as zero in stores and selects.
    pub(crate) zero: Option<Reg>,
    /// How many integer registers carry arguments.
    pub(crate) argument_regs: u32,
    pub(crate) stack_alignment: i32,
    /// The alignment that lets the globals' address be loaded in the fewest instructions.
    pub(crate) globals_alignment: u64,
    /// How far a direct call reaches, in bytes.
    pub(crate) call_reach: usize,
    /// The relocation for a pointer in data.
    pub(crate) pointer_relocation: RelocationType,
    /// The number that DWARF gives the first float register.
    pub(crate) first_float_in_dwarf: u16,
    pub(crate) comment: &'static str,
    /// The directives that open an assembly file.
    pub(crate) preamble: &'static str,
}

impl Facts {
    /// Whether this is AArch64. ARMv7 instead keeps a 64-bit integer in two registers, can make any
    /// instruction conditional, and has no scaled index for floats.
    pub(crate) fn is_64_bit(&self) -> bool {
        self.pointer == Access::Double
    }

    /// The registers that a call overwrites.
    pub(crate) fn clobbers(&self) -> RegSet {
        self.caller_saved.with(self.link).with(self.scratch)
    }

    /// Whether encoding an operation overwrites the scratch register, once its operands have been read.
    pub(crate) fn spoils_scratch(&self, op: &Op) -> bool {
        match *op {
            Op::Constant { width, dst, bits } => {
                dst.class() == Class::Float && float_immediate(width, bits).is_none()
            }
            Op::Compare { op, .. } => !matches!(op, AluOp::Add | AluOp::Sub | AluOp::And),
            _ => false,
        }
    }

    /// The access that moves a whole register of a class.
    pub(crate) fn whole(&self, class: Class) -> Access {
        if class == Class::Float { Access::Double } else { self.pointer }
    }
}

/// The last step of a function.
#[derive(Clone, Copy)]
pub(crate) enum Departure {
    Return,
    TailCall(CallTarget),
}

/// An instruction set.
pub(crate) trait Isa: Sync {
    fn facts(&self) -> &'static Facts;

    /// Whether `op`, or the comparison made from it, can hold this immediate.
    fn accepts_immediate(&self, op: AluOp, width: Width, value: i64) -> bool;

    /// Whether two neighbouring accesses, the lower at `offset`, can be one instruction.
    fn accepts_pair(&self, access: Access, regs: [Reg; 2], offset: i32) -> bool;

    /// The registers that a prologue stores in order to keep `used`, lowest address first.
    fn registers_to_save(&self, used: RegSet) -> Vec<Reg>;

    /// Encodes an operation that needs no label or frame.
    fn emit(&self, out: &mut Assembler, op: &Op, when: Cc);

    /// Encodes a branch; the test `Flags(Always)` makes it a jump.
    fn branch(&self, out: &mut Assembler, test: Test, target: Label);

    /// A branch's bits with its distance filled in, unless that is out of reach.
    fn resolve(&self, branch: u32, distance: i64) -> Option<u32>;

    fn prologue(&self, out: &mut Assembler, frame: &Frame);

    /// Takes down the frame, if there is one, and leaves.
    fn depart(&self, out: &mut Assembler, frame: Option<&Frame>, how: Departure, when: Cc);

    /// Whether one conditional instruction can return from this frame.
    fn returns_conditionally(&self, frame: Option<&Frame>) -> bool;
}

/// Every load and store of both targets can hold an aligned offset up to this, without the scratch register.
pub(crate) const NEAR_OFFSET: i32 = 1020;

// A near access through null must fault.
const _: () = assert!(2 * NEAR_OFFSET.unsigned_abs() < polyc_backend::NULL_GUARD_BYTES);

/// A frame is allocated in steps that cannot jump over the stack's guard, touching each.
const PROBE_INTERVAL: i32 = 512 * 1024;

/// The steps in which to allocate `bytes` of stack, each with whether to touch the new top.
fn probed_steps(bytes: i32) -> impl Iterator<Item = (i32, bool)> {
    let whole = std::iter::repeat_n((PROBE_INTERVAL, true), (bytes / PROBE_INTERVAL) as usize);
    whole.chain(Some((bytes % PROBE_INTERVAL, false)).filter(|&(rest, _)| rest != 0))
}

/// The eight bits in which both targets can write a float such as 0.5 or 3.0, and its value.
fn float_immediate(width: Width, bits: i64) -> Option<(u32, f64)> {
    let value = match width {
        Width::W32 => f64::from(f32::from_bits(bits as u32)),
        Width::W64 => f64::from_bits(bits as u64),
    };
    // A sign, an exponent from -3 to 4, and four bits of fraction.
    let bits = value.to_bits();
    let exponent = (bits >> 52 & 0x7ff) as i64 - 1023;
    let fits = bits.trailing_zeros() >= 48 && (-3..=4).contains(&exponent);
    fits.then_some(((bits >> 56 & 0x80 | bits >> 48 & 0x7f) as u32, value))
}
