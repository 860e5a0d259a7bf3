//! `polyc course check`: proving, before any student is graded, that the tools exist and the tests are fair.
//!
//! A test is fair if polyc gives its expected result, and the sanitiser finds nothing in it that the
//! course leaves undefined: no correct compiler could then be marked wrong.

use std::collections::BTreeSet;
use std::fmt;

use anyhow::Result;
use polyc_harness::suite::{progress_bar, workers};
use polyc_harness::text::{count, printable};
use polyc_harness::{Case, ErrorDetail, Expected, Isolation, Judgement, Kind, Recipe, Reference, Verdict};
use rayon::prelude::*;

use crate::course::{Course, Work};
use crate::exam::{Exam, Task, Test};
use crate::grade::Options;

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
        let exam = Exam::prepare(course, &[], options)?;
        let programs = course.commands().map(|command| &command.words()[0]);
        let is_tool = |program: &&String| {
            !program.contains('{') && (program.starts_with('/') || !program.contains('/'))
        };
        let tools: BTreeSet<&String> = programs.filter(is_tool).chain(&course.tools).collect();
        let missing = tools.iter().filter_map(|tool| exam.sandbox.try_tool(tool.as_ref()).err());
        let mut problems: Vec<String> = missing.map(|error| format!("{error:#}")).collect();

        let progress = progress_bar(exam.tests.len());
        let judged: Vec<Judgement> = exam
            .tests
            .par_iter()
            .map(|test| fairness(&exam.reference, test))
            .inspect(|_| progress.inc(1))
            .collect();
        progress.finish_and_clear();
        let mut notes = Vec::new();
        for (test, judgement) in exam.tests.iter().zip(judged) {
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

fn fairness(reference: &Reference, test: &Test) -> Judgement {
    match (&test.task, &test.group.work) {
        (Task::Broken(fault), _) => fault.clone(),
        (Task::Case { case, expected, .. }, Work::Compiler(_)) => {
            let mut failures = recipes(test, case, expected)
                .into_iter()
                .map(|recipe| reference.trial(case, expected, &recipe).run());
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
        (recipe.rules.comparison, recipe.rules.check_exit) = (theirs.comparison, theirs.check_exit);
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
