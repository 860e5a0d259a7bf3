//! Marking one submission: build it, then run every test that the journal does not already hold.

use anyhow::Result;
use indicatif::ProgressBar;
use polyc_harness::{Case, Expected, Judgement, Recipe, Step, Trial, Verdict};
use rayon::prelude::*;

use crate::builder::{Builder, Built};
use crate::deadline::Deadline;
use crate::digest::Digest;
use crate::exam::{Exam, Task, Test};
use crate::handed_in;
use crate::journal::Journal;
use crate::results::Marks;
use crate::submission::Submission;

/// How often something is tried before a harness error is reported.
const ATTEMPTS: usize = 3;

pub(crate) struct Marker<'a> {
    exam: &'a Exam<'a>,
    journal: &'a Journal,
    deadline: Deadline,
    progress: &'a ProgressBar,
    builder: Builder<'a>,
}

impl<'a> Marker<'a> {
    pub(crate) fn new(
        exam: &'a Exam,
        journal: &'a Journal,
        deadline: Deadline,
        progress: &'a ProgressBar,
    ) -> Self {
        Marker { exam, journal, deadline, progress, builder: Builder::new(exam, deadline) }
    }

    /// Gives the marks, and how many tests the journal spared. It fails only if the journal cannot be written.
    pub(crate) fn mark(&self, submission: &Submission) -> Result<(Marks, usize)> {
        let tests = &self.exam.tests;
        let contents = Digest::of_tree(&submission.path);
        let instructors = self.exam.course.overrides.get(&submission.id);
        let key = Digest::of(&(self.exam.digest, &submission.id, contents.as_ref().ok(), instructors));
        let keys: Vec<Digest> = tests.iter().map(|test| Digest::of(&(key, test.digest))).collect();
        let recalled: Vec<_> = keys.iter().map(|&key| self.journal.recall(key).cloned()).collect();
        if let Some(judgements) = recalled.iter().cloned().collect::<Option<Vec<_>>>() {
            self.progress.inc(tests.len() as u64);
            return Ok((Marks::new(&submission.id, None, tests, judgements), tests.len()));
        }

        let mut spared = recalled.iter().flatten().count();
        let built = match (contents, self.journal.recall(key)) {
            (Err(error), _) => Err(Judgement::failed(
                Verdict::HarnessError,
                Step::Unpack,
                format!("cannot read the submission: {error}"),
            )),
            (_, Some(failure)) => {
                spared = tests.len();
                Err(failure.clone())
            }
            _ => self.build_and_record(submission, key)?,
        };
        let judge = |((test, &key), recalled): ((&Test, &Digest), Option<Judgement>)| {
            let judgement = match (recalled, &built) {
                (Some(judgement), _) => Ok(judgement),
                // The build's log is kept once, not with every test.
                (None, Err(failure)) => Ok(failure.clone().detailed(|failure| failure.log = String::new())),
                (None, Ok(built)) => self.test_and_record(built, test, key),
            };
            self.progress.inc(1);
            judgement
        };
        let judgements =
            tests.par_iter().zip(&keys).zip(recalled).with_max_len(1).map(judge).collect::<Result<_>>()?;
        Ok((Marks::new(&submission.id, built.err(), tests, judgements), spared))
    }

    fn build_and_record(&self, submission: &Submission, key: Digest) -> Result<Result<Built, Judgement>> {
        let built = persistently(
            || self.builder.build(submission),
            |built| built.as_ref().is_err_and(is_harness_error),
        );
        if let Err(failure) = &built {
            self.record(key, failure)?;
        }
        Ok(built)
    }

    fn test_and_record(&self, built: &Built, test: &Test, key: Digest) -> Result<Judgement> {
        let (judgement, _) = persistently(
            || self.test(built, test),
            |(judgement, was_killed)| is_harness_error(judgement) || *was_killed,
        );
        self.record(key, &judgement)?;
        Ok(judgement)
    }

    /// What was not the submission's doing is left out, so that the next run tries it again.
    fn record(&self, key: Digest, judgement: &Judgement) -> Result<()> {
        let may_be_cut_short = !judgement.passed() && self.deadline.has_passed();
        if is_harness_error(judgement) || may_be_cut_short {
            Ok(())
        } else {
            self.journal.record(key, judgement)
        }
    }

    /// Also gives whether a step was killed from outside, as when a machine shuts down or runs out of memory.
    fn test(&self, built: &Built, test: &Test) -> (Judgement, bool) {
        let tried = match &test.task {
            Task::Broken(fault) => Err(fault.clone()),
            Task::Case { case, expected, .. } => self.trial(built, test, case, expected),
            Task::HandedIn(wanted, index) => handed_in::find(&built.folder, test.group, wanted, *index)
                .and_then(|(case, expected)| self.trial(built, test, &case, &expected)),
        };
        tried.unwrap_or_else(|judgement| (judgement, false))
    }

    fn trial(
        &self,
        built: &Built,
        test: &Test,
        case: &Case,
        expected: &Expected,
    ) -> Result<(Judgement, bool), Judgement> {
        let group = test.group;
        let limits = self.deadline.cut(group.limits, Step::Setup)?;
        let overridden = built.overrides.compile.get(&group.name);
        let overridden =
            overridden.map(|compile| Recipe { compile: Some(compile.clone()), ..group.recipe.clone() });
        let recipe = overridden.as_ref().unwrap_or(&group.recipe);
        let trial = Trial::new(case, expected, recipe, &built.bindings, &limits, &self.exam.sandbox);
        let (judgement, last) =
            Trial { copy_submission: group.copy_submission, counter: self.exam.counter(group), ..trial }
                .observe();
        let was_killed = judgement.verdict == Verdict::Crashed
            && last.is_some_and(|outcome| outcome.ending.is_from_outside());
        Ok((judgement, was_killed))
    }
}

/// Repeats an attempt, a few times at most, while its result is in doubt.
fn persistently<T>(attempt: impl Fn() -> T, is_in_doubt: impl Fn(&T) -> bool) -> T {
    (1..ATTEMPTS).map(|_| attempt()).find(|result| !is_in_doubt(result)).unwrap_or_else(attempt)
}

fn is_harness_error(judgement: &Judgement) -> bool {
    judgement.verdict == Verdict::HarnessError
}
