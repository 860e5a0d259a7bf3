//! Jump threading: where an edge's constant arguments decide the branch of the short block that it enters,
//! the edge gets its own copy of the block, which jumps straight on.
//!
//! ```text
//!     jump test(1)                         jump copy(1)
//! test(flag):                          copy(flag):
//!     set = ne flag, 0           =>        set = ne flag, 0
//!     branch set, yes, no                  jump yes
//! ```
//!
//! This is what turns an inlined `return true` into a jump to the caller's `then`. It is sound because
//! the copy runs all the block's instructions, and then goes where the branch would have gone.

use rustc_hash::FxHashMap;

use super::{Context, repeat_until_stable};
use crate::analysis::{EdgeId, Predecessors};
use crate::ir::copy::Fragment;
use crate::ssa::Duplicator;
use crate::{Block, Body, Const, Op, Terminator, Value};

/// The most instructions copied for one edge.
const LONGEST_BLOCK: usize = 4;
/// A copy may hand its constant on to a further branch.
const MOST_ROUNDS: usize = 3;

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    repeat_until_stable(MOST_ROUNDS, || thread(body))
}

fn thread(body: &mut Body) -> bool {
    let predecessors = Predecessors::of(body);
    let mut duplicator = Duplicator::default();
    // Last first, so that a block's copies share the shortcuts made for its own edges.
    for block in body.blocks().skip(1).rev() {
        let Some(cond) = body.branch_condition(block) else { continue };
        // A copy of a loop's header would be a second way into the loop.
        let is_header = predecessors.is_loop_header(block);
        if body[block].params.is_empty() || body[block].insts.len() > LONGEST_BLOCK || is_header {
            continue;
        }
        let mut copy_if_true = None;
        let mut copy_if_false = None;
        for &edge in predecessors.edges(block) {
            let Some(truth) = outcome(body, block, edge, cond) else { continue };
            let copy = if truth { &mut copy_if_true } else { &mut copy_if_false };
            let taken = EdgeId::of_branch(block, truth);
            body[edge].target = *copy.get_or_insert_with(|| copy_taking(body, &mut duplicator, taken));
        }
    }
    duplicator.finish(body)
}

/// A copy of the block that an edge leaves, which always takes that edge.
fn copy_taking(body: &mut Body, duplicator: &mut Duplicator, edge: EdgeId) -> Block {
    let fragment = Fragment::capture(body, edge.from, edge.from);
    let copy = duplicator.paste(body, &fragment);
    body[copy.first].terminator = Terminator::Jump(body[copy.edge(edge)].clone());
    copy.first
}

/// The truth of `cond` when `block` is entered along `edge`, if that fixes it.
fn outcome(body: &Body, block: Block, edge: EdgeId, cond: Value) -> Option<bool> {
    let mut known = FxHashMap::default();
    for (&param, &arg) in body[block].params.iter().zip(&body[edge].args) {
        if let Some(constant) = body.as_const(arg) {
            known.insert(param, constant);
        }
    }
    for &inst in &body[block].insts {
        if let Some(result) = fold(body, inst, &known) {
            known.insert(inst, result);
        }
    }
    known.get(&cond).map(|truth| truth.is_true())
}

/// An instruction's result, if its operands are constants or known.
fn fold(body: &Body, inst: Value, known: &FxHashMap<Value, Const>) -> Option<Const> {
    let constant = |value: Value| body.as_const(value).or(known.get(&value).copied());
    let ty = body[inst].ty;
    match body[inst].op {
        Op::Unary(op, a) => op.eval(ty, constant(a)?),
        Op::Binary(op, a, b) => op.eval(ty, constant(a)?, constant(b)?),
        Op::Compare(cond, a, b) => Some(Const::bool(cond.eval(constant(a)?, constant(b)?))),
        _ => None,
    }
}
