//! The ways in which a step can end, and the verdict that each earns.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use rustix::process::Signal;

use crate::{Judgement, Limits, Step, Verdict};

/// How a step ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// By itself, with this status.
    Exited(u8),
    /// By this signal, which was not ours.
    Signalled(i32),
    /// It could not be started, for this reason.
    NotStarted(String),
    /// It was stopped at a limit on time.
    OutOfTime,
    /// It was stopped at the limit on memory.
    OutOfMemory,
    /// It was stopped at the limit on output.
    TooMuchOutput,
    /// It was stopped at the limit on a file's size.
    FileTooLarge,
    /// It was stopped at the limit on processes.
    TooManyProcesses,
}

impl Ending {
    /// The status of a step that ended by itself, or else the judgement that its ending earns.
    pub fn status(&self, step: Step, limits: &Limits) -> Result<u8, Judgement> {
        let (verdict, message) = match self {
            Ending::Exited(status) => return Ok(*status),
            Ending::Signalled(signal) => match signal_name(*signal) {
                Some(name) => (Verdict::Crashed, format!("killed by signal {signal} ({name})")),
                None => (Verdict::Crashed, format!("killed by signal {signal}")),
            },
            Ending::NotStarted(reason) => {
                (Verdict::CompileError, format!("the command could not be started: {reason}"))
            }
            Ending::OutOfTime => (Verdict::Timeout, format!("not finished after {} s", limits.seconds)),
            Ending::OutOfMemory => {
                (Verdict::MemoryLimit, format!("more than {} MB of memory in use", limits.memory_mb))
            }
            Ending::TooMuchOutput => {
                (Verdict::OutputLimit, format!("more than {} KB of output", limits.output_kb))
            }
            Ending::FileTooLarge => (
                Verdict::OutputLimit,
                format!("a file of more than {} MB, or files that would fill the disk", limits.file_mb),
            ),
            Ending::TooManyProcesses => {
                (Verdict::Crashed, format!("more than {} processes", limits.processes))
            }
        };
        Err(Judgement::failed(verdict, step, message))
    }

    /// Whether this is how a step ends when someone kills it, as a machine does that is shutting
    /// down or out of memory. A script or bubblewrap reports signal N as status 128 + N.
    pub fn is_from_outside(&self) -> bool {
        let signal = match *self {
            Ending::Signalled(signal) => signal,
            Ending::Exited(status) => i32::from(status) - 128,
            _ => return false,
        };
        matches!(Signal::from_named_raw(signal), Some(Signal::KILL | Signal::TERM))
    }

    /// The ending of a process that this signal killed.
    pub(crate) fn by_signal(signal: i32) -> Ending {
        match Signal::from_named_raw(signal) {
            Some(Signal::XCPU) => Ending::OutOfTime,
            Some(Signal::XFSZ) => Ending::FileTooLarge,
            _ => Ending::Signalled(signal),
        }
    }

    pub(super) fn of(status: ExitStatus) -> Ending {
        match status.code() {
            Some(code) => Ending::Exited(code.to_le_bytes()[0]),
            None => Ending::by_signal(status.signal().unwrap_or_default()),
        }
    }
}

/// Names the signals by which programs commonly die.
pub(crate) fn signal_name(signal: i32) -> Option<&'static str> {
    Some(match Signal::from_named_raw(signal)? {
        Signal::ILL => "illegal instruction",
        Signal::TRAP => "breakpoint",
        Signal::ABORT => "abort",
        Signal::BUS => "bus error",
        Signal::FPE => "arithmetic fault",
        Signal::KILL => "kill",
        Signal::SEGV => "segmentation fault",
        Signal::PIPE => "broken pipe",
        Signal::TERM => "termination",
        Signal::XCPU => "processor time",
        Signal::XFSZ => "file size",
        Signal::SYS => "bad system call",
        _ => return None,
    })
}
