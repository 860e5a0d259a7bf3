//! Nest unrolling: writes out the short, constant loops inside another loop. It is shown as source.
//!
//! ```text
//! for (x = 0; x < n; x++)                        for (x = 0; x < n; x++) {
//!     for (d = 0; d < 3; d++)           =>           b[x] += k[0] * a[x]
//!         b[x] += k[d] * a[x + d]                    b[x] += k[1] * a[x + 1]
//!                                                    b[x] += k[2] * a[x + 2]
//!                                                }
//! ```
//!
//! The gain is in the enclosing loop, which is now innermost: `k[0]` is invariant there, and the checks on
//! `a` move with its counter. So this runs before code motion and versioning, whereas `unroll` runs after.
//! It is sound for the same reason as that pass: the same iterations run in the same order.

use super::unroll::{Unroller, constant_trip_count};
use super::{LARGEST_VERSIONED, TALLEST_NEST, canonicalise};
use crate::Body;
use crate::analysis::{CanonicalLoop, EdgeId, Induction};
use crate::passes::{Context, gvn, repeat_until_stable, simplify_cfg};
use crate::ssa::Duplicator;

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    let mut loops = loops.to_vec();
    repeat_until_stable(TALLEST_NEST as usize, || {
        let changed = unroll_lowest_level(body, context, &loops);
        if changed {
            // Each copy's counter is a constant. Folding it shows the true size of the next level.
            simplify_cfg::run(body, context);
            gvn::run(body, context);
            loops = canonicalise(body).loops;
        }
        changed
    })
}

/// A loop whose trip count is a small constant.
struct ShortLoop {
    the_loop: CanonicalLoop,
    trip_count: usize,
    exit: EdgeId,
}

impl ShortLoop {
    fn of(body: &Body, induction: Induction) -> Option<ShortLoop> {
        let the_loop = induction.the_loop;
        if the_loop.makes_calls(body) || body[the_loop.header()].cold {
            return None;
        }
        let counter = induction.counter(body)?;
        Some(ShortLoop { the_loop, trip_count: constant_trip_count(body, &counter)?, exit: counter.exit })
    }

    /// How many instructions unrolling adds.
    fn growth(&self, body: &Body) -> usize {
        (self.trip_count - 1) * self.the_loop.size(body)
    }
}

fn unroll_lowest_level(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    let defined_in = body.defining_blocks();
    let mut duplicator = Duplicator::default();
    for (position, outer) in loops.iter().enumerate() {
        if outer.natural.height != 1 || !context.is_hot(outer.natural.depth) {
            continue;
        }
        // The loops inside a loop come straight after it. If any must stay, it will not become innermost.
        let inner_loops = loops[position + 1..].iter().take_while(|inner| outer.contains(inner.header()));
        let short_loops: Option<Vec<ShortLoop>> = inner_loops
            .map(|&the_loop| ShortLoop::of(body, Induction { the_loop, defined_in: &defined_in }))
            .collect();
        let Some(short_loops) = short_loops else { continue };

        let growth: usize = short_loops.iter().map(|short| short.growth(body)).sum();
        if outer.size(body) + growth <= LARGEST_VERSIONED {
            for ShortLoop { the_loop, trip_count, exit } in short_loops {
                Unroller { body, duplicator: &mut duplicator, the_loop }.unroll_fully(trip_count, exit);
            }
        }
    }
    duplicator.finish(body)
}
