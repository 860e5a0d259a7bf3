//! Running whole suites, on polyc's engines or on another compiler: what `polyc test` does.

mod plan;
mod report;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use regex_lite::Regex;

use crate::{Case, Engine, ExpectedTrap, Judgement, Limits, Recipe, Reference, Step, Trial, Verdict};
use plan::Check;
pub use report::Report;

/// The compiler under test.
#[derive(Clone, Debug)]
pub enum Subject {
    /// polyc, with each program run on each engine at each `-O` level.
    Polyc {
        /// The engines.
        engines: Vec<Engine>,
        /// The levels.
        levels: Vec<u8>,
    },
    /// Another compiler. Cases of a kind that it has no command for are skipped.
    Outside(Box<Outside>),
}

/// Another compiler's commands.
#[derive(Clone, Debug, Default)]
pub struct Outside {
    /// For cases that are run.
    pub program: Option<Recipe>,
    /// For `accept` and `reject` cases.
    pub check: Option<Recipe>,
    /// For `tokens` cases.
    pub tokens: Option<Recipe>,
    /// For `ast` cases.
    pub ast: Option<Recipe>,
}

/// What to run, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// polyc's executable: the reference, and the subject unless that is another compiler.
    pub polyc: PathBuf,
    /// The compiler under test.
    pub subject: Subject,
    /// Run only the checks whose names match this regular expression.
    pub only: Option<String>,
    /// Leave out the checks whose names match this one.
    pub skip: Option<String>,
    /// Checks to run at once. By default, one for each processor.
    pub jobs: Option<NonZeroUsize>,
    /// Seconds that each step may take.
    pub seconds: f64,
}

impl Options {
    /// Everything, on this subject.
    pub fn new(polyc: impl Into<PathBuf>, subject: Subject) -> Options {
        Options { polyc: polyc.into(), subject, only: None, skip: None, jobs: None, seconds: 120.0 }
    }
}

/// The names of the checks that [`run`] would make.
pub fn list(cases: &[Case], options: &Options) -> Result<Vec<String>> {
    Ok(select(cases, options)?.into_iter().map(|check| check.name).collect())
}

/// Runs the cases, with a progress bar if standard error is a terminal.
pub fn run(cases: &[Case], options: &Options) -> Result<Report> {
    let checks = select(cases, options)?;
    ensure!(
        !checks.is_empty(),
        "no check is left to run: look at the filters, and at which kinds of case have a command"
    );
    let reference = Reference::new(&options.polyc)?;
    let limits = Limits::generous(options.seconds);
    let progress = progress_bar(checks.len());
    let judge = |check: &Check| -> Judgement {
        let judgement = perform(check, &reference, &limits).unwrap_or_else(|not_run| not_run);
        if !judgement.passed() {
            progress.set_message(format!("last failure: {}", crate::text::printable(check.name.as_bytes())));
        }
        progress.inc(1);
        judgement
    };
    let judgements: Vec<_> =
        workers(options.jobs)?.install(|| checks.par_iter().with_max_len(1).map(judge).collect());
    progress.finish_and_clear();
    Ok(Report::new(checks.into_iter().zip(judgements)))
}

/// Makes one check. The error is the judgement of a case whose expected results cannot be had.
fn perform(check: &Check, reference: &Reference, limits: &Limits) -> Result<Judgement, Judgement> {
    let expected = reference.expected(check.case, check.recipe.rules.error_detail)?;
    let trap = ExpectedTrap::load(check.case)
        .map_err(|error| Judgement::failed(Verdict::HarnessError, Step::Setup, error))?;
    let trial = Trial { limits, ..reference.trial(check.case, &expected, &check.recipe) };
    Ok(trial.run_expecting(trap.as_ref()))
}

/// A pool of this many threads, or of one for each processor.
pub fn workers(jobs: Option<NonZeroUsize>) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.map_or(0, NonZeroUsize::get)).build();
    pool.context("cannot start the worker threads")
}

/// A bar on standard error, which draws nothing unless that is a terminal.
pub fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:32} {pos}/{len}, {eta} left  {wide_msg}");
    ProgressBar::new(length as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

fn select<'a>(cases: &'a [Case], options: &Options) -> Result<Vec<Check<'a>>> {
    let compile = |pattern: &Option<String>| {
        let regex =
            |text: &String| Regex::new(text).with_context(|| format!("`{text}` is not a regular expression"));
        pattern.as_ref().map(regex).transpose()
    };
    let (only, skip) = (compile(&options.only)?, compile(&options.skip)?);
    let wanted = |check: &Check| {
        only.as_ref().is_none_or(|only| only.is_match(&check.name))
            && !skip.as_ref().is_some_and(|skip| skip.is_match(&check.name))
    };
    Ok(cases.iter().flat_map(|case| plan::checks(case, &options.subject)).filter(wanted).collect())
}
