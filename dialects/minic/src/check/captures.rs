//! Finds which variables of the functions around it each local function uses.
//!
//! This is lambda lifting (Johnsson, 1985): those variables become extra parameters. A caller must
//! have them to pass, so it captures whichever are not its own, and that spreads until nothing
//! changes. A function value has no room for extra parameters, so a function that captures is none.

use polyc_dialect::check::Checker;
use polyc_dialect::typed::{FunctionId, Program, Role, Storage, Symbol, Type};
use polyc_dialect::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn resolve(checker: &mut Checker) {
    spread(&mut checker.program);
    for mention in checker.program.uses.clone() {
        if let (Symbol::Function(function), Role::Mentioned) = (mention.symbol, mention.role)
            && let Some(&captured) = checker.program.functions[function].captures.first()
        {
            let name = checker.quote(mention.span);
            let variable = checker.program.variables[captured].name;
            let error =
                Diagnostic::new(Code::EscapingFunction, mention.span, format!("{name} can only be called"))
                    .label("used as a value here")
                    .related(variable, format!("{name} uses this local of a function around it"));
            checker.report(
                error.help(format!("pass {} as a parameter, or make it global", checker.quote(variable))),
            );
        }
    }
}

fn spread(program: &mut Program) {
    let mut callers: FxHashMap<FunctionId, Vec<FunctionId>> = FxHashMap::default();
    let mut needs = Vec::new();
    for mention in program.uses.iter().rev() {
        match (mention.symbol, mention.role) {
            (Symbol::Variable(variable), _) => needs.push((mention.within, variable)),
            (Symbol::Function(callee), Role::Called) => {
                callers.entry(callee).or_default().push(mention.within)
            }
            _ => {}
        }
    }
    let mut captured = FxHashSet::default();
    while let Some((function, id)) = needs.pop() {
        let variable = &mut program.variables[id];
        let is_foreign = matches!(variable.storage, Storage::Local(owner) | Storage::Parameter(owner) if owner != function);
        if is_foreign && captured.insert((function, id)) {
            // A reference is never bound again, so a copy of it will do.
            variable.shared |= !matches!(variable.ty, Type::Ref(_));
            program.functions[function].captures.push(id);
            needs.extend(callers.get(&function).into_iter().flatten().map(|&caller| (caller, id)));
        }
    }
}
