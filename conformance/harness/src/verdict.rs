//! What came of one test.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The one-word result of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// All was as expected.
    Passed,
    /// The program, dump or error report was not the expected one.
    WrongOutput,
    /// The exit status was not the expected one.
    WrongExit,
    /// A faulty program was not refused.
    WronglyAccepted,
    /// A sound program was refused, or what was made of it did not assemble or link.
    CompileError,
    /// A step died by a signal or an uncaught exception.
    Crashed,
    /// A step ran out of time.
    Timeout,
    /// A step used too much memory.
    MemoryLimit,
    /// A step wrote too much.
    OutputLimit,
    /// The submission did not unpack or build.
    BuildFailed,
    /// The harness could not run the test. That says nothing about the compiler.
    HarnessError,
}

/// A stage on the way from a submission to a program's output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Step {
    /// Making ready: folders, and expected results.
    Setup,
    /// Unpacking the submission.
    Unpack,
    /// Building the submission.
    Build,
    /// Running the compiler on the test.
    Compile,
    /// Assembling its output.
    Assemble,
    /// Linking its output.
    Link,
    /// Running the program.
    Run,
}

crate::text::named_by_serde!(Verdict, Step);

/// Why a test did not pass. Every text in it is short and printable.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Failure {
    /// Where it went wrong.
    pub step: Step,
    /// What went wrong, in one line.
    pub message: String,
    /// A shell command that repeats the steps up to this one.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub command: String,
    /// How the output differs from the expected.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub diff: String,
    /// What the step said.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub log: String,
}

/// A verdict, with its reasons.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Judgement {
    /// The result.
    pub verdict: Verdict,
    /// Present unless the test passed.
    #[serde(flatten)]
    pub failure: Option<Box<Failure>>,
    /// The instructions that the program executed, if they were counted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub instructions: Option<u64>,
}

impl Judgement {
    /// The judgement of a test that passed.
    pub const PASSED: Judgement = Judgement { verdict: Verdict::Passed, failure: None, instructions: None };

    /// The judgement of a test that did not.
    pub fn failed(verdict: Verdict, step: Step, message: impl fmt::Display) -> Judgement {
        let message = crate::text::excerpt(format!("{message:#}").as_bytes(), 600);
        let failure =
            Failure { step, message, command: String::new(), diff: String::new(), log: String::new() };
        Judgement { verdict, failure: Some(Box::new(failure)), instructions: None }
    }

    /// Adds to the failure, if there is one.
    pub fn detailed(mut self, add: impl FnOnce(&mut Failure)) -> Judgement {
        if let Some(failure) = &mut self.failure {
            add(failure);
        }
        self
    }

    /// Whether the test passed.
    pub fn passed(&self) -> bool {
        self.verdict == Verdict::Passed
    }
}

/// One line; or with `{:#}`, all that is known.
impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.verdict)?;
        let Some(failure) = &self.failure else { return Ok(()) };
        write!(f, " at the {} step: {}", failure.step, failure.message)?;
        if f.alternate() {
            failure.diff.lines().try_for_each(|line| write!(f, "\n  {line}"))?;
            failure.log.lines().try_for_each(|line| write!(f, "\n  | {line}"))?;
            failure.command.lines().try_for_each(|line| write!(f, "\n  $ {line}"))?;
        }
        Ok(())
    }
}
