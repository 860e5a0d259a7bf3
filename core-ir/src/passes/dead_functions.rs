//! Dead-function elimination: removes the functions that nothing reachable refers to, and numbers the rest
//! afresh.
//!
//! ```text
//! fun @unused():  call @unused()
//! fun @used():    return               =>    fun @used():   return
//! fun @start():   call @used()               fun @start():  call @used()
//! ```
//!
//! That is sound because the module is the whole program. A function can run only if it is the entry, is
//! in a vtable, or is named by one that can run.

use cranelift_entity::SecondaryMap;

use super::Checks;
use crate::{FuncId, Module};

pub(super) fn run(module: &mut Module, _: Checks) -> bool {
    let mut live: SecondaryMap<FuncId, bool> = SecondaryMap::new();
    let mut worklist = vec![module.entry];
    worklist.extend(module.decls.vtable_entries());
    while let Some(function) = worklist.pop() {
        if !live[function] {
            live[function] = true;
            module.bodies[function].for_each_function(|referred| worklist.push(referred));
        }
    }
    let any_dead = module.decls.functions().any(|(function, _)| !live[function]);
    if any_dead {
        keep_only(module, &live);
    }
    any_dead
}

fn keep_only(module: &mut Module, live: &SecondaryMap<FuncId, bool>) {
    let mut names: SecondaryMap<FuncId, Option<FuncId>> = SecondaryMap::new();
    let mut old_bodies = std::mem::take(&mut module.bodies);
    for (old, function) in std::mem::take(&mut module.decls.functions) {
        if live[old] {
            let new = module.decls.functions.push(function);
            module.bodies[new] = std::mem::take(&mut old_bodies[old]);
            names[old] = Some(new);
        }
    }

    // An instruction that was removed from its block may still name a dead function, to no effect.
    let rename = |function: FuncId| names[function].unwrap_or(function);
    module.entry = rename(module.entry);
    for method in module.decls.records.values_mut().flat_map(|record| &mut record.methods) {
        *method = rename(*method);
    }
    for body in module.bodies.values_mut() {
        body.rename_functions(rename);
    }
}
