//! Condition splitting: turns a branch on `a and b`, or `a or b`, into two branches.
//!
//! ```text
//!     c = and a, b                         branch a, second, no
//!     branch c, yes, no          =>    second:
//!                                          branch b, yes, no
//! ```
//!
//! Both sides have been evaluated already, so this changes no effect. It lets a back end fuse each
//! comparison with its branch, instead of making bools of them.

use rustc_hash::FxHashSet;

use super::Context;
use crate::analysis::EdgeId;
use crate::{BinaryOp, Block, Body, Op, Terminator, Value};

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    let origins: Vec<Block> =
        body.blocks().filter(|&block| Compound::ending(body, block).is_some()).collect();
    if origins.is_empty() {
        return false;
    }
    let use_counts = body.use_counts();
    let defined_in = body.defining_blocks();
    let mut split_conditions = FxHashSet::default();
    for origin in origins.into_iter().rev() {
        // Either half may be compound in turn.
        let mut worklist = vec![origin];
        while let Some(block) = worklist.pop() {
            if let Some(compound) = Compound::ending(body, block)
                && use_counts[compound.cond] == 1
                && defined_in[compound.cond] == origin
            {
                let second_test = split(body, block, &compound);
                worklist.extend([block, second_test]);
                split_conditions.insert(compound.cond);
            }
        }
    }
    let changed = body.retain_insts(|inst, _| !split_conditions.contains(&inst));
    if changed {
        body.reorder();
    }
    changed
}

/// A branch's condition that is an `and` or an `or`.
struct Compound {
    cond: Value,
    first: Value,
    second: Value,
    /// The truth of `first` that leaves the outcome to `second`.
    undecided_if: bool,
}

impl Compound {
    fn ending(body: &Body, block: Block) -> Option<Compound> {
        let cond = body.branch_condition(block)?;
        match body[cond].op {
            Op::Binary(BinaryOp::And, first, second) => {
                Some(Compound { cond, first, second, undecided_if: true })
            }
            Op::Binary(BinaryOp::Or, first, second) => {
                Some(Compound { cond, first, second, undecided_if: false })
            }
            _ => None,
        }
    }
}

/// Gives the new block, which tests the second operand.
fn split(body: &mut Body, block: Block, compound: &Compound) -> Block {
    let edges = [true, false].map(|truth| body[EdgeId::of_branch(block, truth)].clone());
    let second_test = body.add_block();
    body[second_test].line = body[block].line;
    body[second_test].cold = body[block].cold;
    body[second_test].terminator = Terminator::Branch(compound.second, edges.clone());
    body[block].terminator = Terminator::Branch(compound.first, edges);
    body[EdgeId::of_branch(block, compound.undecided_if)] = second_test.into();
    second_test
}
