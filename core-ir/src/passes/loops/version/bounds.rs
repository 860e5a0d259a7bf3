//! Finds the bounds checks whose indices move steadily, and so need to be tried only at their ends.

use crate::analysis::{Affine, Counter, Direction, Induction, base_and_offset};
use crate::{Body, Cond, Op, Value};

/// Indices that differ by less than this share their guards.
const WIDEST_SPREAD: u64 = 1 << 16;

/// How a loop moves towards its end.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub(super) counter: Counter,
    /// Which way the counter goes.
    pub(super) direction: Direction,
    /// Whether the bound comes to meet the counter. If so, `counter.bound` is where the bound starts.
    pub(super) converges: bool,
}

impl Progress {
    fn of(body: &Body, induction: &Induction) -> Option<Progress> {
        let (counter, converges) = match induction.counter(body) {
            Some(counter) => (counter, false),
            None => (induction.converging_counter(body)?, true),
        };
        Some(Progress { counter, direction: counter.direction()?, converges })
    }
}

/// The checks of neighbouring indices, such as `i - 1`, `i` and `i + 1`, against one invariant length.
pub(super) struct BoundsChecks {
    pub(super) checks: Vec<Value>,
    /// The least of the indices. It keeps pace with the counter.
    pub(super) index: Value,
    /// How far above it the greatest is.
    pub(super) spread: i64,
    pub(super) length: Value,
    /// The index, in terms of a variable whose step is the counter's or its negative.
    pub(super) form: Affine,
    pub(super) progress: Progress,
}

/// Those of a loop's checks that can be guarded, with neighbours gathered together.
pub(super) fn steady_checks(body: &Body, induction: &Induction, checks: &[Value]) -> Vec<BoundsChecks> {
    let Some(progress) = Progress::of(body, induction) else { return Vec::new() };
    let mut singles: Vec<BoundsChecks> =
        checks.iter().filter_map(|&check| BoundsChecks::single(body, induction, progress, check)).collect();
    // Each group must start with its least index.
    singles.sort_by_key(|single| base_and_offset(body, single.index).1);

    let mut groups: Vec<BoundsChecks> = Vec::new();
    for single in singles {
        match groups.iter_mut().find_map(|group| Some((group.distance_to(body, &single)?, group))) {
            Some((distance, group)) => {
                group.spread = distance;
                group.checks.extend(single.checks);
            }
            None => groups.push(single),
        }
    }
    groups
}

impl BoundsChecks {
    fn single(body: &Body, induction: &Induction, progress: Progress, check: Value) -> Option<BoundsChecks> {
        let Op::Check { cond, .. } = body[check].op else { return None };
        let Op::Compare(Cond::ULt, index, length) = body[cond].op else { return None };
        let form = Affine::of(body, induction, index)?;
        let is_steady = keeps_pace(body, form.variable.step, progress.counter.variable.step);
        if !is_steady || !induction.is_invariant(length) {
            return None;
        }
        Some(BoundsChecks { checks: vec![check], index, spread: 0, length, form, progress })
    }

    /// How far apart two indices are, if they are neighbours.
    fn distance_to(&self, body: &Body, other: &BoundsChecks) -> Option<i64> {
        let (base, offset) = base_and_offset(body, self.index);
        let (other_base, other_offset) = base_and_offset(body, other.index);
        let distance = offset.abs_diff(other_offset);
        let are_neighbours = base == other_base && self.length == other.length && distance < WIDEST_SPREAD;
        are_neighbours.then_some(distance as i64)
    }
}

/// Whether two steps are equal or opposite, so that their variables cover the same distance.
fn keeps_pace(body: &Body, step: Value, other: Value) -> bool {
    let same_type = body[step].ty == body[other].ty;
    match (body.as_int(step), body.as_int(other)) {
        (Some(step), Some(other)) => same_type && step.unsigned_abs() == other.unsigned_abs(),
        _ => step == other,
    }
}
