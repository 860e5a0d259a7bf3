//! Restores the order of blocks that [`Body`] promises, after its graph has been edited.
//!
//! Blocks are put in reverse postorder, and then each loop's blocks are drawn together behind its
//! header. Loops are found by walking back from their latches, innermost first, with finished loops
//! collapsed into their headers (Tarjan, "Testing flow graph reducibility").

use cranelift_entity::{EntityRef, SecondaryMap};

use super::predecessors::Predecessors;
use super::preorder::Preorder;
use crate::{Block, Body};

/// Each block's new name, or none if it was dropped.
pub(crate) type Renumbering = SecondaryMap<Block, Option<Block>>;

impl Body {
    /// Drops unreachable blocks and renumbers the rest.
    pub(crate) fn reorder(&mut self) -> Renumbering {
        let mut names = self.permute(&self.reverse_postorder());
        if self.has_loops() {
            // A preorder walk of the tree of loops finishes each loop before it goes on.
            let order = Preorder::of(&self.enclosing_headers()).blocks();
            let final_names = self.permute(&order);
            for name in names.values_mut() {
                *name = name.and_then(|block| final_names[block]);
            }
        }
        names
    }

    fn reverse_postorder(&self) -> Vec<Block> {
        let mut order = Vec::with_capacity(self.blocks.len());
        let mut seen = vec![false; self.blocks.len()];
        seen[Block::ENTRY.index()] = true;
        // Visiting the second successor first leaves the first one next to its branch.
        let mut stack = vec![(Block::ENTRY, self[Block::ENTRY].terminator.successors().rev())];
        while let Some((block, successors)) = stack.last_mut() {
            match successors.find(|next| !seen[next.index()]) {
                Some(next) => {
                    seen[next.index()] = true;
                    stack.push((next, self[next].terminator.successors().rev()));
                }
                None => {
                    order.push(*block);
                    stack.pop();
                }
            }
        }
        order.reverse();
        order
    }

    /// For each block, the header of the nearest loop around it that it does not head; else the entry.
    /// The blocks must be in reverse postorder.
    fn enclosing_headers(&self) -> Vec<Block> {
        let predecessors = Predecessors::of(self);
        let mut headers = vec![Block::ENTRY; self.blocks.len()];
        // A union-find forest: each block leads to the header of the outermost loop yet found around it.
        let mut collapsed_into: Vec<Block> = self.blocks().collect();
        let mut worklist = Vec::new();
        for header in self.blocks().rev() {
            worklist.extend(predecessors.back_edges(header).iter().map(|edge| edge.from));
            while let Some(block) = worklist.pop() {
                let member = find_root(&mut collapsed_into, block);
                // A member before its header means a second way in, which the verifier refuses.
                if member > header {
                    headers[member.index()] = header;
                    collapsed_into[member.index()] = header;
                    worklist.extend(predecessors.blocks(member));
                }
            }
        }
        headers
    }

    fn permute(&mut self, order: &[Block]) -> Renumbering {
        let mut names = Renumbering::with_capacity(self.blocks.len());
        for (position, &block) in order.iter().enumerate() {
            names[block] = Some(Block::new(position));
        }
        self.blocks = order.iter().map(|&block| std::mem::take(&mut self.blocks[block])).collect();
        for edge in self.blocks.values_mut().flat_map(|block| block.terminator.edges_mut()) {
            edge.target = names[edge.target].expect("a successor of a reachable block is reachable");
        }
        names
    }
}

/// The *find* of union-find. It halves the path that it follows, so that the next search is shorter.
fn find_root(parents: &mut [Block], mut block: Block) -> Block {
    while parents[block.index()] != block {
        let parent = parents[block.index()];
        let grandparent = parents[parent.index()];
        parents[block.index()] = grandparent;
        block = grandparent;
    }
    block
}
