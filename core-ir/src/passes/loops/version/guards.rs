//! Writes the guards: a chain of branches that leads to the fast loop if all pass, and else to the original.
//!
//! Hoisted instructions are taken from the fast copy, so an invariant goes by its name in that copy.

use super::bounds::{BoundsTests, OrderTest, Progress, SteadyIndex};
use super::plan::Step;
use crate::BinaryOp::{Add, Mul, Sub, URem};
use crate::analysis::{Direction, Induction};
use crate::ir::copy::Pasted;
use crate::passes::loops::element::Element;
use crate::passes::loops::expand::expand;
use crate::{Block, Body, Cond, Op, Terminator, Type, Value};

/// The product of two numbers below this fits 32 bits.
const SMALL_FACTOR: i64 = 1 << 16;
/// No array is as long as this.
const LENGTH_LIMIT: i64 = 1 << 31;

/// The range of an index, read as unsigned.
struct Extent {
    lowest: Value,
    highest: Value,
    variable_at_lowest: Value,
}

pub(super) struct Guards<'a> {
    body: &'a mut Body,
    /// Of the original loop.
    induction: Induction<'a>,
    fast: &'a Pasted,
    /// Where a guard that fails goes.
    fallback: Block,
    /// The end of the chain: where control is when every guard so far has passed.
    block: Block,
    /// The farthest value that the counter can take, once it has been computed.
    counter_limit: Option<Value>,
}

impl<'a> Guards<'a> {
    /// Starts the chain at the end of the loop's preheader.
    pub(super) fn new(
        body: &'a mut Body,
        induction: Induction<'a>,
        fast: &'a Pasted,
        fallback: Block,
    ) -> Self {
        let block = induction.the_loop.preheader();
        Guards { body, induction, fast, fallback, block, counter_limit: None }
    }

    pub(super) fn emit(&mut self, step: &Step) {
        match *step {
            Step::Hoist(inst) => self.body[self.block].insts.push(self.fast.value(inst)),
            Step::RequireNotNull(reference) => self.require_not_null(self.fast.value(reference)),
            Step::RequirePasses { condition, .. } | Step::RequireTaken(condition) => {
                self.require(self.fast.value(condition))
            }
            Step::RequireInBounds(ref bounds) => self.require_in_bounds(bounds),
            Step::RequireInOrder(ref test) => self.require_in_order(test),
            Step::RequireExists(element) => self.require_exists(element),
            Step::RequireDifferent(a, b) => {
                self.require_that(self.fast.value(a), Cond::Ne, self.fast.value(b))
            }
        }
    }

    /// The block that is reached if every guard passes. The caller ends it.
    pub(super) fn finish(self) -> Block {
        self.block
    }

    fn require_not_null(&mut self, reference: Value) {
        let null = self.body.zero(self.body[reference].ty);
        self.require_that(reference, Cond::Ne, null);
    }

    fn require_exists(&mut self, element: Element) {
        let array = self.fast.value(element.array);
        self.require_not_null(array);
        let length = self.body.append(self.block, Op::Length(array), Type::I32, 0);
        self.require_that(self.fast.value(element.index), Cond::ULt, length);
    }

    /// Makes sure that bounds tests pass in every iteration.
    fn require_in_bounds(&mut self, bounds: &BoundsTests) {
        let mut highest = self.extent(bounds.index).highest;
        if bounds.spread > 0 {
            // The neighbours lie just above, unless they wrap.
            let highest_neighbour = self.body.binary_with_int(self.block, Add, highest, bounds.spread);
            self.require_that(highest, Cond::ULt, highest_neighbour);
            highest = highest_neighbour;
        }
        // The comparison is unsigned, which makes a negative index larger than any length.
        self.require_that(highest, Cond::ULt, self.fast.value(bounds.length));
    }

    /// The lower index is the upper less a fixed distance, so the two are in order unless that subtraction
    /// wraps. If it ever does, it does when the upper is at its lowest.
    fn require_in_order(&mut self, test: &OrderTest) {
        let upper = self.extent(test.upper);
        let lower = self.index_when(test.lower, upper.variable_at_lowest);
        self.require_that(lower, test.cond, upper.lowest);
    }

