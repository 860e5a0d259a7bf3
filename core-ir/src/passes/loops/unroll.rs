//! Loop unrolling. A loop with a few known trips is replaced by that many copies. Another short, counted
//! loop gets a companion that makes several trips for each test, and itself makes the last few.
//! A loop whose variables take each other's values is doubled, so that they can take turns instead.

use super::induction::{Counter, Induction};
use super::{Shape, canonicalise};
use crate::analysis::EdgeId;
use crate::ir::copy::{Duplicator, Pasted};
use crate::passes::Context;
use crate::{BinaryOp, Body, Const, Edge, Terminator};

/// The most trips and instructions that a loop is written out to.
const MOST_TRIPS: usize = 16;
const LARGEST_UNROLLED: usize = 200;

/// How many trips to make for each test, for a loop of this size.
fn factor(size: usize) -> Option<usize> {
    match size {
        0..=20 => Some(4),
        21..=36 => Some(2),
        _ => None,
    }
}

pub(in crate::passes) fn run(body: &mut Body, context: &Context) -> bool {
    let shapes = canonicalise(body);
    let (homes, mut duplicator) = (body.defining_blocks(), Duplicator::default());
    for &shape in &shapes {
        if shape.region.height > 0 || body[shape.header()].cold || !context.is_hot(shape.region.depth) {
            continue;
        }
        if shape.insts(body).any(|inst| body[inst].op.is_call()) {
            continue;
        }
        let size = shape.size(body);
        let counter = Induction { shape, homes: &homes }.counter(body);
        let trips = counter.and_then(|counter| known_trips(body, &counter));
        match (counter, trips, factor(size)) {
            (Some(counter), Some(trips), _) if trips * size <= LARGEST_UNROLLED => {
                unroll_fully(body, &mut duplicator, &shape, &counter, trips);
            }
            (Some(counter), None, Some(factor))
                if counter.direction().is_some()
                    && let Some(step) = body.as_int(counter.step) =>
            {
                unroll_partly(body, &mut duplicator, &shape, &counter, factor, step);
            }
            (.., Some(_)) if hands_values_on(body, &shape) => double(body, &mut duplicator, &shape),
            _ => {}
        }
    }
    duplicator.finish(body);
    true
}

fn known_trips(body: &Body, counter: &Counter) -> Option<usize> {
    let (mut value, step, bound) =
        (body.as_int(counter.first)?, body.as_int(counter.step)?, body.as_const(counter.bound)?);
    (1..=MOST_TRIPS).find(|_| {
        value = body[counter.param].ty.wrap(value.wrapping_add(step));
        !counter.cond.eval(Const::Int(value), bound)
    })
}

/// An edge of the loop, as it is in a copy.
fn copied(body: &Body, copy: &Pasted, edge: EdgeId) -> Edge {
    body[EdgeId { from: copy.block(edge.from), ..edge }].clone()
}

/// Pastes copies of the loop that each go on to the next without a test. Gives them all.
fn chain(body: &mut Body, duplicator: &mut Duplicator, shape: &Shape, count: usize) -> Vec<Pasted> {
    let fragment = shape.capture(body);
    let copies: Vec<Pasted> = (0..count).map(|_| duplicator.paste(body, &fragment)).collect();
    for (copy, next) in copies.iter().zip(&copies[1..]) {
        let onward = Edge { target: next.first, ..copied(body, copy, shape.back) };
        body[copy.block(shape.back.from)].terminator = Terminator::Jump(onward);
    }
    copies
}

fn unroll_fully(
    body: &mut Body,
    duplicator: &mut Duplicator,
    shape: &Shape,
    counter: &Counter,
    trips: usize,
) {
    let copies = chain(body, duplicator, shape, trips);
    let last = &copies[trips - 1];
    body[last.block(shape.back.from)].terminator = Terminator::Jump(copied(body, last, counter.exit));
    body[shape.entry].target = copies[0].first;
}

fn unroll_partly(
    body: &mut Body,
    duplicator: &mut Duplicator,
    shape: &Shape,
    counter: &Counter,
    factor: usize,
    step: i64,
) {
    let copies = chain(body, duplicator, shape, factor);
    let (last, top) = (&copies[factor - 1], copies[0].first);

    // A counter short of `limit` passes the next `factor - 1` tests, provided that `limit` did not wrap.
    let (before, room) = (shape.preheader(), body.add_block());
    let slow = body[shape.entry].clone();
    let limit = body.with_int(before, BinaryOp::Sub, counter.bound, (factor as i64 - 1) * step);
    let sound = body.compare(before, counter.before(), limit, counter.bound);
    body[before].terminator = Terminator::Branch(sound, [room.into(), slow.clone()]);
    let enough = body.compare(room, counter.cond, counter.first, limit);
    body[room].terminator = Terminator::Branch(enough, [Edge { target: top, ..slow.clone() }, slow]);

    // When too few trips remain, the loop's own test decides whether the original makes them.
    let (latch, rest) = (last.block(shape.back.from), body.add_block());
    let again = Edge { target: top, ..copied(body, last, shape.back) };
    let position = body[shape.header()].params.iter().position(|&param| param == counter.param);
    let next = again.args[position.expect("the counter is a parameter")];
    let enough = body.compare(latch, counter.cond, next, limit);
    body[rest].terminator =
        std::mem::replace(&mut body[latch].terminator, Terminator::Branch(enough, [again, rest.into()]));
    body[EdgeId { from: rest, ..shape.back }].target = shape.header();
}

/// Whether one of the loop's variables is given another's value, which costs a move on each trip.
fn hands_values_on(body: &Body, shape: &Shape) -> bool {
    let params = &body[shape.header()].params;
    body[shape.back].args.iter().zip(params).any(|(arg, param)| arg != param && params.contains(arg))
}

fn double(body: &mut Body, duplicator: &mut Duplicator, shape: &Shape) {
    let fragment = shape.capture(body);
    let copy = duplicator.paste(body, &fragment);
    body[shape.back].target = copy.first;
    body[EdgeId { from: copy.block(shape.back.from), ..shape.back }].target = shape.header();
}
