//! From what a step did to a verdict. Nothing here runs anything.
//!
//! Each check gives `Err` with the judgement when it fails, so that the first failure ends the test.

mod refusal;

use std::sync::LazyLock;

use crate::compare::{Comparer, as_written};
use crate::process::signal_name;
use crate::{Comparison, Conventions, Ending, Expected, ExpectedTrap, Judgement, Kind, Limits, Outcome};
use crate::{Pattern, Refusal, Rules, Step, Verdict};
pub(crate) use refusal::reported_errors;

/// The status of a program that polyc's runtime has stopped.
const TRAP_STATUS: u8 = 70;
/// The status of polyc, or any Rust program, when it meets a bug of its own.
const PANIC_STATUS: u8 = 101;

static CRASH: LazyLock<Pattern> = LazyLock::new(|| {
    Pattern::known(concat!(
        r"(?m)^(Exception in thread |Traceback \(most recent call last\)|Fatal error: exception ",
        r"|terminate called |thread '.*panicked at|goroutine \d+ \[running\]",
        r"|Error: (Unable to access jarfile|Could not find or load main class))",
        r"|Segmentation fault|\(core dumped\)",
    ))
});
static NOT_RUN: LazyLock<Pattern> = LazyLock::new(|| Pattern::known("(?m)^error"));
static TRAP: LazyLock<Pattern> = LazyLock::new(|| Pattern::known(r"(?m)(^|: )runtime error: "));

pub(crate) type Check<T = ()> = Result<T, Judgement>;

/// Judges one step of one test.
pub(crate) struct Judge<'a> {
    pub(crate) step: Step,
    pub(crate) outcome: &'a Outcome,
    pub(crate) limits: &'a Limits,
    pub(crate) kind: Kind,
    pub(crate) expected: &'a Expected,
    pub(crate) trap: Option<&'a ExpectedTrap>,
    pub(crate) rules: &'a Rules,
    pub(crate) conventions: &'a Conventions,
}

impl Judge<'_> {
    pub(crate) fn check(&self) -> Check {
        match (self.step, self.kind) {
            (Step::Run, _) => self.program(),
            (Step::Compile, Kind::Reject) => self.refusal(),
            (Step::Compile, Kind::Tokens | Kind::Ast) => self.dump(),
            (Step::Compile, _) => self.acceptance(),
            _ => match self.tool_status()? {
                0 => Ok(()),
                status => self.fail(
                    Verdict::CompileError,
                    format!("the compiler's output was refused, with status {status}"),
                ),
            },
        }
    }

    /// A dump may hold errors, so its status says nothing.
    fn dump(&self) -> Check {
        let status = self.tool_status()?;
        if self.rules.polyc_promises && status > 1 {
            return self.fail(Verdict::WrongExit, format!("the status is {status}, not 0 or 1"));
        }
        self.output(&self.outcome.stdout, self.expected.output.as_deref(), Comparison::Lines)
    }

    fn program(&self) -> Check {
        let status = self.outcome.ending.status(self.step, self.limits)?;
        if self.rules.polyc_promises {
            self.promises(status)?;
        }
        // A course's expected output may have been saved with its own emulator's banner.
        let expected = self.expected.output.as_deref().map(|output| self.rules.after_banner(output));
        self.output(self.rules.after_banner(&self.outcome.stdout), expected, Comparison::Exact)?;
        match self.expected.status {
            _ if !self.rules.check_exit => Ok(()),
            Some(wanted) if wanted != status => {
                self.fail(Verdict::WrongExit, format!("the status is {status}, not {wanted}"))
            }
            None if self.kind == Kind::Trap && status == 0 => self
                .fail(Verdict::WrongExit, "the status is 0, but the program must stop with a run-time error"),
            _ => Ok(()),
        }
    }

    /// `polyc run` passes on the program's status, so its own failures show only on standard error.
    fn promises(&self, status: u8) -> Check {
        let stderr = &self.outcome.stderr;
        match (self.kind == Kind::Trap, TRAP.matches(stderr)) {
            (false, true) => self.fail(Verdict::Crashed, "the program stopped with a run-time error"),
            (true, true) if status == TRAP_STATUS => self.trap_kind_and_line(),
            (true, true) => {
                self.fail(Verdict::WrongExit, format!("the status is {status}, not {TRAP_STATUS}"))
            }
            _ if status == PANIC_STATUS && !stderr.is_empty() => {
                self.fail(Verdict::Crashed, "polyc met a bug of its own")
            }
            _ if status != 0 && NOT_RUN.matches(stderr) => {
                self.fail(Verdict::CompileError, "the program was refused")
            }
            (true, false) => self.fail(Verdict::WrongExit, "the program must stop with a run-time error"),
            (false, false) => Ok(()),
        }
    }

    fn trap_kind_and_line(&self) -> Check {
        match self.trap {
            Some(wanted) if !wanted.matches(&self.outcome.stderr) => {
                self.fail(Verdict::WrongOutput, format!("the run-time error must end in `{wanted}`"))
            }
            _ => Ok(()),
        }
    }

    /// The status of a compiler, assembler or linker that ended properly. These often run under a
    /// script, which reports a crash as a status, or in a language that reports it as text.
    fn tool_status(&self) -> Check<u8> {
        let status = self.outcome.ending.status(self.step, self.limits)?;
        let signal = i32::from(status) - 128;
        if signal_name(signal).is_some() {
            return Ending::by_signal(signal).status(self.step, self.limits);
        }
        // A script may drop its compiler's status, where the course gives statuses no meaning. polyc's
        // status always tells, and its messages may quote any text at all.
        let status_is_telling = self.rules.refusal != Refusal::Message && !self.conventions.status_or_message;
        let may_have_crashed = !self.rules.polyc_promises && (status != 0 || !status_is_telling);
        let crash = self.rules.crash_pattern.as_ref().unwrap_or(&CRASH);
        match status {
            126 | 127 => {
                self.fail(Verdict::CompileError, format!("a command could not be run (status {status})"))
            }
            PANIC_STATUS => self.fail(Verdict::Crashed, format!("it panicked (status {status})")),
            _ if may_have_crashed && crash.matches(&self.outcome.stderr) && !self.throws_a_refusal() => {
                self.fail(Verdict::Crashed, "it crashed, or stopped with an uncaught exception")
            }
            _ => Ok(status),
        }
    }

    fn output(&self, actual: &[u8], expected: Option<&[u8]>, usual: Comparison) -> Check {
        let comparison = self.expected.comparison.or(self.rules.comparison).unwrap_or(usual);
        expected.map_or(Ok(()), |expected| self.compare(actual, expected, comparison))
    }

    fn compare(&self, actual: &[u8], expected: &[u8], comparison: Comparison) -> Check {
        let comparer = Comparer { mode: comparison, skips_blank_lines: self.conventions.ignore_blank_lines };
        if comparer.accepts(actual, expected) {
            return Ok(());
        }
        let rewritten_actual = self.conventions.rewritten(actual);
        let rewritten_expected = self.conventions.rewritten(&as_written(expected));
        if comparer.accepts(&rewritten_actual, &rewritten_expected) {
            return Ok(());
        }
        let judgement = Judgement::failed(
            Verdict::WrongOutput,
            self.step,
            format!("the output differs (compared as `{comparison}`)"),
        );
        Err(judgement
            .detailed(|failure| failure.diff = comparer.diff(&rewritten_actual, &rewritten_expected)))
    }

    fn fail<T>(&self, verdict: Verdict, message: impl std::fmt::Display) -> Check<T> {
        Err(Judgement::failed(verdict, self.step, message))
    }
}
