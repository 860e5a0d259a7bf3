//! Restores the order of blocks that [`Body`] promises, after its graph has been edited.
//!
//! Blocks are put in reverse postorder, and then each loop's blocks are drawn together behind its
//! header. Loops are found by walking back from their latches, innermost first, with finished loops
//! collapsed into their headers (Tarjan, "Testing flow graph reducibility").

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::analysis::Predecessors;
use crate::{Block, Body};

/// Each block's new name, or none if it was dropped.
pub(crate) type Renumbering = SecondaryMap<Block, Option<Block>>;

impl Body {
    /// Drops unreachable blocks and renumbers the rest.
    pub(crate) fn reorder(&mut self) -> Renumbering {
        let mut names = self.permute(&self.reverse_postorder());
        if let Some(order) = self.gather_loops() {
            let second = self.permute(&order);
            names.values_mut().for_each(|name| *name = name.and_then(|block| second[block]));
        }
        names
    }

    fn reverse_postorder(&self) -> Vec<Block> {
        let mut order = Vec::with_capacity(self.blocks.len());
        let mut seen = vec![false; self.blocks.len()];
        seen[0] = true;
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

    /// Given reverse postorder, the order in which loops are unbroken; none if there is no loop.
    fn gather_loops(&self) -> Option<Vec<Block>> {
        if !self.has_loops() {
            return None;
        }
        let headers = self.enclosing_headers();

        // Lay out the tree of loops in preorder: size each subtree, then hand out positions.
        let mut size = vec![1; headers.len()];
        for block in (1..headers.len()).rev() {
            size[headers[block]] += size[block];
        }
        let mut order = vec![Block::ENTRY; headers.len()];
        let mut next_inside = vec![1; headers.len()];
        for block in 1..headers.len() {
            let position = next_inside[headers[block]];
            next_inside[headers[block]] += size[block];
            next_inside[block] = position + 1;
            order[position] = Block::new(block);
        }
        Some(order)
    }

    /// For each block, the header of the nearest loop around it that it does not head; else the entry.
    fn enclosing_headers(&self) -> Vec<usize> {
        let predecessors = Predecessors::of(self);
        let mut headers = vec![0; self.blocks.len()];
        let mut collapsed: Vec<usize> = (0..self.blocks.len()).collect();
        let mut work = Vec::new();
        for header in self.blocks().rev() {
            work.extend(predecessors.blocks(header).filter(|&latch| latch >= header));
            while let Some(block) = work.pop() {
                let mut member = block.index();
                while collapsed[member] != member {
                    collapsed[member] = collapsed[collapsed[member]];
                    member = collapsed[member];
                }
                // A member before its header means a second way in, which the verifier refuses.
                if member > header.index() {
                    headers[member] = header.index();
                    collapsed[member] = header.index();
                    work.extend(predecessors.blocks(Block::new(member)));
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
