//! Register promotion for an element of an array, such as the `y[row]` that an inner loop adds to.
//!
//! ```text
//! if (0 <= row < y.length && y != x)               if (0 <= row < y.length && y != x) {
//!     do y[row] += x[k++] while (k < n)      =>        sum = y[row]
//!                                                      do sum += x[k++] while (k < n)
//!                                                      y[row] = sum
//!                                                  }
//! ```
//!
//! The rewriting is that of `promote`, and is sound for the same reason. But an element needs two more facts:
//! that it exists, and that each other array that the loop uses is a different one. Both are read from the
//! branches that lead to the loop, which `version-arrays` puts there.

use super::element::Element;
use super::promote::{MOST_PLACES, Promoter};
use crate::analysis::{CanonicalLoop, Induction, Predecessors};
use crate::passes::Context;
use crate::{Block, Body, Cond, Op, Place, Value};

/// How many blocks before a loop are searched for its guards.
const FARTHEST_GUARD: usize = 128;

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    let predecessors = Predecessors::of(body);
    let defined_in = body.defining_blocks();
    let mut promoter = Promoter::new(context);
    for &the_loop in loops.iter().filter(|the_loop| the_loop.is_innermost()) {
        let guards = PassedGuards::before(body, &predecessors, the_loop.preheader());
        let places = candidates(body, context, Induction { the_loop, defined_in: &defined_in }, &guards);
        promoter.promote_all(body, &the_loop, &places);
    }
    promoter.finish(body)
}

/// The elements that the loop writes, and reaches in no other way.
fn candidates(body: &Body, context: &Context, induction: Induction, guards: &PassedGuards) -> Vec<Place> {
    let the_loop = &induction.the_loop;
    let mut places = Vec::new();
    for store in the_loop.insts(body).filter(|&inst| matches!(body[inst].op, Op::Store(..))) {
        if let Some(element) =
            Element::accessed_by(body, context, store, |value| induction.is_invariant(value))
            && places.len() < MOST_PLACES
            && !places.contains(&element.place())
            && guards.existing.contains(&element)
            && let Some(rivals) = element.rivals(body, context, the_loop)
            && rivals.iter().all(|&rival| guards.are_different(element.array, rival))
        {
            places.push(element.place());
        }
    }
    places
}

/// What the branches on the only way to a block have shown.
#[derive(Default)]
struct PassedGuards {
    /// The elements whose indices are within bounds.
    existing: Vec<Element>,
    different: Vec<(Value, Value)>,
}

impl PassedGuards {
    fn before(body: &Body, predecessors: &Predecessors, block: Block) -> PassedGuards {
        let mut guards = PassedGuards::default();
        let way_back = std::iter::successors(predecessors.only(block), |edge| predecessors.only(edge.from));
        for edge in way_back.take(FARTHEST_GUARD).filter(|edge| edge.truth()) {
            let Some(cond) = body.branch_condition(edge.from) else { continue };
            match body[cond].op {
                Op::Compare(Cond::Ne, a, b) => guards.different.push((a, b)),
                Op::Compare(Cond::ULt, index, length) if let Op::Length(array) = body[length].op => {
                    guards.existing.push(Element { array, index });
                }
                _ => {}
            }
        }
        guards
    }

    fn are_different(&self, a: Value, b: Value) -> bool {
        self.different.contains(&(a, b)) || self.different.contains(&(b, a))
    }
}
