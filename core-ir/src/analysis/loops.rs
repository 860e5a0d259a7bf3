//! The natural loops of a body, and how they nest.
//!
//! A *back edge* leads from a *latch* to the loop's *header*. Each loop is a range of blocks, so loops
//! open and close like brackets, and one scan finds them.

use cranelift_entity::EntityRef;

use crate::{Block, Body};

/// A natural loop: a header, and the blocks that can come back to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loop {
    /// The first block, and the only way in.
    pub header: Block,
    /// The last block.
    pub last: Block,
    /// How many loops enclose its blocks, itself included.
    pub depth: u32,
    /// How many levels of loops it holds; 0 for an innermost loop.
    pub height: u32,
    parent: Option<u32>,
}

impl Loop {
    /// Whether a block is in this loop or one inside it.
    pub fn contains(&self, block: Block) -> bool {
        (self.header..=self.last).contains(&block)
    }

    /// The blocks, in order.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = Block> + ExactSizeIterator + Clone + use<> {
        (self.header.index()..self.last.index() + 1).map(Block::new)
    }
}

/// All loops of a body, and how they nest.
pub struct Loops {
    loops: Vec<Loop>,
    innermost: Vec<Option<u32>>,
}

impl Loops {
    /// Finds the loops.
    pub fn of(body: &Body) -> Loops {
        let mut last_latch = vec![None; body.blocks.len()];
        for block in body.blocks() {
            for header in body[block].terminator.successors().filter(|&target| target <= block) {
                last_latch[header.index()] = Some(block);
            }
        }

        let mut loops: Vec<Loop> = Vec::new();
        let mut innermost = Vec::with_capacity(body.blocks.len());
        // The innermost loop that has begun and not yet ended.
        let mut open: Option<u32> = None;
        for block in body.blocks() {
            if let Some(last) = last_latch[block.index()] {
                let depth = open.map_or(1, |parent| loops[parent as usize].depth + 1);
                loops.push(Loop { header: block, last, depth, height: 0, parent: open });
                open = Some(loops.len() as u32 - 1);
            }
            innermost.push(open);
            while let Some(index) = open.filter(|&index| loops[index as usize].last <= block) {
                // An inner loop may end after the outer one's last latch.
                loops[index as usize].last = block;
                let Loop { parent, height, .. } = loops[index as usize];
                if let Some(parent) = parent.map(|parent| &mut loops[parent as usize]) {
                    parent.height = parent.height.max(height + 1);
                }
                open = parent;
            }
        }
        Loops { loops, innermost }
    }

    /// Every loop, outer ones before those inside them.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Loop> {
        self.loops.iter()
    }

    /// The innermost loop that a block is in.
    pub fn around(&self, block: Block) -> Option<&Loop> {
        self.innermost[block.index()].map(|index| &self.loops[index as usize])
    }

    /// The loop that a block is the header of.
    pub fn headed_by(&self, block: Block) -> Option<&Loop> {
        self.around(block).filter(|found| found.header == block)
    }

    /// The loop just outside another.
    pub fn parent(&self, inner: &Loop) -> Option<&Loop> {
        inner.parent.map(|index| &self.loops[index as usize])
    }

    /// How many loops a block is in.
    pub fn depth(&self, block: Block) -> u32 {
        self.around(block).map_or(0, |found| found.depth)
    }
}
