//! Dead-argument elimination, with interprocedural constant propagation: removes a parameter that the
//! function never uses, or that every call gives the same constant.
//!
//! ```text
//! fun @scale(x, factor, unused):            fun @scale(x):
//!     y = mul x, factor                         y = mul x, 3
//!                                     =>
//! a = call @scale(1, 3, 5)                  a = call @scale(1)
//! b = call @scale(a, 3, 6)                  b = call @scale(a)
//! ```
//!
//! That is sound only if every call can be seen. So a function that is a method or a value is left alone.

use cranelift_entity::SecondaryMap;

use super::Checks;
use crate::{Block, Body, Callee, Const, FuncId, Module, Op, Signature};

/// What the calls seen so far give one parameter.
#[derive(Clone, Copy, PartialEq)]
enum Given {
    Nothing,
    Always(Const),
    Various,
}

/// The direct calls of one function.
#[derive(Clone, Default)]
struct Calls {
    count: u32,
    /// One for each parameter, once there is a call.
    given: Vec<Given>,
}

pub(super) fn run(module: &mut Module, _: Checks) -> bool {
    let calls = survey(module);
    let references = module.reference_counts();
    // For each function that loses a parameter, which ones it keeps.
    let mut kept: SecondaryMap<FuncId, Option<Vec<bool>>> = SecondaryMap::new();
    for (function, body) in module.bodies.iter_mut() {
        let is_only_called = calls[function].count == references[function];
        if is_only_called && let Some(keep) = remove_params(body, &calls[function].given) {
            let result = module.decls.signature(function).result;
            module
                .decls
                .set_signature(function, Signature { params: body.param_types(Block::ENTRY), result });
            kept[function] = Some(keep);
        }
    }
    for inst in module.bodies.values_mut().flat_map(|body| body.values.values_mut()) {
        if let Op::Call(Callee::Direct(callee), args) = &mut inst.op
            && let Some(keep) = &kept[*callee]
        {
            *args = only_kept(args, keep).into();
        }
    }
    kept.values().any(Option::is_some)
}

fn survey(module: &Module) -> SecondaryMap<FuncId, Calls> {
    let mut calls: SecondaryMap<FuncId, Calls> = SecondaryMap::new();
    for (caller, body) in module.functions() {
        for inst in body.insts() {
            let Op::Call(Callee::Direct(callee), ref args) = body[inst].op else { continue };
            calls[callee].count += 1;
            calls[callee].given.resize(args.len(), Given::Nothing);
            for (position, &arg) in args.iter().enumerate() {
                // A recursive call that hands a parameter on gives it no new value.
                if callee == caller && arg == body.params()[position] {
                    continue;
                }
                let given = &mut calls[callee].given[position];
                *given = match (*given, body.as_const(arg)) {
                    (Given::Nothing, Some(constant)) => Given::Always(constant),
                    (Given::Always(earlier), Some(constant)) if earlier == constant => *given,
                    _ => Given::Various,
                };
            }
        }
    }
    calls
}

/// Removes the needless parameters from a body. If there are any, says which ones are kept.
fn remove_params(body: &mut Body, given: &[Given]) -> Option<Vec<bool>> {
    let params = body.params().to_vec();
    let use_counts = body.use_counts();
    let mut keep = Vec::new();
    for (&param, given) in params.iter().zip(given) {
        let is_constant = matches!(given, Given::Always(_));
        keep.push(use_counts[param] > 0 && !is_constant);
    }
    if !keep.contains(&false) {
        return None;
    }
    for block in body.blocks() {
        body.map_uses(block, |body, value| {
            if let Some(position) = body.param_position(Block::ENTRY, value)
                && let Given::Always(constant) = given[position]
            {
                return body.constant(body[value].ty, constant);
            }
            value
        });
    }
    body[Block::ENTRY].params = only_kept(&params, &keep);
    Some(keep)
}

fn only_kept<T: Copy>(items: &[T], keep: &[bool]) -> Vec<T> {
    items.iter().zip(keep).filter(|&(_, &keep)| keep).map(|(&item, _)| item).collect()
}
