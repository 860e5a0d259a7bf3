//! A peephole that lets arithmetic set the flags for a branch, in place of a comparison.
//!
//! ```text
//! r0 = sub r0, #1                r0 = subs r0, #1
//! cmp r0, #0               =>    branch ne, b1, b2
//! branch ne, b1, b2
//! ```
//!
//! The arithmetic either is the comparison's own operation on the same operands, and so sets the same flags;
//! or its result is what is compared with zero, and the branch tests only flags that come from the result.
//! Nothing between the two touches the flags, and nothing but the branch reads them afterwards.

use crate::liveness::RegEffects;
use crate::mir::{AluOp, BlockData, Branch, Cc, Exit, Flags, Function, Inst, Op, Operand, Reg, Test, Width};
use crate::target::TargetInfo;

/// How far back a comparison looks for arithmetic that could do its work.
const WINDOW: usize = 8;

pub(crate) fn run(function: &mut Function, target: &TargetInfo) -> bool {
    let mut changed = false;
    for &block in &function.order {
        changed |= fuse_last_comparison(&mut function.blocks[block], target);
    }
    changed
}

/// An operation and its operands, apart from where its result goes.
#[derive(Clone, Copy, PartialEq)]
struct Calculation {
    op: AluOp,
    width: Width,
    a: Reg,
    b: Operand,
}

/// Arithmetic that can stand in for a comparison.
struct Substitute {
    position: usize,
    /// What the branch must then test.
    cc: Cc,
}

fn fuse_last_comparison(block: &mut BlockData, target: &TargetInfo) -> bool {
    let Exit::Branch(Branch { test: Test::Flags(cc), .. }) = &mut block.exit else { return false };
    let Some(comparison) = block.insts.iter().rposition(Inst::touches_flags) else { return false };
    let Some(substitute) = find_substitute(&block.insts[..comparison], &block.insts[comparison], *cc, target)
    else {
        return false;
    };

    let Op::Alu { flags, .. } = &mut block.insts[substitute.position].op else {
        unreachable!("a substitute is arithmetic");
    };
    *flags = Flags::Set;
    *cc = substitute.cc;
    block.insts.remove(comparison);
    true
}

/// Searches back through the instructions before a comparison, whose flags are tested for `cc`.
fn find_substitute(before: &[Inst], comparison: &Inst, cc: Cc, target: &TargetInfo) -> Option<Substitute> {
    let Op::Compare { op, width, a, b } = comparison.op else { return None };
    // That is the high half of a comparison of pairs, which builds on the low half's flags.
    if comparison.reads_flags() {
        return None;
    }
    let compared = Calculation { op, width, a, b };
    let operands = RegEffects::of(comparison, target).reads;

    for (position, inst) in before.iter().enumerate().rev().take(WINDOW) {
        if inst.touches_flags() {
            return None;
        }
        let changes_an_operand = RegEffects::of(inst, target).writes.overlaps(operands);
        if let Op::Alu { op, width, dst, a, b, .. } = inst.op
            && (op.has_comparison() || target.has.flags_from_any_operation)
        {
            if compared == (Calculation { op, width, a, b }) && !changes_an_operand {
                return Some(Substitute { position, cc });
            }
            if compared == (Calculation { op: AluOp::Sub, width, a: dst, b: Operand::Imm(0) }) {
                return Some(Substitute { position, cc: from_result_alone(cc)? });
            }
        }
        // Anything earlier worked on another value.
        if changes_an_operand {
            return None;
        }
    }
    None
}

/// The test of a comparison with zero, in a form that reads only the zero and negative flags. The carry and
/// overflow flags will be those of the arithmetic, and say nothing about its result.
fn from_result_alone(cc: Cc) -> Option<Cc> {
    match cc {
        Cc::Eq | Cc::Ne => Some(cc),
        Cc::Lt => Some(Cc::Mi),
        Cc::Ge => Some(Cc::Pl),
        _ => None,
    }
}
