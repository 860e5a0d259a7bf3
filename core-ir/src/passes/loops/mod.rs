//! The loop passes, and the canonical shape that they all start from.

pub(super) mod dead;
pub(super) mod hoist;
mod induction;
pub(super) mod promote;
pub(super) mod rotate;
pub(super) mod strength;
pub(super) mod unroll;
pub(super) mod version;

use cranelift_entity::SecondaryMap;

use super::Context;
use crate::analysis::{EdgeId, Effect, Loop, Loops, Predecessors};
use crate::ir::copy::Fragment;
use crate::{Block, Body, Edge, Terminator, Type, Value};

/// Passes that look at a whole nest again for each level leave the outer levels of deeper ones alone.
const TALLEST_NEST: u32 = 6;

/// A loop with one way in, from a block that leads nowhere else, and one way round.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    region: Loop,
    entry: EdgeId,
    back: EdgeId,
}

impl Shape {
    fn header(&self) -> Block {
        self.region.header
    }

    fn preheader(&self) -> Block {
        self.entry.from
    }

    fn insts<'a>(&self, body: &'a Body) -> impl Iterator<Item = Value> + use<'a> {
        self.region.blocks().flat_map(|block| body[block].insts.iter().copied())
    }

    /// Roughly how many machine instructions it makes.
    fn size(&self, body: &Body) -> usize {
        self.region.blocks().map(|block| body[block].insts.len() + 1).sum()
    }

    fn exits(&self, body: &Body) -> Vec<EdgeId> {
        let edges = self.region.blocks().flat_map(|block| body.edges_from(block));
        edges.filter(|&edge| !self.region.contains(body[edge].target)).collect()
    }

    fn capture(&self, body: &Body) -> Fragment {
        Fragment::capture(body, self.region.header, self.region.last)
    }
}

/// Gives every loop a preheader and a single back edge. Gives the loops, outer ones first.
pub(super) fn canonicalise(body: &mut Body) -> Vec<Shape> {
    loop {
        let (predecessors, loops) = (Predecessors::of(body), Loops::of(body));
        let mut shapes = Vec::new();
        for &region in loops.iter() {
            let edges = predecessors.edges(region.header);
            let (entries, backs) = edges.split_at(edges.partition_point(|edge| edge.from < region.header));
            let has_preheader =
                matches!(*entries, [only] if matches!(body[only.from].terminator, Terminator::Jump(_)));
            if !has_preheader {
                funnel(body, entries);
            }
            if backs.len() > 1 {
                funnel(body, backs);
            } else if has_preheader {
                shapes.push(Shape { region, entry: entries[0], back: backs[0] });
            }
        }
        if shapes.len() == loops.iter().count() {
            return shapes;
        }
        body.reorder();
    }
}

/// Leads edges with one target through a new block.
fn funnel(body: &mut Body, edges: &[EdgeId]) {
    if let [only] = *edges {
        body.split_edge(only);
        return;
    }
    let (target, block) = (body[edges[0]].target, body.add_block());
    let types: Vec<Type> = body[target].params.iter().map(|&param| body[param].ty).collect();
    let args = types.into_iter().map(|ty| body.add_param(block, ty)).collect();
    (body[block].terminator, body[block].cold) = (Terminator::Jump(Edge { target, args }), body[target].cold);
    edges.iter().for_each(|&edge| body[edge].target = block);
}

/// What each loop may do, at its header.
pub(super) fn effects_by_header(
    body: &Body,
    context: &Context,
    loops: &Loops,
) -> SecondaryMap<Block, Effect> {
    let mut effects: SecondaryMap<Block, Effect> = SecondaryMap::new();
    for block in body.blocks().rev() {
        let Some(around) = loops.around(block) else { continue };
        body[block].insts.iter().for_each(|&inst| effects[around.header] |= context.effect(body, inst));
        if let Some(outer) = loops.parent(around).filter(|_| block == around.header) {
            let inner = effects[block];
            effects[outer.header] |= inner;
        }
    }
    effects
}

/// Whether an instruction does the same on each trip round a loop, given that its operands stay the same.
fn repeats_itself(inst: Effect, whole_loop: &Effect) -> bool {
    inst.writes.is_empty() && !inst.acts && !inst.reads.overlaps(&whole_loop.writes)
}
