//! The optimiser. Each pass has a file or folder of its own name, and `pipeline.rs` puts them in order.
//!
//! Every pass takes and leaves a module that verifies, so passes may be run in any order. Each opens with
//! an example, before and after. Those are IR text, less the types and labels that do not matter.

mod arguments;
mod bool_branches;
mod class_switch;
mod context;
mod dce;
mod dead_functions;
mod dead_stores;
mod devirtualise;
mod fingerprint;
mod globals;
mod gvn;
mod inline;
mod loads;
mod loops;
mod manager;
mod pipeline;
mod ranges;
mod scalarise;
mod sccp;
mod selects;
mod simplify_cfg;
mod sink;
mod split_arrays;
mod tail_calls;
mod thread_jumps;

use self::Scope::{Function, Loops, Module};
use self::context::Context;
pub use self::manager::{Step, run, run_watched, trace};
pub use self::pipeline::{Level, pipeline};
use crate::analysis::{CanonicalLoop, Loop};
use crate::{Body, Edge};

/// Which run-time checks a program makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checks {
    /// All of them.
    All,
    /// Only those that its language demands.
    Required,
}

/// A named transformation of a module.
#[derive(Clone, Debug)]
pub struct Pass {
    /// What `--passes` calls it.
    pub name: &'static str,
    /// What it does, in a line.
    pub summary: &'static str,
    scope: Scope,
    only_hot: bool,
    /// The loops that it must leave alone.
    spares: Option<LoopTest>,
}

/// A question about a loop, given the edge that leads into it.
pub type LoopTest = fn(&Body, &Loop, &Edge) -> bool;

impl Pass {
    /// The same pass, for a back end that will vectorise the loops that pass a test. Strength reduction and
    /// unrolling would disguise such a loop, so they leave it alone. Other passes are not affected.
    pub fn sparing(&self, will_be_vectorised: LoopTest) -> Pass {
        let tunes_scalar_loops = [STRENGTH.name, UNROLL.name].contains(&self.name);
        Pass { spares: tunes_scalar_loops.then_some(will_be_vectorised), ..*self }
    }

    /// The pass as an extra effort, which a large program gets only in its hottest functions.
    const fn if_hot(self) -> Pass {
        Pass { only_hot: true, ..self }
    }
}

/// What a pass works on. Each says whether it changed anything.
#[derive(Clone, Copy, Debug)]
enum Scope {
    Module(fn(&mut crate::Module, Checks) -> bool),
    Function(fn(&mut Body, &Context) -> bool),
    /// A function that has loops. They are put in canonical form first, and given outer ones first.
    Loops(fn(&mut Body, &Context, &[CanonicalLoop]) -> bool),
}

macro_rules! passes {
    ($($constant:ident = $name:literal, $scope:expr, $summary:literal;)*) => {
        $(const $constant: Pass = Pass { name: $name, summary: $summary, scope: $scope, only_hot: false, spares: None };)*

        /// Every pass, once.
        pub const ALL: &[&Pass] = &[$(&$constant),*];
    };
}

passes! {
    SIMPLIFY_CFG = "simplify-cfg", Function(simplify_cfg::run),
        "CFG simplification: folds branches, and merges or skips basic blocks";
    SCCP = "sccp", Function(sccp::run),
        "sparse conditional constant propagation: finds constants on the paths that can be taken";
    GVN = "gvn", Function(gvn::run),
        "global value numbering: computes equal values once, and applies algebraic rules";
    DCE = "dce", Function(dce::run),
        "dead-code elimination: removes instructions and branches that nothing needs";
    RANGES = "ranges", Function(ranges::run),
        "value-range analysis: removes the checks and branches that known ranges decide";
    THREAD_JUMPS = "thread-jumps", Function(thread_jumps::run),
        "jump threading: jumps past a branch whose outcome an edge fixes";
    SELECTS = "selects", Function(selects::run),
        "if-conversion: turns small branches into selects";
    BOOL_BRANCHES = "bool-branches", Function(bool_branches::run),
        "condition splitting: branches on each side of an `and` or `or`";
    SINK = "sink", Function(sink::run),
        "code sinking: moves computations down to where they are used";
    LOADS = "loads", Function(loads::run),
        "redundant-load elimination: reuses values already loaded or stored";
    DEAD_STORES = "dead-stores", Function(dead_stores::run),
        "dead-store elimination: removes stores that are never read";
    SCALARISE = "scalarise", Function(scalarise::run),
        "scalar replacement: turns records that do not escape into values";
    ROTATE = "rotate", Loops(loops::rotate::run),
        "loop rotation: moves a loop's test to its bottom";
    LICM = "licm", Loops(loops::licm::run),
        "loop-invariant code motion: moves what does not change out of loops";
    VERSION = "version", Loops(loops::version::run),
        "loop versioning: makes a loop's checks once, before a copy without them";
    VERSION_ARRAYS = "version-arrays", Loops(loops::version_arrays::run),
        "loop versioning for aliasing: tests once that arrays differ, and hoists their elements";
    VERSION_NESTS = "version-nests", Loops(loops::version_nests::run),
        "loop versioning for nests: hoists an inner loop's guards out of the loop around it";
    PROMOTE = "promote", Loops(loops::promote::run),
        "register promotion: keeps globals and fields in registers across loops";
    PROMOTE_ELEMENTS = "promote-elements", Loops(loops::promote_elements::run),
        "register promotion for arrays: keeps an element in a register across a loop";
    DEAD_LOOPS = "dead-loops", Loops(loops::dead_loops::run),
        "loop deletion: replaces loops by their induction variables' final values";
    STRENGTH = "strength", Loops(loops::strength::run),
        "strength reduction: turns multiples of an induction variable into sums";
    UNROLL = "unroll", Loops(loops::unroll::run),
        "loop unrolling: repeats short loops' bodies, with fewer tests or none";
    UNROLL_NESTS = "unroll-nests", Loops(loops::unroll_nests::run),
        "nest unrolling: writes out the short, constant loops inside another loop";
    DEVIRTUALISE = "devirtualise", Module(devirtualise::run),
        "devirtualisation: calls a method directly where only one can be meant";
    CLASS_SWITCH = "class-switch", Module(class_switch::run),
        "guarded devirtualisation: tests the receiver's class, and calls each method directly";
    TAIL_CALLS = "tail-calls", Module(tail_calls::run),
        "tail-recursion elimination: turns tail and accumulator recursion into loops";
    INLINE = "inline", Module(inline::run),
        "inlining: replaces calls, recursive ones too, by the function's code";
    ARGUMENTS = "arguments", Module(arguments::run),
        "dead-argument elimination: removes parameters that are constant or unused";
    SPLIT_ARRAYS = "split-arrays", Module(split_arrays::run),
        "points-to analysis: gives arrays that never mix different types";
    GLOBALS = "globals", Module(globals::run),
        "global-variable optimisation: turns globals into constants or values where it can";
    DEAD_FUNCTIONS = "dead-functions", Module(dead_functions::run),
        "dead-function elimination: removes functions that are never called";
}

/// Repeats a step until it changes nothing, or the rounds run out. Says whether it ever changed anything.
fn repeat_until_stable(most_rounds: usize, mut step: impl FnMut() -> bool) -> bool {
    let mut changed = false;
    for _ in 0..most_rounds {
        if !step() {
            break;
        }
        changed = true;
    }
    changed
}
