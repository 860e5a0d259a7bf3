//! The machine verifier, which debug builds run after every step.
//!
//! An *implicit null check* is an access that is left to fault, in place of a test and a branch. The
//! runtime finds the line to report from the address of the faulting instruction. That gives the right
//! error only while this invariant holds:
//!
//! 1. The check is still there.
//! 2. It is one machine instruction, whose address is sure to fault if its base is null.
//! 3. It keeps the place of the IR's check among the calls, traps and heap accesses of its block. An
//!    earlier one might print or report another error, and a later one might fault through the same null.

use rustc_hash::FxHashSet;

use crate::isa::NEAR_OFFSET;
use crate::mir::{Address, BlockData, Function, Inst, Op, Rank};

/// Says what is wrong with a function, if anything is.
pub(crate) fn verify(function: &Function) -> Result<(), String> {
    let mut checks = FxHashSet::default();
    for &block in &function.order {
        let block = &function.blocks[block];
        for inst in block.insts.iter().filter(|inst| inst.null_check.is_some()) {
            if !faults_on_null(inst) {
                return Err(format!("{:?} cannot serve as a null check", inst.op));
            }
            checks.insert(inst.rank);
        }
        verify_order(block)?;
    }
    if checks.len() != function.implicit_null_checks {
        return Err(format!("{} of {} null checks are left", checks.len(), function.implicit_null_checks));
    }
    Ok(())
}

fn faults_on_null(inst: &Inst) -> bool {
    match inst.op {
        Op::Load { address: Address::Offset(_, offset), .. }
        | Op::Store { address: Address::Offset(_, offset), .. }
        | Op::LoadPair { offset, .. }
        | Op::StorePair { offset, .. } => offset.abs() <= NEAR_OFFSET,
        _ => false,
    }
}

fn verify_order(block: &BlockData) -> Result<(), String> {
    let ranked: Vec<(Rank, &Inst)> = block.insts.iter().filter_map(|inst| Some((inst.rank?, inst))).collect();
    // A machine block may have been joined from several of the IR's.
    for run in ranked.chunk_by(|(a, _), (b, _)| a.block == b.block) {
        let mut latest = 0;
        let mut latest_check = 0;
        for &(rank, inst) in run {
            if rank.index < latest_check {
                return Err(format!("a null check has moved above {:?}", inst.op));
            }
            if inst.null_check.is_some() {
                if rank.index < latest {
                    return Err(format!("the null check {:?} comes too late", inst.op));
                }
                latest_check = rank.index;
            }
            latest = latest.max(rank.index);
        }
    }
    Ok(())
}
