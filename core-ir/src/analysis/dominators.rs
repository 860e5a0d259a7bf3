//! The dominator tree (Cooper, Harvey and Kennedy, "A simple, fast dominance algorithm").
//!
//! A block *dominates* another if every path from the entry to the other goes through it. The nearest
//! one that does, apart from the block itself, is its *immediate dominator*, or *idom*.
//!
//! ```text
//!      b0            the tree:     b0
//!     /  \                       /  |  \
//!    b1  b2                     b1  b2  b3       b3 can be reached without b1, and without b2
//!     \  /                              |
//!      b3 -> b4                         b4
//! ```
//!
//! A block's idom is the nearest common dominator of its predecessors. The paper applies that rule in
//! reverse postorder until nothing changes. One pass is enough here, because the CFG is reducible: a
//! back edge comes from a block that its target dominates, so it offers no new way to the target.

use cranelift_entity::EntityRef;

use super::Predecessors;
use crate::ir::preorder::Preorder;
use crate::{Block, Body};

/// Which blocks lie on every path from the entry to which.
pub struct Dominators {
    idoms: Vec<Block>,
    /// Lets [`dominates`](Self::dominates) answer without climbing the tree.
    preorder: Preorder,
}

impl Dominators {
    /// Builds the tree.
    pub fn of(body: &Body, predecessors: &Predecessors) -> Dominators {
        let idoms = immediate_dominators(body, predecessors);
        let preorder = Preorder::of(&idoms);
        Dominators { idoms, preorder }
    }

    /// The immediate dominator; the entry is its own.
    pub fn idom(&self, block: Block) -> Block {
        self.idoms[block.index()]
    }

    /// Whether every path to `block` goes through `dominator`. A block dominates itself.
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        self.preorder.is_in_subtree(dominator, block)
    }

    /// The nearest block that dominates both.
    pub fn nearest_common(&self, a: Block, b: Block) -> Block {
        intersect(&self.idoms, a, b)
    }

    /// Every block, each before those it dominates and after its predecessors, back edges apart.
    pub(crate) fn preorder(&self) -> Vec<Block> {
        self.preorder.blocks()
    }

    pub(crate) fn dominates_all_later(&self, block: Block) -> bool {
        let blocks_from_here = self.idoms.len() - block.index();
        self.preorder.subtree_size(block) == blocks_from_here
    }
}

fn immediate_dominators(body: &Body, predecessors: &Predecessors) -> Vec<Block> {
    let mut idoms = vec![Block::ENTRY; body.blocks.len()];
    for block in body.blocks().skip(1) {
        // Forward edges come from earlier blocks, whose idoms are known. Taking the latest first means
        // that the answer only climbs, however many edges meet here.
        let Some((latest, others)) = predecessors.forward_edges(block).split_last() else {
            // The block is unreachable, which the verifier is about to report.
            continue;
        };
        let mut idom = latest.from;
        for edge in others.iter().rev() {
            idom = intersect(&idoms, idom, edge.from);
        }
        debug_assert!(idom < block, "a dominator comes before the blocks that it dominates");
        idoms[block.index()] = idom;
    }
    idoms
}

/// Climbs the tree from two blocks until the paths meet.
fn intersect(idoms: &[Block], mut a: Block, mut b: Block) -> Block {
    while a != b {
        // The later block cannot dominate the earlier, so it is not the answer.
        if a > b {
            a = idoms[a.index()];
        } else {
            b = idoms[b.index()];
        }
    }
    a
}
