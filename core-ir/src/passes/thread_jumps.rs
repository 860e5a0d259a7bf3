//! Jump threading: where an edge's constant arguments decide the branch of the short block that it
//! enters, the edge gets its own copy of the block, which jumps straight on.
//!
//! This is what turns an inlined `return true` into a jump to the caller's `then`.

use rustc_hash::FxHashMap;

use super::Context;
use crate::analysis::{EdgeId, Predecessors};
use crate::ir::copy::{Duplicator, Fragment};
use crate::{Block, Body, Const, Op, Terminator, Value};

/// The most instructions copied for one edge.
const LONGEST_BLOCK: usize = 4;
/// A copy may hand its constant on to a further branch.
const MOST_ROUNDS: usize = 3;

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    (0..MOST_ROUNDS).take_while(|_| thread(body)).count() > 0
}

fn thread(body: &mut Body) -> bool {
    let predecessors = Predecessors::of(body);
    let mut duplicator = Duplicator::default();
    // Last first, so that a block's copies share the shortcuts made for its own edges.
    for block in body.blocks().skip(1).rev() {
        let Terminator::Branch(cond, _) = body[block].terminator else { continue };
        // A copy of a loop's header would be a second way into the loop.
        let is_header = predecessors.blocks(block).any(|from| from >= block);
        if body[block].params.is_empty() || body[block].insts.len() > LONGEST_BLOCK || is_header {
            continue;
        }
        let mut copies = [None; 2];
        for &edge in predecessors.edges(block) {
            let Some(truth) = outcome(body, block, edge, cond) else { continue };
            let side = usize::from(truth == Const::Int(0));
            let copy = *copies[side].get_or_insert_with(|| {
                let fragment = Fragment::capture(body, block, block);
                let copy = duplicator.paste(body, &fragment).first;
                body[copy].terminator = Terminator::Jump(body[copy].terminator.edges()[side].clone());
                copy
            });
            body[edge].target = copy;
        }
    }
    duplicator.finish(body)
}

/// The value of `cond` when `block` is entered along `edge`, if that fixes it.
fn outcome(body: &Body, block: Block, edge: EdgeId, cond: Value) -> Option<Const> {
    let given = body[block].params.iter().zip(&body[edge].args);
    let mut known: FxHashMap<Value, Const> =
        given.filter_map(|(&param, &arg)| Some((param, body.as_const(arg)?))).collect();
    for &inst in &body[block].insts {
        let of = |value: Value| body.as_const(value).or(known.get(&value).copied());
        let result = match body[inst].op {
            Op::Unary(op, a) => of(a).and_then(|a| op.eval(body[inst].ty, a)),
            Op::Binary(op, a, b) => of(a).zip(of(b)).and_then(|(a, b)| op.eval(body[inst].ty, a, b)),
            Op::Compare(relation, a, b) => {
                of(a).zip(of(b)).map(|(a, b)| Const::Int(relation.eval(a, b).into()))
            }
            _ => None,
        };
        known.extend(result.map(|result| (inst, result)));
    }
    known.get(&cond).copied()
}
