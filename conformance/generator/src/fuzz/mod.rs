//! Runs generated programs through compilers, and keeps those that any of them gets wrong.
//!
//! The `plan` says what each program is like. The `report` groups the failures by their symptom, and `minimise`
//! makes a small example of each group.

mod minimise;
mod plan;
mod report;

use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use polyc_harness::suite::{progress_bar, workers};
use polyc_harness::{Case, Kind, Language, Limits, Reference};
use rayon::prelude::*;

pub use self::report::Report;
use self::report::{Attempt, Failure};
use crate::subject::{Mistake, PATIENCE_SECONDS, Test};
use crate::{Feature, LANGUAGES, Settings, Subject, generate};

/// More failures than this would hardly show another fault, so the campaign stops.
const ENOUGH_FAILURES: usize = 100;

/// What to try.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// polyc's executable.
    pub polyc: PathBuf,
    /// Each program goes through every one of these.
    pub subjects: Vec<Subject>,
    /// One program is made from each.
    pub seeds: Range<u64>,
    /// The seeds take these in turn.
    pub languages: Vec<Language>,
    /// The size that the programs grow to.
    pub size: usize,
    /// Whether some programs overflow.
    pub wrapping: bool,
    /// Whether some programs end in a run-time error.
    pub traps: bool,
    /// Features that every program may have.
    pub with: Vec<Feature>,
    /// Features that no program has.
    pub without: Vec<Feature>,
    /// The names of the variants that every program is written for.
    pub variants: Vec<String>,
    /// The suite to which failing programs are added.
    pub keep_in: PathBuf,
    /// Programs to try at once. By default, one for each processor.
    pub jobs: Option<NonZeroUsize>,
}

impl Campaign {
    /// Every language, and every sort of program that is fair to the subjects.
    pub fn new(polyc: PathBuf, subjects: Vec<Subject>, seeds: Range<u64>, keep_in: PathBuf) -> Campaign {
        Campaign {
            polyc,
            subjects,
            seeds,
            languages: LANGUAGES.to_vec(),
            size: Settings::DEFAULT_SIZE,
            wrapping: true,
            traps: true,
            with: Vec::new(),
            without: Vec::new(),
            variants: Vec::new(),
            keep_in,
            jobs: None,
        }
    }

    /// Tries the programs, with a progress bar if standard error is a terminal.
    pub fn run(&self) -> Result<Report> {
        ensure!(!self.subjects.is_empty() && !self.languages.is_empty(), "there is nothing to try");
        let reference = Reference::new(&self.polyc)?;
        let progress = progress_bar((self.seeds.end - self.seeds.start) as usize);
        let failures = AtomicUsize::new(0);
        let attempt = |seed| -> Result<Attempt> {
            let attempt = self.attempt(&reference, seed)?;
            if attempt.failure.is_some() {
                failures.fetch_add(1, Ordering::Relaxed);
            }
            progress.inc(1);
            Ok(attempt)
        };
        let seeds = self.seeds.clone().take_while(|_| failures.load(Ordering::Relaxed) < ENOUGH_FAILURES);
        let attempts: Result<_> = workers(self.jobs)?.install(|| seeds.par_bridge().map(attempt).collect());
        progress.finish_and_clear();
        Ok(Report::new(attempts?))
    }

    fn attempt(&self, reference: &Reference, seed: u64) -> Result<Attempt> {
        let generated = generate(self.settings(seed)?)?;
        let scratch = tempfile::tempdir()?;
        let case = generated.write_case(scratch.path())?;
        let mut attempt =
            Attempt { features: generated.features, traps: case.kind == Kind::Trap, failure: None };

        let mistakes = self.mistakes(reference, case)?;
        let Some((subject, mistake)) = mistakes.first() else { return Ok(attempt) };
        // Trying again from where it is kept makes the commands in the report work.
        let test = Test::load(generated.write_case(&self.keep_in)?)?;
        let again = subject.mistake(reference, &test, &Limits::generous(PATIENCE_SECONDS));
        attempt.failure = Some(Box::new(Failure {
            settings: generated.settings,
            case: test.case,
            lines: generated.source.lines().count(),
            subjects: mistakes.iter().map(|&(subject, _)| subject.clone()).collect(),
            recurs: again.is_some(),
            mistake: again.unwrap_or_else(|| mistake.clone()),
        }));
        Ok(attempt)
    }

    /// The subjects that get a case wrong, and how.
    fn mistakes(&self, reference: &Reference, case: Case) -> Result<Vec<(&Subject, Mistake)>> {
        let test = Test::load(case)?;
        let limits = Limits::generous(PATIENCE_SECONDS);
        let subjects = self.subjects.iter();
        Ok(subjects
            .filter_map(|subject| Some((subject, subject.mistake(reference, &test, &limits)?)))
            .collect())
    }
}
