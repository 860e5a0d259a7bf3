//! Loop-invariant code motion, from the innermost loops outwards.
//!
//! Something that is harmless leaves from anywhere in the loop. Something that might stop the program
//! leaves only from the start of the header, where it was sure to run before anything could be seen.

use super::{canonicalise, effects_by_header, repeats_itself};
use crate::Body;
use crate::analysis::{Loops, NonNull, Speculation};
use crate::passes::Context;

pub(in crate::passes) fn run(body: &mut Body, context: &Context) -> bool {
    let shapes = canonicalise(body);
    let (loops, non_null, mut homes) = (Loops::of(body), NonNull::of(body), body.defining_blocks());
    let dominators = non_null.dominators();
    let effects = effects_by_header(body, context, &loops);
    // Inner loops come later in the order, so they are finished first.
    let mut own_blocks = vec![Vec::new(); shapes.len()];
    for block in body.blocks() {
        let around = loops
            .around(block)
            .and_then(|around| shapes.binary_search_by_key(&around.header, |shape| shape.header()).ok());
        around.into_iter().for_each(|index| own_blocks[index].push(block));
    }
    for (shape, blocks) in shapes.iter().zip(own_blocks).rev() {
        let mut followed = Vec::new();
        // Across a call registers are scarce, and what may not be needed is not worth one.
        let calls = blocks.iter().any(|&block| body[block].insts.iter().any(|&inst| body[inst].op.is_call()));
        for block in
            blocks.into_iter().filter(|&block| !calls || dominators.dominates(block, shape.back.from))
        {
            let mut sure_to_run = block == shape.header();
            for inst in std::mem::take(&mut body[block].insts) {
                let effect = context.effect(body, inst);
                let mut invariant = repeats_itself(effect, &effects[shape.header()]);
                body[inst].op.for_each_operand(|operand| invariant &= !shape.region.contains(homes[operand]));
                let allowed = sure_to_run
                    || invariant
                        && match context.speculation(body, inst) {
                            Speculation::Safe => true,
                            Speculation::IfNotNull(base) => {
                                followed.contains(&base) || non_null.at_end_of(shape.preheader(), base)
                            }
                            Speculation::IfJustFollowed(base) => followed.contains(&base),
                            Speculation::Never => false,
                        };
                if invariant && allowed {
                    homes[inst] = shape.preheader();
                    followed.extend(body[inst].op.dereferenced().filter(|base| !followed.contains(base)));
                } else {
                    sure_to_run &= !effect.may_stop;
                }
                body[homes[inst]].insts.push(inst);
            }
        }
    }
    true
}
