//! Dead-store elimination: removes a store to something that the program never reads, or that is written
//! again in the same block before anything could read it.
//!
//! ```text
//! store $never_read, 1
//! store $g, 1                 =>
//! store $g, 2                       store $g, 2
//! ```
//!
//! No load could have seen such a store. A check between the two is no obstacle: a program that stops shows
//! nothing of its memory.

use rustc_hash::FxHashSet;

use super::Context;
use crate::analysis::{AliasClass, may_alias};
use crate::{Body, Op, Place, Type, Value};

/// How many later stores are remembered at once.
const CAPACITY: usize = 32;

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    // A record that is linked into a list uses up memory, even if the link is never followed.
    let is_never_read = |place: Place, value: Value| {
        !context.ever_read().contains(AliasClass::of(body, place))
            && !matches!(body[value].ty, Type::Record(_))
    };
    let mut dead = FxHashSet::default();
    // Going backwards: the places that will be written before they are next read.
    let mut overwritten: Vec<Place> = Vec::new();
    for block in body.blocks.values() {
        overwritten.clear();
        for &inst in block.insts.iter().rev() {
            match body[inst].op {
                Op::Store(place, value) if overwritten.contains(&place) || is_never_read(place, value) => {
                    dead.insert(inst);
                }
                Op::Store(place, _) if overwritten.len() < CAPACITY => overwritten.push(place),
                Op::Load(read) => overwritten.retain(|&place| !may_alias(body, place, read)),
                Op::Call(..) => {
                    let reads = context.effect(body, inst).reads;
                    overwritten.retain(|&place| !reads.contains(AliasClass::of(body, place)));
                }
                Op::Store(..) | Op::Length(_) | Op::New | Op::Local | Op::NewArray(_) | Op::Delete(_) => {}
                Op::Param | Op::Const(_) | Op::Check { .. } => {}
                Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Select(..) => {}
            }
        }
    }
    !dead.is_empty() && body.retain_insts(|inst, _| !dead.contains(&inst))
}
