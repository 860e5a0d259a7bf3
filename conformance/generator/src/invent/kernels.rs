//! Plain loops over arrays, of the kinds that a vectoriser takes: maps, stencils, sums, minima and maxima,
//! selects and conversions.
//!
//! Such a loop is easy to get right in the middle. It goes wrong at its edges: in the iterations that are left
//! over, where two arrays are one, and where an array ends before the loop does. So every number of iterations
//! is as likely as any other, the arrays may be aliases, and the loop's end is a tripwire.

use std::rc::Rc;

use super::Inventor;
use super::progressions::Progression;
use crate::feature::Feature::*;
use crate::model::{Binary, Block, ExprId, ExprKind, Role, Stmt, StmtId, Type, Unary, VariableId};
use crate::profile::Rule::*;

/// Enough for a loop that is unrolled four times, on vectors of 16 elements, to leave some over.
const MOST_ITERATIONS: i64 = 70;

/// What the body of the loop has to work with.
struct Kernel {
    /// The type that it computes in.
    ty: Type,
    /// Arrays of that type.
    arrays: Vec<VariableId>,
    /// Where the type is float, perhaps an array of ints to convert.
    ints: Option<VariableId>,
    /// A value that the loop does not change.
    invariant: VariableId,
    /// A sum, a minimum or a maximum.
    accumulator: VariableId,
    /// How far an index may lie beyond the counter.
    reach: i64,
    /// An unknown distance within that reach.
    shift: VariableId,
    /// An unknown factor for the counter: 1, or seldom 0.
    scale: VariableId,
}

