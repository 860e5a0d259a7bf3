//! The machine verifier, which debug builds run after every step that changes a function.
//!
//! It checks the shape that the next step relies on:
//!
//! - The entry block comes first, and every edge leads to a block that is in the order.
//! - Once registers are allocated, none is virtual. Once the frame is laid out, no address names an area.
//! - Only a target with conditional execution has predicated instructions.
//!
//! It also checks *implicit null checks*: accesses that are left to fault, in place of a test and a branch.
//! The runtime finds the line to report from the address of the instruction that faulted. That gives the
//! right error only while this invariant holds:
//!
//! 1. The check is still there.
//! 2. It is one machine instruction, whose address is sure to fault if its base is null.
//! 3. It keeps the place of the IR's check among the calls, traps and heap accesses of its block. An
//!    earlier one might print or report another error, and a later one might fault through the same null.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::mir::{Address, Block, BlockData, Function, Inst, Op, Rank};
use crate::target::{Conditionals, NEAR_OFFSET, TargetInfo};

/// Says what is wrong with a function, if anything is.
pub(crate) fn verify(function: &Function, target: &TargetInfo) -> Result<(), String> {
    verify_edges(function)?;
    for inst in function.insts() {
        verify_inst(function, inst, target)?;
    }
    verify_null_checks(function)
}

fn verify_edges(function: &Function) -> Result<(), String> {
    if function.order.first() != Some(&Block::ENTRY) {
        return Err("the entry block is not the first".into());
    }
    let mut in_order: SecondaryMap<Block, bool> = SecondaryMap::with_capacity(function.blocks.len());
    for &block in &function.order {
        in_order[block] = true;
    }
    for &block in &function.order {
        if let Some(lost) = function.blocks[block].exit.successors().find(|&next| !in_order[next]) {
            return Err(format!("{block} leads to {lost}, which is not in the order"));
        }
    }
    Ok(())
}

fn verify_inst(function: &Function, inst: &Inst, target: &TargetInfo) -> Result<(), String> {
    let mut has_unknown_reg = false;
    inst.op.visit_regs(&mut |reg, _| {
        has_unknown_reg |= reg.virtual_index().is_some_and(|index| index >= function.virtual_regs);
    });
    if has_unknown_reg {
        return Err(format!("{:?} has a virtual register that the function does not", inst.op));
    }
    if function.frame.is_some() && matches!(inst.op.address(), Some(Address::Frame(..))) {
        return Err(format!("{:?} has not been given its place in the frame", inst.op));
    }
    if inst.is_predicated() && target.has.conditionals != Conditionals::Predication {
        return Err(format!("{:?} cannot be predicated on this target", inst.op));
    }
    Ok(())
}

fn verify_null_checks(function: &Function) -> Result<(), String> {
    // A block may have been duplicated, and its checks with it.
    let mut distinct_checks = FxHashSet::default();
    for inst in function.insts().filter(|inst| inst.null_check.is_some()) {
        if !faults_on_null(inst) {
            return Err(format!("{:?} cannot serve as a null check", inst.op));
        }
        distinct_checks.insert(inst.rank);
    }
    if distinct_checks.len() != function.implicit_null_checks {
        return Err(format!(
            "{} of {} null checks are left",
            distinct_checks.len(),
            function.implicit_null_checks
        ));
    }
    for &block in &function.order {
        verify_order(&function.blocks[block])?;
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
    // The highest rank so far, of any instruction and of a null check.
    let mut latest: Option<Rank> = None;
    let mut latest_check: Option<Rank> = None;
    for inst in &block.insts {
        let Some(rank) = inst.rank else { continue };
        // A machine block may have been joined from several of the IR's, whose ranks are unrelated.
        let belongs_before = |seen: Rank| seen.block == rank.block && rank.index < seen.index;
        if latest_check.is_some_and(belongs_before) {
            return Err(format!("a null check has moved above {:?}", inst.op));
        }
        let is_late = latest.is_some_and(belongs_before);
        if inst.null_check.is_some() {
            if is_late {
                return Err(format!("the null check {:?} comes too late", inst.op));
            }
            latest_check = Some(rank);
        }
        if !is_late {
            latest = Some(rank);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::isa::{Aarch64, Isa};
    use crate::mir::{Access, Cc, Reg};

    fn load(index: u32, offset: i32) -> Inst {
        let op = Op::Load {
            access: Access::Word,
            dst: Reg::int(1),
            address: Address::Offset(Reg::int(0), offset),
        };
        Inst { rank: Some(Rank { block: polyc_ir::Block::ENTRY, index }), ..Inst::new(op, 1) }
    }

    fn check(index: u32, offset: i32) -> Inst {
        Inst { null_check: Some(1), ..load(index, offset) }
    }

    /// The verifier's complaint about a block that should hold one null check.
    fn complaint(insts: &[Inst]) -> String {
        let mut function = Function { implicit_null_checks: 1, ..Function::default() };
        let block = function.blocks.push(BlockData { insts: insts.to_vec(), ..BlockData::default() });
        function.order.push(block);
        verify(&function, Aarch64.info()).err().unwrap_or_default()
    }

    #[test]
    fn other_accesses_may_change_places_on_either_side_of_a_check() {
        assert_eq!(complaint(&[load(1, 0), load(0, 4), check(2, 0), load(5, 8), load(4, 4)]), "");
    }

    #[test]
    fn each_way_of_losing_a_null_check_is_found() {
        assert_eq!(complaint(&[load(0, 0)]), "0 of 1 null checks are left");
        assert!(complaint(&[check(0, 1024)]).ends_with("cannot serve as a null check"));
        assert!(complaint(&[load(3, 4), check(2, 0)]).ends_with("comes too late"));
        assert!(complaint(&[check(2, 0), load(1, 4)]).starts_with("a null check has moved above"));
    }

    #[test]
    fn a_predicate_needs_conditional_execution() {
        assert!(complaint(&[Inst { when: Cc::Eq, ..check(0, 0) }]).ends_with("predicated on this target"));
    }
}
