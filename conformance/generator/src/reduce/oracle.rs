//! Decides whether a candidate is well defined, and whether the subject still gets it wrong.

use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use polyc_harness::{
    Case, Ending, Engine, Expected, Judgement, Kind, Limits, Outcome, Recipe, Reference, Trial,
};
use tempfile::TempDir;

use crate::Subject;

/// What the original program is allowed. A candidate gets a few times what that really took.
const PATIENCE_SECONDS: f64 = 20.0;

pub(super) struct Oracle {
    judge: Judge,
    subject: Subject,
    mistake: Judgement,
}

/// Runs programs, taking polyc's interpreter, unoptimised, as the authority.
struct Judge {
    reference: Reference,
    /// Holds the file of `case`, to which each candidate is written.
    _folder: TempDir,
    case: Case,
    /// The input and flags.
    given: Expected,
    sanitiser: Recipe,
    sanitiser_limits: Limits,
    subject_limits: Limits,
}

impl Oracle {
    /// Finds the first subject that gets the original wrong, and how.
    pub(super) fn new(
        polyc: &Path,
        case: &Case,
        source: &str,
        subjects: &[Subject],
    ) -> Result<(Oracle, Judgement)> {
        let mut judge = Judge::new(polyc, case)?;
        let began = Instant::now();
        // Wrapping is defined, but is let in only if the original needs it.
        let expected = match judge.expectation(source)? {
            Ok(expected) => expected,
            Err(_) => {
                judge.sanitiser =
                    Engine::Interp.recipe(&["--diagnostics=short", "--sanitize", "--allow-overflow"]);
                judge.expectation(source)?.or_else(|why| bail!("the program is not well defined: {why}"))?
            }
        };
        judge.sanitiser_limits = allowance(began, 0.1);
        for subject in subjects {
            let began = Instant::now();
            let mistake = judge.trial(subject, &expected);
            if !mistake.passed() {
                judge.subject_limits = allowance(began, 1.0);
                return Ok((Oracle { judge, subject: subject.clone(), mistake: mistake.clone() }, mistake));
            }
        }
        bail!("there is no disagreement to keep: every compiler gets the program right")
    }

    pub(super) fn subject_name(&self) -> String {
        self.subject.name.clone()
    }

    /// What the subject does with a candidate, if that is the same sort of mistake at the same step.
    pub(super) fn same_mistake(&self, candidate: &str) -> Result<Option<Judgement>> {
        let sort = |judgement: &Judgement| {
            (judgement.verdict, judgement.failure.as_ref().map(|failure| failure.step))
        };
        let judgement = self
            .judge
            .expectation(candidate)?
            .ok()
            .map(|expected| self.judge.trial(&self.subject, &expected));
        Ok(judgement.filter(|judgement| sort(judgement) == sort(&self.mistake)))
    }
}

impl Judge {
    fn new(polyc: &Path, original: &Case) -> Result<Judge> {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let file = folder.path().join(original.source.file_name().unwrap_or("program".as_ref()));
        let Expected { input, flags, comparison, .. } = Expected::load(original)?;
        Ok(Judge {
            reference: Reference::new(polyc)?,
            case: Case::new(original.language, Kind::Run, file),
            _folder: folder,
            given: Expected { input, flags, comparison, ..Expected::default() },
            sanitiser: Engine::Interp.recipe(&["--diagnostics=short", "--sanitize"]),
            sanitiser_limits: Limits::generous(PATIENCE_SECONDS),
            subject_limits: Limits::generous(PATIENCE_SECONDS),
        })
    }

    /// What a program must do, or why that is not defined.
    fn expectation(&self, source: &str) -> Result<Result<(Kind, Expected), String>> {
        fs::write(&self.case.source, source).context("cannot write a candidate")?;
        let outcome = self.interpret(&self.sanitiser)?;
        let Ending::Exited(status) = outcome.ending else { return Ok(Err("it does not end".into())) };
        let error = first_error(&outcome);
        let kind = match &error {
            None => Kind::Run,
            // An error that an ordinary run also stops at is the language's, and not the sanitiser's.
            Some(error) if error.starts_with("runtime error") && !error.contains("stack overflow") => {
                let ordinary = self.interpret(&Engine::Interp.recipe(&["--diagnostics=short", "-O0"]))?;
                if first_error(&ordinary).as_ref() != Some(error) {
                    return Ok(Err(error.clone()));
                }
                Kind::Trap
            }
            Some(error) => return Ok(Err(error.clone())),
        };
        let status = (kind == Kind::Run).then_some(status);
        Ok(Ok((kind, Expected { output: Some(outcome.stdout), status, ..self.given.clone() })))
    }

    fn interpret(&self, recipe: &Recipe) -> Result<Outcome> {
        let trial =
            Trial { limits: &self.sanitiser_limits, ..self.reference.trial(&self.case, &self.given, recipe) };
        let (judgement, outcome) = trial.observe();
        outcome.with_context(|| format!("cannot run polyc: {judgement}"))
    }

    fn trial(&self, subject: &Subject, (kind, expected): &(Kind, Expected)) -> Judgement {
        let case = Case { kind: *kind, ..self.case.clone() };
        Trial { limits: &self.subject_limits, ..self.reference.trial(&case, expected, &subject.recipe) }.run()
    }
}

/// The first static or run-time error, without its position.
fn first_error(outcome: &Outcome) -> Option<String> {
    let messages = String::from_utf8_lossy(&outcome.stderr);
    let start =
        ["runtime error: ", "error[", "error: "].into_iter().find_map(|opening| messages.find(opening))?;
    messages[start..].lines().next().map(String::from)
}

/// Limits of a few times the time since `began`. Many candidates never end, so this must be tight.
fn allowance(began: Instant, least_seconds: f64) -> Limits {
    Limits::generous((least_seconds + 4.0 * began.elapsed().as_secs_f64()).min(PATIENCE_SECONDS))
}
