//! The dominator tree (Cooper, Harvey and Kennedy, "A simple, fast dominance algorithm").
//!
//! Every cycle is a natural loop, so back edges change nothing and one pass in block order is enough.

use cranelift_entity::EntityRef;

use super::Predecessors;
use crate::{Block, Body};

/// Which blocks lie on every path from the entry to which.
pub struct Dominators {
    parents: Vec<Block>,
    /// Each block's place in a preorder walk of the tree, and the size of its subtree.
    spans: Vec<(u32, u32)>,
}

impl Dominators {
    /// Builds the tree.
    pub fn of(body: &Body, predecessors: &Predecessors) -> Dominators {
        let count = body.blocks.len();
        let mut tree = Dominators { parents: vec![Block::ENTRY; count], spans: vec![(0, 1); count] };
        for block in body.blocks().skip(1) {
            // Latest first, so that the answer only climbs however many edges meet here.
            let earlier = predecessors.blocks(block).rev().filter(|&from| from < block);
            tree.parents[block.index()] = earlier.reduce(|a, b| tree.common(a, b)).unwrap_or(Block::ENTRY);
        }
        for block in (1..count).rev() {
            tree.spans[tree.parents[block].index()].1 += tree.spans[block].1;
        }
        let mut next_child = vec![1; count];
        for block in 1..count {
            let parent = tree.parents[block].index();
            tree.spans[block].0 = next_child[parent];
            next_child[parent] += tree.spans[block].1;
            next_child[block] = tree.spans[block].0 + 1;
        }
        tree
    }

    /// The immediate dominator; the entry is its own.
    pub fn parent(&self, block: Block) -> Block {
        self.parents[block.index()]
    }

    /// Whether every path to `block` goes through `dominator`. A block dominates itself.
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        let (start, size) = self.spans[dominator.index()];
        (start..start + size).contains(&self.spans[block.index()].0)
    }

    /// The nearest block that dominates both.
    pub fn common(&self, mut a: Block, mut b: Block) -> Block {
        while a != b {
            if a > b {
                a = self.parent(a);
            } else {
                b = self.parent(b);
            }
        }
        a
    }

    /// Every block, each before those it dominates and after its predecessors, back edges apart.
    pub(crate) fn preorder(&self) -> Vec<Block> {
        let mut order = vec![Block::ENTRY; self.spans.len()];
        self.spans
            .iter()
            .enumerate()
            .for_each(|(block, &(place, _))| order[place as usize] = Block::new(block));
        order
    }

    pub(crate) fn dominates_all_later(&self, block: Block) -> bool {
        self.spans[block.index()].1 as usize == self.spans.len() - block.index()
    }
}
