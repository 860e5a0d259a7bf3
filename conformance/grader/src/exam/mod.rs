//! A course made ready for marking: its sandbox, its support files, and each test's expected result.
//! This is done once, and shared by every submission.

mod pace;
mod staging;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use polyc_harness::{Bindings, Case, Counter, Engine, Expected, Judgement, Kit, Limits, Placeholder};
use polyc_harness::{Reference, Sandbox, Step, Verdict};
use rayon::prelude::*;

use crate::course::{Course, Group, HandedIn, Work};
use crate::deadline::Deadline;
use crate::digest::Digest;
use crate::options::Options;
pub(crate) use pace::Pace;
pub use pace::pin;
use staging::StagedPolyc;

pub(crate) struct Exam<'a> {
    pub(crate) course: &'a Course,
    /// Lies within the sandbox's folder, so it is dropped first.
    pub(crate) polyc: StagedPolyc,
    pub(crate) sandbox: Sandbox,
    pub(crate) reference: Reference,
    /// `{polyc}` and `{support}`.
    pub(crate) bindings: Bindings,
    pub(crate) kit: Kit,
    pub(crate) tests: Vec<Test<'a>>,
    /// The sound programs that `reject` groups try. They earn no points of their own.
    pub(crate) controls: Vec<Test<'a>>,
    /// Covers what every test depends on.
    pub(crate) digest: Digest,
    pub(crate) deadline: Deadline,
    memory_mb: Option<u64>,
    counters: BTreeMap<Engine, Counter>,
}

pub(crate) struct Test<'a> {
    pub(crate) group: &'a Group,
    pub(crate) name: String,
    pub(crate) points: f64,
    pub(crate) task: Task<'a>,
    /// Covers what decides this test's verdict, but not its points: new weights rerun nothing.
    pub(crate) digest: Digest,
}

pub(crate) enum Task<'a> {
    /// One of the course's cases. It has a pace if speed counts.
    Case { case: &'a Case, expected: Box<Expected>, pace: Option<Pace> },
    /// The student's own test with this number, from 0.
    HandedIn(&'a HandedIn, usize),
    /// A case whose expected result cannot be had.
    Broken(Judgement),
}

impl Test<'_> {
    pub(crate) fn pace(&self) -> Option<Pace> {
        match self.task {
            Task::Case { pace, .. } => pace,
            Task::HandedIn(..) | Task::Broken(_) => None,
        }
    }

    /// The count of instructions from which this test earns nothing, if speed counts.
    pub(crate) fn enough_instructions(&self) -> Option<u64> {
        let (speed, _) = self.group.speed?;
        Some(speed.worthless_from(self.pace()?.instructions))
    }
}

impl<'a> Exam<'a> {
    /// Steps will not see the `private` folders, nor the course's tests.
    pub(crate) fn prepare(
        course: &'a Course,
        private: &[&Path],
        options: &Options,
        deadline: Deadline,
    ) -> Result<Exam<'a>> {
        let polyc = options
            .polyc
            .canonicalize()
            .with_context(|| format!("cannot find {}", options.polyc.display()))?;
        let mut policy = staging::policy(course, &polyc, private);
        policy.isolation = options.isolation.or(policy.isolation);
        let mut sandbox = Sandbox::strict(policy)?;
        for tool in &course.tools {
            sandbox.try_tool(tool.as_ref()).context("the course lists a tool that steps cannot use")?;
        }
        let staged = StagedPolyc::new(course, &sandbox, &polyc).context("cannot put polyc in the sandbox")?;
        let bindings = Bindings::default()
            .with(Placeholder::Polyc, &staged.program)
            .with(Placeholder::Support, sandbox.tools().join("support"));
        let support = staging::stage_support(course, &sandbox, &bindings)
            .context("cannot prepare the course's support files")?;
        let counters = counters(course, &sandbox)?;

        let surroundings =
            (&course.policy.environment, format!("{:?}", course.policy.shared), course.hide_polyc);
        let version = env!("CARGO_PKG_VERSION");
        let digest = Digest::of(&(version, &course.build, course.unpacked_mb, support, surroundings));

