//! Devirtualisation by class hierarchy analysis (Dean, Grove and Chambers): a method call becomes a direct
//! call when every class that the receiver can have, and that the program ever makes, has the same method.
//!
//! ```text
//! record %Shape () methods (@shape_area, @name)
//! record %Square extends %Shape () methods (@square_area, @name)
//!
//! area = call_method 0(shape)         =>    area = call_method 0(shape)
//! name = call_method 1(shape)               name = call @name(shape)
//! ```
//!
//! That is sound because the module is the whole program: no other class can appear later. A hierarchy
//! with no dynamic call left loses its vtables, and its records their pointer to one.

use cranelift_entity::SecondaryMap;

use super::Checks;
use crate::{Block, Body, Callee, Decls, FuncId, Module, Op, RecordId, Type, UnaryOp, Value};

/// The methods that calls of one slot may reach.
#[derive(Clone, Copy, PartialEq)]
enum Targets {
    None,
    One(FuncId),
    Several,
}

impl Targets {
    fn with(self, other: Targets) -> Targets {
        match (self, other) {
            (Targets::None, only) | (only, Targets::None) => only,
            _ if self == other => self,
            _ => Targets::Several,
        }
    }
}

pub(super) fn run(module: &mut Module, _: Checks) -> bool {
    let targets = possible_targets(module);
    let decls = &mut module.decls;
    let mut changed = false;
    // By the root of each hierarchy.
    let mut has_dynamic_calls: SecondaryMap<RecordId, bool> = SecondaryMap::new();
    for body in module.bodies.values_mut() {
        for block in body.blocks() {
            for inst in std::mem::take(&mut body[block].insts) {
                if let Op::Call(Callee::Method(slot), ref args) = body[inst].op
                    && let Type::Record(record) = body[args[0]].ty
                {
                    let only_method = match targets[record][slot as usize] {
                        Targets::One(method) => Some(method),
                        // With no such record ever made, the call cannot run, and any method will do.
                        Targets::None => Some(decls[record].methods[slot as usize]),
                        Targets::Several => None,
                    };
                    if let Some(method) = only_method {
                        call_directly(decls, body, block, inst, method);
                        changed = true;
                    } else {
                        has_dynamic_calls[decls.root(record)] = true;
                    }
                }
                body[block].insts.push(inst);
            }
        }
    }
    for record in decls.records.keys() {
        if !decls[record].methods.is_empty() && !has_dynamic_calls[decls.root(record)] {
            decls.set_methods(record, Vec::new());
            changed = true;
        }
    }
    changed
}

/// The method may belong to a descendant of the receiver's static type. If so, `block` gets a downcast.
pub(super) fn call_directly(decls: &Decls, body: &mut Body, block: Block, call: Value, method: FuncId) {
    let Op::Call(_, ref args) = body[call].op else { unreachable!("only a call has a callee") };
    let mut args = args.clone();
    let receiver = args[0];
    let wanted = decls.signature(method).params[0];
    if !decls.fits(body[receiver].ty, wanted) {
        args[0] = body.append(block, Op::Unary(UnaryOp::Convert, receiver), wanted, body[call].line);
    }
    body[call].op = Op::Call(Callee::Direct(method), args);
}

/// Whether the program makes any record of each class.
pub(super) fn classes_made(module: &Module) -> SecondaryMap<RecordId, bool> {
    let mut made: SecondaryMap<RecordId, bool> = SecondaryMap::new();
    for (_, body) in module.functions() {
        for inst in body.insts() {
            if let (Op::New | Op::Local, Type::Record(record)) = (&body[inst].op, body[inst].ty) {
                made[record] = true;
            }
        }
    }
    made
}

/// For each static type, what each slot may hold.
fn possible_targets(module: &Module) -> SecondaryMap<RecordId, Vec<Targets>> {
    let made = classes_made(module);
    let mut targets: SecondaryMap<RecordId, Vec<Targets>> = SecondaryMap::new();
    for (id, record) in module.decls.records() {
        targets[id] = record
            .methods
            .iter()
            .map(|&method| if made[id] { Targets::One(method) } else { Targets::None })
            .collect();
    }
    // A reference may be to any descendant. Children come after their parents, so these go backwards.
    for (id, record) in module.decls.records().rev() {
        if let Some(parent) = record.parent {
            targets[parent] =
                targets[parent].iter().zip(&targets[id]).map(|(above, &below)| above.with(below)).collect();
        }
    }
    targets
}
