//! Removes the trips round a loop that leave no trace but in its induction variables.
//!
//! If the number of trips can be computed, so can each variable's value on the last one. The loop is
//! started there. It then runs once, and what it leaves for later code needs no further reasoning.

use rustc_hash::FxHashSet;

use super::induction::{Counter, Induction};
use super::{Shape, TALLEST_NEST, canonicalise};
use crate::BinaryOp::{Add, And, Mul, Or, Sub, UDiv};
use crate::passes::{Context, dead_code, number, ranges, simplify_cfg};
use crate::{Block, Body, Op, Terminator, Type, UnaryOp, Value};

pub(in crate::passes) fn run(body: &mut Body, context: &Context) -> bool {
    // An outer loop may be dead once the remains of an inner one are cleared away.
    for _ in 0..TALLEST_NEST {
        if !skip_trips(body, context) {
            break;
        }
        for clean in
            [number::run, simplify_cfg::run, ranges::run, number::run, dead_code::run, simplify_cfg::run]
        {
            clean(body, context);
        }
    }
    true
}

fn skip_trips(body: &mut Body, context: &Context) -> bool {
    let shapes = canonicalise(body);
    let homes = body.defining_blocks();
    let mut last_changed = None;
    for &shape in shapes.iter().rev().filter(|shape| shape.region.height < TALLEST_NEST) {
        let induction = Induction { shape, homes: &homes };
        let untouched = last_changed.is_none_or(|changed| !shape.region.contains(changed));
        if let Some(counter) = induction.counter(body).filter(|_| untouched)
            && let Some(step) = body.as_int(counter.step)
            && leaves_no_trace(body, context, &induction, &counter)
        {
            start_at_last_trip(body, &induction, &counter, step);
            last_changed = Some(shape.header());
        }
    }
    last_changed.is_some()
}

fn leaves_no_trace(body: &Body, context: &Context, induction: &Induction, counter: &Counter) -> bool {
    let shape = &induction.shape;
    let regular =
        |&param: &Value| body[param].ty == body[counter.param].ty && induction.accumulates(body, param);
    if !body[shape.header()].params.iter().all(regular) || shape.exits(body).len() > 1 {
        return false;
    }
    let mut may_stop = shape.region.height > 0;
    for effect in shape.insts(body).map(|inst| context.effect(body, inst)) {
        if effect.acts || !effect.writes.is_empty() {
            return false;
        }
        may_stop |= effect.may_stop;
    }
    !may_stop || trips_are_alike(body, context, shape)
}

/// Whether the induction variables have no say in anything that might trap or loop for ever. Then the
/// last trip does so exactly if the first would have.
fn trips_are_alike(body: &Body, context: &Context, shape: &Shape) -> bool {
    let mut varying: FxHashSet<Value> = body[shape.header()].params.iter().copied().collect();
    for block in shape.region.blocks() {
        for &inst in &body[block].insts {
            let mut varies = false;
            body[inst].op.for_each_operand(|operand| varies |= varying.contains(&operand));
            if varies && context.effect(body, inst).may_stop {
                return false;
            }
            varying.extend(varies.then_some(inst));
        }
        let mut steers = false;
        body[block].terminator.for_each_operand(|operand| steers |= varying.contains(&operand));
        if steers && block != shape.back.from {
            return false;
        }
    }
    true
}

fn start_at_last_trip(body: &mut Body, induction: &Induction, counter: &Counter, step: i64) {
    let (shape, ty) = (&induction.shape, body[counter.param].ty);
    let at = shape.preheader();
    let (skipped, may_wrap) = further_trips(body, at, counter, step);
    let zero = body.zero(ty);
    let skipped = body.append(at, Op::Select(may_wrap, zero, skipped), ty, 0);

    // After k trips a sum has grown by k times its first increase, and by k(k-1)/2 times the growth of
    // that. Whichever of k and k-1 is even is halved first, so that wrapping loses nothing.
    let (half, one_less) = (body.with_int(at, UDiv, skipped, 2), body.with_int(at, Add, skipped, -1));
    let odd = body.with_int(at, Or, one_less, 1);
    let pairs = body.binary(at, Mul, half, odd);
    let params = body[shape.header()].params.clone();
    let on_trip = induction.first_two_trips(body);
    for (position, &param) in params.iter().enumerate() {
        let next = body[shape.back].args[position];
        let [increase, second_increase] = on_trip.each_ref().map(|values| {
            let after = induction.evaluate(body, at, next, &|value| values.get(&value).copied());
            body.binary(at, Sub, after, values[&param])
        });
        let growth = body.binary(at, Sub, second_increase, increase);
        let terms = [body.binary(at, Mul, skipped, increase), body.binary(at, Mul, pairs, growth)];
        let last = terms.into_iter().fold(on_trip[0][&param], |sum, term| body.binary(at, Add, sum, term));
        body[shape.entry].args[position] = last;
    }

    // The way round is kept only for a counter that might wrap, whose loop runs as it was written.
    let latch = shape.back.from;
    let Terminator::Branch(test, _) = body[latch].terminator else {
        unreachable!("a counted loop ends in a branch")
    };
    let again = if shape.back.index == 0 {
        test
    } else {
        body.append(latch, Op::Unary(UnaryOp::Not, test), Type::Bool, 0)
    };
    let again = body.binary(latch, And, again, may_wrap);
    body[latch].terminator =
        Terminator::Branch(again, [body[shape.back].clone(), body[counter.exit].clone()]);
}

/// How many trips follow the first, read as unsigned; and whether the counter might wrap round
/// instead of passing its bound, which makes that number wrong.
fn further_trips(body: &mut Body, at: Block, counter: &Counter, step: i64) -> (Value, Value) {
    let ty = body[counter.param].ty;
    let second = body.binary(at, Add, counter.first, counter.step);
    let (from, to) = if step > 0 { (second, counter.bound) } else { (counter.bound, second) };
    let distance = body.binary(at, Sub, to, from);
    if counter.direction().is_none() {
        return (distance, body.bool(false));
    }
    let reach = body.with_int(at, Sub, distance, counter.is_strict().into());
    let whole_steps = body.with_int(at, UDiv, reach, step.abs());
    let (some, none) = (body.with_int(at, Add, whole_steps, 1), body.zero(ty));
    let goes_on = body.compare(at, counter.cond, second, counter.bound);
    let trips = body.append(at, Op::Select(goes_on, some, none), ty, 0);

    let overshoot = step - step.signum() * i64::from(counter.is_strict());
    let (least, most) = ty.int_limits();
    let safest = body.int(ty, if step > 0 { most - overshoot } else { least - overshoot });
    let may_wrap = if overshoot == 0 {
        body.bool(false)
    } else {
        body.compare(at, counter.before(), safest, counter.bound)
    };
    (trips, may_wrap)
}
