//! If-conversion: the short arms of a branch become predicated instructions, on a target that has them.
//!
//! ```text
//! b0: branch lt, b1, b2          b0: if lt: store r1, [r0]
//! b1: store r1, [r0]                 if ge: r2 = add r2, #1
//!     jump b3              =>        jump b3
//! b2: r2 = add r2, #1
//!     jump b3
//! ```
//!
//! An instruction whose predicate is false does nothing at all, not even fault. No instruction in an arm may
//! touch the flags, so they hold the branch's answer throughout, and exactly one arm takes effect.

use cranelift_entity::SecondaryMap;

use crate::mir::{Block, Branch, Cc, Exit, Function, Inst, Kind, Test};

/// The guessed cost of a branch, in instructions: a little over one, since it may be mispredicted.
const BRANCH_COST: f32 = 1.3;
/// With two arms, one of them must also jump over the other.
const JUMP_COST: f32 = 0.5;
/// The most instructions in both arms together.
const MOST_PREDICATED: f32 = 4.0;

pub(crate) fn run(function: &mut Function) -> bool {
    let predecessor_counts = function.predecessor_counts();
    let mut changed = false;
    for block in function.order.clone() {
        let Exit::Branch(branch @ Branch { test: Test::Flags(cc), .. }) = function.blocks[block].exit else {
            continue;
        };
        let then = Side::of(function, branch.if_true, &predecessor_counts);
        let otherwise = Side::of(function, branch.if_false, &predecessor_counts);
        if then.join == otherwise.join && is_profitable(then, otherwise, branch.probability) {
            move_predicated(function, then, cc, block);
            move_predicated(function, otherwise, cc.inverted(), block);
            function.blocks[block].exit = Exit::jump(then.join);
            changed = true;
        }
    }
    if changed {
        function.remove_unreachable_blocks();
    }
    changed
}

/// One way out of a branch.
#[derive(Clone, Copy)]
struct Side {
    /// A block that could be predicated. An `if` with no `else` has one on one side only.
    arm: Option<Block>,
    /// How many instructions that has.
    length: f32,
    /// Where the side leads after it.
    join: Block,
}

impl Side {
    fn of(function: &Function, successor: Block, predecessor_counts: &SecondaryMap<Block, u32>) -> Side {
        let data = &function.blocks[successor];
        if let Exit::Jump(join, _) = data.exit
            && predecessor_counts[successor] == 1
            && data.insts.iter().all(can_be_predicated)
        {
            return Side { arm: Some(successor), length: data.insts.len() as f32, join };
        }
        Side { arm: None, length: 0.0, join: successor }
    }
}

/// NEON's instructions have no room for a condition.
fn can_be_predicated(inst: &Inst) -> bool {
    !inst.touches_flags() && inst.op.kind() != Kind::Entry && !inst.op.touches_vectors()
}

/// An instruction takes its time even if its predicate is false, so that waste is set against the branch.
fn is_profitable(then: Side, otherwise: Side, probability: f32) -> bool {
    let wasted = (1.0 - probability) * then.length + probability * otherwise.length;
    let has_two_arms = then.length > 0.0 && otherwise.length > 0.0;
    let saved = if has_two_arms { BRANCH_COST + JUMP_COST } else { BRANCH_COST };
    wasted <= saved && then.length + otherwise.length <= MOST_PREDICATED
}

fn move_predicated(function: &mut Function, side: Side, when: Cc, to: Block) {
    let Some(arm) = side.arm else { return };
    for inst in std::mem::take(&mut function.blocks[arm].insts) {
        function.blocks[to].insts.push(Inst { when, ..inst });
    }
}
