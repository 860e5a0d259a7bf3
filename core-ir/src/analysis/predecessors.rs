//! The edges that lead into each block.

use std::ops::{Index, IndexMut};

use cranelift_entity::EntityRef;

use crate::{Block, Body, Edge};

/// Names an edge. Index a [`Body`] with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EdgeId {
    /// The block that it leaves.
    pub from: Block,
    /// Which of that block's edges it is.
    pub index: u8,
}

impl Index<EdgeId> for Body {
    type Output = Edge;

    fn index(&self, edge: EdgeId) -> &Edge {
        &self[edge.from].terminator.edges()[usize::from(edge.index)]
    }
}

impl IndexMut<EdgeId> for Body {
    fn index_mut(&mut self, edge: EdgeId) -> &mut Edge {
        &mut self[edge.from].terminator.edges_mut()[usize::from(edge.index)]
    }
}

/// The incoming edges of all blocks, in one array sorted by target.
pub struct Predecessors {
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
        let mut edges = vec![EdgeId { from: Block::ENTRY, index: 0 }; total as usize];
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
        &self.edges[self.starts[block.index()] as usize..self.starts[block.index() + 1] as usize]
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
