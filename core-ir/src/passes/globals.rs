//! Takes globals out of memory where the whole program allows it.
//!
//! A global that only the entry function touches becomes one of its variables. A global that is never
//! written, or is given one constant before anything could read it, becomes that constant.

use cranelift_entity::SecondaryMap;

use super::Checks;
use crate::analysis::{Dominators, Effects, Location, Locations, Predecessors};
use crate::ir::edit::Substitution;
use crate::ssa::SsaBuilder;
use crate::{Const, GlobalId, Module, Op, Place};

#[derive(Clone, Copy, Default)]
struct Usage {
    stores: u32,
    /// Whether a function other than the entry touches it.
    shared: bool,
}

pub(super) fn run(module: &mut Module, _: Checks) {
    let mut usage: SecondaryMap<GlobalId, Usage> = SecondaryMap::new();
    for (function, body) in module.functions() {
        for op in body.insts().map(|inst| &body[inst].op) {
            if let Some(global) = accessed(op) {
                usage[global].stores += u32::from(matches!(op, Op::Store(..)));
                usage[global].shared |= function != module.entry;
            }
        }
    }
    // Hand-written IR may call the entry function again, and then it is a function like any other.
    if usage.is_empty() || module.reference_counts()[module.entry] > 1 {
        return;
    }
    let constants = constant_globals(module, &usage);
    for body in module.bodies.values_mut() {
        let mut substitution = Substitution::default();
        for inst in body.insts().collect::<Vec<_>>() {
            if let Some(global) = accessed(&body[inst].op)
                && let Some(constant) = constants[global]
            {
                substitution.insert(inst, body.constant(module.decls[global].ty, constant));
            }
        }
        substitution.apply(body);
    }
    localise(module, &usage);
}

fn accessed(op: &Op) -> Option<GlobalId> {
    match *op {
        Op::Load(Place::Global(global)) | Op::Store(Place::Global(global), _) => Some(global),
        _ => None,
    }
}

fn localise(module: &mut Module, usage: &SecondaryMap<GlobalId, Usage>) {
    let (mut ssa, mut substitution) = (SsaBuilder::default(), Substitution::default());
    let mut variables = SecondaryMap::new();
    for (id, global) in module.decls.globals().filter(|&(id, _)| !usage[id].shared) {
        variables[id] = Some(ssa.declare(global.ty));
    }
    let body = &mut module.bodies[module.entry];
    for block in body.blocks() {
        for inst in std::mem::take(&mut body[block].insts) {
            match (accessed(&body[inst].op).and_then(|global| variables[global]), &body[inst].op) {
                (Some(variable), &Op::Store(_, value)) => ssa.write(variable, block, value),
                (Some(variable), _) => substitution.insert(inst, ssa.read(body, variable, block)),
                (None, _) => body[block].insts.push(inst),
            }
        }
    }
    ssa.finish(body, substitution);
}

fn constant_globals(
    module: &Module,
    usage: &SecondaryMap<GlobalId, Usage>,
) -> SecondaryMap<GlobalId, Option<Const>> {
    let mut constants = SecondaryMap::new();
    for (id, global) in module.decls.globals().filter(|&(id, _)| usage[id].stores == 0) {
        constants[id] = Some(Const::zero(global.ty));
    }
    // In block order, a store that is on every path and comes before every read comes first when run.
    let (body, effects) = (&module.bodies[module.entry], Effects::of(module));
    let dominators = Dominators::of(body, &Predecessors::of(body));
    let mut read = Locations::default();
    for block in body.blocks() {
        let dominates_the_rest = dominators.dominates_all_later(block);
        for &inst in &body[block].insts {
            read |= effects.of_inst(&module.decls, body, inst).reads;
            if let Op::Store(Place::Global(global), value) = body[inst].op
                && dominates_the_rest
                && usage[global].stores == 1
                && !read.contains(Location::Global(global))
            {
                constants[global] = body.as_const(value);
            }
        }
    }
    constants
}
