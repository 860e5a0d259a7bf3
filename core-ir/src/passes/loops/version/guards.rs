//! The tests that choose between a loop and its copy without checks.

use super::{Step, Travel, bounds};
use crate::BinaryOp::{Add, Mul, Sub};
use crate::ir::copy::Pasted;
use crate::passes::loops::induction::{Counter, Induction};
use crate::{Block, Body, Cond, Op, Terminator, Value};

/// Two factors below this cannot wrap round together.
const SMALL: i64 = 1 << 16;

/// Writes the chain of guards.
pub(super) struct Guards<'a> {
    body: &'a mut Body,
    induction: &'a Induction<'a>,
    fast: &'a Pasted,
    /// The end of the chain.
    pub(super) at: Block,
    /// The farthest value that the counter can take, once it has been computed.
    last_value: Option<Value>,
}

impl<'a> Guards<'a> {
    /// Starts the chain at the end of `at`. A guard that fails goes to the loop's preheader.
    pub(super) fn new(body: &'a mut Body, induction: &'a Induction<'a>, fast: &'a Pasted, at: Block) -> Self {
        Guards { body, induction, fast, at, last_value: None }
    }

    /// Takes a step, and gives the instruction that the fast loop no longer needs.
    pub(super) fn take(&mut self, step: Step, counter: Option<&Counter>) -> Option<Value> {
        let done = match step {
            Step::Hoist(inst) => {
                self.body[self.at].insts.push(self.fast.value(inst));
                inst
            }
            Step::RequireNotNull(base) => {
                let null = self.body.zero(self.body[base].ty);
                self.require_that(Cond::Ne, self.fast.value(base), null);
                return None;
            }
            Step::Require(check) => {
                let Op::Check { cond, .. } = self.body[self.fast.value(check)].op else { return None };
                self.require(cond);
                check
            }
            Step::RequireRange(check, travel) => {
                self.require_range(check, travel, counter?)?;
                check
            }
        };
        Some(self.fast.value(done))
    }

    fn require(&mut self, cond: Value) {
        let next = self.body.add_block();
        self.body[self.at].terminator =
            Terminator::Branch(cond, [next.into(), self.induction.shape.preheader().into()]);
        self.at = next;
    }

    fn require_that(&mut self, cond: Cond, a: Value, b: Value) {
        let holds = self.body.compare(self.at, cond, a, b);
        self.require(holds);
    }

    fn require_small(&mut self, value: Value, limit: i64) {
        let limit = self.body.int(self.body[value].ty, limit);
        self.require_that(Cond::ULt, value, limit);
    }

    /// Makes sure that the counter runs from its first value towards this one, without wrapping.
    fn last_value(&mut self, counter: &Counter, direction: i64) -> Value {
        if let Some(known) = self.last_value {
            return known;
        }
        let (bound, step) = (self.fast.value(counter.bound), self.fast.value(counter.step));
        self.require_that(counter.cond, counter.first, bound);
        let last = self.body.with_int(self.at, Sub, bound, direction * i64::from(counter.is_strict()));
        if self.body.as_int(step).is_none() {
            let zero = self.body.zero(self.body[step].ty);
            self.require_that(counter.before(), zero, step);
        }
        if self.body.as_int(step) != Some(direction) || !counter.is_strict() {
            let beyond = self.body.binary(self.at, Add, last, step);
            self.require_that(counter.before(), last, beyond);
        }
        *self.last_value.insert(last)
    }

    fn require_range(&mut self, check: Value, travel: Travel, counter: &Counter) -> Option<()> {
        let ((index, length), direction) = (bounds(self.body, check)?, counter.direction()?);
        let (first, step) = (
            self.induction.inputs(self.body, travel.param)?.0,
            self.induction.step(self.body, travel.param)?,
        );
        let last = self.last_value(counter, direction);
        let moved = self.body.binary(self.at, Sub, last, counter.first);
        let with_counter = step == counter.step;
        let last = self.body.binary(self.at, if with_counter { Add } else { Sub }, first, moved);

        // If the index cannot go all the way round, then having its ends in order means it did not wrap.
        if let Some(factor) = travel.factor {
            let span = self.body.with_int(self.at, Mul, moved, direction);
            match self.body.as_int(factor) {
                Some(factor @ 2..SMALL) => self.require_small(span, SMALL * SMALL / 2 / factor),
                _ => [span, self.fast.value(factor)]
                    .into_iter()
                    .for_each(|value| self.require_small(value, SMALL)),
            }
        }
        let (induction, fast) = (self.induction, self.fast);
        let mut ends = [first, last].map(|end| {
            let given = |value: Value| {
                if value == travel.param {
                    Some(end)
                } else {
                    induction.is_invariant(value).then(|| fast.value(value))
                }
            };
            induction.evaluate(self.body, self.at, index, &given)
        });
        if (direction < 0) ^ travel.opposed ^ !with_counter {
            ends.reverse();
        }
        self.require_that(Cond::ULe, ends[0], ends[1]);
        self.require_that(Cond::ULt, ends[1], fast.value(length));
        Some(())
    }
}
