//! Finds the tests of indices that move steadily, which need to be tried only at their ends.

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
    pub(super) fn of(body: &Body, induction: &Induction) -> Option<Progress> {
        let (counter, converges) = match induction.counter(body) {
            Some(counter) => (counter, false),
            None => (induction.converging_counter(body)?, true),
        };
        Some(Progress { counter, direction: counter.direction()?, converges })
    }
}

/// An index that keeps pace with the counter.
#[derive(Clone, Copy)]
pub(super) struct SteadyIndex {
    pub(super) value: Value,
    /// In terms of a variable whose step is the counter's or its negative.
    pub(super) form: Affine,
    pub(super) progress: Progress,
}

impl SteadyIndex {
    fn of(body: &Body, induction: &Induction, progress: Progress, value: Value) -> Option<SteadyIndex> {
        let form = Affine::of(body, induction, value)?;
        let is_steady = keeps_pace(body, form.variable.step, progress.counter.variable.step);
        is_steady.then_some(SteadyIndex { value, form, progress })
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

/// The tests of neighbouring indices, such as `i - 1`, `i` and `i + 1`, against one invariant length.
pub(super) struct BoundsTests {
    pub(super) conditions: Vec<Value>,
    /// The least of the indices.
    pub(super) index: SteadyIndex,
    /// How far above it the greatest is.
    pub(super) spread: i64,
    pub(super) length: Value,
}

impl BoundsTests {
    /// Those of a loop's conditions that are such tests, with neighbours gathered together.
    pub(super) fn among(
        body: &Body,
        induction: &Induction,
        progress: Progress,
        conditions: &[Value],
    ) -> Vec<BoundsTests> {
        let single = |&condition: &Value| BoundsTests::single(body, induction, progress, condition);
        let mut singles: Vec<BoundsTests> = conditions.iter().filter_map(single).collect();
        // Each group must start with its least index.
        singles.sort_by_key(|single| base_and_offset(body, single.index.value).1);

        let mut groups: Vec<BoundsTests> = Vec::new();
        for single in singles {
            match groups.iter_mut().find_map(|group| Some((group.distance_to(body, &single)?, group))) {
                Some((distance, group)) => {
                    group.spread = distance;
                    group.conditions.extend(single.conditions);
                }
                None => groups.push(single),
            }
        }
        groups
    }

    fn single(
        body: &Body,
        induction: &Induction,
        progress: Progress,
        condition: Value,
    ) -> Option<BoundsTests> {
        let (Op::Compare(Cond::ULt, index, length) | Op::Compare(Cond::UGt, length, index)) =
            body[condition].op
        else {
            return None;
        };
        let index = SteadyIndex::of(body, induction, progress, index)?;
        induction.is_invariant(length).then(|| BoundsTests {
            conditions: vec![condition],
            index,
            spread: 0,
            length,
        })
    }

    /// How far apart two indices are, if they are neighbours.
    fn distance_to(&self, body: &Body, other: &BoundsTests) -> Option<i64> {
        let (base, offset) = base_and_offset(body, self.index.value);
        let (other_base, other_offset) = base_and_offset(body, other.index.value);
        let distance = offset.abs_diff(other_offset);
        let are_neighbours = base == other_base && self.length == other.length && distance < WIDEST_SPREAD;
        are_neighbours.then_some(distance as i64)
    }
}

/// The unsigned test `lower cond upper`, of two indices that stay the same distance apart. An inner loop's
/// guards compare the two ends of a row like this.
pub(super) struct OrderTest {
    pub(super) condition: Value,
    pub(super) lower: SteadyIndex,
    pub(super) cond: Cond,
    pub(super) upper: SteadyIndex,
}

impl OrderTest {
    pub(super) fn of(
        body: &Body,
        induction: &Induction,
        progress: Progress,
        condition: Value,
    ) -> Option<OrderTest> {
        let (lower, cond, upper) = match body[condition].op {
            Op::Compare(cond @ (Cond::ULt | Cond::ULe), lower, upper) => (lower, cond, upper),
            Op::Compare(cond @ (Cond::UGt | Cond::UGe), upper, lower) => (lower, cond.swapped(), upper),
            _ => return None,
        };
        let lower = SteadyIndex::of(body, induction, progress, lower)?;
        let upper = SteadyIndex::of(body, induction, progress, upper)?;
        lower.form.is_parallel_to(&upper.form).then_some(OrderTest { condition, lower, cond, upper })
    }
}
