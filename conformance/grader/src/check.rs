//! `polyc course check`: proving, before any student is graded, that the tools exist and the tests are fair.
//!
//! A test is fair if polyc gives its expected result, and the sanitiser finds nothing in it that the
//! course leaves undefined: no correct compiler could then be marked wrong.

use std::collections::BTreeSet;
use std::fmt;

use anyhow::Result;
use polyc_harness::suite::{progress_bar, workers};
use polyc_harness::text::{count, printable};
use polyc_harness::{
    Case, Circumstances, Conventions, Counter, ErrorDetail, Expected, Isolation, Judgement, Kind, Recipe,
    Reference, Verdict,
};
use rayon::prelude::*;

use crate::course::{Course, Work};
use crate::deadline::Deadline;
use crate::exam::{Exam, Task, Test};
use crate::options::Options;

/// What a check found. It displays as a report.
#[derive(Debug)]
pub struct Findings {
    isolation: Isolation,
    tools: usize,
    tests: usize,
    problems: Vec<String>,
    notes: Vec<String>,
}

impl Findings {
    /// Whether the course is ready for grading.
    pub fn is_sound(&self) -> bool {
        self.problems.is_empty()
    }
}

/// Checks the course's tools and tests on this machine.
pub fn check(course: &Course, options: &Options) -> Result<Findings> {
    workers(options.jobs)?.install(|| {
        let exam = Exam::prepare(course, &[], options, Deadline(None))?;
        let programs = course.commands().map(|command| &command.words()[0]);
        let is_tool = |program: &&String| {
            !program.contains('{') && (program.starts_with('/') || !program.contains('/'))
        };
        let tools: BTreeSet<&String> = programs.filter(is_tool).chain(&course.tools).collect();
        let missing = tools.iter().filter_map(|tool| exam.sandbox.try_tool(tool.as_ref()).err());
        let mut problems: Vec<String> = missing.map(|error| format!("{error:#}")).collect();

        let tests: Vec<&Test> = exam.tests.iter().chain(&exam.controls).collect();
        let progress = progress_bar(tests.len());
        let judged: Vec<Judgement> = tests
            .par_iter()
            .map(|test| fairness(&exam.reference, test))
            .inspect(|_| progress.inc(1))
            .collect();
        progress.finish_and_clear();
        let mut notes = advice(&exam);
        for (test, judgement) in tests.iter().zip(judged) {
            let title = printable(format!("{}/{}", test.group.name, test.name).as_bytes());
            match judgement.verdict {
                Verdict::Passed => {}
                Verdict::Timeout if test.group.kind == Kind::Bench => {
                    notes.push(format!("{title} is too slow for the sanitiser"))
                }
                _ => problems.push(format!("{title} is not fair: {judgement:#}")),
            }
        }
        Ok(Findings {
            isolation: exam.sandbox.isolation(),
            tools: tools.len(),
            tests: exam.tests.len(),
            problems,
            notes,
        })
    })
}

/// What is allowed, but could give a student marks that were not earned.
fn advice(exam: &Exam) -> Vec<String> {
    let course = exam.course;
    let mut notes = exam.warnings();
    notes.extend(exam.sandbox.weakness().map(|weakness| format!("the isolation is weak.\n{weakness}")));
    let compilers = course.groups.iter().filter(|group| matches!(group.work, Work::Compiler(_)));
    if !course.hide_polyc && compilers.clone().next().is_some() {
        notes.push("a submission can call polyc. Set `hide_polyc = true` under [sandbox]".to_owned());
    }
    for group in compilers {
        let name = printable(group.name.as_bytes());
        let compares_nothing = group.recipe.rules.error_detail == ErrorDetail::None;
        if group.kind == Kind::Reject && group.controls.is_empty() && compares_nothing {
            notes.push(format!(
                "a stub that refuses everything earns all of `{name}`. Give that group `must_accept`"
            ));
        }
        if exam.counter(group).is_some_and(Counter::is_tracing) {
            notes.push(format!(
                "this QEMU takes no plugin, so `{name}` is counted from a trace, about 100 times slower"
            ));
        }
    }
    notes
}

fn fairness(reference: &Reference, test: &Test) -> Judgement {
    // polyc's output is compared as a student's is, but it refuses in its own way.
    let mut conventions = Conventions::default();
    conventions.ignore_blank_lines = test.group.conventions.ignore_blank_lines;
    conventions.rewrites = test.group.conventions.rewrites.clone();
    match (&test.task, &test.group.work) {
        (Task::Broken(fault), _) => fault.clone(),
        (Task::Case { case, expected, .. }, Work::Compiler(_)) => {
            let mut circumstances = Circumstances::default();
            circumstances.conventions = Some(&conventions);
            let recipes = recipes(test, case, expected);
            let mut failures = recipes
                .iter()
                .map(|recipe| reference.trial(case, expected, recipe).observe_in(circumstances).0);
            failures.find(|judgement| !judgement.passed()).unwrap_or(Judgement::PASSED)
        }
        // There is no program until a student writes one.
        _ => Judgement::PASSED,
    }
}

/// The ways in which polyc must pass the test, comparing as the group does.
fn recipes(test: &Test, case: &Case, expected: &Expected) -> Vec<Recipe> {
    let theirs = &test.group.recipe.rules;
    let mut recipes = Vec::from_iter((case.kind == Kind::Bench).then(|| Reference::recipe(case.kind)));
    recipes.push(Recipe::sanitised(case.kind));
    if case.kind == Kind::Reject && theirs.error_detail != ErrorDetail::None && expected.error_text.is_some()
    {
        recipes.push(Recipe::front_end(case.kind, theirs.error_detail));
    }
    for recipe in &mut recipes {
        recipe.rules.comparison = theirs.comparison;
        recipe.rules.check_exit = theirs.check_exit;
        recipe.rules.banner_end = theirs.banner_end.clone();
    }
    recipes
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.problems.iter().try_for_each(|problem| writeln!(f, "problem: {problem}\n"))?;
        self.notes.iter().try_for_each(|note| writeln!(f, "note: {note}"))?;
        writeln!(f, "Isolation: {}.", self.isolation.describe())?;
        let found = if self.is_sound() {
            "the course is ready".to_owned()
        } else {
            count(self.problems.len(), "problem")
        };
        writeln!(f, "Checked {} and {}: {found}.", count(self.tools, "tool"), count(self.tests, "test"))
    }
}
