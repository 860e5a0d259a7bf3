//! Modelled cycles: samples of the instructions that a program executes, timed by llvm-mca.
//!
//! The samples are timed as straight-line code, so the model sees dependences and latencies across
//! branches and calls. It does not see caches, mispredicted branches, or values carried through memory.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use regex_lite::Regex;

use crate::target::Target;

const SAMPLES: u64 = 100;
const SAMPLER_SOURCE: &str = include_str!("sampler.c");

/// An access that also updates its base register. LLVM's models make the new base wait for the
/// loaded value, which no real core does, so such an access is timed as a plain one.
static WRITEBACK: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?m)(\[[a-z]\w+)(?:[^\]\n]*\]!|\], .*)$").expect("the pattern is valid"));

pub(crate) struct Model {
    sampler: PathBuf,
}

impl Model {
    /// Compiles the sampler into `folder`.
    pub(crate) fn build(folder: &Path) -> Result<Model> {
        let source = folder.join("sampler.c");
        let sampler = folder.join("sampler.so");
        fs::write(&source, SAMPLER_SOURCE)?;
        output_of(Command::new("cc").args(["-O2", "-shared", "-fPIC", "-o"]).args([&sampler, &source]))?;
        Ok(Model { sampler })
    }

    /// The argument of QEMU's `-plugin`, for a program that executes this many instructions.
    pub(crate) fn plugin(&self, instructions: u64) -> String {
        // An odd period is unlikely to keep step with a loop.
        format!("{},period={}", self.sampler.display(), (instructions / SAMPLES) | 1)
    }
}

/// `samples` is what the sampler printed.
pub(crate) fn per_instruction(samples: &[u8], target: Target) -> Result<f64> {
    let names = target.names();
    let machine = [format!("-mcpu={}", names.core)];
    let file = tempfile::NamedTempFile::new()?;

    fs::write(&file, samples)?;
    let mut disassemble = Command::new("llvm-mc-19");
    disassemble.args(["--disassemble", "-triple", names.core_triple]).args(&machine).arg(file.path());
    let assembly = output_of(&mut disassemble)?;

    fs::write(&file, &*WRITEBACK.replace_all(&assembly, "$1]"))?;
    let mut time = Command::new("llvm-mca-19");
    time.args(["-mtriple", names.core_triple]).args(&machine).arg(file.path());
    time.args(["-iterations=1", "-call-latency=1", "-skip-unsupported-instructions=any"]);
    time.args(["-instruction-info=false", "-resource-pressure=false"]);
    let report = output_of(&mut time)?;

    let figure = |title: &str| -> Result<f64> {
        let text = report.lines().find_map(|line| line.strip_prefix(title));
        Ok(text.with_context(|| format!("llvm-mca did not report `{title}`"))?.trim().parse()?)
    };
    Ok(figure("Total Cycles:")? / figure("Instructions:")?)
}

fn output_of(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
