//! Runs passes. A pass over functions runs on several at once, and skips a function that it has
//! already left unchanged.

use rayon::prelude::*;

use super::Pass;
use crate::analysis::{Effect, Effects, Heat, Locations};
use crate::{Body, Decls, FuncId, Module, Op, Type, Value};

/// Which run-time checks a program makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checks {
    /// All of them.
    All,
    /// Only those that its language demands.
    Required,
}

/// What a pass works on. One that takes a body says whether it changed it.
#[derive(Debug)]
pub(super) enum Scope {
    Module(fn(&mut Module, Checks)),
    Function(fn(&mut Body, &Context) -> bool),
    /// A function that has loops.
    Loops(fn(&mut Body, &Context) -> bool),
}

/// What is known about a whole module. Passes over functions only make it more cautious than it need be.
pub(super) struct Knowledge {
    effects: Effects,
    ever_read: Locations,
    heat: Heat,
}

impl Knowledge {
    pub(super) fn of(module: &Module) -> Knowledge {
        let effects = Effects::of(module);
        Knowledge {
            ever_read: effects.of_program(module).reads,
            heat: Heat::of(module, effects.calls()),
            effects,
        }
    }

    pub(super) fn effects(&self) -> &Effects {
        &self.effects
    }
}

/// What a pass over one function may know about the rest of the module.
pub(super) struct Context<'a> {
    pub(super) decls: &'a Decls,
    pub(super) knowledge: &'a Knowledge,
    pub(super) function: FuncId,
}

impl Context<'_> {
    pub(super) fn effect(&self, body: &Body, inst: Value) -> Effect {
        self.knowledge.effects.of_inst(self.decls, body, inst)
    }

    pub(super) fn ever_read(&self) -> Locations {
        self.knowledge.ever_read
    }

    pub(super) fn is_ever_freed(&self, ty: Type) -> bool {
        self.knowledge.effects.freed.contains(&ty)
    }

    /// Whether code inside this many loops is likely to run often enough to be worth making larger.
    pub(super) fn is_hot(&self, loop_depth: u32) -> bool {
        self.knowledge.heat.is_hot(self.function, loop_depth)
    }
}

/// Below this many instructions, starting threads costs more than it saves.
const WORTH_THREADS: usize = 4_000;

/// Runs passes in turn, calling `after` as each one ends. Debug builds verify the module each time.
pub fn run(module: &mut Module, passes: &[&Pass], checks: Checks, mut after: impl FnMut(&Pass, &Module)) {
    if checks == Checks::Required {
        drop_optional_checks(module);
    }
    let mut knowledge = None;
    // For each function, the passes that have found nothing to do since it last changed.
    let mut settled: Vec<Vec<&str>> = Vec::new();
    for pass in passes {
        match pass.scope {
            Scope::Module(run) => {
                run(module, checks);
                knowledge = None;
                settled.clear();
            }
            Scope::Function(run) | Scope::Loops(run) => {
                let knowledge = &*knowledge.get_or_insert_with(|| Knowledge::of(module));
                let (decls, parallel) = (&module.decls, module.size() >= WORTH_THREADS);
                settled.resize(decls.functions.len(), Vec::new());
                let visit = |((function, body), settled): ((FuncId, &mut Body), &mut Vec<&str>)| {
                    let skipped = settled.contains(&pass.name)
                        || pass.only_hot && !knowledge.heat.deserves_effort(function)
                        || matches!(pass.scope, Scope::Loops(_)) && !body.has_loops();
                    if skipped {
                        return;
                    }
                    if run(body, &Context { decls, knowledge, function }) {
                        settled.clear();
                    } else {
                        settled.push(pass.name);
                    }
                };
                let work: Vec<_> = module.bodies.iter_mut().zip(&mut settled).collect();
                if parallel { work.into_par_iter().for_each(visit) } else { work.into_iter().for_each(visit) }
            }
        }
        if cfg!(debug_assertions)
            && let Err(error) = crate::verify(module)
        {
            panic!("the pass {} broke the IR: {error}", pass.name);
        }
        after(pass, module);
    }
}

fn drop_optional_checks(module: &mut Module) {
    for body in module.bodies.values_mut() {
        body.retain_insts(|_, inst| !matches!(inst.op, Op::Check { required: false, .. }));
    }
}
