//! A course made ready for marking: its sandbox, its support files, and each test's expected result.
//! This is done once, and shared by every submission.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use polyc_harness::files::{copy_tree, seal, set_mode};
use polyc_harness::text::excerpt;
use polyc_harness::{Bindings, Call, Case, Counter, Engine, Expected, Isolation, Judgement, Placeholder};
use polyc_harness::{Policy, Reference, Sandbox, Step, Trial, Verdict};
use rayon::prelude::*;

use crate::course::{Course, Group, HandedIn, Work};
use crate::digest::Digest;
use crate::grade::Options;

pub(crate) struct Exam<'a> {
    pub(crate) course: &'a Course,
    pub(crate) sandbox: Sandbox,
    pub(crate) reference: Reference,
    /// `{polyc}` and `{support}`.
    pub(crate) bindings: Bindings,
    pub(crate) tests: Vec<Test<'a>>,
    /// Covers what every test depends on.
    pub(crate) digest: Digest,
    counters: Vec<(Engine, Counter)>,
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
    /// One of the course's cases. `par` is the instructions that polyc's code executes, if speed counts.
    Case { case: &'a Case, expected: Box<Expected>, par: Option<u64> },
    /// The student's own test with this number, from 0.
    HandedIn(&'a HandedIn, usize),
    /// A case whose expected result cannot be had.
    Broken(Judgement),
}

impl<'a> Exam<'a> {
    /// Steps will not see the `private` folders, nor the course's tests.
    pub(crate) fn prepare(course: &'a Course, private: &[&Path], options: &Options) -> Result<Exam<'a>> {
        let polyc = options
            .polyc
            .canonicalize()
            .with_context(|| format!("cannot find {}", options.polyc.display()))?;
        let mut policy = policy(course, &polyc, private);
        policy.isolation = options.isolation.or(policy.isolation);
        let sandbox = Sandbox::strict(policy)?;
        for tool in &course.tools {
            sandbox.try_tool(tool.as_ref()).context("the course lists a tool that steps cannot use")?;
        }
        let bindings = Bindings::default()
            .with(
                Placeholder::Polyc,
                stage_polyc(course, &sandbox, &polyc).context("cannot put polyc in the sandbox")?,
            )
            .with(Placeholder::Support, sandbox.tools().join("support"));
        let support = stage_support(course, &sandbox, &bindings)
            .context("cannot prepare the course's support files")?;
        let surroundings =
            (&course.policy.environment, format!("{:?}", course.policy.shared), course.hide_polyc);
        let digest = Digest::of(&(
            env!("CARGO_PKG_VERSION"),
            &course.build,
            course.unpacked_mb,
            support,
            surroundings,
        ));
        let counters = counters(course, &sandbox)?;
        let mut exam = Exam {
            course,
            sandbox,
            reference: Reference::new(&polyc)?,
            bindings,
            tests: Vec::new(),
            digest,
            counters,
        };
        exam.tests = course.groups.iter().flat_map(|group| exam.tests_of(group)).collect();
        Ok(exam)
    }

    /// The counter for this group's emulator, if its speed counts.
    pub(crate) fn counter(&self, group: &Group) -> Option<&Counter> {
        let (_, engine) = group.speed?;
        self.counters.iter().find(|(built_for, _)| *built_for == engine).map(|(_, counter)| counter)
    }

    fn tests_of(&self, group: &'a Group) -> Vec<Test<'a>> {
        let method = Digest::of(&(&group.name, group.language, group.kind, &group.recipe, group.limits));
        let method = Digest::of(&(method, group.overridable, group.copy_submission, group.speed.is_some()));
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
        let test = |(case, weight): &'a (Case, f64)| {
            let (task, contents) =
                self.task(group, case).unwrap_or_else(|fault| (Task::Broken(fault), method));
            let digest = Digest::of(&(method, &case.name, contents));
            Test {
                group,
                name: case.name.clone(),
                points: group.points * weight / total_weight,
                task,
                digest,
            }
        };
        group.cases().par_iter().map(test).collect()
    }

    fn task(&self, group: &Group, case: &'a Case) -> Result<(Task<'a>, Digest), Judgement> {
        let fault = |message| Judgement::failed(Verdict::HarnessError, Step::Setup, message);
        let source = fs::read(&case.source)
            .map_err(|error| fault(format!("cannot read {}: {error}", case.source.display())))?;
        let expected = self.reference.expected(case, group.recipe.rules.error_detail)?;
        let mut par = None;
        if let Some((_, engine)) = group.speed {
            // Students' compilers make no run-time checks, so neither does the pace-setter.
            let recipe = engine.recipe(&["-O2", "--unchecked"]);
            let ours =
                Trial { counter: self.counter(group), ..self.reference.trial(case, &expected, &recipe) }
                    .run();
            par = Some(
                ours.instructions.ok_or_else(|| fault(format!("polyc's own code sets no pace: {ours}")))?,
            );
        }
        let contents = Digest::of(&(source, &expected));
        Ok((Task::Case { case, expected: Box::new(expected), par }, contents))
    }
}

fn policy(course: &Course, polyc: &Path, private: &[&Path]) -> Policy {
    let mut policy = course.policy.clone();
    // A command that names a file outright is meant to see it.
    let named = course.commands().flat_map(|command| command.words()).map(PathBuf::from);
    policy.shared.extend(named.filter(|path| path.is_absolute() && path.is_file()));
    let tests = course.groups.iter().filter_map(|group| group.cases().first()?.0.source.parent());
    policy
        .hidden
        .extend(tests.chain(private.iter().copied()).filter_map(|folder| folder.canonicalize().ok()));
    if course.hide_polyc { &mut policy.hidden } else { &mut policy.shared }.push(polyc.to_owned());
    policy
}

/// Puts polyc on the steps' PATH unless it is hidden, and gives what `{polyc}` stands for.
fn stage_polyc(course: &Course, sandbox: &Sandbox, polyc: &Path) -> Result<PathBuf> {
    let mut reachable = polyc.to_owned();
    // Without bubblewrap, a separate user may have no way into the folder that holds it.
    if sandbox.isolation() == Isolation::SeparateUser && sandbox.try_tool(polyc.as_ref()).is_err() {
        reachable = sandbox.tools().join(".reference");
        fs::copy(polyc, &reachable)?;
        set_mode(&reachable, 0o755)?;
    }
    if !course.hide_polyc {
        std::os::unix::fs::symlink(&reachable, sandbox.tools().join("polyc"))?;
    }
    Ok(reachable)
}

/// Copies the support folder to where steps can read it, after running its command.
fn stage_support(course: &Course, sandbox: &Sandbox, bindings: &Bindings) -> Result<Option<Digest>> {
    let Some(support) = &course.support else { return Ok(None) };
    let (workshop, limits) = (sandbox.folder()?, &course.build.limits);
    copy_tree(&support.folder, workshop.path())?;
    if let Some(template) = &support.command {
        let command = template.expand(&bindings.clone().with(Placeholder::Support, workshop.path()))?;
        let outcome = sandbox.run(&Call::new(&command, workshop.path(), limits))?;
        match outcome.ending.status(Step::Setup, limits) {
            Ok(status) => ensure!(
                status == 0,
                "their command ended with status {status}:\n{}",
                excerpt(&outcome.stderr, 2000)
            ),
            Err(judgement) => bail!("their command failed: {judgement}"),
        }
    }
    let staged = sandbox.tools().join("support");
    fs::rename(workshop.path(), &staged)?;
    seal(&staged)?;
    Ok(Some(Digest::of(&(Digest::of_tree(&support.folder)?, &support.command))))
}

fn counters(course: &Course, sandbox: &Sandbox) -> Result<Vec<(Engine, Counter)>> {
    let engines: std::collections::BTreeSet<Engine> =
        course.groups.iter().filter_map(|group| Some(group.speed?.1)).collect();
    let emulated = engines.into_iter().filter_map(|engine| Some((engine, engine.emulator()?)));
    emulated.map(|(engine, emulator)| Ok((engine, Counter::build(sandbox.tools(), emulator)?))).collect()
}
