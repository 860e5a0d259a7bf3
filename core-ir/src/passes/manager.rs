//! Runs passes. A pass over functions runs on several at once, and skips a function that it has
//! already left unchanged.

use rayon::prelude::*;

use super::Pass;
use crate::analysis::{Effect, Effects, Heat, Locations, Safety, Speculation};
use crate::verify::{VerifyError, verify, verify_body};
use crate::{Body, Decls, FuncId, Module, Op, Place, Value};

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
    safety: Safety,
}

impl Knowledge {
    pub(super) fn of(module: &Module) -> Knowledge {
        let effects = Effects::of(module);
        Knowledge {
            ever_read: effects.of_program(module).reads,
            heat: Heat::of(module, effects.calls()),
            safety: Safety::of(module),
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

    /// When an instruction may run on a path where the program would not have run it.
    pub(super) fn speculation(&self, body: &Body, inst: Value) -> Speculation {
        self.knowledge.safety.speculation(self.decls, body, inst)
    }

    /// The same for an access that is not written yet.
    pub(super) fn speculative_access(&self, body: &Body, place: Place) -> Speculation {
        self.knowledge.safety.access(self.decls, body, place)
    }

    pub(super) fn is_recursive(&self) -> bool {
        self.knowledge.effects.calls().is_recursive(self.function)
    }

    /// Whether the function is among the program's hottest, as all are in a small one.
    pub(super) fn deserves_effort(&self) -> bool {
        self.knowledge.heat.favours(self.function)
    }

    /// Whether code inside this many loops is likely to run often enough to be worth making larger.
    pub(super) fn is_hot(&self, loop_depth: u32) -> bool {
        self.knowledge.heat.is_hot(self.function, loop_depth)
    }
}

/// Below this many instructions, starting threads costs more than it saves.
const WORTH_THREADS: usize = 4_000;

/// Runs passes in turn. Debug builds verify what each one leaves.
pub fn run(module: &mut Module, passes: &[&Pass], checks: Checks) {
    let mut manager = Manager::new(module, checks);
    // Taking one function through many passes keeps it in the cache, and threads from waiting.
    let on_functions = |pass: &Pass| !matches!(pass.scope, Scope::Module(_));
    passes.chunk_by(|a, b| on_functions(a) && on_functions(b)).for_each(|batch| manager.run(module, batch));
}

/// Gives the same result as [`run`], but takes the whole module through each pass and then shows it.
pub fn run_watched(
    module: &mut Module,
    passes: &[&Pass],
    checks: Checks,
    mut after: impl FnMut(&Pass, &Module),
) {
    let mut manager = Manager::new(module, checks);
    for &pass in passes {
        manager.run(module, &[pass]);
        after(pass, module);
    }
}

struct Manager {
    checks: Checks,
    /// Worked out when first needed after a pass over the module.
    knowledge: Option<Knowledge>,
    /// For each function, the passes that have found nothing to do since it last changed.
    settled: Vec<Vec<&'static str>>,
}

impl Manager {
    fn new(module: &mut Module, checks: Checks) -> Manager {
        if checks == Checks::Required {
            drop_optional_checks(module);
        }
        Manager { checks, knowledge: None, settled: Vec::new() }
    }

    /// Runs one pass over the module, or any number over functions.
    fn run(&mut self, module: &mut Module, batch: &[&Pass]) {
        if let [pass] = batch
            && let Scope::Module(run) = pass.scope
        {
            run(module, self.checks);
            self.knowledge = None;
            self.settled.clear();
            return expect_valid(pass, || verify(module));
        }
        let knowledge = &*self.knowledge.get_or_insert_with(|| Knowledge::of(module));
        let (decls, parallel) = (&module.decls, module.size() >= WORTH_THREADS);
        self.settled.resize(decls.functions.len(), Vec::new());
        let visit = |((function, body), settled): ((FuncId, &mut Body), &mut Vec<&str>)| {
            let context = Context { decls, knowledge, function };
            batch.iter().for_each(|pass| run_on_function(pass, body, &context, settled));
        };
        let work: Vec<_> = module.bodies.iter_mut().zip(&mut self.settled).collect();
        if parallel { work.into_par_iter().for_each(visit) } else { work.into_iter().for_each(visit) }
    }
}

fn run_on_function(pass: &Pass, body: &mut Body, context: &Context, settled: &mut Vec<&str>) {
    let run = match pass.scope {
        _ if settled.contains(&pass.name) || pass.only_hot && !context.deserves_effort() => return,
        Scope::Function(run) => run,
        Scope::Loops(run) if body.has_loops() => run,
        _ => return,
    };
    if run(body, context) {
        settled.clear();
    } else {
        settled.push(pass.name);
    }
    expect_valid(pass, || verify_body(context.decls, context.function, body));
}

fn expect_valid(pass: &Pass, verify: impl FnOnce() -> Result<(), VerifyError>) {
    if cfg!(debug_assertions)
        && let Err(error) = verify()
    {
        panic!("the pass {} broke the IR: {error}", pass.name);
    }
}

fn drop_optional_checks(module: &mut Module) {
    for body in module.bodies.values_mut() {
        body.retain_insts(|_, inst| !matches!(inst.op, Op::Check { required: false, .. }));
    }
}
