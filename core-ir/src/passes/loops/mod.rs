//! The loop passes, and what they share.
//!
//! The manager first gives each loop a preheader and one latch (`canonical.rs`). `analysis/induction.rs`
//! then finds its induction variables, and `expand.rs` and `trip_count.rs` write code that computes them.

mod canonical;
pub(super) mod dead_loops;
mod element;
mod expand;
pub(super) mod licm;
pub(super) mod promote;
pub(super) mod promote_elements;
pub(super) mod rotate;
pub(super) mod strength;
mod trip_count;
pub(super) mod unroll;
pub(super) mod unroll_nests;
pub(super) mod version;
pub(super) mod version_arrays;
pub(super) mod version_nests;

use cranelift_entity::SecondaryMap;

pub(super) use self::canonical::canonicalise;
use super::Context;
use crate::analysis::{CanonicalLoop, Effect, Loops};
use crate::ir::copy::Fragment;
use crate::{Block, Body};

/// Passes that look at a whole nest again for each level leave the outer levels of deeper ones alone.
const TALLEST_NEST: u32 = 6;
/// The most instructions that versioning copies.
const LARGEST_VERSIONED: usize = 400;

/// What each loop may do, with the loops inside it. The key is its header.
pub(super) fn effects_by_header(
    body: &Body,
    context: &Context,
    loops: &Loops,
) -> SecondaryMap<Block, Effect> {
    let mut effects: SecondaryMap<Block, Effect> = SecondaryMap::new();
    // Going backwards, a loop's header is the last of its blocks to be seen.
    for block in body.blocks().rev() {
        let Some(around) = loops.around(block) else { continue };
        for &inst in &body[block].insts {
            effects[around.header] |= context.effect(body, inst);
        }
        if block == around.header
            && let Some(outer) = loops.parent(around)
        {
            let whole_loop = effects[block];
            effects[outer.header] |= whole_loop;
        }
    }
    effects
}

/// Whether a loop runs often enough to be worth more code or more registers.
fn is_hot_and_innermost(context: &Context, the_loop: &CanonicalLoop) -> bool {
    the_loop.is_innermost() && context.is_hot(the_loop.natural.depth)
}

/// A snapshot of a loop's blocks, from which copies can be made.
fn capture(body: &Body, the_loop: &CanonicalLoop) -> Fragment {
    Fragment::capture(body, the_loop.header(), the_loop.natural.last)
}
