//! The optimiser: one file for each pass, and the pipelines that order them.
//!
//! Every pass takes and leaves a module that verifies, so passes may be run in any order.

mod arguments;
mod bool_branches;
mod constants;
mod dead_code;
mod dead_functions;
mod dead_stores;
mod devirtualise;
mod globals;
mod inline;
mod loads;
mod loops;
mod manager;
mod number;
mod ranges;
mod scalarise;
mod selects;
mod simplify_cfg;
mod sink;
mod split_arrays;
mod tail_calls;
mod thread_jumps;

use self::manager::Scope::{Function, Loops, Module};
pub use self::manager::{Checks, run, run_watched};
use self::manager::{Context, Scope};

/// How hard to optimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// Keep the IR as lowered.
    O0,
    /// Only clean up each function on its own.
    O1,
    /// Every pass.
    O2,
}

/// The passes that a level runs, in order.
pub fn pipeline(level: Level) -> &'static [&'static Pass] {
    match level {
        Level::O0 => &[],
        Level::O1 => &[&SIMPLIFY_CFG, &CONSTANTS, &LOADS, &NUMBER, &RANGES, &DEAD_CODE, &SIMPLIFY_CFG],
        Level::O2 => FULL,
    }
}

#[rustfmt::skip]
static FULL: &[&Pass] = &[
    // Make each function small, so that inlining judges it fairly.
    &DEAD_FUNCTIONS, &BOOL_BRANCHES, &LOADS, &NUMBER, &SIMPLIFY_CFG,
    // Turn calls into direct calls, loops, or nothing. Inlining cleans up what it changes.
    &DEVIRTUALISE, &TAIL_CALLS, &INLINE, &DEAD_FUNCTIONS,
    // Use the whole program to take values out of memory, and follow the constants that this uncovers.
    &GLOBALS, &ARGUMENTS, &SPLIT_ARRAYS, &LOADS.if_hot(), &SCALARISE, &CONSTANTS.if_hot(), &NUMBER.if_hot(),
    &SIMPLIFY_CFG, &THREAD_JUMPS, &NUMBER.if_hot(),
    // Prove checks while each loop still tests before its body, and see through small branches.
    &RANGES, &DEAD_CODE.if_hot(), &SIMPLIFY_CFG.if_hot(), &SELECTS,
    // Test at the bottom of each loop, and move out all that need not be repeated.
    &ROTATE, &THREAD_JUMPS.if_hot(), &NUMBER.if_hot(), &SIMPLIFY_CFG, &HOIST, &VERSION.if_hot(), &PROMOTE,
    &LOADS.if_hot(), &NUMBER, &RANGES.if_hot(), &DEAD_CODE, &SIMPLIFY_CFG,
    // Remove whole loops, or their multiplications and tests.
    &DEAD_LOOPS, &SELECTS.if_hot(), &HOIST.if_hot(), &STRENGTH.if_hot(), &UNROLL.if_hot(),
    // Clean up the copies.
    &CONSTANTS.if_hot(), &SIMPLIFY_CFG.if_hot(), &NUMBER.if_hot(), &LOADS.if_hot(), &SCALARISE.if_hot(),
    &RANGES.if_hot(), &DEAD_STORES, &DEAD_CODE.if_hot(), &SIMPLIFY_CFG.if_hot(),
    // Leave the shapes that suit a back end.
    &BOOL_BRANCHES, &SINK, &DEAD_FUNCTIONS,
];

/// A named transformation of a module.
#[derive(Debug)]
pub struct Pass {
    /// What `--passes` calls it.
    pub name: &'static str,
    /// What it does, in a line.
    pub summary: &'static str,
    scope: Scope,
    only_hot: bool,
}

impl Pass {
    /// The pass as an extra effort, which a large program gets only in its hottest functions.
    const fn if_hot(self) -> Pass {
        Pass { only_hot: true, ..self }
    }
}

macro_rules! passes {
    ($($constant:ident = $name:literal, $scope:expr, $summary:literal;)*) => {
        $(const $constant: Pass = Pass { name: $name, summary: $summary, scope: $scope, only_hot: false };)*

        /// Every pass, once.
        pub const ALL: &[&Pass] = &[$(&$constant),*];
    };
}

passes! {
    SIMPLIFY_CFG = "simplify-cfg", Function(simplify_cfg::run), "folds branches, and joins or skips blocks";
    CONSTANTS = "sccp", Function(constants::run), "propagates constants along the paths that can be taken";
    NUMBER = "gvn", Function(number::run), "computes equal values once, and applies algebraic rules";
    DEAD_CODE = "dce", Function(dead_code::run), "removes instructions and branches that nothing needs";
    RANGES = "ranges", Function(ranges::run), "removes the checks and branches that known ranges decide";
    THREAD_JUMPS = "thread-jumps", Function(thread_jumps::run), "jumps past a branch whose outcome an edge fixes";
    SELECTS = "selects", Function(selects::run), "turns small branches into selects";
    BOOL_BRANCHES = "bool-branches", Function(bool_branches::run), "branches on each side of an `and` or `or`";
    SINK = "sink", Function(sink::run), "moves computations down to where they are used";
    LOADS = "loads", Function(loads::run), "reuses values already loaded or stored";
    DEAD_STORES = "dead-stores", Function(dead_stores::run), "removes stores that are never read";
    SCALARISE = "scalarise", Function(scalarise::run), "turns records that do not escape into values";
    ROTATE = "rotate", Loops(loops::rotate::run), "moves a loop's test to its bottom";
    HOIST = "licm", Loops(loops::hoist::run), "moves invariant code out of loops";
    VERSION = "version", Loops(loops::version::run), "makes a loop's checks once, before a copy without them";
    PROMOTE = "promote", Loops(loops::promote::run), "keeps globals and fields in registers across loops";
    DEAD_LOOPS = "dead-loops", Loops(loops::dead::run), "replaces loops by their induction variables' final values";
    STRENGTH = "strength", Loops(loops::strength::run), "turns multiples of a loop's counter into sums";
    UNROLL = "unroll", Loops(loops::unroll::run), "repeats short loops' bodies, with fewer tests or none";
    DEVIRTUALISE = "devirtualise", Module(devirtualise::run), "calls a method directly where only one can be meant";
    TAIL_CALLS = "tail-calls", Module(tail_calls::run), "turns tail and accumulator recursion into loops";
    INLINE = "inline", Module(inline::run), "replaces calls, recursive ones too, by the function's code";
    ARGUMENTS = "arguments", Module(arguments::run), "removes parameters that are constant or unused";
    SPLIT_ARRAYS = "split-arrays", Module(split_arrays::run), "gives arrays that never mix different types";
    GLOBALS = "globals", Module(globals::run), "turns globals into constants or values where it can";
    DEAD_FUNCTIONS = "dead-functions", Module(dead_functions::run), "removes functions that are never called";
}
