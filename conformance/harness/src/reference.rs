//! Asking polyc what a case should give, where its side files do not say.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;

use crate::judge::reported_errors;
use crate::{Bindings, Case, Ending, Engine, ErrorDetail, Expected, Judgement, Kind, Limits, Outcome};
use crate::{Placeholder, Recipe, Sandbox, Step, Template, Trial, Verdict};

/// Seconds that the reference may take over one case.
const PATIENCE_SECONDS: f64 = 120.0;

/// polyc, as the authority on what programs mean.
#[derive(Debug)]
pub struct Reference {
    bindings: Bindings,
    limits: Limits,
    sandbox: Sandbox,
}

impl Reference {
    /// The reference whose executable is `polyc`.
    pub fn new(polyc: &Path) -> Result<Reference> {
        let bindings = Bindings::default().with(Placeholder::Polyc, std::path::absolute(polyc)?);
        Ok(Reference { bindings, limits: Limits::generous(PATIENCE_SECONDS), sandbox: Sandbox::trusting()? })
    }

    /// Stops polyc at this moment, however far it has got.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.sandbox.set_deadline(deadline);
    }

    /// A trial of polyc itself.
    pub fn trial<'a>(&'a self, case: &'a Case, expected: &'a Expected, recipe: &'a Recipe) -> Trial<'a> {
        Trial::new(case, expected, recipe, &self.bindings, &self.limits, &self.sandbox)
    }

    /// The case's side files, with polyc's own result for each that is needed and absent.
    /// If polyc has none, the judgement is a harness error that says why.
    pub fn expected(&self, case: &Case, detail: ErrorDetail) -> Result<Expected, Judgement> {
        let mut expected = Expected::load(case)
            .map_err(|error| Judgement::failed(Verdict::HarnessError, Step::Setup, error))?;
        let lacks_errors = case.kind == Kind::Reject && expected.error_text.is_none();
        if expected.output.is_none() && (case.kind.is_executed() || case.kind.is_dump()) {
            let outcome = self.ask(case, &expected, &Reference::recipe(case.kind))?;
            if let (Kind::Run | Kind::Bench, Ending::Exited(status)) = (case.kind, &outcome.ending) {
                expected.status.get_or_insert(*status);
            }
            expected.output = Some(outcome.stdout);
        } else if lacks_errors
            && (detail == ErrorDetail::Text || detail == ErrorDetail::Line && expected.errors.is_none())
        {
            let course = self.ask(case, &expected, &Recipe::front_end(case.kind, ErrorDetail::Text))?;
            expected.error_text = Some(course.stdout);
            if detail == ErrorDetail::Line {
                // Any of the errors may be the first that another compiler meets.
                let (_, coded) =
                    self.trial(case, &expected, &Recipe::front_end(case.kind, ErrorDetail::Codes)).observe();
                expected.errors = coded.as_ref().and_then(reported_errors);
            }
        }
        Ok(expected)
    }

    /// How polyc takes a case of this kind when it speaks as the reference.
    pub fn recipe(kind: Kind) -> Recipe {
        match kind {
            Kind::Run | Kind::Trap => Engine::Interp.recipe(&[]),
            Kind::Bench => {
                let fastest = Template::known(["{polyc}", "run", "--lang={lang}", "{flags}", "{source}"]);
                Recipe { run: Some(fastest), ..Engine::Interp.recipe(&[]) }
            }
            _ => Recipe::front_end(kind, ErrorDetail::None),
        }
    }

    fn ask(&self, case: &Case, known: &Expected, recipe: &Recipe) -> Result<Outcome, Judgement> {
        let question = Expected { status: None, ..known.clone() };
        match self.trial(case, &question, recipe).observe() {
            (judgement, Some(outcome)) if judgement.passed() => Ok(outcome),
            (judgement, _) => {
                Err(Judgement { verdict: Verdict::HarnessError, ..judgement }.detailed(|failure| {
                    failure.step = Step::Setup;
                    failure.message = format!(
                        "the test has no expected result, and polyc cannot supply one: {}",
                        failure.message
                    );
                }))
            }
        }
    }
}
