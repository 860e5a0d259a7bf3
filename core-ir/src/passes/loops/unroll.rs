//! Loop unrolling, in three ways. Each is shown as source, with `s(i)` for the loop's body.
//!
//! ```text
//! fully     i = 0; do s(i++) while (i < 3)    =>   s(0); s(1); s(2)
//!
//! partly    do s(i++) while (i < n)           =>   while (i < n - 3) { s(i++); s(i++); s(i++); s(i++) }
//!                                                  and the original loop, for the iterations that remain
//!
//! doubled   do (a, b) = (b, a + b) while (c)  =>   do { a += b; if (!c) break; b += a } while (c)
//! ```
//!
//! The last is for a loop whose variables take each other's values: they take turns instead of being moved.
//! All are sound because the same iterations run in the same order. A test is dropped only where its
//! outcome is known, and any other exit is kept in every copy.

use super::{capture, is_hot_and_innermost};
use crate::analysis::{CanonicalLoop, Counter, Direction, EdgeId, Induction};
use crate::ir::copy::Pasted;
use crate::passes::Context;
use crate::ssa::Duplicator;
use crate::{BinaryOp, Body, Const, Edge, Terminator};

/// The most iterations and instructions that a loop is written out to.
const MOST_ITERATIONS: usize = 16;
const LARGEST_UNROLLED: usize = 200;
/// The largest loops that make four iterations for each test, and two.
const LARGEST_QUADRUPLED: usize = 20;
const LARGEST_DOUBLED: usize = 36;

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    let defined_in = body.defining_blocks();
    let mut duplicator = Duplicator::default();
    for &the_loop in loops.iter().filter(|the_loop| is_hot_and_innermost(context, the_loop)) {
        // Beside a call, the cost of a test is too small to matter.
        if the_loop.makes_calls(body) || body[the_loop.header()].cold {
            continue;
        }
        let Some(strategy) = choose(body, &Induction { the_loop, defined_in: &defined_in }) else { continue };
        let mut unroller = Unroller { body, duplicator: &mut duplicator, the_loop };
        match strategy {
            Strategy::Fully { trip_count, exit } => unroller.unroll_fully(trip_count, exit),
            Strategy::Partly(stride) => unroller.unroll_partly(&stride),
            Strategy::Doubled => unroller.double(),
        }
    }
    duplicator.finish(body)
}

enum Strategy {
    Fully { trip_count: usize, exit: EdgeId },
    Partly(Stride),
    Doubled,
}

/// How a partly unrolled loop goes: `factor` iterations for each test.
struct Stride {
    factor: usize,
    counter: Counter,
    direction: Direction,
    step: i64,
}

fn choose(body: &Body, induction: &Induction) -> Option<Strategy> {
    let size = induction.the_loop.size(body);
    let factor = if size <= LARGEST_QUADRUPLED { 4 } else { 2 };
    if let Some(counter) = induction.counter(body) {
        if let Some(trip_count) = constant_trip_count(body, &counter) {
            if trip_count * size <= LARGEST_UNROLLED {
                return Some(Strategy::Fully { trip_count, exit: counter.exit });
            }
        } else if size <= LARGEST_DOUBLED
            && let Some(direction) = counter.direction()
            && let Some(step) = body.as_int(counter.variable.step)
        {
            return Some(Strategy::Partly(Stride { factor, counter, direction, step }));
        }
    }
    let is_worth_doubling = size <= LARGEST_DOUBLED && moves_between_variables(body, &induction.the_loop);
    is_worth_doubling.then_some(Strategy::Doubled)
}

/// The number of iterations, if it is a small constant. It is found by running the counter.
pub(super) fn constant_trip_count(body: &Body, counter: &Counter) -> Option<usize> {
    let ty = body[counter.variable.param].ty;
    let step = body.as_int(counter.variable.step)?;
    let bound = body.as_const(counter.bound)?;
    let mut value = body.as_int(counter.variable.first)?;
    for trip_count in 1..=MOST_ITERATIONS {
        value = ty.wrap(value.wrapping_add(step));
        if !counter.cond.eval(Const::Int(value), bound) {
            return Some(trip_count);
        }
    }
    None
}

