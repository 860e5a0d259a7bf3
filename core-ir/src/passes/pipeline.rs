//! The order in which the passes run.
//!
//! One pass uncovers work for another, so the cheap ones come round several times. A step marked `if_hot`
//! is an extra effort, which a large program gets only in its hottest functions.

use std::sync::LazyLock;

use super::{
    ARGUMENTS, BOOL_BRANCHES, CLASS_SWITCH, DCE, DEAD_FUNCTIONS, DEAD_LOOPS, DEAD_STORES, DEVIRTUALISE,
    GLOBALS, GVN, INLINE, LICM, LOADS, PROMOTE, PROMOTE_ELEMENTS, Pass, RANGES, ROTATE, SCALARISE, SCCP,
    SELECTS, SIMPLIFY_CFG, SINK, SPLIT_ARRAYS, STRENGTH, TAIL_CALLS, THREAD_JUMPS, UNROLL, UNROLL_NESTS,
    VERSION, VERSION_ARRAYS, VERSION_NESTS,
};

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
    static O2: LazyLock<Vec<&Pass>> = LazyLock::new(|| O2_PHASES.concat());
    match level {
        Level::O0 => &[],
        Level::O1 => &[&SIMPLIFY_CFG, &SCCP, &LOADS, &GVN, &RANGES, &DCE, &SIMPLIFY_CFG],
        Level::O2 => &O2,
    }
}

type Phase = &'static [&'static Pass];

const O2_PHASES: &[Phase] = &[
    EARLY_CLEANUP,
    INLINING,
    WHOLE_PROGRAM,
    PROPAGATION,
    CHECK_ELIMINATION,
    LOOP_ROTATION,
    NEST_UNROLLING,
    LOOP_CODE_MOTION,
    LOOP_CLEANUP,
    LOOP_REDUCTION,
    LATE_PROPAGATION,
    LATE_CLEANUP,
    BACK_END_PREPARATION,
];

/// Makes each function small, so that inlining judges it fairly.
const EARLY_CLEANUP: Phase = &[&DEAD_FUNCTIONS, &BOOL_BRANCHES, &LOADS, &GVN, &SIMPLIFY_CFG];

/// Turns calls into direct calls, loops, or nothing.
const INLINING: Phase = &[&DEVIRTUALISE, &CLASS_SWITCH, &TAIL_CALLS, &INLINE, &DEAD_FUNCTIONS];

/// Takes values out of memory, where a view of the whole program allows it.
const WHOLE_PROGRAM: Phase = &[&GLOBALS, &ARGUMENTS, &SPLIT_ARRAYS, &LOADS.if_hot(), &SCALARISE];

/// Follows the constants that this has uncovered.
const PROPAGATION: Phase = &[&SCCP.if_hot(), &GVN.if_hot(), &SIMPLIFY_CFG, &THREAD_JUMPS, &GVN.if_hot()];

/// Proves checks while each loop still tests before its body, and then sees through small branches.
const CHECK_ELIMINATION: Phase = &[&RANGES, &DCE.if_hot(), &SIMPLIFY_CFG.if_hot(), &SELECTS];

/// Moves each loop's test to its bottom, where the later loop passes look for the counter.
const LOOP_ROTATION: Phase = &[&ROTATE, &THREAD_JUMPS.if_hot(), &GVN.if_hot(), &SIMPLIFY_CFG];

/// Makes the loop around a small nest innermost, since only such a loop is versioned.
const NEST_UNROLLING: Phase = &[&UNROLL_NESTS.if_hot()];

/// Moves out of each loop all that need not be repeated: computations, checks, then loads and stores.
const LOOP_CODE_MOTION: Phase =
    &[&LICM, &VERSION_ARRAYS.if_hot(), &VERSION.if_hot(), &PROMOTE, &PROMOTE_ELEMENTS.if_hot()];

/// Merges what was moved with the code that it joined, and drops the guards that always pass.
const LOOP_CLEANUP: Phase = &[&LOADS.if_hot(), &GVN, &RANGES.if_hot(), &DCE, &SIMPLIFY_CFG];

/// Removes whole loops, or their multiplications and tests.
const LOOP_REDUCTION: Phase = &[
    &DEAD_LOOPS.if_hot(),
    &SELECTS.if_hot(),
    &LICM.if_hot(),
    &VERSION_NESTS.if_hot(),
    &STRENGTH.if_hot(),
    &UNROLL.if_hot(),
];

/// Follows constants and stored values from one unrolled iteration into the next.
const LATE_PROPAGATION: Phase =
    &[&SCCP.if_hot(), &SIMPLIFY_CFG.if_hot(), &GVN.if_hot(), &LOADS.if_hot(), &SCALARISE.if_hot()];

/// Removes the checks, stores and code that are no longer needed.
const LATE_CLEANUP: Phase = &[&RANGES.if_hot(), &DEAD_STORES, &DCE.if_hot(), &SIMPLIFY_CFG.if_hot()];

/// Leaves the shapes that suit instruction selection and register allocation.
const BACK_END_PREPARATION: Phase = &[&SINK];