impl Inventor<'_> {
    pub(super) fn kernel_loop(&mut self, out: &mut Vec<StmtId>) {
        let most = self.one_of([9, 20, MOST_ITERATIONS]);
        let iterations = self.random.i64(0..=most);
        let first = self.one_of([0, 0, 0, 1, 3]);
        let reach = self.one_of([0, 0, 1, 2, 2, 5, 9]);
        let length = (first + iterations + reach).max(1);
        // The arrays have a length of their own, so other code is not to see them.
        self.scoped(|this| {
            let kernel = this.kernel(out, length, reach);
            let progression = this.kernel_progression(out, first, first + iterations);
            this.counted_loop(out, progression, |this, body, counter| {
                for _ in 0..this.one_of([1, 1, 1, 2, 3]) {
                    this.kernel_statement(body, &kernel, counter);
                }
            });
            this.show(out, kernel.accumulator);
            let end = this.int(length);
            this.count_to(out, end, |this, body, counter| {
                let index = this.name(counter);
                let element = this.element(kernel.arrays[0], index);
                this.print(body, element);
            });
        });
    }

    fn kernel(&mut self, out: &mut Vec<StmtId>, length: i64, reach: i64) -> Kernel {
        let has_floats = self.has(Floats) && self.has(MixedArrays);
        let element: &'static Type = if has_floats && self.chance(45) { &Type::Float } else { &Type::Int };
        let ty = *element;

        let mut arrays = Vec::new();
        for _ in 0..self.random.usize(1..=3) {
            // With unequal lengths, it is one array that is too short when the wire is sprung.
            let spare = self.one_of([0, 0, 1, 4]);
            let array = self.declare_data(out, element, length + spare);
            if let Some(earlier) = self.pick(&arrays).filter(|_| self.chance(50)) {
                let is_alias = self.random.bool();
                let condition = self.unknown_condition(out, is_alias);
                let earlier = self.name(earlier);
                self.assign_if(out, condition, array, earlier);
            }
            arrays.push(array);
        }
        let converts = ty == Type::Float && self.has(Widening) && self.chance(50);
        let ints = converts.then(|| self.declare_data(out, &Type::Int, length));

        let value = self.scalar(ty, 0);
        let invariant = self.declare_as(out, ty, Role::Fixed, value);
        let value = self.literal(ty);
        let accumulator = self.declare_as(out, ty, Role::Plain, value);
        let distance = self.random.i64(0..=reach);
        let shift = self.declare_unknown(out, distance);
        let factor = self.one_of([1, 1, 1, 0]);
        let (scale, wire) = self.declare_tripwire(out, factor, 2);
        self.program.tripwires.push(vec![wire]);
        Kernel { ty, arrays, ints, invariant, accumulator, reach, shift, scale }
    }

    /// Declares an array whose elements are in no order, and have both signs.
    fn declare_data(&mut self, out: &mut Vec<StmtId>, element: &'static Type, length: i64) -> VariableId {
        let percent_unknown = if self.has(FlexibleArrays) { 70 } else { 0 };
        let length = self.perhaps_unknown(out, length, percent_unknown);
        let new = self.program.add(ExprKind::NewArray(length), Type::Array(element));
        let array = self.declare_as(out, Type::Array(element), Role::Fixed, new);

        // The elements come from a linear congruential generator.
        let modulus = self.one_of([7, 101, 30_011]);
        let seed = self.small_int(1..modulus);
        let state = self.declare_as(out, Type::Int, Role::Fixed, seed);
        self.count_to(out, length, |this, body, counter| {
            let place = this.name(state);
            let multiplied = this.with_constant(Binary::Mul, state, 75);
            this.assign(body, place, multiplied);
            let reduced = this.remainder(state, modulus);
            this.assign(body, place, reduced);

            let mut value = this.with_constant(Binary::Sub, state, modulus / 2);
            if *element == Type::Float {
                let widened = this.program.add(ExprKind::Coerce(value), Type::Float);
                let tenth = this.float(0.1);
                value = this.binary(Binary::Mul, widened, tenth);
            } else if this.has(Overflow) && this.chance(25) {
                let factor = this.literal(Type::Int);
                value = this.binary(Binary::Mul, value, factor);
            }
            let index = this.name(counter);
            let place = this.element(array, index);
            this.assign(body, place, value);
        });
        array
    }

    /// From `first` up to just before `end`, or the same indices downwards.
    fn kernel_progression(&mut self, out: &mut Vec<StmtId>, first: i64, end: i64) -> Progression {
        let is_inclusive = self.chance(35);
        let last = end - i64::from(is_inclusive);
        let high = if self.chance(80) { self.bound(out, last, 1) } else { self.int(last) };
        let low = if self.chance(20) { self.bound(out, first, -1) } else { self.int(first) };
        let stride = self.int(1);
        if is_inclusive && self.chance(40) {
            return Progression { start: high, test: Binary::Ge, end: low, step: Binary::Sub, stride };
        }
        let test = if is_inclusive { Binary::Le } else { Binary::Lt };
        Progression { start: low, test, end: high, step: Binary::Add, stride }
    }

    fn kernel_statement(&mut self, out: &mut Vec<StmtId>, kernel: &Kernel, counter: VariableId) {
        match self.random.u32(..10) {
            0..4 => {
                let place = self.lane_of(kernel.arrays[0], kernel, counter);
                self.store_lanes(out, place, kernel, counter);
            }
            4..6 => self.sum_lanes(out, kernel, counter),
            6 => {
                let condition = self.lane_comparison(kernel, counter);
                let then = self.block_of(|this, then| this.sum_lanes(then, kernel, counter));
                self.push(out, Stmt::If(condition, then, Rc::new([])));
            }
            7 => self.keep_extreme(out, kernel, counter),
            _ => self.select_lanes(out, kernel, counter),
        }
    }

    fn store_lanes(&mut self, out: &mut Vec<StmtId>, place: ExprId, kernel: &Kernel, counter: VariableId) {
        let value = self.lane_value(kernel, counter, 2);
        self.assign(out, place, value);
    }

    fn sum_lanes(&mut self, out: &mut Vec<StmtId>, kernel: &Kernel, counter: VariableId) {
        let term = self.lane_value(kernel, counter, 1);
        self.accumulate(out, kernel.accumulator, term);
    }

    /// `if (a[i] < least) least = a[i];`, or the like.
    fn keep_extreme(&mut self, out: &mut Vec<StmtId>, kernel: &Kernel, counter: VariableId) {
        let element = self.any_lane(kernel, counter);
        let extreme = self.name(kernel.accumulator);
        let test = self.one_of([Binary::Lt, Binary::Le, Binary::Gt, Binary::Ge]);
        let condition = self.binary(test, element, extreme);
        let again = self.copy_of(element);
        self.assign_if(out, condition, kernel.accumulator, again);
    }

    /// `if (...) a[i] = ...; else a[i] = ...;`, perhaps without the `else`.
    fn select_lanes(&mut self, out: &mut Vec<StmtId>, kernel: &Kernel, counter: VariableId) {
        let condition = self.lane_comparison(kernel, counter);
        let place = self.lane_of(kernel.arrays[0], kernel, counter);
        let then = self.block_of(|this, then| this.store_lanes(then, place, kernel, counter));
        let mut otherwise: Block = Rc::new([]);
        if self.chance(70) {
            let place = self.copy_of(place);
            otherwise = self.block_of(|this, block| this.store_lanes(block, place, kernel, counter));
        }
        self.push(out, Stmt::If(condition, then, otherwise));
    }

    /// A run-time error is blamed on one expression, so two that may fail on different lines cannot be shared.
    fn copy_of(&mut self, original: ExprId) -> ExprId {
        self.program.expressions.push(self.program[original].clone())
    }

    fn lane_comparison(&mut self, kernel: &Kernel, counter: VariableId) -> ExprId {
        use Binary::{Eq, Ge, Gt, Le, Lt, Ne};
        let test = self.one_of([Lt, Le, Gt, Ge, Eq, Ne]);
        let left = self.any_lane(kernel, counter);
        let right = self.lane_value(kernel, counter, 0);
        self.binary(test, left, right)
    }

    /// Arithmetic that could be done for several iterations at once.
    fn lane_value(&mut self, kernel: &Kernel, counter: VariableId, depth: u32) -> ExprId {
        let ty = kernel.ty;
        match self.random.u32(..20) {
            0..11 if depth > 0 => {
                let op = self.one_of([Binary::Add, Binary::Add, Binary::Sub, Binary::Mul]);
                let left = self.any_lane(kernel, counter);
                let right = self.converted_or_lane_value(kernel, counter, depth - 1);
                let (left, right) = self.one_of([(left, right), (right, left)]);
                self.binary(op, left, right)
            }
            11 if depth > 0 => {
                let dividend = self.lane_value(kernel, counter, depth - 1);
                let divisor = if ty == Type::Int { self.small_int(2..10) } else { self.literal(ty) };
                self.binary(Binary::Div, dividend, divisor)
            }
            12 if depth > 0 => {
                let operand = self.any_lane(kernel, counter);
                self.program.add(ExprKind::Unary(Unary::Negate, operand), ty)
            }
            13..15 => self.name(kernel.invariant),
            15 => self.literal(ty),
            16 if ty == Type::Int => self.name(counter),
            _ => self.any_lane(kernel, counter),
        }
    }

    /// The other operand must have the kernel's type, since that is what brings the conversion about.
    fn converted_or_lane_value(&mut self, kernel: &Kernel, counter: VariableId, depth: u32) -> ExprId {
        let original = match kernel.ints {
            Some(ints) if self.chance(60) => self.lane_of(ints, kernel, counter),
            None if self.has(IntsAsBools) && self.chance(10) => self.lane_comparison(kernel, counter),
            _ => return self.lane_value(kernel, counter, depth),
        };
        self.program.add(ExprKind::Coerce(original), kernel.ty)
    }

    fn any_lane(&mut self, kernel: &Kernel, counter: VariableId) -> ExprId {
        let array = kernel.arrays[self.random.usize(..kernel.arrays.len())];
        self.lane_of(array, kernel, counter)
    }

    /// `array[counter]`, or a neighbour within the kernel's reach.
    fn lane_of(&mut self, array: VariableId, kernel: &Kernel, counter: VariableId) -> ExprId {
        let index = match self.random.u32(..10) {
            0..5 if kernel.reach > 0 => {
                let distance = self.random.i64(1..=kernel.reach);
                self.with_constant(Binary::Add, counter, distance)
            }
            5 => {
                let counter = self.name(counter);
                let shift = self.name(kernel.shift);
                self.binary(Binary::Add, counter, shift)
            }
            6 if self.chance(30) => {
                let counter = self.name(counter);
                let scale = self.name(kernel.scale);
                self.binary(Binary::Mul, counter, scale)
            }
            _ => self.name(counter),
        };
        self.element(array, index)
    }
}
