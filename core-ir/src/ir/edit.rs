//! Edits to a body that several passes share.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;

use super::edge::EdgeId;
use crate::{Block, Body, Inst, Op, Terminator, Value};

/// Values to be replaced by others. There are no use lists: a pass gathers its replacements here and
/// applies them in one sweep.
#[derive(Default)]
pub(crate) struct Substitution {
    replacements: SecondaryMap<Value, PackedOption<Value>>,
    any: bool,
}

impl Substitution {
    pub(crate) fn insert(&mut self, old: Value, new: Value) {
        debug_assert_ne!(old, new, "a value cannot replace itself");
        self.replacements[old] = new.into();
        self.any = true;
    }

    pub(crate) fn contains(&self, value: Value) -> bool {
        self.replacements[value].is_some()
    }

    /// What a value has become, following a chain of replacements and shortening it.
    pub(crate) fn resolve(&mut self, mut value: Value) -> Value {
        while let Some(next) = self.replacements[value].expand() {
            let Some(after) = self.replacements[next].expand() else { return next };
            self.replacements[value] = after.into();
            value = after;
        }
        value
    }

    /// Rewrites every use, and removes the instructions and block parameters that were replaced.
    /// Says whether there were any.
    pub(crate) fn apply(mut self, body: &mut Body) -> bool {
        if !self.any {
            return false;
        }
        body.retain_params(|param| !self.contains(param));
        for block in body.blocks.values_mut() {
            block.insts.retain(|&inst| !self.contains(inst));
            for &inst in &block.insts {
                body.values[inst].op.map_operands(|operand| self.resolve(operand));
            }
            block.terminator.map_operands(|operand| self.resolve(operand));
        }
        true
    }
}

impl Body {
    /// Removes the block parameters that `keep` refuses, with their arguments. The function's own stay.
    pub(crate) fn retain_params(&mut self, keep: impl Fn(Value) -> bool) {
        for block in self.blocks() {
            let mut terminator = std::mem::take(&mut self[block].terminator);
            for edge in terminator.edges_mut() {
                let mut params = self[edge.target].params.iter();
                edge.args.retain(|_| params.next().is_some_and(|&param| keep(param)));
            }
            self[block].terminator = terminator;
        }
        for block in self.blocks.values_mut().skip(1) {
            block.params.retain(|&param| keep(param));
        }
    }

    /// Removes the instructions that `keep` refuses. Says whether there were any.
    pub(crate) fn retain_insts(&mut self, keep: impl Fn(Value, &Inst) -> bool) -> bool {
        let before = self.size();
        for block in self.blocks.values_mut() {
            block.insts.retain(|&inst| keep(inst, &self.values[inst]));
        }
        self.size() != before
    }

    /// Replaces each operand in a block with what `map` gives, which may be a new value.
    pub(crate) fn map_uses(&mut self, block: Block, mut map: impl FnMut(&mut Body, Value) -> Value) {
        for index in 0..self[block].insts.len() {
            let inst = self[block].insts[index];
            let mut op = std::mem::replace(&mut self[inst].op, Op::Param);
            op.map_operands(|operand| map(self, operand));
            self[inst].op = op;
        }
        let mut terminator = std::mem::take(&mut self[block].terminator);
        terminator.map_operands(|operand| map(self, operand));
        self[block].terminator = terminator;
    }

    /// Puts a new, empty block on an edge, as a place for code that must run on that edge alone. A
    /// *critical edge*, from a branch to a block with several predecessors, has no other such place.
    /// The caller reorders the blocks.
    pub(crate) fn split_edge(&mut self, edge: EdgeId) -> Block {
        let block = self.add_block();
        let onward = std::mem::replace(&mut self[edge], block.into());
        self[block].cold = self[onward.target].cold;
        self[block].terminator = Terminator::Jump(onward);
        block
    }

    /// Frees the values that are no longer used, if they are most of them: side tables are sized by all.
    pub(crate) fn compact(&mut self) {
        // Constants and parameters are values too, but do not count towards the size.
        const SPARE_VALUES: usize = 32;
        if self.values.len() > SPARE_VALUES + 2 * self.size() {
            self.rebuild();
        }
    }

    /// Numbers the values that are in use afresh.
    pub(crate) fn rebuild(&mut self) {
        let mut old = std::mem::take(self);
        self.blocks = std::mem::take(&mut old.blocks);
        let mut names: SecondaryMap<Value, PackedOption<Value>> =
            SecondaryMap::with_capacity(old.values.len());
        for block in self.blocks.values_mut() {
            for value in block.params.iter_mut().chain(&mut block.insts) {
                let op = std::mem::replace(&mut old[*value].op, Op::Param);
                let new = self.values.push(Inst { op, ..old[*value] });
                names[*value] = new.into();
                *value = new;
            }
        }
        for block in self.blocks() {
            self.map_uses(block, |body, value| match old.as_const(value) {
                Some(constant) => body.constant(old[value].ty, constant),
                None => names[value].expect("every operand is defined"),
            });
        }
    }

    /// The block that defines each value. Constants count as defined in the entry block.
    pub fn defining_blocks(&self) -> SecondaryMap<Value, Block> {
        let mut defined_in = SecondaryMap::with_default(Block::ENTRY);
        defined_in.resize(self.values.len());
        for (block, data) in &self.blocks {
            for &value in data.params.iter().chain(&data.insts) {
                defined_in[value] = block;
            }
        }
        defined_in
    }

    /// How often each value is used.
    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = SecondaryMap::new();
        counts.resize(self.values.len());
        self.for_each_use(|_, value| counts[value] += 1);
        counts
    }
}
