//! Class hierarchy analysis (Dean, Grove and Chambers): a method call becomes a direct call when every
//! class that the receiver can have, and that the program ever makes, has the same method.
//!
//! A hierarchy with no dynamic call left loses its method tables, and its records their pointer to one.

use cranelift_entity::SecondaryMap;

use super::Checks;
use crate::{Callee, Decls, FuncId, Module, Op, RecordId, Type, UnaryOp};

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

pub(super) fn run(module: &mut Module, _: Checks) {
    let targets = possible_targets(module);
    let decls = &mut module.decls;
    let mut dispatches: SecondaryMap<RecordId, bool> = SecondaryMap::new();
    for body in module.bodies.values_mut() {
        for block in body.blocks() {
            for inst in std::mem::take(&mut body[block].insts) {
                if let Op::Call(Callee::Method(slot), ref args) = body[inst].op
                    && let Type::Record(record) = body[args[0]].ty
                {
                    let mut args = args.clone();
                    match targets[record][slot as usize] {
                        Targets::Several => dispatches[root(decls, record)] = true,
                        found => {
                            // With no such record ever made, the call cannot run, and any method will do.
                            let method = if let Targets::One(only) = found {
                                only
                            } else {
                                decls[record].methods[slot as usize]
                            };
                            let receiver = decls.signature(method).params[0];
                            if !decls.fits(Type::Record(record), receiver) {
                                args[0] = body.append(
                                    block,
                                    Op::Unary(UnaryOp::Convert, args[0]),
                                    receiver,
                                    body[inst].line,
                                );
                            }
                            body[inst].op = Op::Call(Callee::Direct(method), args);
                        }
                    }
                }
                body[block].insts.push(inst);
            }
        }
    }
    for record in decls.records.keys().collect::<Vec<_>>() {
        if !decls[record].methods.is_empty() && !dispatches[root(decls, record)] {
            decls.set_methods(record, Vec::new());
        }
    }
}

fn root(decls: &Decls, record: RecordId) -> RecordId {
    decls.ancestry(record).last().unwrap_or(record)
}

/// For each static type, what each slot may hold.
fn possible_targets(module: &Module) -> SecondaryMap<RecordId, Vec<Targets>> {
    let mut made: SecondaryMap<RecordId, bool> = SecondaryMap::new();
    for (_, body) in module.functions() {
        for inst in body.insts() {
            if let (Op::New | Op::Local, Type::Record(record)) = (&body[inst].op, body[inst].ty) {
                made[record] = true;
            }
        }
    }
    let mut targets: SecondaryMap<RecordId, Vec<Targets>> = SecondaryMap::new();
    for (id, record) in module.decls.records() {
        targets[id] = record
            .methods
            .iter()
            .map(|&method| if made[id] { Targets::One(method) } else { Targets::None })
            .collect();
    }
    for (id, record) in module.decls.records().rev() {
        if let Some(parent) = record.parent {
            targets[parent] =
                targets[parent].iter().zip(&targets[id]).map(|(above, &below)| above.with(below)).collect();
        }
    }
    targets
}
