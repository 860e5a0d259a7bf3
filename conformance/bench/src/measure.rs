//! Timing a command, by the clock and by the processor time that the kernel charged it.

use std::ffi::OsStr;
use std::io::{Read, Seek, Write};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// What a command printed and used.
pub(crate) struct Usage {
    pub(crate) output: Vec<u8>,
    pub(crate) elapsed_ms: f64,
    /// User and system time, over all threads.
    pub(crate) processor_ms: f64,
    pub(crate) peak_mb: f64,
}

/// A command made of these words.
pub(crate) fn command(words: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]);
    command
}

/// Runs a command that must succeed.
pub(crate) fn once(command: &mut Command, input: &[u8]) -> Result<Usage> {
    let (mut stdin, mut stdout) = (tempfile::tempfile()?, tempfile::tempfile()?);
    stdin.write_all(input)?;
    stdin.rewind()?;
    let started = Instant::now();
    let child = command.stdin(stdin).stdout(stdout.try_clone()?).spawn();
    let ended = child.with_context(|| format!("cannot run {}", command.get_program().display()))?.wait4()?;
    let elapsed_ms = started.elapsed().as_secs_f64() * 1e3;
    ensure!(ended.status.success(), "{command:?} failed: {}", ended.status);
    let mut output = Vec::new();
    stdout.rewind()?;
    stdout.read_to_end(&mut output)?;
    let processor_ms = (ended.rusage.utime + ended.rusage.stime).as_secs_f64() * 1e3;
    Ok(Usage { output, elapsed_ms, processor_ms, peak_mb: ended.rusage.maxrss as f64 / 1e6 })
}

/// The fastest of several runs. Other work on the machine can only slow a run down.
pub(crate) fn fastest(command: &mut Command, runs: u32) -> Result<Usage> {
    let mut best = once(command, &[])?;
    for _ in 1..runs {
        best = std::cmp::min_by(best, once(command, &[])?, |a, b| a.elapsed_ms.total_cmp(&b.elapsed_ms));
    }
    Ok(best)
}
