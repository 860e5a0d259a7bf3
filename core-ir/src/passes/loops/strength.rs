//! Strength reduction: a product that grows by the same amount on each trip, such as `row * width +
//! column`, becomes a variable of the loop, to which that amount is added.

use super::induction::Induction;
use super::{Shape, canonicalise};
use crate::analysis::{Dominators, Predecessors};
use crate::ir::edit::Substitution;
use crate::passes::Context;
use crate::{BinaryOp, Body, Op, Value};

/// Each new variable holds a register, and another for its step.
const MOST_VARIABLES: usize = 2;

pub(in crate::passes) fn run(body: &mut Body, context: &Context) -> bool {
    let shapes = canonicalise(body);
    let dominators = Dominators::of(body, &Predecessors::of(body));
    let (homes, use_counts, mut substitution) =
        (body.defining_blocks(), body.use_counts(), Substitution::default());
    for &shape in shapes.iter().filter(|shape| shape.region.height == 0 && context.is_hot(shape.region.depth))
    {
        let induction = Induction { shape, homes: &homes };
        // Each product, grown into the largest linear value that is its only use.
        let mut products: Vec<Value> = Vec::new();
        for inst in shape.insts(body).filter(|&inst| dominators.dominates(homes[inst], shape.back.from)) {
            let Op::Binary(op, a, b) = body[inst].op else { continue };
            let grown =
                products.iter().position(|&product| [a, b].contains(&product) && use_counts[product] == 1);
            let is_shift = body.as_int(b).is_some_and(|factor| factor.count_ones() <= 2);
            match grown {
                _ if !induction.is_linear(body, inst) => {}
                Some(index) => products[index] = inst,
                None if op == BinaryOp::Mul && !is_shift && products.len() < MOST_VARIABLES => {
                    products.push(inst)
                }
                None => {}
            }
        }
        let variables: Vec<_> =
            products.iter().map(|&product| first_and_step(body, &induction, product)).collect();
        for (product, (first, step)) in products.into_iter().zip(variables) {
            substitution.insert(product, add_variable(body, &shape, first, step));
        }
    }
    substitution.apply(body)
}

/// A linear value's value on the first trip, and its growth on each.
fn first_and_step(body: &mut Body, induction: &Induction, value: Value) -> (Value, Value) {
    let at = induction.shape.preheader();
    let trips = induction.first_two_trips(body);
    let [first, second] =
        trips.map(|values| induction.evaluate(body, at, value, &|param| values.get(&param).copied()));
    (first, body.binary(at, BinaryOp::Sub, second, first))
}

fn add_variable(body: &mut Body, shape: &Shape, first: Value, step: Value) -> Value {
    let variable = body.add_param(shape.header(), body[first].ty);
    let next = body.binary(shape.back.from, BinaryOp::Add, variable, step);
    body[shape.entry].args.push(first);
    body[shape.back].args.push(next);
    variable
}
