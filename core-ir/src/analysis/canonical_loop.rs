//! The form of loop that the loop passes work on.
//!
//! ```text
//!    preheader          the only way in; it leads nowhere else, so code placed here runs once
//!        | entry
//!     header <---+      its parameters are the loop's variables
//!       ...      | back edge
//!      latch ----+      the only way round
//! ```

use super::{EdgeId, Loop, Predecessors};
use crate::{Block, Body, Terminator, Value};

/// A natural loop with a preheader and a single latch.
#[derive(Clone, Copy)]
pub(crate) struct CanonicalLoop {
    pub(crate) natural: Loop,
    pub(crate) entry: EdgeId,
    pub(crate) back_edge: EdgeId,
}

impl CanonicalLoop {
    /// The loop, if it has this form already.
    pub(crate) fn of(body: &Body, predecessors: &Predecessors, natural: Loop) -> Option<CanonicalLoop> {
        let entry = Self::edge_from_preheader(body, predecessors, natural.header)?;
        let &[back_edge] = predecessors.back_edges(natural.header) else { return None };
        Some(CanonicalLoop { natural, entry, back_edge })
    }

    /// The way into the loop with this header, if there is only one and it is a jump.
    pub(crate) fn edge_from_preheader(
        body: &Body,
        predecessors: &Predecessors,
        header: Block,
    ) -> Option<EdgeId> {
        match *predecessors.forward_edges(header) {
            [entry] if matches!(body[entry.from].terminator, Terminator::Jump(_)) => Some(entry),
            _ => None,
        }
    }

    pub(crate) fn preheader(&self) -> Block {
        self.entry.from
    }

    pub(crate) fn header(&self) -> Block {
        self.natural.header
    }

    pub(crate) fn latch(&self) -> Block {
        self.back_edge.from
    }

    pub(crate) fn contains(&self, block: Block) -> bool {
        self.natural.contains(block)
    }

    pub(crate) fn is_innermost(&self) -> bool {
        self.natural.height == 0
    }

    pub(crate) fn blocks(&self) -> impl Iterator<Item = Block> + use<> {
        self.natural.blocks()
    }

    pub(crate) fn insts<'a>(&self, body: &'a Body) -> impl Iterator<Item = Value> + use<'a> {
        self.blocks().flat_map(|block| body[block].insts.iter().copied())
    }

    pub(crate) fn makes_calls(&self, body: &Body) -> bool {
        self.insts(body).any(|inst| body[inst].op.is_call())
    }

    /// The number of instructions, terminators included.
    pub(crate) fn size(&self, body: &Body) -> usize {
        self.blocks().map(|block| body[block].insts.len() + 1).sum()
    }

    /// The edges that leave the loop.
    pub(crate) fn exits(&self, body: &Body) -> Vec<EdgeId> {
        let edges = self.blocks().flat_map(|block| body.edges_from(block));
        edges.filter(|&edge| !self.contains(body[edge].target)).collect()
    }
}
