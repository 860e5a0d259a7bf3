//! Loop-invariant code motion (LICM): hoists what every iteration would compute alike into the preheader.
//!
//! ```text
//!     jump head(0)                             g = load $g
//! head(i):                                     x = mul g, n
//!     g = load $g                              jump head(0)
//!     x = mul g, n                   =>    head(i):
//!     call print_i32(x)                        call print_i32(x)
//!     ...                                      ...
//! ```
//!
//! An instruction is invariant if its operands come from outside the loop, and the loop writes nothing
//! that it reads. One that is safe to speculate is hoisted from anywhere in the loop. One that might stop
//! the program is hoisted only from the start of the header, where it was sure to run before anything
//! could be seen. Inner loops go first, so that code can climb out of a whole nest.

use cranelift_entity::SecondaryMap;

use super::effects_by_header;
use crate::analysis::{CanonicalLoop, Effect, Loops, NonNull, Speculation};
use crate::passes::Context;
use crate::{Block, Body, Value};

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    let nest = Loops::of(body);
    let effects = effects_by_header(body, context, &nest);
    let mut hoister = Hoister { context, non_null: NonNull::of(body), defined_in: body.defining_blocks() };

    // What is left in an inner loop is not invariant there, so each loop looks only at its own blocks.
    let mut own_blocks: SecondaryMap<Block, Vec<Block>> = SecondaryMap::new();
    for block in body.blocks() {
        if let Some(around) = nest.around(block) {
            own_blocks[around.header].push(block);
        }
    }
    let mut changed = false;
    for the_loop in loops.iter().rev() {
        let header = the_loop.header();
        changed |= hoister.hoist_from(body, the_loop, &own_blocks[header], &effects[header]);
    }
    changed
}

struct Hoister<'a> {
    context: &'a Context<'a>,
    non_null: NonNull,
    /// Kept up to date, so that hoisting one instruction makes its users invariant in turn.
    defined_in: SecondaryMap<Value, Block>,
}

impl Hoister<'_> {
    fn hoist_from(
        &mut self,
        body: &mut Body,
        the_loop: &CanonicalLoop,
        blocks: &[Block],
        loop_effect: &Effect,
    ) -> bool {
        let has_call = |&block: &Block| body[block].insts.iter().any(|&inst| body[inst].op.is_call());
        let makes_calls = blocks.iter().any(has_call);
        // The references that hoisted code has read through.
        let mut followed = Vec::new();
        let mut changed = false;
        for &block in blocks {
            // Across a call registers are scarce, and what may not be needed is not worth one.
            if makes_calls && !self.non_null.dominators().dominates(block, the_loop.latch()) {
                continue;
            }
            let mut sure_to_run = block == the_loop.header();
            for inst in std::mem::take(&mut body[block].insts) {
                let effect = self.context.effect(body, inst);
                let is_invariant = effect.is_invariant_in(loop_effect)
                    && !body[inst].op.any_operand(|operand| the_loop.contains(self.defined_in[operand]));
                if is_invariant && (sure_to_run || self.can_speculate(body, the_loop, inst, &followed)) {
                    body[the_loop.preheader()].insts.push(inst);
                    self.defined_in[inst] = the_loop.preheader();
                    if let Some(reference) = body[inst].op.dereferenced()
                        && !followed.contains(&reference)
                    {
                        followed.push(reference);
                    }
                    changed = true;
                } else {
                    body[block].insts.push(inst);
                    sure_to_run &= !effect.may_stop;
                }
            }
        }
        changed
    }

    /// Whether an instruction is harmless in the preheader, even if the loop would never have reached it.
    fn can_speculate(&self, body: &Body, the_loop: &CanonicalLoop, inst: Value, followed: &[Value]) -> bool {
        match self.context.speculation(body, inst) {
            Speculation::Safe => true,
            Speculation::IfNotNull(reference) => {
                followed.contains(&reference) || self.non_null.at_end_of(the_loop.preheader(), reference)
            }
            Speculation::IfJustFollowed(reference) => followed.contains(&reference),
            Speculation::Never => false,
        }
    }
}
