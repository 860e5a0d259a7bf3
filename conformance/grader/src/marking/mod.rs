//! Marking one submission: build it, then run every test that the journal does not already hold.

mod builder;
mod handed_in;
mod scoring;
mod symptoms;
mod turns;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use indicatif::ProgressBar;
use polyc_harness::{Case, Circumstances, Expected, Judgement, Limits, Outcome, Step, Trial, Verdict};
use rayon::prelude::*;

use crate::class::Team;
use crate::digest::Digest;
use crate::exam::{Exam, Task, Test};
use crate::journal::{Entry, Journal, Remarks};
use crate::results::Marks;
use crate::submission::{Submission, Trouble};
use builder::{Builder, Built};
use symptoms::{AbsentTools, misses_a_file};
use turns::Turns;

/// How often something is tried before a harness error is reported.
const ATTEMPTS: usize = 3;

pub(crate) struct Marker<'a> {
    exam: &'a Exam<'a>,
    journal: &'a Journal,
    progress: &'a ProgressBar,
    /// Whether submissions share the time before the deadline, so that one may go short for another's sake.
    is_a_class: bool,
    builder: Builder<'a>,
    absent_tools: AbsentTools,
    turns: Turns,
}

/// All that was found out about one submission.
#[derive(Default)]
struct Findings {
    build_failure: Option<Judgement>,
    remarks: Remarks,
    /// Of the exam's controls, and then of its tests.
    judgements: Vec<Judgement>,
    /// Why some of those may be the machine's doing, and not the student's.
    doubts: BTreeSet<String>,
    /// How many tests the journal spared.
    spared: usize,
}

/// One submission on its way through the exam.
struct Candidate<'a> {
    built: &'a Built,
    borrows_polyc: bool,
    /// What casts doubt on every test that it fails.
    build_doubt: Option<&'a str>,
}

impl<'a> Marker<'a> {
    pub(crate) fn new(
        exam: &'a Exam,
        journal: &'a Journal,
        progress: &'a ProgressBar,
        is_a_class: bool,
    ) -> Self {
        let builder = Builder::new(exam);
        Marker {
            exam,
            journal,
            progress,
            is_a_class,
            builder,
            absent_tools: AbsentTools::of(exam),
            turns: Turns::default(),
        }
    }

    /// Gives the marks, and how many tests the journal spared. It fails only if the journal cannot be written.
    pub(crate) fn mark(&self, team: &Team) -> Result<(Marks, usize)> {
        let findings = match &team.submission {
            Some(submission) => self.examine(team, submission)?,
            None => {
                self.untested(Judgement::failed(Verdict::BuildFailed, Step::Unpack, "nothing was handed in"))
            }
        };
        let spared = findings.spared;
        let mut marks = scoring::marks(self.exam, findings);
        marks.missing = team.submission.is_none();
        Ok((marks, spared))
    }

