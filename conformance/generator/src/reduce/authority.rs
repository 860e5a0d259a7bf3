//! Says what a program must do, by running it on polyc's interpreter, unoptimised and under the sanitiser.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use polyc_harness::{Case, Ending, Engine, Expected, Kind, Language, Limits, Outcome, Reference, Trial};
use tempfile::TempDir;

use crate::subject::Test;

const RUN_TIME_ERROR: &str = "runtime error: ";

/// How much that polyc defines, and the courses do not, a program may rely on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leniency {
    None,
    Overflow,
    /// Also, whatever is unset is zero. The sanitiser stops at the first such read, and checks nothing after it.
    ZeroDefaults,
}

pub(super) enum Meaning {
    Defined(Box<Test>),
    /// The reason.
    Undefined(String),
}

pub(super) struct Authority {
    pub reference: Reference,
    pub leniency: Leniency,
    pub limits: Limits,
    language: Language,
    /// The input and flags.
    given: Expected,
    /// Each program is written here.
    file: PathBuf,
    _folder: TempDir,
}

impl Authority {
    /// The authority on programs that have the language, input and flags of `original`.
    pub(super) fn new(polyc: &Path, original: &Case, limits: Limits) -> Result<Authority> {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let Expected { input, flags, comparison, .. } = Expected::load(original)?;
        Ok(Authority {
            reference: Reference::new(polyc)?,
            leniency: Leniency::None,
            limits,
            language: original.language,
            given: Expected { input, flags, comparison, ..Expected::default() },
            file: folder.path().join(original.source.file_name().unwrap_or("program".as_ref())),
            _folder: folder,
        })
    }

    pub(super) fn meaning(&self, source: &str) -> Result<Meaning> {
        fs::write(&self.file, source).context("cannot write a candidate")?;
        let sanitised = self.interpret(match self.leniency {
            Leniency::None => &["--sanitize"],
            Leniency::Overflow | Leniency::ZeroDefaults => &["--sanitize", "--allow-overflow"],
        })?;
        let Some(error) = first_error(&sanitised) else { return self.meaning_of(sanitised) };
        if !error.starts_with(RUN_TIME_ERROR) {
            return Ok(Meaning::Undefined(error));
        }
        // An error that an ordinary run also stops at is the language's, and not the sanitiser's.
        let ordinary = self.interpret(&["-O0"])?;
        let is_excused = self.leniency == Leniency::ZeroDefaults && error.contains("read of an unset");
        if is_excused || first_error(&ordinary).as_ref() == Some(&error) {
            self.meaning_of(ordinary)
        } else {
            Ok(Meaning::Undefined(error))
        }
    }

    /// The test that demands this very outcome.
    fn meaning_of(&self, outcome: Outcome) -> Result<Meaning> {
        let Ending::Exited(status) = outcome.ending else {
            return Ok(Meaning::Undefined("it does not end".into()));
        };
        let (kind, status, trap) = match first_error(&outcome) {
            None => (Kind::Run, Some(status), None),
            // The depth at which the stack runs out is left open.
            Some(error) if error.contains("stack overflow") => return Ok(Meaning::Undefined(error)),
            Some(error) => (Kind::Trap, None, Some((position(&outcome) + &error).parse()?)),
        };
        let case = Case::new(self.language, kind, self.file.clone());
        let expected = Expected { output: Some(outcome.stdout), status, ..self.given.clone() };
        Ok(Meaning::Defined(Box::new(Test { case, expected, trap })))
    }

    fn interpret(&self, options: &[&str]) -> Result<Outcome> {
        let recipe = Engine::Interp.recipe(&[&["--diagnostics=short"], options].concat());
        let case = Case::new(self.language, Kind::Run, self.file.clone());
        let trial = Trial { limits: &self.limits, ..self.reference.trial(&case, &self.given, &recipe) };
        let (judgement, outcome) = trial.observe();
        outcome.with_context(|| format!("cannot run polyc: {judgement}"))
    }
}

/// The first static or run-time error, without its position.
fn first_error(outcome: &Outcome) -> Option<String> {
    let messages = String::from_utf8_lossy(&outcome.stderr);
    let start =
        [RUN_TIME_ERROR, "error[", "error: "].into_iter().find_map(|opening| messages.find(opening))?;
    messages[start..].lines().next().map(String::from)
}

/// The `:LINE: ` in the report of a run-time error, or nothing if it has no position.
fn position(outcome: &Outcome) -> String {
    let messages = String::from_utf8_lossy(&outcome.stderr);
    let report = messages.lines().find_map(|line| line.split_once(&format!(": {RUN_TIME_ERROR}")));
    let line = report.and_then(|(place, _)| place.rsplit_once(':'));
    line.map_or(String::new(), |(_, line)| format!(":{line}: "))
}
