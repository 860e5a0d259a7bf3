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
use super::{LARGEST_VERSIONED, capture, effects_by_header};
use crate::analysis::{CanonicalLoop, Dominators, EdgeId, Induction, Loops, Predecessors};
use crate::ir::copy::Pasted;
use crate::passes::Context;
use crate::ssa::Duplicator;
use crate::{Body, Edge, Op, Terminator, Trap};

/// A nest is copied only to be rid of this many tests.
const FEWEST_NEST_TESTS: usize = 3;
/// In a larger nest, the guards are too small a part of the work to be worth a copy.
const LARGEST_NEST: usize = 160;

/// What a loop is copied for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// To be rid of its checks.
    Checks,
    /// To keep elements in registers, as `version-arrays` does. Its checks then go too.
    Elements,
    /// To be rid of the guards of the loops inside it, as `version-nests` does.
    InnerGuards,
}

impl Aim {
    /// How many levels of loops the copied loop holds.
    fn height(self) -> u32 {
        match self {
            Aim::Checks | Aim::Elements => 0,
            Aim::InnerGuards => 1,
        }
    }

    /// The most instructions that are copied.
    fn largest(self) -> usize {
        match self {
            Aim::Checks | Aim::Elements => LARGEST_VERSIONED,
            Aim::InnerGuards => LARGEST_NEST,
        }
    }

    fn is_worth_a_copy(self, body: &Body, plan: &[Step]) -> bool {
        match self {
            Aim::Checks => plan.iter().any(|step| saves_much(body, step)),
            Aim::Elements => plan.iter().any(|step| matches!(step, Step::RequireExists(_))),
            Aim::InnerGuards => plan.iter().flat_map(Step::proves).count() >= FEWEST_NEST_TESTS,
        }
    }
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
    for &the_loop in loops.iter().filter(|the_loop| the_loop.natural.height == aim.height()) {
        let is_hot = context.is_hot(the_loop.natural.depth) && !body[the_loop.header()].cold;
        if !is_hot || the_loop.size(body) > aim.largest() {
            continue;
        }
        let planner = Planner::new(body, context, aim, the_loop, effects[the_loop.header()], &mut defined_in);
        let plan = planner.plan_guards(&dominators);
        if aim.is_worth_a_copy(body, &plan) {
            add_fast_version(body, Induction { the_loop, defined_in: &defined_in }, &plan, &mut duplicator);
        }
    }
    duplicator.finish(body)
}

/// Null checks and arithmetic alone cost too little.
fn saves_much(body: &Body, step: &Step) -> bool {
    match *step {
        Step::Hoist(inst) => matches!(body[inst].op, Op::Load(_) | Op::Length(_)),
        Step::RequirePasses { trap, .. } => trap != Trap::NullReference,
        Step::RequireTaken(_) | Step::RequireInBounds(_) | Step::RequireInOrder(_) => true,
        Step::RequireNotNull(_) | Step::RequireExists(_) | Step::RequireDifferent(..) => false,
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
    strip(body, &fast, plan);
}

/// Takes out of the fast copy what was hoisted, and the checks and branches that the guards have decided.
fn strip(body: &mut Body, fast: &Pasted, plan: &[Step]) {
    let mut hoisted = FxHashSet::default();
    let mut proved = FxHashSet::default();
    for step in plan {
        if let Step::Hoist(inst) = *step {
            hoisted.insert(fast.value(inst));
        }
        proved.extend(step.proves().iter().map(|&condition| fast.value(condition)));
    }
    for block in fast.blocks() {
        for inst in std::mem::take(&mut body[block].insts) {
            let always_passes = matches!(body[inst].op, Op::Check { cond, .. } if proved.contains(&cond));
            if !always_passes && !hoisted.contains(&inst) {
                body[block].insts.push(inst);
            }
        }
        if body.branch_condition(block).is_some_and(|cond| proved.contains(&cond)) {
            body[block].terminator = Terminator::Jump(body[EdgeId::of_branch(block, true)].clone());
        }
    }
}
