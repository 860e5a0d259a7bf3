//! Copies runs of blocks: into another function, to inline it, or within one, to reshape its loops.

use std::ops::RangeInclusive;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::edit::Substitution;
use crate::ssa::SsaBuilder;
use crate::{Block, BlockData, Body, Inst, Op, Value};

/// A snapshot of consecutive blocks.
pub(crate) struct Fragment {
    first: Block,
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
            let mut note = |operand: Value| {
                values.extend(body.as_const(operand).map(|_| (operand, body[operand].clone())))
            };
            block.insts.iter().for_each(|&inst| body[inst].op.for_each_operand(&mut note));
            block.terminator.for_each_operand(note);
        }
        Fragment { first, blocks, values }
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
            block.terminator.edges_mut().iter_mut().for_each(|edge| edge.target = pasted.block(edge.target));
            body.blocks.push(block);
        }
        pasted
    }
}

/// Pastes fragments into the body that they came from. Afterwards a value may have several
/// definitions, so `finish` gives each use outside the fragment whichever one reaches it.
#[derive(Default)]
pub(crate) struct Duplicator {
    /// For each block that was copied, the first block of its fragment.
    fragment_of: SecondaryMap<Block, Option<Block>>,
    homes: SecondaryMap<Value, Option<Block>>,
    /// Each original value, with a block and what it is called there.
    copies: Vec<(Value, Block, Value)>,
}

impl Duplicator {
    /// The fragments of one duplicator must not overlap.
    pub(crate) fn paste(&mut self, body: &mut Body, fragment: &Fragment) -> Pasted {
        let pasted = fragment.paste(body);
        for (block, data) in (fragment.first.index()..).map(Block::new).zip(&fragment.blocks) {
            self.fragment_of[block] = Some(fragment.first);
            for &value in data.params.iter().chain(&data.insts) {
                self.homes[value] = Some(block);
                self.copies.push((value, pasted.block(block), pasted.value(value)));
            }
        }
        pasted
    }

    /// Restores SSA form and the order of blocks. Says whether anything was pasted.
    pub(crate) fn finish(self, body: &mut Body) -> bool {
        if self.fragment_of.is_empty() {
            return false;
        }
        let (mut ssa, mut variables) = (SsaBuilder::default(), FxHashMap::default());
        for block in body.blocks() {
            self.repeat_comparisons(body, block);
            body.map_uses(block, |body, value| match self.copied_elsewhere(value, block) {
                Some(home) => {
                    let variable = *variables.entry(value).or_insert_with(|| {
                        let variable = ssa.declare(body[value].ty);
                        ssa.write(variable, home, value);
                        variable
                    });
                    ssa.read(body, variable, block)
                }
                None => value,
            });
        }
        for (original, block, copy) in self.copies {
            if let Some(&variable) = variables.get(&original) {
                ssa.write(variable, block, copy);
            }
        }
        ssa.finish(body, Substitution::default());
        true
    }

    /// The block of a value that was copied, if `user` is outside its fragment.
    fn copied_elsewhere(&self, value: Value, user: Block) -> Option<Block> {
        self.homes[value].filter(|&home| self.fragment_of[home] != self.fragment_of[user])
    }

    /// Making a comparison again is cheaper than carrying its result in a register.
    fn repeat_comparisons(&self, body: &mut Body, block: Block) {
        let mut repeats = Vec::new();
        body.map_uses(block, |body, value| match body[value].op {
            Op::Compare(..) if self.copied_elsewhere(value, block).is_some() => {
                repeats.push(body.values.push(body[value].clone()));
                repeats[repeats.len() - 1]
            }
            _ => value,
        });
        body[block].insts.splice(0..0, repeats);
    }
}
