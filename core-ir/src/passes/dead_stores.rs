//! Removes a store to something that the program never reads, or that is written again before
//! anything could read it.
//!
//! A check between the two is no obstacle: a program that stops shows nothing of its memory.

use rustc_hash::FxHashSet;

use super::Context;
use super::loads::are_apart;
use crate::analysis::Location;
use crate::{Body, Op, Place, Type, Value};

/// How many later stores are remembered at once.
const CAPACITY: usize = 32;

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    // A record that is linked into a list uses up memory, even if the link is never followed.
    let is_never_read = |place: Place, value: Value| {
        !context.ever_read().contains(Location::of(body, place)) && !matches!(body[value].ty, Type::Record(_))
    };
    let mut dead = FxHashSet::default();
    let mut overwritten: Vec<Place> = Vec::new();
    for block in body.blocks.values() {
        overwritten.clear();
        for &inst in block.insts.iter().rev() {
            match body[inst].op {
                Op::Store(place, value) if overwritten.contains(&place) || is_never_read(place, value) => {
                    dead.insert(inst);
                }
                Op::Store(place, _) if overwritten.len() < CAPACITY => overwritten.push(place),
                Op::Load(read) => overwritten.retain(|&place| {
                    Location::of(body, place) != Location::of(body, read) || are_apart(body, place, read)
                }),
                Op::Call(..) => {
                    let reads = context.effect(body, inst).reads;
                    overwritten.retain(|&place| !reads.contains(Location::of(body, place)));
                }
                _ => {}
            }
        }
    }
    !dead.is_empty() && body.retain_insts(|inst, _| !dead.contains(&inst))
}
