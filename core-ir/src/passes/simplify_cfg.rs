//! Simplifies the control-flow graph (CFG): folds branches that can go only one way, skips basic blocks that
//! only pass control on, and merges a block with the one jump that leads to it.
//!
//! ```text
//!     branch false, never, on(x)
//! never:
//!     return 0
//! on(y):                            =>    return x
//!     jump last
//! last:
//!     return y
//! ```
//!
//! Every path that could be taken still runs the same instructions. A loop's header is never skipped, so
//! even an empty loop stays.

use cranelift_entity::SecondaryMap;

use super::{Context, repeat_until_stable};
use crate::analysis::Predecessors;
use crate::ir::edit::Substitution;
use crate::ssa::remove_redundant_params;
use crate::{Block, Body, Edge, Op, Terminator, UnaryOp, Value};

/// Each step can make work for the others, but seldom for long.
const MOST_ROUNDS: usize = 4;

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    repeat_until_stable(MOST_ROUNDS, || {
        let mut changed = fold_branches(body);
        changed |= skip_empty_blocks(body);
        if changed {
            body.reorder();
        }
        changed |= remove_redundant_params(body);
        changed |= merge_blocks(body);
        changed
    })
}

/// Turns a branch that can go only one way into a jump, and a branch on `not c` into one on `c`. The
/// caller reorders the blocks.
pub(super) fn fold_branches(body: &mut Body) -> bool {
    let mut changed = false;
    for block in body.blocks() {
        let Terminator::Branch(cond, [ref if_true, ref if_false]) = body[block].terminator else { continue };
        body[block].terminator = match body[cond].op {
            Op::Const(truth) if truth.is_true() => Terminator::Jump(if_true.clone()),
            Op::Const(_) => Terminator::Jump(if_false.clone()),
            _ if if_true == if_false => Terminator::Jump(if_true.clone()),
            Op::Unary(UnaryOp::Not, opposite) => {
                Terminator::Branch(opposite, [if_false.clone(), if_true.clone()])
            }
            _ => continue,
        };
        changed = true;
    }
    changed
}

/// Sends edges past blocks that only jump, and copies a bare return into the jumps to it.
fn skip_empty_blocks(body: &mut Body) -> bool {
    let predecessors = Predecessors::of(body);
    // Worked out when first needed, which is seldom.
    let mut used_elsewhere = None;
    let mut changed = false;
    // Last first, so that an edge crosses a whole chain at once.
    for block in body.blocks().skip(1).rev() {
        let only_passes_on = body[block].insts.is_empty() && body.branch_condition(block).is_none();
        if !only_passes_on || predecessors.is_loop_header(block) {
            continue;
        }
        // A later block that uses a parameter needs this one to define it.
        if !body[block].params.is_empty() {
            let used_elsewhere = used_elsewhere.get_or_insert_with(|| used_outside_own_block(body));
            if body[block].params.iter().any(|&param| used_elsewhere[param]) {
                continue;
            }
        }
        for &edge in predecessors.edges(block) {
            let ending = terminator_given(body, block, &body[edge].args);
            if let Terminator::Jump(onward) = ending {
                body[edge] = onward;
                changed = true;
            } else if let Terminator::Jump(_) = body[edge.from].terminator {
                body[edge.from].terminator = ending;
                body[edge.from].line = body[block].line;
                changed = true;
            }
        }
    }
    changed
}

/// A block's terminator, with these arguments in place of the block's parameters.
fn terminator_given(body: &Body, block: Block, args: &[Value]) -> Terminator {
    let mut terminator = body[block].terminator.clone();
    terminator.map_operands(|value| match body.param_position(block, value) {
        Some(position) => args[position],
        None => value,
    });
    terminator
}

fn used_outside_own_block(body: &Body) -> SecondaryMap<Value, bool> {
    let defined_in = body.defining_blocks();
    let mut used_outside = SecondaryMap::with_capacity(body.value_count());
    body.for_each_use(|user, value| used_outside[value] |= defined_in[value] != user);
    used_outside
}

fn merge_blocks(body: &mut Body) -> bool {
    let predecessors = Predecessors::of(body);
    let mut substitution = Substitution::default();
    let mut changed = false;
    for block in body.blocks() {
        while let Terminator::Jump(Edge { target, ref args }) = body[block].terminator
            && predecessors.only(target).is_some()
            && target > block
        {
            for (&param, &arg) in body[target].params.iter().zip(args) {
                substitution.insert(param, arg);
            }
            let successor = std::mem::take(&mut body[target]);
            let merged = &mut body[block];
            merged.insts.extend(successor.insts);
            merged.terminator = successor.terminator;
            merged.line = successor.line;
            merged.cold |= successor.cold;
            changed = true;
        }
    }
    if changed {
        body.reorder();
        substitution.apply(body);
    }
    changed
}