/// Whether one of the loop's variables is given another's value, which costs a move in each iteration.
fn moves_between_variables(body: &Body, the_loop: &CanonicalLoop) -> bool {
    let params = &body[the_loop.header()].params;
    let args = &body[the_loop.back_edge].args;
    args.iter().zip(params).any(|(arg, param)| arg != param && params.contains(arg))
}

pub(super) struct Unroller<'a> {
    pub(super) body: &'a mut Body,
    pub(super) duplicator: &'a mut Duplicator,
    pub(super) the_loop: CanonicalLoop,
}

impl Unroller<'_> {
    /// Pastes copies of the loop. Each but the last goes on to the next without a test.
    fn paste_chain(&mut self, count: usize) -> Vec<Pasted> {
        let fragment = capture(self.body, &self.the_loop);
        let copies: Vec<Pasted> = (0..count).map(|_| self.duplicator.paste(self.body, &fragment)).collect();
        for (copy, next) in copies.iter().zip(&copies[1..]) {
            let back_edge = copy.edge(self.the_loop.back_edge);
            let onward = Edge { target: next.first, args: self.body[back_edge].args.clone() };
            self.body[back_edge.from].terminator = Terminator::Jump(onward);
        }
        copies
    }

    pub(super) fn unroll_fully(&mut self, trip_count: usize, exit: EdgeId) {
        let copies = self.paste_chain(trip_count);
        let last_exit = copies[trip_count - 1].edge(exit);
        self.body[last_exit.from].terminator = Terminator::Jump(self.body[last_exit].clone());
        self.body[self.the_loop.entry].target = copies[0].first;
    }

    /// Puts an unrolled loop in front of the original, which becomes the *remainder loop*.
    fn unroll_partly(&mut self, &Stride { factor, counter, direction, step }: &Stride) {
        let copies = self.paste_chain(factor);
        let unrolled_header = copies[0].first;
        let body = &mut *self.body;
        let preheader = self.the_loop.preheader();
        let into_original = body[self.the_loop.entry].clone();
        let into_unrolled = Edge { target: unrolled_header, args: into_original.args.clone() };

        // A counter short of `limit` would pass the tests that were dropped, unless `limit` has wrapped.
        let dropped_tests = factor as i64 - 1;
        let limit = body.binary_with_int(preheader, BinaryOp::Sub, counter.bound, dropped_tests * step);
        let did_not_wrap = body.compare(preheader, direction.before(), limit, counter.bound);
        let first_test = body.add_block();
        body[preheader].terminator =
            Terminator::Branch(did_not_wrap, [first_test.into(), into_original.clone()]);
        let has_room = body.compare(first_test, counter.cond, counter.variable.first, limit);
        body[first_test].terminator = Terminator::Branch(has_room, [into_unrolled, into_original]);

        // The last copy goes back to the first while there is room for as many iterations again.
        let last_back_edge = copies[factor - 1].edge(self.the_loop.back_edge);
        let latch = last_back_edge.from;
        let again = Edge { target: unrolled_header, args: body[last_back_edge].args.clone() };
        let still_has_room = body.compare(latch, counter.cond, again.args[counter.variable.position], limit);
        let remainder_test = body.add_block();
        let own_test = std::mem::take(&mut body[latch].terminator);
        body[latch].terminator = Terminator::Branch(still_has_room, [again, remainder_test.into()]);

        // After that, the loop's own test decides whether any are left for the original.
        body[remainder_test].terminator = own_test;
        body[EdgeId { from: remainder_test, ..last_back_edge }].target = self.the_loop.header();
    }

    /// The loop and a copy of it go round to each other, and both keep their tests.
    fn double(&mut self) {
        let fragment = capture(self.body, &self.the_loop);
        let copy = self.duplicator.paste(self.body, &fragment);
        self.body[self.the_loop.back_edge].target = copy.first;
        self.body[copy.edge(self.the_loop.back_edge)].target = self.the_loop.header();
    }
}
