//! Writes code, before a loop, that computes what one of its linear values will be in a chosen iteration.

use rustc_hash::FxHashMap;

use crate::analysis::Induction;
use crate::{BinaryOp, Block, Body, Op, Value};

/// Copies the expression for `value` to the end of `block`. The copy stops at each value for which `leaf`
/// has a replacement, which it must have for invariants and for the header's parameters.
pub(super) fn expand(
    body: &mut Body,
    block: Block,
    value: Value,
    leaf: &dyn Fn(Value) -> Option<Value>,
) -> Value {
    if let Some(replacement) = leaf(value) {
        return replacement;
    }
    let mut inst = body[value].clone();
    debug_assert!(matches!(inst.op, Op::Unary(..) | Op::Binary(..)), "a linear value is only arithmetic");
    inst.op.map_operands(|operand| expand(body, block, operand, leaf));
    body.append(block, inst.op, inst.ty, inst.line)
}

/// One iteration of a loop, seen from its preheader.
pub(super) struct Iteration<'a> {
    induction: Induction<'a>,
    /// What each of the header's parameters is then.
    params: FxHashMap<Value, Value>,
}

impl<'a> Iteration<'a> {
    pub(super) fn first(body: &Body, induction: Induction<'a>) -> Self {
        let params = &body[induction.the_loop.header()].params;
        let args = &body[induction.the_loop.entry].args;
        Iteration { induction, params: params.iter().copied().zip(args.iter().copied()).collect() }
    }

    /// Only the basic induction variables move on. Any other parameter keeps its first value.
    pub(super) fn second(body: &mut Body, induction: Induction<'a>) -> Self {
        let the_loop = induction.the_loop;
        let mut iteration = Iteration::first(body, induction);
        for param in body[the_loop.header()].params.clone() {
            if let Some(variable) = induction.variable(body, param) {
                let stepped = body.binary(the_loop.preheader(), BinaryOp::Add, variable.first, variable.step);
                iteration.params.insert(param, stepped);
            }
        }
        iteration
    }

    /// Computes, in the preheader, what a linear value is in this iteration.
    pub(super) fn value_of(&self, body: &mut Body, value: Value) -> Value {
        let leaf = |leaf: Value| {
            if self.induction.is_invariant(leaf) { Some(leaf) } else { self.params.get(&leaf).copied() }
        };
        expand(body, self.induction.the_loop.preheader(), value, &leaf)
    }
}
