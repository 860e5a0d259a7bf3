//! The instruction sets. Each has a description for the shared steps to go by, and an encoder.
//!
//! An encoder writes an instruction's bits and its text in one call, so that `--emit=asm` cannot drift from
//! the object file. The tests assemble the text with GNU as and compare.

mod aarch64;
mod armv7;
#[cfg(test)]
mod tests;

pub(crate) use aarch64::Aarch64;
pub(crate) use armv7::Armv7;

use crate::buffer::{Buffer, Label};
use crate::mir::{Access, AluOp, CallTarget, Cc, Frame, Op, Reg, RegSet, Test, Transfer, Width};
use crate::target::TargetInfo;

/// An instruction set.
pub(crate) trait Isa: Sync {
    fn info(&self) -> &'static TargetInfo;

    /// Whether `op`, or the comparison made from it, can hold this immediate.
    fn accepts_immediate(&self, op: AluOp, width: Width, value: i64) -> bool;

    /// Whether two neighbouring accesses, the lower at `offset`, can be one instruction.
    fn accepts_pair(&self, access: Access, regs: [Reg; 2], offset: i32) -> bool;

    /// Whether an access can also add so many bytes to its base.
    fn accepts_post_index(&self, transfer: Transfer, bytes: i32) -> bool;

    /// The registers that a prologue stores in order to keep `used`, lowest address first.
    fn registers_to_save(&self, used: RegSet) -> Vec<Reg>;

    /// Whether one predicated instruction can return from this frame.
    fn returns_conditionally(&self, frame: Option<&Frame>) -> bool;

    /// Encodes an operation that needs no label or frame.
    fn encode(&self, out: &mut Buffer, op: &Op, when: Cc);

    /// Encodes a branch, or with [`Test::ALWAYS`] a jump, leaving its distance zero.
    fn branch(&self, out: &mut Buffer, test: Test, target: Label);

    /// A branch's bits with its distance in bytes filled in, unless that is out of reach.
    fn patch_branch(&self, branch: u32, distance: i64) -> Option<u32>;

    fn prologue(&self, out: &mut Buffer, frame: &Frame);

    /// Takes down the frame, if there is one, and leaves.
    fn epilogue(&self, out: &mut Buffer, frame: Option<&Frame>, leave: Leave, when: Cc);
}

/// How an epilogue ends.
#[derive(Clone, Copy)]
pub(crate) enum Leave {
    Return,
    TailCall(CallTarget),
}

/// Whether going to another function saves a return address in the link register.
#[derive(Clone, Copy)]
enum Linkage {
    Call,
    Jump,
}

/// A large frame is allocated this much at a time, touching the stack after each step (*stack probing*), so that
/// it cannot jump over the guard at the stack's end.
const PROBE_INTERVAL: i32 = 512 * 1024;

const _: () = assert!(PROBE_INTERVAL as u64 <= polyc_backend::STACK_GUARD_BYTES as u64);

/// A number in two's complement, if it fits a field of so many bits.
fn signed_field(value: i64, bits: u32) -> Option<u32> {
    let limit = 1 << (bits - 1);
    let mask = (1 << bits) - 1;
    if (-limit..limit).contains(&value) { Some(value as u32 & mask) } else { None }
}