    /// Computes the two ends of an index's range, and makes sure that it stays between them.
    ///
    /// The index moves steadily one way, so it does unless it wraps round.
    fn extent(&mut self, index: SteadyIndex) -> Extent {
        let SteadyIndex { form, progress, .. } = index;
        let Progress { counter, direction, .. } = progress;

        // The index's variable covers the same distance as the counter, with it or against it.
        let counter_limit = self.counter_limit(progress);
        let displacement = self.body.binary(self.block, Sub, counter_limit, counter.variable.first);
        let moves_with_counter = form.variable.step == counter.variable.step;
        let variable_limit = if moves_with_counter {
            self.body.binary(self.block, Add, form.variable.first, displacement)
        } else {
            self.body.binary(self.block, Sub, form.variable.first, displacement)
        };
        if let Some(scale) = form.scale {
            let distance = self.body.binary_with_int(self.block, Mul, displacement, direction.unit_step());
            self.require_product_fits(distance, self.fast.value(scale));
        }

        let variable_direction = if moves_with_counter { direction } else { direction.reversed() };
        let index_direction =
            if form.is_negated { variable_direction.reversed() } else { variable_direction };
        let (variable_at_lowest, variable_at_highest) = match index_direction {
            Direction::Up => (form.variable.first, variable_limit),
            Direction::Down => (variable_limit, form.variable.first),
        };
        let lowest = self.index_when(index, variable_at_lowest);
        let highest = self.index_when(index, variable_at_highest);

        // The index cannot go all the way round, so had it wrapped, its ends would be out of order.
        self.require_that(lowest, Cond::ULe, highest);
        Extent { lowest, highest, variable_at_lowest }
    }

    /// Computes the index that goes with one value of its variable.
    fn index_when(&mut self, index: SteadyIndex, variable_value: Value) -> Value {
        let leaf = |value: Value| {
            if value == index.form.variable.param {
                Some(variable_value)
            } else if self.induction.is_invariant(value) {
                Some(self.fast.value(value))
            } else {
                None
            }
        };
        expand(self.body, self.block, index.value, &leaf)
    }

    /// The farthest value that the counter can take. The first call makes sure that the counter goes
    /// from its first value towards that one, and stops without wrapping.
    fn counter_limit(&mut self, Progress { counter, direction, converges }: Progress) -> Value {
        if let Some(known) = self.counter_limit {
            return known;
        }
        let bound = self.fast.value(counter.bound);
        let step = self.fast.value(counter.variable.step);
        let constant_step = self.body.as_int(step);

        // The first iteration runs untested, so it might start beyond the bound.
        self.require_that(counter.variable.first, counter.cond, bound);
        // Converging counters are both given the whole range, so that their guards are the same.
        let shortfall = if counter.excludes_bound() && !converges { direction.unit_step() } else { 0 };
        let mut limit = self.body.binary_with_int(self.block, Sub, bound, shortfall);

        if constant_step.is_none() {
            let zero = self.body.zero(self.body[step].ty);
            self.require_that(zero, direction.before(), step);
        }
        let has_unit_step = constant_step == Some(direction.unit_step());
        if !has_unit_step && !converges {
            limit = self.last_reached(counter.variable.first, step, direction, limit);
        }
        let last_step_lands_on_bound = counter.excludes_bound() && has_unit_step;
        if !last_step_lands_on_bound {
            let beyond = self.body.binary(self.block, Add, limit, step);
            self.require_that(limit, direction.before(), beyond);
            if converges {
                // Nor may the bound wrap, as it passes the counter's first value.
                let behind = self.body.binary(self.block, Sub, counter.variable.first, step);
                self.require_that(behind, direction.before(), counter.variable.first);
            }
        }
        self.counter_limit = Some(limit);
        limit
    }

    /// The last value, up to `limit`, that whole steps from `first` reach. In `for (i = 0; i < 8; i += 2)`
    /// that is 6, not 7, which matters to a guard for `a[i + 1]`.
    fn last_reached(&mut self, first: Value, step: Value, direction: Direction, limit: Value) -> Value {
        // Both are made positive, since the distance may fit only as an unsigned number.
        let sign = direction.unit_step();
        let displacement = self.body.binary(self.block, Sub, limit, first);
        let distance = self.body.binary_with_int(self.block, Mul, displacement, sign);
        let stride = self.body.binary_with_int(self.block, Mul, step, sign);
        let left_over = self.body.binary(self.block, URem, distance, stride);
        let excess = self.body.binary_with_int(self.block, Mul, left_over, sign);
        self.body.binary(self.block, Sub, limit, excess)
    }

    /// Makes sure that neither factor is negative, and that their product fits 32 bits.
    fn require_product_fits(&mut self, distance: Value, scale: Value) {
        if let Some(scale @ 2..SMALL_FACTOR) = self.body.as_int(scale) {
            self.require_below(distance, LENGTH_LIMIT / scale);
        } else {
            self.require_below(distance, SMALL_FACTOR);
            self.require_below(scale, SMALL_FACTOR);
        }
    }

    /// Requires `0 <= value < limit`.
    fn require_below(&mut self, value: Value, limit: i64) {
        let limit = self.body.int(self.body[value].ty, limit);
        self.require_that(value, Cond::ULt, limit);
    }

    fn require_that(&mut self, left: Value, cond: Cond, right: Value) {
        let holds = self.body.compare(self.block, cond, left, right);
        self.require(holds);
    }

    fn require(&mut self, cond: Value) {
        let passed = self.body.add_block();
        self.body[self.block].terminator = Terminator::Branch(cond, [passed.into(), self.fallback.into()]);
        self.block = passed;
    }
}
