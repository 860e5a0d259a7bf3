//! Copies runs of blocks: into another function, to inline it, or within one, to reshape its loops.

use std::ops::RangeInclusive;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::edge::EdgeId;
use crate::{Block, BlockData, Body, Inst, Op, Value};

/// A snapshot of consecutive blocks.
pub(crate) struct Fragment {
    pub(crate) first: Block,
    blocks: Vec<BlockData>,
    /// The values that the blocks define, and the constants that they use.
    values: Vec<(Value, Inst)>,
}

/// Where a fragment was pasted.
pub(crate) struct Pasted {
    originals: RangeInclusive<usize>,
    pub(crate) first: Block,
    values: FxHashMap<Value, Value>,
}

impl Pasted {
    /// The copy of a block; a block outside the fragment stands for itself.
    pub(crate) fn block(&self, original: Block) -> Block {
        if self.originals.contains(&original.index()) {
            Block::new(self.first.index() + original.index() - self.originals.start())
        } else {
            original
        }
    }

    /// The copy of an edge that leaves one of the fragment's blocks.
    pub(crate) fn edge(&self, original: EdgeId) -> EdgeId {
        EdgeId { from: self.block(original.from), ..original }
    }

    /// The copy of a value; a value from outside the fragment stands for itself.
    pub(crate) fn value(&self, original: Value) -> Value {
        self.values.get(&original).copied().unwrap_or(original)
    }

    pub(crate) fn blocks(&self) -> impl Iterator<Item = Block> + use<> {
        (self.first.index()..).take(self.originals.clone().count()).map(Block::new)
    }
}

impl Fragment {
    pub(crate) fn capture(body: &Body, first: Block, last: Block) -> Fragment {
        let blocks: Vec<_> =
            (first.index()..=last.index()).map(|block| body[Block::new(block)].clone()).collect();
        let mut values = Vec::new();
        for block in &blocks {
            values.extend(block.params.iter().chain(&block.insts).map(|&value| (value, body[value].clone())));
            let mut note_if_constant = |operand: Value| {
                if body.as_const(operand).is_some() {
                    values.push((operand, body[operand].clone()));
                }
            };
            for &inst in &block.insts {
                body[inst].op.for_each_operand(&mut note_if_constant);
            }
            block.terminator.for_each_operand(note_if_constant);
        }
        Fragment { first, blocks, values }
    }

    /// Each original block, as it was when it was captured.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (Block, &BlockData)> {
        (self.first.index()..).map(Block::new).zip(&self.blocks)
    }

    /// Adds a copy that nothing leads to yet. Its own edges stay within it, or leave as the original's did.
    pub(crate) fn paste(&self, body: &mut Body) -> Pasted {
        let copy = |(value, inst): &(Value, Inst)| match inst.op {
            Op::Const(constant) => (*value, body.constant(inst.ty, constant)),
            _ => (*value, body.values.push(inst.clone())),
        };
        let values = self.values.iter().map(copy).collect();
        let originals = self.first.index()..=self.first.index() + self.blocks.len() - 1;
        let pasted = Pasted { originals, first: body.blocks.next_key(), values };
        for mut block in self.blocks.iter().cloned() {
            for value in block.params.iter_mut().chain(&mut block.insts) {
                *value = pasted.value(*value);
                body[*value].op.map_operands(|operand| pasted.value(operand));
            }
            block.terminator.map_operands(|operand| pasted.value(operand));
            for edge in block.terminator.edges_mut() {
                edge.target = pasted.block(edge.target);
            }
            body.blocks.push(block);
        }
        pasted
    }
}
