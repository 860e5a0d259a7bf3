//! The pass manager. A pass over functions runs on several at once, and skips a function that it has
//! already left unchanged. Debug builds check that each pass leaves valid IR, and owns up to its changes.

use rayon::prelude::*;

use super::context::{Context, ModuleFacts};
use super::fingerprint::fingerprint;
use super::loops::canonicalise;
use super::{Checks, Pass, Scope};
use crate::verify::{VerifyError, verify, verify_body};
use crate::{Body, FuncId, Module, Op, text};

/// Below this many instructions, starting threads costs more than it saves.
const WORTH_THREADS: usize = 4_000;

/// Runs passes in turn.
pub fn run(module: &mut Module, passes: &[&Pass], checks: Checks) {
    let mut manager = Manager::new(module, checks);
    // Taking one function through many passes keeps it in the cache, and threads from waiting.
    let is_on_functions = |pass: &Pass| !matches!(pass.scope, Scope::Module(_));
    for batch in passes.chunk_by(|a, b| is_on_functions(a) && is_on_functions(b)) {
        manager.run(module, batch);
    }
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

/// What one pass of a [`trace`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The pass's name.
    pub pass: &'static str,
    /// Whether the pass changed anything.
    pub changed: bool,
    /// The whole module afterwards, as IR text.
    pub text: String,
}

/// Gives the same result as [`run`], and a record of each step.
///
/// With [`Checks::Required`], the other checks are dropped before the first step.
pub fn trace(module: &mut Module, passes: &[&Pass], checks: Checks) -> Vec<Step> {
    let mut manager = Manager::new(module, checks);
    let mut steps: Vec<Step> = Vec::new();
    for &pass in passes {
        let changed = manager.run(module, &[pass]);
        // Printing takes longer than most passes do.
        let text = match steps.last() {
            Some(previous) if !changed => previous.text.clone(),
            _ => text::print(module),
        };
        steps.push(Step { pass: pass.name, changed, text });
    }
    steps
}

/// The passes that have found nothing to do in a function since it last changed.
type Settled = Vec<&'static str>;

struct Manager {
    checks: Checks,
    /// Worked out when first needed after a pass over the module.
    facts: Option<ModuleFacts>,
    /// One list for each function.
    settled: Vec<Settled>,
}

impl Manager {
    fn new(module: &mut Module, checks: Checks) -> Manager {
        if checks == Checks::Required {
            drop_optional_checks(module);
        }
        Manager { checks, facts: None, settled: Vec::new() }
    }

    /// Runs one pass over the module, or any number over functions. Says whether anything changed.
    fn run(&mut self, module: &mut Module, batch: &[&Pass]) -> bool {
        if let [pass] = batch
            && let Scope::Module(run) = pass.scope
        {
            self.facts = None;
            self.settled.clear();
            return run_on_module(pass, module, |module| run(module, self.checks));
        }
        self.run_on_functions(module, batch)
    }

    fn run_on_functions(&mut self, module: &mut Module, batch: &[&Pass]) -> bool {
        let facts = &*self.facts.get_or_insert_with(|| ModuleFacts::of(module));
        let is_worth_threads = module.size() >= WORTH_THREADS;
        let decls = &module.decls;
        self.settled.resize(decls.functions.len(), Vec::new());

        let run_batch = |((function, body), settled): ((FuncId, &mut Body), &mut Settled)| {
            let context = Context { decls, facts, function };
            let mut changed = false;
            for pass in batch {
                changed |= run_on_function(pass, body, &context, settled);
            }
            changed
        };
        let work: Vec<_> = module.bodies.iter_mut().zip(&mut self.settled).collect();
        let changed: Vec<bool> = if is_worth_threads {
            work.into_par_iter().map(run_batch).collect()
        } else {
            work.into_iter().map(run_batch).collect()
        };
        changed.contains(&true)
    }
}

fn run_on_module(pass: &Pass, module: &mut Module, run: impl FnOnce(&mut Module) -> bool) -> bool {
    let fingerprints = |module: &Module| module.bodies.values().map(fingerprint).collect::<Vec<_>>();
    let before = cfg!(debug_assertions).then(|| fingerprints(module));
    let changed = run(module);
    if let Some(before) = before {
        assert_valid(pass, verify(module));
        assert!(changed || fingerprints(module) == before, "the pass {} hid a change", pass.name);
    }
    changed
}

fn run_on_function(pass: &Pass, body: &mut Body, context: &Context, settled: &mut Settled) -> bool {
    let is_spared = pass.only_hot && !context.deserves_effort();
    let is_idle = matches!(pass.scope, Scope::Loops(_)) && !body.has_loops();
    if is_spared || is_idle || settled.contains(&pass.name) {
        return false;
    }

    let before = cfg!(debug_assertions).then(|| fingerprint(body));
    let changed = match pass.scope {
        Scope::Function(run) => run(body, context),
        Scope::Loops(run) => {
            let mut canonical = canonicalise(body);
            if let Some(is_spared) = pass.spares {
                canonical.loops.retain(|found| !is_spared(body, &found.natural, &body[found.entry]));
            }
            let transformed = run(body, context, &canonical.loops);
            canonical.added_blocks || transformed
        }
        Scope::Module(_) => unreachable!("a pass over the module is never in a batch"),
    };
    if let Some(before) = before {
        if changed {
            assert_valid(pass, verify_body(context.decls, context.function, body));
        } else {
            assert!(fingerprint(body) == before, "the pass {} hid a change", pass.name);
        }
    }

    if changed {
        settled.clear();
    } else {
        settled.push(pass.name);
    }
    changed
}

fn assert_valid(pass: &Pass, verdict: Result<(), VerifyError>) {
    if let Err(error) = verdict {
        panic!("the pass {} broke the IR: {error}", pass.name);
    }
}

fn drop_optional_checks(module: &mut Module) {
    for body in module.bodies.values_mut() {
        body.retain_insts(|_, inst| !matches!(inst.op, Op::Check { required: false, .. }));
    }
}
