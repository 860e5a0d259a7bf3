//! If-conversion: where a branch only chooses between values that are cheap to compute, computes
//! both and selects one.

use super::Context;
use crate::analysis::{Predecessors, Speculation};
use crate::{BinaryOp, Block, Body, Edge, Op, Terminator, Type, Value};

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    let predecessors = Predecessors::of(body);
    let mut changed = false;
    for block in body.blocks().rev() {
        changed |= convert(body, context, block, &predecessors).is_some();
    }
    if changed {
        body.reorder();
    }
    changed
}

fn convert(body: &mut Body, context: &Context, block: Block, predecessors: &Predecessors) -> Option<()> {
    let Terminator::Branch(cond, ref edges) = body[block].terminator else { return None };
    // For each side: a block on the way that could run regardless, and the edge into the join.
    let [(then, first), (otherwise, second)] =
        edges.each_ref().map(|edge| match &body[edge.target].terminator {
            Terminator::Jump(onward) if predecessors.only(edge.target).is_some() && edge.args.is_empty() => {
                (Some(edge.target), onward)
            }
            _ => (None, edge),
        });
    if first.target != second.target {
        return None;
    }
    let arms = [then, otherwise].into_iter().flatten();
    let choices: Vec<(Value, Value)> = first.args.iter().copied().zip(second.args.iter().copied()).collect();
    let differing = choices.iter().filter(|(a, b)| a != b);
    // A branch costs one instruction and skips half the work; with two arms it also costs half a jump.
    let work = arms.clone().map(|arm| body[arm].insts.len()).sum::<usize>() + differing.clone().count();
    let splits_a_bool = differing
        .clone()
        .any(|&(a, b)| body[a].ty == Type::Bool && body.as_const(a).and(body.as_const(b)).is_none());
    let insts = arms.clone().flat_map(|arm| body[arm].insts.iter().copied());
    let may_run_anyway =
        |inst: Value| is_cheap(body, inst) && context.speculation(body, inst) == Speculation::Safe;
    if work > 1 + arms.count().max(1) || splits_a_bool || !insts.clone().all(may_run_anyway) {
        return None;
    }

    let (target, line, insts) = (first.target, body[block].line, insts.collect::<Vec<_>>());
    body[block].insts.extend(insts);
    let types: Vec<Type> = body[target].params.iter().map(|&param| body[param].ty).collect();
    let choose = |((a, b), ty)| if a == b { a } else { body.append(block, Op::Select(cond, a, b), ty, line) };
    let args = choices.into_iter().zip(types).map(choose).collect();
    body[block].terminator = Terminator::Jump(Edge { target, args });
    Some(())
}

/// Whether an instruction is quick.
fn is_cheap(body: &Body, inst: Value) -> bool {
    match body[inst].op {
        Op::Binary(op, ..) => !op.divides() && op != BinaryOp::Mul,
        Op::Unary(..) => true,
        _ => false,
    }
}
