//! Why a program stopped early, and the report of it.

use std::fmt;

use polyc_abi::Trap;
use polyc_ir::{FuncId, Module};
use polyc_runtime::Stop;

/// A sanitiser's report lists this many calls, innermost first, and counts the rest.
const SHOWN_CALLS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("{}", .0.message())]
    Trap(Trap),
    #[error("nothing reads the output")]
    ClosedPipe,
    #[error("invalid memory access")]
    Unchecked,
    #[error("integer overflow")]
    Overflow,
    #[error("read of an unset field")]
    UnsetField,
    #[error("read of an unset element")]
    UnsetElement,
    #[error("use after `delete`: it was deleted on line {0}")]
    UseAfterDelete(u32),
    #[error("deleted twice: it was first deleted on line {0}")]
    DeletedTwice(u32),
    #[error("use of a reference to a dead local, which was declared on line {0}")]
    DeadLocal(u32),
}

impl From<Trap> for Cause {
    fn from(trap: Trap) -> Cause {
        Cause::Trap(trap)
    }
}

impl From<Stop> for Cause {
    fn from(stop: Stop) -> Cause {
        if let Stop::Trap(trap) = stop { Cause::Trap(trap) } else { Cause::ClosedPipe }
    }
}

/// A run-time error. It displays as `FILE:LINE: runtime error: WHAT`, and under the sanitiser the
/// active calls follow.
#[derive(Debug)]
pub struct Fault {
    cause: Cause,
    file: String,
    line: u32,
    /// The function and line of the innermost calls.
    calls: Vec<(String, u32)>,
    calls_left_out: usize,
}

impl Fault {
    /// `active` is each unfinished call and where it has got to, innermost first.
    pub(crate) fn new(
        module: &Module,
        cause: Cause,
        active: impl IntoIterator<Item = (FuncId, u32)>,
    ) -> Fault {
        let mut active = active.into_iter().peekable();
        let line = active.peek().map_or(0, |&(_, line)| line);
        // The entry function is the compiler's own, not the program's.
        let mut listed = active.take_while(|&(function, _)| module.sanitize && function != module.entry);
        let named = |(function, line): (FuncId, u32)| (module.decls[function].name.clone(), line);
        let calls = listed.by_ref().take(SHOWN_CALLS).map(named).collect();
        Fault { cause, file: module.source_name.clone(), line, calls, calls_left_out: listed.count() }
    }

    /// The status that a compiled program would have ended with.
    pub fn exit_status(&self) -> u8 {
        const KILLED_BY_SIGPIPE: u8 = 128 + 13;
        if self.is_quiet() { KILLED_BY_SIGPIPE } else { Trap::EXIT_STATUS }
    }

    /// Whether there is nothing to report, because whoever read the output has merely had enough.
    pub fn is_quiet(&self) -> bool {
        self.cause == Cause::ClosedPipe
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.cause {
            Cause::Trap(trap) if !trap.has_position() => {}
            _ if self.line == 0 => write!(out, "{}: ", self.file)?,
            _ => write!(out, "{}:{}: ", self.file, self.line)?,
        }
        write!(out, "runtime error: {}", self.cause)?;
        for (function, line) in &self.calls {
            write!(out, "\n    in {function} at {}:{line}", self.file)?;
        }
        if self.calls_left_out > 0 {
            write!(out, "\n    and {} more calls", self.calls_left_out)?;
        }
        Ok(())
    }
}

impl std::error::Error for Fault {}
