//! Loop versioning: makes a loop's checks once, beforehand. It is shown as source.
//!
//! ```text
//! do {                                     if (i < n && 0 <= i && n - 1 < a.length)
//!     check(0 <= i < a.length)                 do a[i++] = 0 while (i < n)
//!     a[i++] = 0                     =>    else
//! } while (i < n)                              the original loop
//! ```
//!
//! An invariant check is tried once. A bounds check on an index that moves steadily with the counter is
//! tried at its two ends. If all these *guards* pass, a fast copy of the loop runs, without the checks.
//!
//! That is sound because a guard never stops the program. If one fails, the original loop runs, and fails,
//! or not, exactly as it was written. `plan.rs` and `bounds.rs` choose the guards, and `guards.rs` writes them.

mod bounds;
mod guards;
mod plan;

use rustc_hash::FxHashSet;

use self::guards::Guards;
use self::plan::{Planner, Step};
use super::{LARGEST_VERSIONED, capture, effects_by_header, is_hot_and_innermost};
use crate::analysis::{CanonicalLoop, Dominators, Induction, Loops, Predecessors};
use crate::passes::Context;
use crate::ssa::Duplicator;
use crate::{Body, Edge, Op, Terminator, Trap};

/// What a loop is copied for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// To be rid of its checks.
    Checks,
    /// To keep elements in registers, as `version-arrays` does. Its checks then go too.
    Elements,
}

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    add_fast_versions(body, context, loops, Aim::Checks)
}

pub(super) fn add_fast_versions(
    body: &mut Body,
    context: &Context,
    loops: &[CanonicalLoop],
    aim: Aim,
) -> bool {
    let effects = effects_by_header(body, context, &Loops::of(body));
    let dominators = Dominators::of(body, &Predecessors::of(body));
    let mut defined_in = body.defining_blocks();
    let mut duplicator = Duplicator::default();
    for &the_loop in loops.iter().filter(|the_loop| is_hot_and_innermost(context, the_loop)) {
        if body[the_loop.header()].cold || the_loop.size(body) > LARGEST_VERSIONED {
            continue;
        }
        let planner = Planner::new(body, context, aim, the_loop, effects[the_loop.header()], &mut defined_in);
        let plan = planner.plan_guards(&dominators);
        if plan.iter().any(|step| is_worth_a_copy(body, step, aim)) {
            add_fast_version(body, Induction { the_loop, defined_in: &defined_in }, &plan, &mut duplicator);
        }
    }
    duplicator.finish(body)
}

/// Null checks and arithmetic alone cost too little.
fn is_worth_a_copy(body: &Body, step: &Step, aim: Aim) -> bool {
    match *step {
        Step::RequireExists(_) | Step::RequireDifferent(..) => true,
        _ if aim == Aim::Elements => false,
        Step::Hoist(inst) => matches!(body[inst].op, Op::Load(_) | Op::Length(_)),
        Step::RequireNotNull(_) => false,
        Step::RequirePasses(check) => !matches!(body[check].op, Op::Check { trap: Trap::NullReference, .. }),
        Step::RequireInBounds(_) => true,
    }
}

fn add_fast_version(body: &mut Body, induction: Induction, plan: &[Step], duplicator: &mut Duplicator) {
    let original = induction.the_loop;
    let fragment = capture(body, &original);
    let fast = duplicator.paste(body, &fragment);
    let into_fast = Edge { target: fast.first, args: body[original.entry].args.clone() };
    for block in original.blocks() {
        body[block].cold = true;
    }

    let fallback = body.split_edge(original.entry);
    let mut guards = Guards::new(body, induction, &fast, fallback);
    for step in plan {
        guards.emit(step);
    }
    let all_passed = guards.finish();
    body[all_passed].terminator = Terminator::Jump(into_fast);

    let needless: FxHashSet<_> = plan.iter().flat_map(Step::replaces).map(|&inst| fast.value(inst)).collect();
    for block in fast.blocks() {
        body[block].insts.retain(|inst| !needless.contains(inst));
    }
}
