//! Loop canonicalisation: gives every loop a preheader and a single latch, by adding empty blocks.

use crate::analysis::{CanonicalLoop, EdgeId, Loops, Predecessors};
use crate::{Body, Edge, Terminator};

pub(in crate::passes) struct Canonicalised {
    /// Every loop, outer ones before those inside them.
    pub(in crate::passes) loops: Vec<CanonicalLoop>,
    pub(in crate::passes) added_blocks: bool,
}

pub(in crate::passes) fn canonicalise(body: &mut Body) -> Canonicalised {
    let mut added_blocks = false;
    loop {
        let predecessors = Predecessors::of(body);
        let natural_loops = Loops::of(body);
        let canonical = natural_loops.iter().map(|&natural| CanonicalLoop::of(body, &predecessors, natural));
        if let Some(loops) = canonical.collect() {
            return Canonicalised { loops, added_blocks };
        }

        for natural in natural_loops.iter() {
            if CanonicalLoop::edge_from_preheader(body, &predecessors, natural.header).is_none() {
                merge_edges(body, predecessors.forward_edges(natural.header));
            }
            let back_edges = predecessors.back_edges(natural.header);
            if back_edges.len() > 1 {
                merge_edges(body, back_edges);
            }
        }
        added_blocks = true;
        // That renumbers the blocks, so the loops must be found again.
        body.reorder();
    }
}

/// Leads edges with one target through a new block.
fn merge_edges(body: &mut Body, edges: &[EdgeId]) {
    if let [only] = *edges {
        body.split_edge(only);
        return;
    }
    let target = body[edges[0]].target;
    let block = body.add_block();
    let args = body.param_types(target).into_iter().map(|ty| body.add_param(block, ty)).collect();
    body[block].terminator = Terminator::Jump(Edge { target, args });
    body[block].cold = body[target].cold;
    for &edge in edges {
        debug_assert_eq!(body[edge].target, target);
        body[edge].target = block;
    }
}
