//! The count of instructions against which a student's is scored.
//!
//! It is that of polyc's own code, which changes as the optimiser does. Marks must not, so
//! `polyc course pin` writes each count beside its test, and a pinned count is never measured again.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use polyc_harness::files::write_whole;
use polyc_harness::suite::workers;
use polyc_harness::text::without_bom;
use polyc_harness::{Case, Engine, Expected, Trial};
use serde::{Deserialize, Serialize};

use super::{Exam, Task};
use crate::course::{Course, Group};
use crate::deadline::Deadline;
use crate::digest::Digest;
use crate::options::Options;

/// The version of the format of `NAME.pace`.
const VERSION: u32 = 1;
/// How the pace-setter is compiled. Students' compilers make no run-time checks, so neither does it.
/// A course that has pinned nothing relies on this code staying about as fast as it has been, and a
/// test holds it to that: an optimisation that would move it far must be switched off here.
const PACE_SETTER: [&str; 6] = [
    "-O2",
    "--unchecked",
    "--no-neon",
    "--no-inline-allocation",
    "--skip-steps=pointer-induction,scheduling,recolouring,post-increment",
    "--skip-passes=class-switch,unroll-nests,version-arrays,version-nests,promote-elements",
];

#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub(crate) instructions: u64,
    pub(super) is_pinned: bool,
}

/// The file `NAME.pace`.
#[derive(Deserialize, Serialize)]
struct Pin {
    version: u32,
    /// The test for which the counts hold.
    test: Digest,
    instructions: BTreeMap<Engine, u64>,
}

impl Pace {
    /// The pace of one case, if its group's speed counts.
    pub(super) fn of(exam: &Exam, group: &Group, case: &Case, expected: &Expected) -> Result<Option<Pace>> {
        let Some((_, engine)) = group.speed else { return Ok(None) };
        if let Some(&instructions) = Pin::load(case, expected)?.instructions.get(&engine) {
            return Ok(Some(Pace { instructions, is_pinned: true }));
        }
        let recipe = engine.recipe(&PACE_SETTER);
        let ours =
            Trial { counter: exam.counter(group), ..exam.reference.trial(case, expected, &recipe) }.run();
        let instructions =
            ours.instructions.with_context(|| format!("polyc's own code sets no pace: {ours}"))?;
        Ok(Some(Pace { instructions, is_pinned: false }))
    }
}

impl Pin {
    /// The case's pin. It has no counts if there is no such file, or if the test has changed since.
    fn load(case: &Case, expected: &Expected) -> Result<Pin> {
        let empty = Pin { version: VERSION, test: identity(case, expected)?, instructions: BTreeMap::new() };
        let path = Pin::path(case);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(empty),
            other => other.with_context(|| format!("cannot read {}", path.display()))?,
        };
        let pin: Pin = toml::from_slice(&without_bom(&bytes))
            .with_context(|| format!("{} is damaged", path.display()))?;
        ensure!(
            pin.version == VERSION,
            "{} has version {}, and this polyc reads {VERSION}",
            path.display(),
            pin.version
        );
        Ok(if pin.test == empty.test { pin } else { empty })
    }

    fn path(case: &Case) -> PathBuf {
        case.source.with_extension("pace")
    }
}

/// The same for two tests that differ only in layout, as after a trip through Windows.
fn identity(case: &Case, expected: &Expected) -> Result<Digest> {
    let words = |text: &[u8]| -> Vec<String> {
        String::from_utf8_lossy(&without_bom(text)).split_whitespace().map(String::from).collect()
    };
    let source = fs::read(&case.source).with_context(|| format!("cannot read {}", case.source.display()))?;
    Ok(Digest::of(&(words(&source), words(&expected.input), &expected.flags)))
}

/// Pins the count of every speed test that has none, and gives how many those were.
pub fn pin(course: &Course, options: &Options) -> Result<usize> {
    let exam = workers(options.jobs)?.install(|| Exam::prepare(course, &[], options, Deadline(None)))?;
    let mut pinned = 0;
    for test in &exam.tests {
        let Some((_, engine)) = test.group.speed else { continue };
        match &test.task {
            Task::Case { case, expected, pace: Some(pace) } if !pace.is_pinned => {
                let mut pin = Pin::load(case, expected)?;
                pin.instructions.insert(engine, pace.instructions);
                write_whole(&Pin::path(case), |file| Ok(file.write_all(toml::to_string(&pin)?.as_bytes())?))?;
                pinned += 1;
            }
            Task::Broken(fault) => bail!("{}/{} cannot be pinned: {fault}", test.group.name, test.name),
            Task::Case { .. } | Task::HandedIn(..) => {}
        }
    }
    Ok(pinned)
}
