//! What came of a campaign: its failures, grouped by symptom.

use std::cmp::Reverse;
use std::fmt;

use polyc_harness::text::count;
use polyc_harness::{Case, Judgement};

use crate::set::Set;
use crate::subject::Mistake;
use crate::{Feature, Settings, Subject};

/// Fewer failures than this share many features by chance.
const ENOUGH_TO_SUSPECT: usize = 3;

/// What came of a campaign. It displays as one failure for each symptom, and then a summary.
#[derive(Debug, Default)]
pub struct Report {
    /// The features of each program that passed.
    passed: Vec<Set<Feature>>,
    trapped: usize,
    /// The commonest first.
    pub(super) groups: Vec<Group>,
}

/// What came of one program.
pub(super) struct Attempt {
    pub features: Set<Feature>,
    pub traps: bool,
    pub failure: Option<Box<Failure>>,
}

#[derive(Debug)]
pub(super) struct Failure {
    pub settings: Settings,
    pub case: Case,
    pub lines: usize,
    /// The subjects that got it wrong.
    pub subjects: Vec<Subject>,
    /// What the first of them did.
    pub mistake: Mistake,
    /// Whether that one failed on a second try as well.
    pub recurs: bool,
}

/// The failures that have one symptom.
#[derive(Debug)]
pub(super) struct Group {
    pub shortest: Failure,
    /// The features of each.
    members: Vec<Set<Feature>>,
    pub example: Example,
}

#[derive(Debug)]
pub(super) enum Example {
    NotAskedFor,
    Reduced {
        case: Case,
        source: String,
        judgement: Judgement,
    },
    /// The reason why there is none.
    Unavailable(String),
}

impl Report {
    pub(super) fn new(attempts: Vec<Attempt>) -> Report {
        let mut report = Report::default();
        let mut failures = Vec::new();
        for Attempt { features, traps, failure } in attempts {
            report.trapped += usize::from(traps);
            match failure {
                Some(failure) => failures.push((*failure, features)),
                None => report.passed.push(features),
            }
        }
        failures.sort_by_key(|(failure, _)| (failure.lines, failure.settings.seed));
        for (failure, features) in failures {
            match report.groups.iter_mut().find(|group| group.shortest.is_like(&failure)) {
                Some(group) => group.members.push(features),
                None => report.groups.push(Group {
                    shortest: failure,
                    members: vec![features],
                    example: Example::NotAskedFor,
                }),
            }
        }
        report.groups.sort_by_key(|group| Reverse(group.members.len()));
        report
    }

    /// Whether every subject got every program right.
    pub fn all_passed(&self) -> bool {
        self.groups.is_empty()
    }

    /// A feature that a whole group has and few passing programs do, and how many those are.
    fn suspect(&self, group: &Group) -> Option<(Feature, usize)> {
        if group.members.len() < ENOUGH_TO_SUSPECT || self.passed.is_empty() {
            return None;
        }
        let shared = Feature::all().filter(|&feature| group.members.iter().all(|has| has.contains(feature)));
        let passed_with = |feature| self.passed.iter().filter(|has| has.contains(feature)).count();
        // Of two that are equally rare, the later is the narrower: `%` on doubles, rather than doubles.
        let (feature, passed) = shared
            .map(|feature| (feature, passed_with(feature)))
            .max_by_key(|&(_, passed)| Reverse(passed))?;
        (passed < group.members.len() && passed * 4 < self.passed.len()).then_some((feature, passed))
    }

    fn write_group(&self, out: &mut fmt::Formatter, group: &Group) -> fmt::Result {
        let Failure { case, subjects, mistake, recurs, .. } = &group.shortest;
        writeln!(out, "{}: {}", count(group.members.len(), "program"), mistake.symptom)?;
        if let Some((feature, passed)) = self.suspect(group) {
            let total = self.passed.len();
            writeln!(
                out,
                "Each has `{feature}`, like {passed} of the {total} that passed. Try --without={feature}"
            )?;
        }
        let names: Vec<_> = subjects.iter().map(|subject| subject.name.as_str()).collect();
        write!(out, "FAIL {} on {}", case.source.display(), names.join(", "))?;
        if !recurs {
            write!(out, " (once, but not again)")?;
        }
        match &group.example {
            Example::NotAskedFor => writeln!(out, ": {:#}", mistake.judgement),
            Example::Unavailable(why) => {
                writeln!(out, ": {:#}\nIt was not reduced: {why}", mistake.judgement)
            }
            Example::Reduced { case, source, judgement } => {
                writeln!(out, "\nReduced to {}: {judgement:#}", case.source.display())?;
                write_listing(out, source)
            }
        }
    }
}

/// Shows a program, if it is short enough to take in at a glance.
fn write_listing(out: &mut fmt::Formatter, source: &str) -> fmt::Result {
    const LONGEST_LISTING: usize = 25;
    if source.lines().count() <= LONGEST_LISTING {
        for line in source.lines() {
            writeln!(out, "    {line}")?;
        }
    }
    Ok(())
}

impl Failure {
    /// Two back ends that print something wrong have most likely two faults.
    fn is_like(&self, other: &Failure) -> bool {
        self.mistake.symptom == other.mistake.symptom && self.subjects[0].name == other.subjects[0].name
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for group in &self.groups {
            self.write_group(out, group)?;
            writeln!(out)?;
        }
        let passed = self.passed.len();
        let failed: usize = self.groups.iter().map(|group| group.members.len()).sum();
        writeln!(
            out,
            "{}, of which {} end in a run-time error",
            count(passed + failed, "program"),
            self.trapped
        )?;
        writeln!(out, "{passed} passed, {failed} failed")
    }
}
