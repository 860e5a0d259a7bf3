//! Numbers a tree of blocks in preorder, without recursion: a function may nest thousands deep.

use cranelift_entity::EntityRef;

use crate::Block;

/// A walk of a tree that visits each block before its children, and those in the order of their numbers.
/// Every subtree is then an unbroken range of positions.
pub(crate) struct Preorder {
    position: Vec<u32>,
    subtree_size: Vec<u32>,
}

impl Preorder {
    /// `parents` has each block's parent, which is an earlier block. The entry is the root.
    pub(crate) fn of(parents: &[Block]) -> Preorder {
        let count = parents.len();

        // Children come after their parents, so going backwards completes each size before it is used.
        let mut subtree_size = vec![1; count];
        for child in (1..count).rev() {
            let parent = parents[child].index();
            debug_assert!(parent < child);
            subtree_size[parent] += subtree_size[child];
        }

        // A first child stands just after its parent, and each other just after the subtree before it.
        let mut position = vec![0; count];
        let mut next_child_position = vec![1; count];
        for child in 1..count {
            let parent = parents[child].index();
            position[child] = next_child_position[parent];
            next_child_position[parent] += subtree_size[child];
            next_child_position[child] = position[child] + 1;
        }
        Preorder { position, subtree_size }
    }

    /// The blocks, in the order of the walk.
    pub(crate) fn blocks(&self) -> Vec<Block> {
        let mut order = vec![Block::ENTRY; self.position.len()];
        for (block, &position) in self.position.iter().enumerate() {
            order[position as usize] = Block::new(block);
        }
        order
    }

    /// How many blocks descend from `root`, itself included.
    pub(crate) fn subtree_size(&self, root: Block) -> usize {
        self.subtree_size[root.index()] as usize
    }

    pub(crate) fn is_in_subtree(&self, root: Block, block: Block) -> bool {
        let start = self.position[root.index()];
        let end = start + self.subtree_size[root.index()];
        (start..end).contains(&self.position[block.index()])
    }
}
