//! Removes the functions that nothing reachable refers to, and numbers the rest afresh.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::Checks;
use crate::{FuncId, Module};

pub(super) fn run(module: &mut Module, _: Checks) {
    let mut live: SecondaryMap<FuncId, bool> = SecondaryMap::new();
    let mut work = vec![module.entry];
    work.extend(module.decls.records().flat_map(|(_, record)| &record.methods));
    while let Some(function) = work.pop() {
        if !std::mem::replace(&mut live[function], true) {
            module.bodies[function].for_each_function(|referred| work.push(referred));
        }
    }
    if module.decls.functions().all(|(function, _)| live[function]) {
        return;
    }

    let mut names: SecondaryMap<FuncId, Option<FuncId>> = SecondaryMap::new();
    let (mut functions, mut bodies) = (PrimaryMap::new(), SecondaryMap::new());
    for (old, function) in
        std::mem::take(&mut module.decls.functions).into_iter().filter(|&(old, _)| live[old])
    {
        let new = functions.push(function);
        names[old] = Some(new);
        bodies[new] = std::mem::take(&mut module.bodies[old]);
    }
    (module.decls.functions, module.bodies) = (functions, bodies);
    let rename = |function: FuncId| names[function].expect("a live function refers only to live ones");
    module.entry = rename(module.entry);
    for method in module.decls.records.values_mut().flat_map(|record| &mut record.methods) {
        *method = rename(*method);
    }
    module
        .bodies
        .values_mut()
        .for_each(|body| body.rename_functions(|function| names[function].unwrap_or(function)));
}
