//! Loop deletion, with final-value replacement: skips the iterations that leave no trace but in the loop's
//! induction variables.
//!
//! ```text
//!     jump head(0, 0)                                  return 4950
//! head(i, sum):
//!     total = add sum, i
//!     next = add i, 1                            =>
//!     more = lt next, 100
//!     branch more, head(next, total), done
//! done:
//!     return total
//! ```
//!
//! If the number of iterations can be computed, so can each variable's value in the last one. The loop is
//! started there, at `head(99, 4851)`. It then runs once, and the usual passes fold what is left.
//!
//! That is sound because the skipped iterations write nothing and print nothing, and would trap or hang
//! only if the last does too. A loop whose counter might wrap, and so never end, still runs as written.

use rustc_hash::FxHashSet;

use super::expand::Iteration;
use super::trip_count::{BackEdgeCount, emit_back_edge_count};
use super::{TALLEST_NEST, canonicalise};
use crate::BinaryOp::{Add, And, Mul, Or, Sub, UDiv};
use crate::analysis::{CanonicalLoop, Counter, Induction};
use crate::passes::{Context, dce, gvn, ranges, simplify_cfg};
use crate::{Block, Body, Op, Terminator, Type, UnaryOp, Value};

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    if !skip_iterations(body, context, loops) {
        return false;
    }
    clean_up(body, context);
    // An outer loop may be dead now that the remains of an inner one are cleared away.
    for _ in 1..TALLEST_NEST {
        let loops = canonicalise(body).loops;
        if !skip_iterations(body, context, &loops) {
            break;
        }
        clean_up(body, context);
    }
    true
}

fn clean_up(body: &mut Body, context: &Context) {
    for pass in [gvn::run, simplify_cfg::run, ranges::run, gvn::run, dce::run, simplify_cfg::run] {
        pass(body, context);
    }
}

fn skip_iterations(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    let defined_in = body.defining_blocks();
    let mut last_changed: Option<Block> = None;
    for &the_loop in loops.iter().rev() {
        // `defined_in` does not know the code that was just added, so a loop around that must wait.
        let holds_new_code = last_changed.is_some_and(|header| the_loop.contains(header));
        if holds_new_code || the_loop.natural.height >= TALLEST_NEST {
            continue;
        }
        let induction = Induction { the_loop, defined_in: &defined_in };
        if let Some(counter) = induction.counter(body)
            && let Some(step) = body.as_int(counter.variable.step)
            && leaves_no_trace(body, context, &induction, &counter)
        {
            let back_edges = emit_back_edge_count(body, the_loop.preheader(), &counter, step);
            start_at_last_iteration(body, induction, &back_edges);
            go_round_only_if(body, &the_loop, back_edges.may_wrap);
            last_changed = Some(the_loop.header());
        }
    }
    last_changed.is_some()
}

fn leaves_no_trace(body: &Body, context: &Context, induction: &Induction, counter: &Counter) -> bool {
    let the_loop = &induction.the_loop;
    let counter_type = body[counter.variable.param].ty;
    let has_closed_form =
        |&param: &Value| body[param].ty == counter_type && induction.accumulates(body, param);
    if !body[the_loop.header()].params.iter().all(has_closed_form) || the_loop.exits(body).len() > 1 {
        return false;
    }
    // An inner loop might never end.
    let mut may_stop = !the_loop.is_innermost();
    for inst in the_loop.insts(body) {
        let effect = context.effect(body, inst);
        if effect.does_io_or_allocates || !effect.writes.is_empty() {
            return false;
        }
        may_stop |= effect.may_stop;
    }
    !may_stop || iterations_stop_alike(body, context, the_loop)
}

/// Whether the induction variables have no say in anything that might trap or loop for ever. Then the
/// last iteration does so exactly if the first would have.
fn iterations_stop_alike(body: &Body, context: &Context, the_loop: &CanonicalLoop) -> bool {
    let mut varying: FxHashSet<Value> = body[the_loop.header()].params.iter().copied().collect();
    for block in the_loop.blocks() {
        for &inst in &body[block].insts {
            if body[inst].op.any_operand(|operand| varying.contains(&operand)) {
                if context.effect(body, inst).may_stop {
                    return false;
                }
                varying.insert(inst);
            }
        }
        let path_varies = body[block].terminator.any_operand(|operand| varying.contains(&operand));
        if path_varies && block != the_loop.latch() {
            return false;
        }
    }
    true
}

/// Each variable's increase grows by a fixed amount, perhaps zero, from one iteration to the next. So after
/// `k` iterations it is `first + k * increase + k(k-1)/2 * growth`.
fn start_at_last_iteration(body: &mut Body, induction: Induction, back_edges: &BackEdgeCount) {
    let the_loop = induction.the_loop;
    let preheader = the_loop.preheader();
    let zero = body.zero(body[back_edges.count].ty);
    let skipped = body.select(preheader, back_edges.may_wrap, zero, back_edges.count);
    let pairs = emit_pairs(body, preheader, skipped);

    let first_iteration = Iteration::first(body, induction);
    let second_iteration = Iteration::second(body, induction);
    for position in 0..body[the_loop.header()].params.len() {
        let param = body[the_loop.header()].params[position];
        let next = body[the_loop.back_edge].args[position];
        let mut increase_in = |iteration: &Iteration| {
            let before = iteration.value_of(body, param);
            let after = iteration.value_of(body, next);
            body.binary(preheader, Sub, after, before)
        };
        let increase = increase_in(&first_iteration);
        let second_increase = increase_in(&second_iteration);
        let growth = body.binary(preheader, Sub, second_increase, increase);

        let first = body[the_loop.entry].args[position];
        let linear_term = body.binary(preheader, Mul, skipped, increase);
        let quadratic_term = body.binary(preheader, Mul, pairs, growth);
        let partial_sum = body.binary(preheader, Add, first, linear_term);
        let last = body.binary(preheader, Add, partial_sum, quadratic_term);
        body[the_loop.entry].args[position] = last;
    }
}

/// Computes `k(k-1)/2`. Whichever of `k` and `k-1` is even is halved first, so that wrapping loses nothing.
fn emit_pairs(body: &mut Body, block: Block, k: Value) -> Value {
    let half_of_the_even = body.binary_with_int(block, UDiv, k, 2);
    let one_less = body.binary_with_int(block, Add, k, -1);
    let the_odd = body.binary_with_int(block, Or, one_less, 1);
    body.binary(block, Mul, half_of_the_even, the_odd)
}

/// Adds a condition to the latch's test. Where it folds to false, the back edge goes.
fn go_round_only_if(body: &mut Body, the_loop: &CanonicalLoop, condition: Value) {
    let latch = the_loop.latch();
    let mut goes_round = body.branch_condition(latch).expect("a counted loop ends in a branch");
    if !the_loop.back_edge.truth() {
        goes_round = body.append(latch, Op::Unary(UnaryOp::Not, goes_round), Type::Bool, 0);
    }
    let both = body.binary(latch, And, goes_round, condition);
    let back_edge = body[the_loop.back_edge].clone();
    let exit = body[the_loop.back_edge.opposite()].clone();
    body[latch].terminator = Terminator::Branch(both, [back_edge, exit]);
}
