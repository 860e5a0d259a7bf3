//! A compiler under test.

use anyhow::Result;
use polyc_harness::text::excerpt;
use polyc_harness::{Case, Engine, Expected, ExpectedTrap, Judgement, Limits, Recipe, Reference};
use polyc_harness::{Step, Trial, Verdict};

use crate::symptom::Symptom;

/// A generated program runs for milliseconds, so a step that takes this long is taken never to end.
pub(crate) const PATIENCE_SECONDS: f64 = 20.0;
const LONGEST_REPORT: usize = 400;

/// One way of taking a program to its output, and what reports call it.
#[derive(Clone, Debug)]
pub struct Subject {
    pub(crate) name: String,
    pub(crate) recipe: Recipe,
}

impl Subject {
    /// One of polyc's engines, with further options such as `-O2`.
    pub fn engine(engine: Engine, options: &[&str]) -> Subject {
        Subject { name: format!("{engine} {}", options.join(" ")), recipe: engine.recipe(options) }
    }

    /// Another compiler.
    pub fn outside(recipe: Recipe) -> Subject {
        Subject { name: "the compiler".to_owned(), recipe }
    }

    /// Whether it is held to all that polyc promises, and not only to what the courses demand.
    pub(crate) fn is_polyc(&self) -> bool {
        self.recipe.rules.polyc_promises
    }

    /// How it gets a test wrong, if it does.
    pub(crate) fn mistake(&self, reference: &Reference, test: &Test, limits: &Limits) -> Option<Mistake> {
        let trial = Trial { limits, ..reference.trial(&test.case, &test.expected, &self.recipe) };
        let (mut judgement, outcome) = trial.observe();
        if let (Some(trap), Some(outcome)) = (&test.trap, &outcome)
            && self.is_polyc()
            && judgement.passed()
            && !trap.matches(&outcome.stderr)
        {
            let reported = excerpt(&outcome.stderr, LONGEST_REPORT);
            let reason = format!("the run-time error must end in `{trap}`");
            judgement = Judgement::failed(Verdict::WrongOutput, Step::Run, reason)
                .detailed(|failure| failure.log = reported);
        }
        let symptom = Symptom::of(&judgement, test.case.kind, outcome.as_ref())?;
        Some(Mistake { judgement, symptom })
    }
}

/// A program in a file, and all that must come of it.
pub(crate) struct Test {
    pub case: Case,
    pub expected: Expected,
    pub trap: Option<ExpectedTrap>,
}

impl Test {
    pub(crate) fn load(case: Case) -> Result<Test> {
        Ok(Test { expected: Expected::load(&case)?, trap: ExpectedTrap::load(&case)?, case })
    }
}

/// What a subject did wrong.
#[derive(Clone, Debug)]
pub(crate) struct Mistake {
    pub judgement: Judgement,
    pub symptom: Symptom,
}