        let mut reference = Reference::new(&polyc)?;
        reference.set_deadline(deadline.0);
        sandbox.set_deadline(deadline.0);
        let mut exam = Exam {
            course,
            polyc: staged,
            sandbox,
            reference,
            bindings,
            kit: kit(course)?,
            tests: Vec::new(),
            controls: Vec::new(),
            digest,
            deadline,
            memory_mb: options.memory_mb,
            counters,
        };
        exam.tests = course.groups.iter().flat_map(|group| exam.tests_of(group)).collect();
        exam.controls = course.groups.iter().flat_map(|group| exam.controls_of(group)).collect();
        Ok(exam)
    }

    /// The counter for this group's emulator, if its speed counts.
    pub(crate) fn counter(&self, group: &Group) -> Option<&Counter> {
        let (_, engine) = group.speed?;
        self.counters.get(&engine)
    }

    /// The course's limits, as far as this machine can honour them.
    pub(crate) fn affordable(&self, limits: Limits) -> Limits {
        Limits { memory_mb: limits.memory_mb.min(self.memory_mb.unwrap_or(u64::MAX)), ..limits }
    }

    /// What the staff should know about the speed tests.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let unpinned = self.tests.iter().filter(|test| test.pace().is_some_and(|pace| !pace.is_pinned));
        let names: Vec<String> = unpinned.map(|test| format!("{}/{}", test.group.name, test.name)).collect();
        if names.is_empty() {
            return Vec::new();
        }
        vec![format!(
            "{} no pinned count of instructions, or one for an earlier form of the test, so marks for \
             speed depend on polyc's version. `polyc course pin` writes the counts beside the tests.",
            crate::wording::list_with_verb(&names, "has", "have")
        )]
    }

    fn tests_of(&self, group: &'a Group) -> Vec<Test<'a>> {
        let method = method(group);
        if let Work::HandedIn(handed_in) = &group.work {
            let count = handed_in.count.get();
            let slot = |index| Test {
                group,
                name: format!("test {}", index + 1),
                points: group.points / f64::from(count),
                task: Task::HandedIn(handed_in, index),
                digest: Digest::of(&(method, handed_in, index)),
            };
            return (0..usize::from(count)).map(slot).collect();
        }
        let total_weight: f64 = group.cases().iter().map(|(_, weight)| weight).sum();
        let test =
            |(case, weight): &'a (Case, f64)| self.test(group, case, group.points * weight / total_weight);
        group.cases().par_iter().map(test).collect()
    }

    fn controls_of(&self, group: &'a Group) -> Vec<Test<'a>> {
        let control = |case| {
            let test = self.test(group, case, 0.0);
            Test { digest: Digest::of(&(test.digest, "control")), ..test }
        };
        group.controls.iter().map(control).collect()
    }

    fn test(&self, group: &'a Group, case: &'a Case, points: f64) -> Test<'a> {
        let method = method(group);
        let (task, contents) = match self.task(group, case) {
            Ok(prepared) => prepared,
            Err(fault) => (Task::Broken(self.deadline.check(Step::Setup).err().unwrap_or(fault)), method),
        };
        let digest = Digest::of(&(method, &case.name, contents));
        let mut test = Test { group, name: case.name.clone(), points, task, digest };
        // A trace is cut short, so its count holds only for this scale.
        if self.counter(group).is_some_and(Counter::is_tracing) {
            test.digest = Digest::of(&(digest, test.enough_instructions()));
        }
        test
    }

    fn task(&self, group: &Group, case: &'a Case) -> Result<(Task<'a>, Digest), Judgement> {
        let fault = |error| Judgement::failed(Verdict::HarnessError, Step::Setup, error);
        let source = fs::read(&case.source).with_context(|| format!("cannot read {}", case.source.display()));
        let source = source.map_err(fault)?;
        let expected = self.reference.expected(case, group.recipe.rules.error_detail)?;
        let pace = Pace::of(self, group, case, &expected).map_err(fault)?;
        let contents = Digest::of(&(source, &expected));
        Ok((Task::Case { case, expected: Box::new(expected), pace }, contents))
    }
}

/// Covers how a group's tests are run and judged. A group without conventions has the digest that
/// it would have in any release, so that a journal outlives an upgrade.
fn method(group: &Group) -> Digest {
    let commands = Digest::of(&(&group.name, group.language, group.kind, &group.recipe, group.limits));
    let plain = Digest::of(&(commands, group.overridable, group.copy_submission, group.speed.is_some()));
    if group.conventions.are_special() || !group.start_in.is_empty() {
        Digest::of(&(plain, &group.conventions, &group.start_in))
    } else {
        plain
    }
}

fn kit(course: &Course) -> Result<Kit> {
    let mut kit = Kit::default();
    kit.folder = course.folder().canonicalize()?;
    kit.environment = course.policy.environment.clone();
    if let Some(support) = &course.support {
        kit.support = Some(support.folder.clone());
        kit.support_command = support.command.clone();
    }
    Ok(kit)
}

fn counters(course: &Course, sandbox: &Sandbox) -> Result<BTreeMap<Engine, Counter>> {
    let mut counters = BTreeMap::new();
    for (_, engine) in course.groups.iter().filter_map(|group| group.speed) {
        if let (Entry::Vacant(place), Some(emulator)) = (counters.entry(engine), engine.emulator()) {
            place.insert(Counter::calibrated(sandbox, emulator)?);
        }
    }
    Ok(counters)
}
