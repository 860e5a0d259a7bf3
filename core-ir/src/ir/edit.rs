//! Edits to a body that several passes share.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;

use crate::{Block, Body, Value};

/// Values to be replaced by others. There are no use lists: a pass gathers its replacements here and
/// applies them in one sweep.
#[derive(Default)]
pub(crate) struct Substitution {
    replacements: SecondaryMap<Value, PackedOption<Value>>,
    any: bool,
}

impl Substitution {
    pub(crate) fn insert(&mut self, old: Value, new: Value) {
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

    /// The block that defines each value. Constants count as defined in the entry block.
    pub fn defining_blocks(&self) -> SecondaryMap<Value, Block> {
        let mut homes = SecondaryMap::with_default(Block::ENTRY);
        homes.resize(self.values.len());
        for (block, data) in &self.blocks {
            for &value in data.params.iter().chain(&data.insts) {
                homes[value] = block;
            }
        }
        homes
    }

    /// How often each value is used.
    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = SecondaryMap::new();
        counts.resize(self.values.len());
        self.for_each_use(|_, value| counts[value] += 1);
        counts
    }
}
