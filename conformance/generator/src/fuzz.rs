//! Runs generated programs through compilers, and keeps those that any of them gets wrong.

use std::fmt;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use polyc_harness::suite::{progress_bar, workers};
use polyc_harness::text::{count, printable};
use polyc_harness::{Case, Expected, Judgement, Kind, Language, Limits, Reference, Step, Trial, Verdict};
use rayon::prelude::*;

use crate::{LANGUAGES, Settings, Subject, generate};

/// More failures than this are most likely one fault, so the campaign stops.
const ENOUGH_FAILURES: usize = 20;
/// A generated program runs for milliseconds.
const PATIENCE_SECONDS: f64 = 20.0;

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
    /// The size of each program.
    pub size: usize,
    /// Whether some programs overflow.
    pub wrapping: bool,
    /// Whether some programs end in a run-time error.
    pub traps: bool,
    /// The suite to which failing programs are added.
    pub keep_in: PathBuf,
    /// Programs to try at once. By default, one for each processor.
    pub jobs: Option<NonZeroUsize>,
}

/// What came of a campaign. It displays as the failures and then a summary.
#[derive(Debug, Default)]
pub struct Report {
    programs: usize,
    trapped: usize,
    failures: Vec<Failure>,
}

#[derive(Debug)]
struct Failure {
    case: Case,
    /// The subjects that got it wrong, and what the first of them did.
    subjects: Vec<String>,
    judgement: Judgement,
}

impl Campaign {
    /// Every language and every sort of program.
    pub fn new(polyc: PathBuf, subjects: Vec<Subject>, seeds: Range<u64>, keep_in: PathBuf) -> Campaign {
        let (languages, size) = (LANGUAGES.to_vec(), Settings::DEFAULT_SIZE);
        Campaign { polyc, subjects, seeds, languages, size, wrapping: true, traps: true, keep_in, jobs: None }
    }

    /// Tries the programs, with a progress bar if standard error is a terminal.
    pub fn run(&self) -> Result<Report> {
        ensure!(!self.subjects.is_empty() && !self.languages.is_empty(), "there is nothing to try");
        let reference = Reference::new(&self.polyc)?;
        let progress = progress_bar((self.seeds.end - self.seeds.start) as usize);
        let failures = AtomicUsize::new(0);
        let attempt = |seed| -> Result<Report> {
            let report = self.attempt(&reference, seed)?;
            failures.fetch_add(report.failures.len(), Ordering::Relaxed);
            progress.inc(1);
            Ok(report)
        };
        let seeds = self.seeds.clone().take_while(|_| failures.load(Ordering::Relaxed) < ENOUGH_FAILURES);
        let merge = |a, b| Ok(Report::merge(a, b));
        let report = workers(self.jobs)?
            .install(|| seeds.par_bridge().map(attempt).try_reduce(Report::default, merge));
        progress.finish_and_clear();
        report
    }

    /// Of every four programs in a language, three may wrap and one of those may trap.
    fn settings(&self, seed: u64) -> Settings {
        let languages = self.languages.len() as u64;
        let (language, turn) = (self.languages[(seed % languages) as usize], seed / languages % 4);
        let (wrapping, traps) = (self.wrapping && turn > 0, self.traps && turn == 3);
        Settings { size: self.size, wrapping, traps, ..Settings::new(language, seed) }
    }

    fn attempt(&self, reference: &Reference, seed: u64) -> Result<Report> {
        let (generated, scratch) = (generate(self.settings(seed))?, tempfile::tempdir()?);
        let case = generated.write_case(scratch.path())?;
        let mut report =
            Report { programs: 1, trapped: (case.kind == Kind::Trap).into(), failures: Vec::new() };
        if !self.mistakes(reference, &case)?.is_empty() {
            // Trying again from where it is kept makes the commands in the report work.
            let case = generated.write_case(&self.keep_in)?;
            let (subjects, judgements): (_, Vec<_>) = self.mistakes(reference, &case)?.into_iter().unzip();
            let flaky =
                || Judgement::failed(Verdict::WrongOutput, Step::Run, "it failed once, but not again");
            report.failures.push(Failure {
                case,
                subjects,
                judgement: judgements.into_iter().next().unwrap_or_else(flaky),
            });
        }
        Ok(report)
    }

    /// The subjects that get a case wrong.
    fn mistakes(&self, reference: &Reference, case: &Case) -> Result<Vec<(String, Judgement)>> {
        let (expected, limits) = (Expected::load(case)?, &Limits::generous(PATIENCE_SECONDS));
        let (mut mistakes, mut first_report) = (Vec::new(), None);
        for Subject { name, recipe } in &self.subjects {
            let (mut judgement, outcome) =
                Trial { limits, ..reference.trial(case, &expected, recipe) }.observe();
            // The generator does not know a trap's line, but the engines must agree on it and the reason.
            if let Some(outcome) = outcome.filter(|_| judgement.passed() && case.kind == Kind::Trap) {
                let report = printable(&outcome.stderr);
                let report = report.rsplit('/').next().unwrap_or_default().trim();
                let first = first_report.get_or_insert_with(|| report.to_owned());
                if report != first {
                    judgement = Judgement::failed(
                        Verdict::WrongOutput,
                        Step::Run,
                        format!("`{report}` is not `{first}`"),
                    );
                }
            }
            mistakes.extend((!judgement.passed()).then(|| (name.clone(), judgement)));
        }
        Ok(mistakes)
    }
}

impl Report {
    /// Whether every subject got every program right.
    pub fn all_passed(&self) -> bool {
        self.failures.is_empty()
    }

    fn merge(mut self, other: Report) -> Report {
        self.failures.extend(other.failures);
        self.failures.sort_by(|a, b| a.case.source.cmp(&b.case.source));
        Report { programs: self.programs + other.programs, trapped: self.trapped + other.trapped, ..self }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for Failure { case, subjects, judgement } in &self.failures {
            writeln!(out, "FAIL {} on {}: {judgement:#}\n", case.source.display(), subjects.join(", "))?;
        }
        writeln!(
            out,
            "{}, of which {} end in a run-time error",
            count(self.programs, "program"),
            self.trapped
        )?;
        writeln!(out, "{} passed, {} failed", self.programs - self.failures.len(), self.failures.len())
    }
}
