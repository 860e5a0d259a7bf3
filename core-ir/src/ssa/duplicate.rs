//! Copies blocks within their own function, and repairs SSA form afterwards.
//!
//! A value that the blocks define now has several definitions, one in each copy. They are treated as
//! assignments to one variable, and SSA construction gives each later use whichever one reaches it.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::SsaBuilder;
use crate::ir::copy::{Fragment, Pasted};
use crate::ir::edit::Substitution;
use crate::{Block, Body, Op, Value};

/// The definition that a value has in one copy.
struct Redefinition {
    original: Value,
    copy: Value,
    block: Block,
}

/// Pastes fragments into the body that they came from. That is not valid until [`finish`](Self::finish).
#[derive(Default)]
pub(crate) struct Duplicator {
    /// For each block that was copied, the first block of its fragment.
    fragment_of: SecondaryMap<Block, Option<Block>>,
    /// For each value that was copied, the block of the original.
    defined_in: SecondaryMap<Value, Option<Block>>,
    redefinitions: Vec<Redefinition>,
}

impl Duplicator {
    /// The fragments of one duplicator must not overlap.
    pub(crate) fn paste(&mut self, body: &mut Body, fragment: &Fragment) -> Pasted {
        let pasted = fragment.paste(body);
        for (block, data) in fragment.blocks() {
            debug_assert!(self.fragment_of[block].is_none_or(|first| first == fragment.first));
            self.fragment_of[block] = Some(fragment.first);
            for &original in data.params.iter().chain(&data.insts) {
                self.defined_in[original] = Some(block);
                let copy = pasted.value(original);
                self.redefinitions.push(Redefinition { original, copy, block: pasted.block(block) });
            }
        }
        pasted
    }

    /// Restores SSA form and the order of blocks. Says whether anything was pasted.
    pub(crate) fn finish(self, body: &mut Body) -> bool {
        if self.fragment_of.is_empty() {
            return false;
        }
        // Each use outside a fragment becomes a read of a variable.
        let mut ssa = SsaBuilder::default();
        let mut variables = FxHashMap::default();
        for block in body.blocks() {
            self.rematerialise_comparisons(body, block);
            body.map_uses(block, |body, value| {
                let Some(definer) = self.copied_elsewhere(value, block) else { return value };
                let variable = *variables.entry(value).or_insert_with(|| {
                    let variable = ssa.declare(body[value].ty);
                    ssa.write(variable, definer, value);
                    variable
                });
                ssa.read(body, variable, block)
            });
        }
        for Redefinition { original, copy, block } in self.redefinitions {
            if let Some(&variable) = variables.get(&original) {
                ssa.write(variable, block, copy);
            }
        }
        ssa.finish(body, Substitution::default());
        true
    }

    /// The block of a value that was copied, if `user` is outside its fragment.
    fn copied_elsewhere(&self, value: Value, user: Block) -> Option<Block> {
        self.defined_in[value].filter(|&definer| self.fragment_of[definer] != self.fragment_of[user])
    }

    /// Making a comparison again is cheaper than carrying its result in a register.
    fn rematerialise_comparisons(&self, body: &mut Body, block: Block) {
        let mut repeats = Vec::new();
        body.map_uses(block, |body, value| {
            let is_comparison = matches!(body[value].op, Op::Compare(..));
            if !is_comparison || self.copied_elsewhere(value, block).is_none() {
                return value;
            }
            let repeat = body.values.push(body[value].clone());
            repeats.push(repeat);
            repeat
        });
        body[block].insts.splice(0..0, repeats);
    }
}
