//! Strength reduction: a product that grows by the same amount in each iteration becomes an induction
//! variable of its own, to which that amount is added.
//!
//! ```text
//!     jump head(0)                                 jump head(0, 0)
//! head(i):                                     head(i, x):
//!     x = mul i, width                             store a[x], i
//!     store a[x], i                      =>        next = add i, 1
//!     next = add i, 1                              next_x = add x, width
//!     branch more, head(next), done                branch more, head(next, next_x), done
//! ```
//!
//! Integers wrap, so `(i + 1) * width` is `i * width + width` even when they overflow. Floats are left alone.

use cranelift_entity::SecondaryMap;

use super::expand::Iteration;
use super::is_hot_and_innermost;
use crate::analysis::{CanonicalLoop, Dominators, Induction, Predecessors};
use crate::ir::edit::Substitution;
use crate::passes::Context;
use crate::{BinaryOp, Body, Op, Value};

/// Each new variable holds a register, and another for its step.
const MOST_VARIABLES: usize = 2;

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    let dominators = Dominators::of(body, &Predecessors::of(body));
    let defined_in = body.defining_blocks();
    let use_counts = body.use_counts();
    let mut substitution = Substitution::default();
    for &the_loop in loops.iter().filter(|the_loop| is_hot_and_innermost(context, the_loop)) {
        let induction = Induction { the_loop, defined_in: &defined_in };
        let products = choose_products(body, &induction, &dominators, &use_counts);
        // All are measured before any is added, so that each sees the loop as it was analysed.
        let recurrences: Vec<_> =
            products.iter().map(|&product| recurrence(body, induction, product)).collect();
        for (product, recurrence) in products.into_iter().zip(recurrences) {
            substitution.insert(product, add_variable(body, &the_loop, recurrence));
        }
    }
    substitution.apply(body)
}

/// The linear products that every iteration computes, each grown into the largest linear value that is
/// its only use: `row * width + column` rather than `row * width`.
fn choose_products(
    body: &Body,
    induction: &Induction,
    dominators: &Dominators,
    use_counts: &SecondaryMap<Value, u32>,
) -> Vec<Value> {
    let mut products: Vec<Value> = Vec::new();
    for inst in induction.the_loop.insts(body) {
        let Op::Binary(op, a, b) = body[inst].op else { continue };
        let runs_every_iteration =
            dominators.dominates(induction.defined_in[inst], induction.the_loop.latch());
        if !runs_every_iteration || !induction.is_linear(body, inst) {
            continue;
        }
        let is_only_used_here = |product: Value| (product == a || product == b) && use_counts[product] == 1;
        // A shift, or a shift and an add, is as cheap as the variable would be.
        let is_cheap = body.as_int(b).is_some_and(|factor| factor.count_ones() <= 2);
        if let Some(index) = products.iter().position(|&product| is_only_used_here(product)) {
            products[index] = inst;
        } else if op == BinaryOp::Mul && !is_cheap && products.len() < MOST_VARIABLES {
            products.push(inst);
        }
    }
    products
}

/// A value that starts as `first`, and grows by `step` in each iteration.
struct Recurrence {
    first: Value,
    step: Value,
}

/// A linear value always grows by as much as it does from the first iteration to the second.
fn recurrence(body: &mut Body, induction: Induction, value: Value) -> Recurrence {
    let first_iteration = Iteration::first(body, induction);
    let second_iteration = Iteration::second(body, induction);
    let first = first_iteration.value_of(body, value);
    let second = second_iteration.value_of(body, value);
    let step = body.binary(induction.the_loop.preheader(), BinaryOp::Sub, second, first);
    Recurrence { first, step }
}

fn add_variable(body: &mut Body, the_loop: &CanonicalLoop, Recurrence { first, step }: Recurrence) -> Value {
    let variable = body.add_param(the_loop.header(), body[first].ty);
    let next = body.binary(the_loop.latch(), BinaryOp::Add, variable, step);
    body[the_loop.entry].args.push(first);
    body[the_loop.back_edge].args.push(next);
    variable
}
