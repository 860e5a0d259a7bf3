//! The edges that lead into each block.

use cranelift_entity::EntityRef;

use super::edge::EdgeId;
use crate::{Block, Body};

/// The incoming edges of all blocks, in one array sorted by target.
pub struct Predecessors {
    /// Where each block's run of edges starts, and then where the last one ends.
    starts: Vec<u32>,
    edges: Vec<EdgeId>,
}

impl Predecessors {
    /// Gathers a body's edges.
    pub fn of(body: &Body) -> Predecessors {
        // A counting sort: each entry ends its block's run at first, and starts it once that is filled.
        let mut starts = vec![0; body.blocks.len() + 1];
        for target in body.blocks.values().flat_map(|block| block.terminator.successors()) {
            starts[target.index()] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut edges = vec![EdgeId::of_jump(Block::ENTRY); total as usize];
        for from in body.blocks().rev() {
            for (index, edge) in body[from].terminator.edges().iter().enumerate().rev() {
                let start = &mut starts[edge.target.index()];
                *start -= 1;
                edges[*start as usize] = EdgeId { from, index: index as u8 };
            }
        }
        Predecessors { starts, edges }
    }

    /// The edges into a block, in the order of the blocks that they leave.
    pub fn edges(&self, block: Block) -> &[EdgeId] {
        let start = self.starts[block.index()] as usize;
        let end = self.starts[block.index() + 1] as usize;
        &self.edges[start..end]
    }

    /// The edges into a block from earlier ones.
    pub(crate) fn forward_edges(&self, block: Block) -> &[EdgeId] {
        let edges = self.edges(block);
        &edges[..edges.partition_point(|edge| edge.from < block)]
    }

    /// The edges into a block from itself or later ones: from the latches of the loop that it heads.
    pub(crate) fn back_edges(&self, block: Block) -> &[EdgeId] {
        &self.edges(block)[self.forward_edges(block).len()..]
    }

    pub(crate) fn is_loop_header(&self, block: Block) -> bool {
        self.edges(block).last().is_some_and(|edge| edge.from >= block)
    }

    /// The block that each incoming edge leaves.
    pub fn blocks(&self, block: Block) -> impl DoubleEndedIterator<Item = Block> {
        self.edges(block).iter().map(|edge| edge.from)
    }

    /// The edge into a block that has exactly one.
    pub fn only(&self, block: Block) -> Option<EdgeId> {
        match self.edges(block) {
            &[edge] => Some(edge),
            _ => None,
        }
    }
}
