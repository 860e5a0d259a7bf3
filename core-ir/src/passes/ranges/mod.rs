//! Value-range analysis: decides comparisons from what earlier branches and checks have shown. This is the
//! bounds-check elimination, and it removes null and zero checks likewise. It also makes a division
//! unsigned where that is the same.
//!
//! ```text
//!     size = length a                          size = length a
//!     jump head(0)                             jump head(0)
//! head(i):                                 head(i):
//!     more = lt i, size                        more = lt i, size
//!     branch more, body, done        =>        branch more, body, done
//! body:                                    body:
//!     within = ult i, size                     store a[i], 0
//!     check within                             next = add i, 1
//!     store a[i], 0                            jump head(next)
//!     next = add i, 1
//!     jump head(next)
//! ```
//!
//! The branch shows that `i < size`. That `i >= 0` needs a proof by induction: the walk takes it as a
//! *hypothesis* at the header, and tests it on the back edge. A walk's findings are sound if all its
//! hypotheses hold. If one does not, they are thrown away, and the walk starts again without that one.

mod facts;
mod interval;
#[cfg(test)]
mod tests;
mod walk;

use rustc_hash::FxHashSet;

use self::walk::{Finding, Walk};
use super::Context;
use super::simplify_cfg::fold_branches;
use crate::analysis::{Dominators, Predecessors};
use crate::ir::edit::Substitution;
use crate::{Body, Terminator};

/// After this many walks with a false hypothesis, the last makes none.
const OPTIMISTIC_WALKS: usize = 3;

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    let findings = prove(body);
    let found_any = !findings.is_empty();
    let mut substitution = Substitution::default();
    let mut changed_cfg = false;
    for finding in findings {
        match finding {
            Finding::Truth(inst, truth) => substitution.insert(inst, body.bool(truth)),
            Finding::Choice(inst, operand) => substitution.insert(inst, operand),
            Finding::Unsigned(inst, op) => body[inst].op = op,
            Finding::AlwaysTaken(edge) => {
                body[edge.from].terminator = Terminator::Jump(body[edge].clone());
                changed_cfg = true;
            }
        }
    }
    substitution.apply(body);
    changed_cfg |= fold_branches(body);
    if changed_cfg {
        body.reorder();
    }
    found_any || changed_cfg
}

fn prove(body: &Body) -> Vec<Finding> {
    let predecessors = Predecessors::of(body);
    let dominators = Dominators::of(body, &predecessors);
    let mut refuted = FxHashSet::default();
    for _ in 0..OPTIMISTIC_WALKS {
        let outcome = Walk::new(body, &predecessors, &|param| !refuted.contains(&param)).run(&dominators);
        if outcome.refuted.is_empty() {
            return outcome.findings;
        }
        refuted.extend(outcome.refuted);
    }
    Walk::new(body, &predecessors, &|_| false).run(&dominators).findings
}
