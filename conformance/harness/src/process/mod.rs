//! Running one command to its end, within limits.
//!
//! Memory and time are watched rather than capped by the kernel: Java, qemu and polyc's own
//! programs reserve far more address space than they use, and would not start under `RLIMIT_AS`.
//! The step is over when the command itself ends, not when its pipes close, since a forked child
//! may hold them for ever.

mod ending;
mod family;
mod stream;
mod usage;

use std::fs::File;
use std::io::{self, Seek, Write};
use std::process::Command;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{MemfdFlags, memfd_create};
use rustix::io::Errno;
use serde::{Deserialize, Serialize};

pub use ending::Ending;
pub(crate) use ending::signal_name;
use family::Family;
use stream::Stream;
use usage::Meter;

/// How often a running step is measured.
const TICK: Duration = Duration::from_millis(20);
/// How often a step is asked whether it has ended, on a kernel that cannot tell us.
const BLIND_TICK: Duration = Duration::from_millis(2);

/// What one step may use, counting every process that it starts.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub struct Limits {
    /// Seconds by the clock, not counting time spent waiting for a busy machine.
    pub seconds: f64,
    /// Seconds of processor time.
    pub cpu_seconds: f64,
    /// Resident memory, in MiB.
    pub memory_mb: u64,
    /// Standard output, and standard error, in KiB each.
    pub output_kb: u64,
    /// The size of any one file, in MiB.
    pub file_mb: u64,
    /// Processes alive at once.
    pub processes: u64,
}

impl Limits {
    /// Limits that only a runaway meets, given how long it may run.
    pub fn generous(seconds: f64) -> Limits {
        Limits {
            seconds,
            cpu_seconds: 4.0 * seconds,
            memory_mb: 8192,
            output_kb: 256 << 10,
            file_mb: 2048,
            processes: 512,
        }
    }
}

/// What a step did.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// How it ended.
    pub ending: Ending,
    /// Its standard output, up to the limit.
    pub stdout: Vec<u8>,
    /// Its standard error, up to the limit.
    pub stderr: Vec<u8>,
}

impl Outcome {
    pub(crate) fn not_started(reason: String) -> Outcome {
        Outcome::silent(Ending::NotStarted(reason))
    }

    pub(crate) fn silent(ending: Ending) -> Outcome {
        Outcome { ending, stdout: Vec::new(), stderr: Vec::new() }
    }
}

/// Asked at every tick whether a step must be stopped, for a reason that is none of its [`Limits`].
pub(crate) type Watchdog<'a> = &'a dyn Fn() -> Option<Ending>;

/// Runs the command. When this returns, nothing that it started is alive. An `Err` is the
/// machine's fault, never the command's.
pub(crate) fn run(
    mut command: Command,
    input: &[u8],
    limits: &Limits,
    watchdog: Watchdog,
) -> io::Result<Outcome> {
    let capacity = usize::try_from(limits.output_kb.saturating_mul(1024)).unwrap_or(usize::MAX);
    let (stdout, stdout_end) = Stream::open(capacity)?;
    let (stderr, stderr_end) = Stream::open(capacity)?;
    command.stdin(file_holding(input)?).stdout(stdout_end).stderr(stderr_end);
    let mut family = match Family::start(command, limits) {
        Err(error) if is_about_the_program(&error) => return Ok(Outcome::not_started(error.to_string())),
        other => other?,
    };
    let mut streams = [stdout, stderr];
    let stopped = watch(&family, &mut streams, limits, watchdog)?;
    let status = family.end()?;
    streams.iter_mut().try_for_each(Stream::drain)?;
    let overflow = streams.iter().any(Stream::overflowed).then_some(Ending::TooMuchOutput);
    let [stdout, stderr] = streams.map(Stream::into_bytes);
    Ok(Outcome { ending: stopped.or(overflow).unwrap_or_else(|| Ending::of(status)), stdout, stderr })
}

/// Collects output until the command ends, or gives the limit that it broke.
fn watch(
    family: &Family,
    streams: &mut [Stream; 2],
    limits: &Limits,
    watchdog: Watchdog,
) -> io::Result<Option<Ending>> {
    let exit_notice = family.exit_notice();
    let patience = Timespec::try_from(if exit_notice.is_some() { TICK } else { BLIND_TICK })
        .map_err(io::Error::other)?;
    let mut meter = Meter::start();
    let mut measured = Instant::now();
    loop {
        let watched = streams.iter().filter_map(Stream::pipe).chain(&exit_notice);
        let mut watched: Vec<_> = watched.map(|fd| PollFd::new(fd, PollFlags::IN)).collect();
        match poll(&mut watched, Some(&patience)) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        streams.iter_mut().try_for_each(Stream::drain)?;
        if streams.iter().any(Stream::overflowed) {
            return Ok(Some(Ending::TooMuchOutput));
        }
        if family.head_has_ended()? {
            return Ok(None);
        }
        if measured.elapsed() >= TICK {
            measured = Instant::now();
            if let Some(ending) = meter.broken_limit(family.head(), limits).or_else(watchdog) {
                return Ok(Some(ending));
            }
        }
    }
}

/// Input is a private copy, so a program can neither block us by not reading it nor alter the original.
fn file_holding(input: &[u8]) -> io::Result<File> {
    let mut file = File::from(memfd_create("input", MemfdFlags::CLOEXEC)?);
    file.write_all(input)?;
    file.rewind()?;
    Ok(file)
}

fn is_about_the_program(error: &io::Error) -> bool {
    use Errno as E;
    let bad_paths = [E::NOENT, E::ACCESS, E::ISDIR, E::NOTDIR, E::LOOP, E::NAMETOOLONG, E::TOOBIG];
    let bad_executables = [E::NOEXEC, E::LIBBAD, E::INVAL, E::IO];
    Errno::from_io_error(error)
        .is_some_and(|errno| bad_paths.contains(&errno) || bad_executables.contains(&errno))
}
