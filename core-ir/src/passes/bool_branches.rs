//! Turns a branch on `a and b`, or `a or b`, into two branches.
//!
//! Both sides have been evaluated already, so this changes no effect. It lets a back end fuse each
//! comparison with its branch, instead of making bools of them.

use super::Context;
use crate::{BinaryOp, Body, Op, Terminator};

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    let is_compound = |body: &Body, terminator: &Terminator| matches!(*terminator, Terminator::Branch(cond, _) if matches!(body[cond].op, Op::Binary(BinaryOp::And | BinaryOp::Or, ..)));
    // Each block to look at, with the block that it was split from.
    let mut work: Vec<_> = body
        .blocks()
        .filter(|&block| is_compound(body, &body[block].terminator))
        .map(|block| (block, block))
        .collect();
    if work.is_empty() {
        return false;
    }
    let (use_counts, homes) = (body.use_counts(), body.defining_blocks());
    let mut split = Vec::new();
    while let Some((block, origin)) = work.pop() {
        let Terminator::Branch(cond, ref edges) = body[block].terminator else { continue };
        let Op::Binary(op @ (BinaryOp::And | BinaryOp::Or), first, second) = body[cond].op else { continue };
        if use_counts[cond] > 1 || homes[cond] != origin {
            continue;
        }
        let mut edges = edges.clone();
        let rest = body.add_block();
        (body[rest].line, body[rest].cold) = (body[block].line, body[block].cold);
        body[rest].terminator = Terminator::Branch(second, edges.clone());
        edges[usize::from(op == BinaryOp::Or)] = rest.into();
        body[block].terminator = Terminator::Branch(first, edges);
        work.extend([(block, origin), (rest, origin)]);
        split.push(cond);
    }
    split.sort_unstable();
    body.retain_insts(|inst, _| split.binary_search(&inst).is_err());
    body.reorder();
    !split.is_empty()
}
