//! Removes a parameter that every call gives the same constant, or that the function never uses.
//!
//! A function that is a method or a value has callers that cannot all be seen, and is left alone.

use cranelift_entity::SecondaryMap;

use super::Checks;
use crate::{Block, Callee, Const, FuncId, Module, Op, Signature};

/// What the calls seen so far give one parameter.
#[derive(Clone, Copy, PartialEq)]
enum Given {
    Nothing,
    Always(Const),
    Various,
}

pub(super) fn run(module: &mut Module, _: Checks) {
    let (given, calls) = survey(module);
    let references = module.reference_counts();
    let mut kept: SecondaryMap<FuncId, Vec<bool>> = SecondaryMap::new();
    for (function, body) in
        module.bodies.iter_mut().filter(|&(function, _)| calls[function] == references[function])
    {
        let (params, use_counts) = (body.params().to_vec(), body.use_counts());
        let needed = |(&param, &given)| use_counts[param] > 0 && !matches!(given, Given::Always(_));
        let keep: Vec<bool> = params.iter().zip(&given[function]).map(needed).collect();
        if !keep.contains(&false) {
            continue;
        }
        for block in body.blocks() {
            body.map_uses(block, |body, value| {
                match params
                    .iter()
                    .position(|&param| param == value)
                    .map(|position| given[function][position])
                {
                    Some(Given::Always(constant)) => body.constant(body[value].ty, constant),
                    _ => value,
                }
            });
        }
        body[Block::ENTRY].params = chosen(&params, &keep);
        let Signature { params, result } = module.decls.signature(function);
        let signature = Signature { params: chosen(params, &keep), result: *result };
        module.decls.set_signature(function, signature);
        kept[function] = keep;
    }
    for inst in module.bodies.values_mut().flat_map(|body| body.values.values_mut()) {
        if let Op::Call(Callee::Direct(callee), args) = &mut inst.op
            && !kept[*callee].is_empty()
        {
            *args = chosen(args, &kept[*callee]).into();
        }
    }
}

fn chosen<T: Copy>(items: &[T], keep: &[bool]) -> Vec<T> {
    items.iter().zip(keep).filter(|&(_, &keep)| keep).map(|(&item, _)| item).collect()
}

/// What each function's parameters are given, and how many direct calls it has.
fn survey(module: &Module) -> (SecondaryMap<FuncId, Vec<Given>>, SecondaryMap<FuncId, u32>) {
    let (mut given, mut calls) = (SecondaryMap::<FuncId, Vec<Given>>::new(), SecondaryMap::new());
    for (caller, body) in module.functions() {
        for inst in body.insts() {
            let Op::Call(Callee::Direct(callee), ref args) = body[inst].op else { continue };
            calls[callee] += 1;
            given[callee].resize(args.len(), Given::Nothing);
            for (position, &arg) in args.iter().enumerate() {
                let so_far = &mut given[callee][position];
                *so_far = match body.as_const(arg).map(Given::Always) {
                    _ if callee == caller && arg == body.params()[position] => *so_far,
                    Some(constant) if [Given::Nothing, constant].contains(so_far) => constant,
                    _ => Given::Various,
                };
            }
        }
    }
    (given, calls)
}
