//! Tidies the graph: folds branches that can go only one way, skips blocks that only pass control on,
//! and joins a block to the one jump that leads to it.

use cranelift_entity::SecondaryMap;

use super::Context;
use crate::analysis::Predecessors;
use crate::ir::edit::Substitution;
use crate::ssa::remove_redundant_params;
use crate::{Body, Edge, Op, Terminator, UnaryOp, Value};

/// Each step can make work for the others, but seldom for long.
const MOST_ROUNDS: usize = 4;

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    let round = |_: &usize| {
        let rerouted = fold_branches(body) | skip_empty_blocks(body);
        if rerouted {
            body.reorder();
        }
        rerouted | remove_redundant_params(body) | join_blocks(body)
    };
    (0..MOST_ROUNDS).take_while(round).count() > 0
}

/// Turns a branch on a constant into a jump. The caller reorders the blocks.
pub(super) fn fold_branches(body: &mut Body) -> bool {
    let mut changed = false;
    for block in body.blocks() {
        let Terminator::Branch(cond, ref edges) = body[block].terminator else { continue };
        body[block].terminator = match (body.as_int(cond), &body[cond].op) {
            (Some(truth), _) => Terminator::Jump(edges[usize::from(truth == 0)].clone()),
            _ if edges[0] == edges[1] => Terminator::Jump(edges[0].clone()),
            (_, &Op::Unary(UnaryOp::Not, opposite)) => {
                Terminator::Branch(opposite, [edges[1].clone(), edges[0].clone()])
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
    let mut far = None;
    let mut changed = false;
    // Last first, so that an edge crosses a whole chain at once.
    for block in body.blocks().skip(1).rev() {
        let is_header = predecessors.blocks(block).any(|from| from >= block);
        if !body[block].insts.is_empty()
            || is_header
            || matches!(body[block].terminator, Terminator::Branch(..))
        {
            continue;
        }
        if body[block].params.iter().any(|&param| far.get_or_insert_with(|| far_used(body))[param]) {
            continue;
        }
        for &edge in predecessors.edges(block) {
            let mut onward = body[block].terminator.clone();
            let Edge { args, .. } = &body[edge];
            let argument =
                |value: Value| Some(args[body[block].params.iter().position(|&param| param == value)?]);
            onward.map_operands(|value| argument(value).unwrap_or(value));
            match onward {
                Terminator::Jump(onward) => body[edge] = onward,
                _ if matches!(body[edge.from].terminator, Terminator::Jump(_)) => {
                    body[edge.from].terminator = onward;
                    body[edge.from].line = body[block].line;
                }
                _ => continue,
            }
            changed = true;
        }
    }
    changed
}

/// The values that are used outside the block that defines them.
fn far_used(body: &Body) -> SecondaryMap<Value, bool> {
    let (homes, mut far) = (body.defining_blocks(), SecondaryMap::with_capacity(body.value_count()));
    body.for_each_use(|block, value| far[value] |= homes[value] != block);
    far
}

fn join_blocks(body: &mut Body) -> bool {
    let predecessors = Predecessors::of(body);
    let mut substitution = Substitution::default();
    let mut changed = false;
    for block in body.blocks() {
        while let Terminator::Jump(Edge { target, ref args }) = body[block].terminator
            && predecessors.only(target).is_some()
            && target > block
        {
            body[target].params.iter().zip(args).for_each(|(&param, &arg)| substitution.insert(param, arg));
            let joined = std::mem::take(&mut body[target]);
            let data = &mut body[block];
            data.insts.extend(joined.insts);
            (data.terminator, data.line, data.cold) =
                (joined.terminator, joined.line, data.cold | joined.cold);
            changed = true;
        }
    }
    if changed {
        body.reorder();
        substitution.apply(body);
    }
    changed
}