    /// Controls come first, so that a deadline cannot void refusals that were already earned.
    fn tests(&self) -> Vec<&Test<'_>> {
        self.exam.controls.iter().chain(&self.exam.tests).collect()
    }

    fn untested(&self, failure: Judgement) -> Findings {
        self.progress.inc(self.tests().len() as u64);
        Findings {
            judgements: vec![failure.clone(); self.tests().len()],
            build_failure: Some(failure),
            ..Findings::default()
        }
    }

    fn examine(&self, team: &Team, submission: &Submission) -> Result<Findings> {
        let course = self.exam.course;
        let contents = match submission.digest() {
            Ok(contents) => contents,
            Err(error) => {
                let failure = Judgement::from(Trouble::from(error));
                let note = failure
                    .failure
                    .iter()
                    .map(|failure| format!("it was not graded: {}", failure.message))
                    .collect();
                return Ok(Findings {
                    remarks: Remarks { notes: note, ..Remarks::default() },
                    ..self.untested(failure)
                });
            }
        };
        let instructors = team.members.iter().find_map(|member| course.overrides.get(&member.id));
        let borrows_polyc = matches!(submission, Submission::Whole(path) if path.canonicalize().is_ok_and(|path| course.borrowers.contains(&path)));
        let mut key = Digest::of(&(self.exam.digest, team.id(), contents, instructors));
        if borrows_polyc {
            key = Digest::of(&(key, "borrows polyc"));
        }

        let tests = self.tests();
        let key_of = |test: &Test| Digest::of(&(key, test.digest));
        let recalled: Vec<Option<&Judgement>> =
            tests.iter().map(|test| self.journal.recall(key_of(test))).collect();
        let mut findings = Findings {
            remarks: self.journal.recall_remarks(key).cloned().unwrap_or_default(),
            spared: recalled[self.exam.controls.len()..].iter().flatten().count(),
            ..Findings::default()
        };
        if recalled.iter().all(Option::is_some) {
            self.progress.inc(tests.len() as u64);
            findings.judgements = recalled.into_iter().flatten().cloned().collect();
            return Ok(findings);
        }

        let mut build_doubt = None;
        let built = match self.journal.recall(key) {
            Some(failure) => {
                findings.spared = self.exam.tests.len();
                Err(failure.clone())
            }
            None => {
                let attempt = self.persistently(
                    || self.builder.build(submission, instructors, &self.turns),
                    |attempt| attempt.built.as_ref().is_err_and(is_harness_error),
                );
                build_doubt = self.doubt_about_build(&attempt);
                self.record_build(key, &attempt, build_doubt.is_some())?;
                findings.remarks = attempt.remarks;
                attempt.built
            }
        };

        let judge = |(test, recalled): (&&Test, Option<&Judgement>)| {
            let judged = match (recalled, &built) {
                (Some(judgement), _) => Ok((judgement.clone(), None)),
                // The build's log is kept once, not with every test.
                (None, Err(failure)) => {
                    Ok((failure.clone().detailed(|failure| failure.log.clear()), build_doubt.clone()))
                }
                (None, Ok(built)) => {
                    let candidate = Candidate { built, borrows_polyc, build_doubt: build_doubt.as_deref() };
                    self.test_and_record(&candidate, test, key_of(test))
                }
            };
            self.progress.inc(1);
            judged
        };
        let judged: Vec<_> =
            tests.par_iter().zip(recalled).with_max_len(1).map(judge).collect::<Result<_>>()?;
        for (judgement, doubt) in judged {
            findings.judgements.push(judgement);
            findings.doubts.extend(doubt);
        }
        findings.build_failure = built.err();
        Ok(findings)
    }

    fn record_build(&self, key: Digest, attempt: &builder::Attempt, is_in_doubt: bool) -> Result<()> {
        if attempt.remarks != self.journal.recall_remarks(key).cloned().unwrap_or_default() {
            self.record(key, || Entry::Remarks(attempt.remarks.clone()))?;
        }
        match &attempt.built {
            Err(failure) if !is_in_doubt && self.is_settled(failure) => {
                self.record(key, || Entry::Result(failure.clone()))
            }
            _ => Ok(()),
        }
    }

    /// Gives the judgement, and any doubt about it.
    fn test_and_record(
        &self,
        candidate: &Candidate,
        test: &Test,
        key: Digest,
    ) -> Result<(Judgement, Option<String>)> {
        let shortages = self.exam.sandbox.shortages();
        let (judgement, _) = self.persistently(
            || self.test(candidate, test),
            |(judgement, last)| {
                // A machine that is shutting down, or out of memory, kills steps.
                let was_killed = judgement.verdict == Verdict::Crashed
                    && last.as_ref().is_some_and(|outcome| outcome.ending.is_from_outside());
                let met_a_full_disk = !judgement.passed()
                    && judgement.verdict != Verdict::OutputLimit
                    && self.exam.sandbox.shortages() > shortages;
                let is_worth_repeating = !matches!(test.task, Task::Broken(_));
                is_worth_repeating && (is_harness_error(judgement) || was_killed || met_a_full_disk)
            },
        );
        let mut doubt = None;
        if let Some(failure) = &judgement.failure {
            let ran_out_of_memory = judgement.verdict == Verdict::MemoryLimit;
            doubt = self.doubt_about(&failure.log, ran_out_of_memory.then_some(test.group.limits));
            doubt = doubt.or_else(|| candidate.build_doubt.map(str::to_owned));
        }
        if doubt.is_none() && self.is_settled(&judgement) {
            self.record(key, || Entry::Result(judgement.clone()))?;
        }
        Ok((judgement, doubt))
    }

    /// What was not the submission's doing stays out of the journal, so that the next run tries it again.
    fn is_settled(&self, judgement: &Judgement) -> bool {
        let may_be_cut_short = !judgement.passed() && self.exam.deadline.has_passed();
        !is_harness_error(judgement) && !may_be_cut_short
    }

    /// The journal may share its disk with a step that has just filled it, and is about to be stopped.
    fn record(&self, key: Digest, entry: impl Fn() -> Entry) -> Result<()> {
        self.journal.record(key, entry()).or_else(|_| self.turns.alone(|| self.journal.record(key, entry())))
    }

    fn doubt_about_build(&self, attempt: &builder::Attempt) -> Option<String> {
        let failure = attempt.built.as_ref().err().and_then(|judgement| judgement.failure.as_ref());
        let log = failure.map_or(&attempt.remarks.build_log, |failure| &failure.log);
        self.doubt_about(log, attempt.ran_out_of_memory.then_some(self.exam.course.build.limits))
    }

    /// Why a failure with this log may be the machine's doing. `outgrown` is the course's limits, if memory ran out.
    fn doubt_about(&self, log: &str, outgrown: Option<Limits>) -> Option<String> {
        if let Some(tool) = self.absent_tools.named_in(log) {
            return Some(format!(
                "it needs `{tool}`, which this machine lacks. Install that, or list it under `unavailable` in the course file"
            ));
        }
        if let Some(limits) = outgrown.filter(|limits| self.exam.affordable(*limits) != *limits) {
            return Some(format!(
                "it needs more memory than this machine has, and the course allows {} MB",
                limits.memory_mb
            ));
        }
        (self.is_a_class && self.exam.deadline.has_passed())
            .then(|| "the deadline cut its grading short".to_owned())
    }

    /// Repeats an attempt, alone and a few times at most, while its result is in doubt.
    fn persistently<T>(&self, attempt: impl Fn() -> T, is_in_doubt: impl Fn(&T) -> bool) -> T {
        let mut result = self.turns.together(&attempt);
        for _ in 1..ATTEMPTS {
            if !is_in_doubt(&result) {
                break;
            }
            result = self.turns.alone(&attempt);
        }
        result
    }

    /// Also gives what the last step did.
    fn test(&self, candidate: &Candidate, test: &Test) -> (Judgement, Option<Outcome>) {
        let tried = self.exam.deadline.check(Step::Setup).and_then(|()| match &test.task {
            Task::Broken(fault) => Err(fault.clone()),
            Task::Case { case, expected, .. } => Ok(self.try_where_it_works(candidate, test, case, expected)),
            Task::HandedIn(wanted, index) => {
                let (case, expected) = handed_in::find(&candidate.built.folder, test.group, wanted, *index)?;
                Ok(self.try_where_it_works(candidate, test, &case, &expected))
            }
        });
        let (judgement, last) = tried.unwrap_or_else(|judgement| (judgement, None));
        match self.exam.deadline.check(Step::Setup) {
            Err(cut_short) if judgement.verdict == Verdict::Timeout => (cut_short, None),
            _ => (judgement, last),
        }
    }

    /// Starts the test in each folder that the course allows, until the compiler finds its files.
    fn try_where_it_works(
        &self,
        candidate: &Candidate,
        test: &Test,
        case: &Case,
        expected: &Expected,
    ) -> (Judgement, Option<Outcome>) {
        let _turn = candidate.built.shares_tmp.then(|| self.turns.at_tmp());
        let [likeliest, others @ ..] = &test.group.start_in[..] else {
            return self.trial(candidate, test, case, expected, None);
        };
        let is_lost = |(_, last): &(Judgement, Option<Outcome>)| last.as_ref().is_none_or(misses_a_file);
        let first = self.trial(candidate, test, case, expected, Some(likeliest));
        if !is_lost(&first) {
            return first;
        }
        let mut others =
            others.iter().map(|folder| self.trial(candidate, test, case, expected, Some(folder)));
        others.find(|tried| !is_lost(tried)).unwrap_or(first)
    }

    fn trial(
        &self,
        candidate: &Candidate,
        test: &Test,
        case: &Case,
        expected: &Expected,
        start_in: Option<&PathBuf>,
    ) -> (Judgement, Option<Outcome>) {
        let Exam { sandbox, kit, polyc, .. } = self.exam;
        let group = test.group;
        let limits = self.exam.affordable(group.limits);
        let recipe = candidate.built.overrides.recipe_for(group);
        let mut conventions = group.conventions.clone();
        conventions.start_in = start_in.cloned();

        let mut circumstances = Circumstances::default();
        circumstances.conventions = Some(&conventions);
        circumstances.kit = Some(kit);
        circumstances.polyc = Some(&polyc.loan);
        circumstances.lends_polyc_to_all = candidate.borrows_polyc;
        circumstances.enough_instructions = test.enough_instructions();

        let mut trial = Trial::new(case, expected, &recipe, &candidate.built.bindings, &limits, sandbox);
        trial.copy_submission = group.copy_submission;
        trial.counter = self.exam.counter(group);
        trial.observe_in(circumstances)
    }
}

/// The folders that a course allows, or else the submission's own.
fn starting_folders(allowed: &[PathBuf]) -> Vec<&Path> {
    if allowed.is_empty() { vec![Path::new(".")] } else { allowed.iter().map(PathBuf::as_path).collect() }
}

fn is_harness_error(judgement: &Judgement) -> bool {
    judgement.verdict == Verdict::HarnessError
}
