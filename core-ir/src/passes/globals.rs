//! Global-variable optimisation: takes globals out of memory where the whole program allows it.
//!
//! ```text
//! fun @peek():                          fun @peek():
//!     a = load $limit                       return 5
//!     return a
//! fun @start():                   =>    fun @start():
//!     store $limit, 5                       x = call @peek()
//!     x = call @peek()                      return x
//!     store $private, x
//!     y = load $private
//!     return y
//! ```
//!
//! A global that is never written, or is given one constant before anything could read it, becomes that
//! constant. One that only the entry function touches becomes one of its variables. Both are sound because
//! a global's address is never taken, so every access can be seen, and the entry function runs only once.

use cranelift_entity::SecondaryMap;

use super::Checks;
use crate::analysis::{AliasClass, AliasSet, Dominators, Effects, Predecessors};
use crate::ir::edit::Substitution;
use crate::ssa::{SsaBuilder, remove_redundant_params};
use crate::{Const, GlobalId, Module, Op, Place};

#[derive(Clone, Copy, Default)]
struct Usage {
    stores: u32,
    /// Whether a function other than the entry touches it.
    shared: bool,
}

pub(super) fn run(module: &mut Module, _: Checks) -> bool {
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
        return false;
    }
    let constants = constant_globals(module, &usage);
    let mut changed = false;
    for body in module.bodies.values_mut() {
        let mut substitution = Substitution::default();
        for inst in body.insts().collect::<Vec<_>>() {
            if let Some(global) = accessed(&body[inst].op)
                && let Some(constant) = constants[global]
            {
                // This removes the store too, whose value nothing uses.
                substitution.insert(inst, body.constant(module.decls[global].ty, constant));
            }
        }
        changed |= substitution.apply(body);
    }
    changed |= localise(module, &usage);
    changed
}

fn accessed(op: &Op) -> Option<GlobalId> {
    match *op {
        Op::Load(Place::Global(global)) | Op::Store(Place::Global(global), _) => Some(global),
        _ => None,
    }
}

/// Turns the globals that only the entry function touches into its variables.
fn localise(module: &mut Module, usage: &SecondaryMap<GlobalId, Usage>) -> bool {
    let mut ssa = SsaBuilder::default();
    let mut substitution = Substitution::default();
    let mut variables = SecondaryMap::new();
    for (id, global) in module.decls.globals().filter(|&(id, _)| !usage[id].shared) {
        variables[id] = Some(ssa.declare(global.ty));
    }
    let body = &mut module.bodies[module.entry];
    let mut changed = false;
    for block in body.blocks() {
        for inst in std::mem::take(&mut body[block].insts) {
            let Some(variable) = accessed(&body[inst].op).and_then(|global| variables[global]) else {
                body[block].insts.push(inst);
                continue;
            };
            if let Op::Store(_, value) = body[inst].op {
                ssa.write(variable, block, value);
            } else {
                substitution.insert(inst, ssa.read(body, variable, block));
            }
            changed = true;
        }
    }
    if changed {
        ssa.finish(body, substitution);
        return true;
    }
    // SSA construction would also have removed the trivial parameters that inlining leaves here, which
    // hide constants from the passes that follow.
    remove_redundant_params(body)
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
    let body = &module.bodies[module.entry];
    let effects = Effects::of(module);
    let dominators = Dominators::of(body, &Predecessors::of(body));
    let mut read = AliasSet::default();
    for block in body.blocks() {
        let dominates_the_rest = dominators.dominates_all_later(block);
        for &inst in &body[block].insts {
            read |= effects.of_inst(&module.decls, body, inst).reads;
            if let Op::Store(Place::Global(global), value) = body[inst].op
                && dominates_the_rest
                && usage[global].stores == 1
                && !read.contains(AliasClass::Global(global))
            {
                constants[global] = body.as_const(value);
            }
        }
    }
    constants
}
