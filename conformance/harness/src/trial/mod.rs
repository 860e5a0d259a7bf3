//! Taking one case through one recipe, in a folder of its own.

mod by_hand;
mod workplace;

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::counter::Tally;
use crate::judge::{Check, Judge};
use crate::sandbox::Extras;
use crate::text::{excerpt, printable};
use crate::{Bindings, Call, Case, Conventions, Counter, Ending, Expected, ExpectedTrap, Judgement, Limits};
use crate::{Outcome, Placeholder, Recipe, Sandbox, Step, Template, Verdict};
pub use by_hand::Kit;
use workplace::Workplace;

/// Bytes of a failed step's messages that are kept.
const LOG_BYTES: usize = 1200;

/// One test of one compiler.
#[derive(Clone, Copy, Debug)]
pub struct Trial<'a> {
    /// The test program.
    pub case: &'a Case,
    /// What should come of it.
    pub expected: &'a Expected,
    /// The compiler's commands.
    pub recipe: &'a Recipe,
    /// What `{polyc}`, `{submission}` and `{support}` stand for. The trial binds the rest.
    pub bindings: &'a Bindings,
    /// What each step may use.
    pub limits: &'a Limits,
    /// Where the steps run.
    pub sandbox: &'a Sandbox,
    /// Whether the steps start in a private, writable copy of the submission.
    pub copy_submission: bool,
    /// Counts the program's instructions. The run command must then be qemu's.
    pub counter: Option<&'a Counter>,
}

/// What more there is to say about a trial. By default, nothing.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Circumstances<'a> {
    /// The course's further habits.
    pub conventions: Option<&'a Conventions>,
    /// The run-time error that is wanted, where polyc's promises hold.
    pub trap: Option<&'a ExpectedTrap>,
    /// Where a student finds the course's files, for the command that repeats a failure.
    pub kit: Option<&'a Kit>,
    /// polyc, for the steps that name it.
    pub polyc: Option<&'a Loan>,
    /// Whether every step gets that loan, and finds polyc on its PATH.
    pub lends_polyc_to_all: bool,
    /// A count of instructions beyond which the exact figure is of no interest.
    pub enough_instructions: Option<u64>,
}

/// A program that the sandbox hides, and shows only to the steps that borrow it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loan {
    /// A folder that holds a link to it, for a step's PATH.
    pub programs: PathBuf,
    /// The file or folder that the link needs.
    pub installation: PathBuf,
}

impl Loan {
    /// The loan of what `programs` links to.
    pub fn new(programs: PathBuf, installation: PathBuf) -> Loan {
        Loan { programs, installation }
    }
}

impl<'a> Trial<'a> {
    /// A trial that copies no submission and counts no instructions.
    pub fn new(
        case: &'a Case,
        expected: &'a Expected,
        recipe: &'a Recipe,
        bindings: &'a Bindings,
        limits: &'a Limits,
        sandbox: &'a Sandbox,
    ) -> Self {
        Trial { case, expected, recipe, bindings, limits, sandbox, copy_submission: false, counter: None }
    }

    /// Runs the steps until one fails.
    pub fn run(&self) -> Judgement {
        self.observe().0
    }

    /// As [`Trial::run`], but where polyc's promises hold, a run-time error must also be this one.
    pub fn run_expecting(&self, trap: Option<&ExpectedTrap>) -> Judgement {
        self.observe_in(Circumstances { trap, ..Circumstances::default() }).0
    }

    /// As [`Trial::run`], also giving what the last step did if it could be run.
    pub fn observe(&self) -> (Judgement, Option<Outcome>) {
        self.observe_in(Circumstances::default())
    }

    /// As [`Trial::observe`], in these circumstances.
    pub fn observe_in(&self, circumstances: Circumstances) -> (Judgement, Option<Outcome>) {
        let usual = Conventions::default();
        let conventions = circumstances.conventions.unwrap_or(&usual);
        match Workplace::prepare(self, conventions) {
            Ok(place) => Attempt { trial: self, circumstances, conventions, place }.take_steps(),
            Err(judgement) => (judgement, None),
        }
    }
}

/// A trial under way.
struct Attempt<'a> {
    trial: &'a Trial<'a>,
    circumstances: Circumstances<'a>,
    conventions: &'a Conventions,
    place: Workplace,
}

impl Attempt<'_> {
    fn take_steps(mut self) -> (Judgement, Option<Outcome>) {
        let mut last = None;
        let mut instructions = None;
        // What the compiler did, if it reported an error and yet was not stopped for it.
        let mut complaint = None;
        for (step, template) in self.trial.recipe.steps() {
            let (outcome, tally) = match self.perform(step, template) {
                Ok(performed) => performed,
                Err(error) => {
                    let judgement = Judgement::failed(Verdict::HarnessError, step, error);
                    return (self.with_command(judgement, step), last);
                }
            };
            if step == Step::Compile && self.judge(step, &outcome).complains() {
                complaint = Some(outcome.clone());
            }
            if let Err(judgement) = self.check(step, &outcome, &tally) {
                return match complaint.filter(|_| self.is_explained_by_refusal(&judgement, step, &outcome)) {
                    Some(compiler) => (self.refusal(&compiler), Some(compiler)),
                    None => (self.with_command(judgement, step), Some(outcome)),
                };
            }
            instructions = tally.instructions;
            last = Some(outcome);
        }
        (Judgement { instructions, ..Judgement::PASSED }, last)
    }

    fn perform(&self, step: Step, template: &Template) -> Result<(Outcome, Tally)> {
        let Trial { sandbox, limits, expected, counter, bindings, .. } = *self.trial;
        let command = template.expand(&self.place.bindings)?;
        let submission = bindings.path(Placeholder::Submission);
        let borrows_polyc = self.circumstances.lends_polyc_to_all || template.mentions(Placeholder::Polyc);
        let loan = self.circumstances.polyc.filter(|_| borrows_polyc);

        let mut readable: Vec<&Path> = Vec::from_iter(submission);
        match loan {
            Some(loan) => readable.extend([&*loan.programs, &*loan.installation]),
            None if borrows_polyc => readable.extend(bindings.path(Placeholder::Polyc)),
            None => {}
        }
        let extras = Extras { programs: loan.map(|loan| &*loan.programs), ..Extras::default() };
        let call = Call {
            start_in: &self.place.start_in,
            readable: &readable,
            input: if step == Step::Run { &expected.input } else { &[] },
            ..Call::new(&command, self.place.folder(), limits)
        };

        let (mut outcome, tally) = match counter.filter(|_| step == Step::Run) {
            Some(counter) => self.count(counter, &call)?,
            None => (sandbox.run_with(&call, extras)?, Tally::default()),
        };
        if step == Step::Run {
            outcome = sandbox.settle_ending(&call, extras, outcome)?;
        }
        sandbox.ensure_tool(&Call { readable: submission.as_slice(), ..call }, &outcome)?;
        Ok((outcome, tally))
    }

    /// A trace that has counted enough is cut short, and the program then runs at full speed for its verdict.
    fn count(&self, counter: &Counter, call: &Call) -> Result<(Outcome, Tally)> {
        let enough = self.circumstances.enough_instructions.unwrap_or(u64::MAX);
        let (outcome, mut tally) = counter.run(self.trial.sandbox, call, enough)?;
        if !counter.is_tracing() || tally.instructions < Some(enough) {
            return Ok((outcome, tally));
        }
        tally.instructions = Some(enough);
        Ok((self.trial.sandbox.run(call)?, tally))
    }

    fn check(&mut self, step: Step, outcome: &Outcome, tally: &Tally) -> Check {
        let checked = self.judge(step, outcome).check();
        checked.map_err(|judgement| self.with_log(judgement, outcome))?;
        if let Some(call) = &tally.forbidden_call {
            let message =
                format!("it made the system call `{call}`, which could hide instructions from the count");
            return Err(Judgement::failed(Verdict::Crashed, step, message));
        }
        if step == Step::Compile && self.trial.recipe.steps().count() > 1 {
            let collected = self.place.collect_product(&outcome.stdout);
            collected.map_err(|judgement| self.with_log(judgement, outcome))?;
        }
        Ok(())
    }

    fn judge<'a>(&'a self, step: Step, outcome: &'a Outcome) -> Judge<'a> {
        let Trial { case, expected, recipe, limits, .. } = *self.trial;
        let trap = self.circumstances.trap;
        Judge {
            step,
            outcome,
            limits,
            kind: case.kind,
            expected,
            trap,
            rules: &recipe.rules,
            conventions: self.conventions,
        }
    }

    /// Where statuses mean nothing, a refusal is passed on as if it were code. It shows when that
    /// "code" does not assemble, or runs without printing a thing.
    fn is_explained_by_refusal(&self, judgement: &Judgement, step: Step, outcome: &Outcome) -> bool {
        let printed = self.trial.recipe.rules.after_banner(&outcome.stdout);
        let has_ended_itself = matches!(outcome.ending, Ending::Exited(_));
        match step {
            Step::Assemble | Step::Link => judgement.verdict == Verdict::CompileError && has_ended_itself,
            Step::Run => {
                printed.trim_ascii().is_empty() && has_ended_itself && self.trial.recipe.link.is_none()
            }
            _ => false,
        }
    }

    fn refusal(&self, compiler: &Outcome) -> Judgement {
        let judgement =
            Judgement::failed(Verdict::CompileError, Step::Compile, "a correct program was refused");
        self.with_command(self.with_log(judgement, compiler), Step::Compile)
    }

    fn with_log(&self, judgement: Judgement, outcome: &Outcome) -> Judgement {
        judgement.detailed(|failure| {
            let said_on_stdout = outcome.stderr.is_empty() && failure.diff.is_empty();
            let said = if said_on_stdout {
                self.trial.recipe.rules.after_banner(&outcome.stdout)
            } else {
                &outcome.stderr
            };
            failure.log = self.without_scratch_paths(excerpt(said, LOG_BYTES));
        })
    }

    fn with_command(&self, judgement: Judgement, last: Step) -> Judgement {
        let command = by_hand::command(self, last).unwrap_or_default();
        judgement.detailed(|failure| failure.command = printable(command.as_bytes()))
    }

    /// Temporary folders' names differ from run to run, and mean nothing to the reader.
    fn without_scratch_paths(&self, log: String) -> String {
        let mut log = log.replace(&*self.place.folder().to_string_lossy(), ".");
        for (placeholder, shown) in [(Placeholder::Submission, "."), (Placeholder::Support, "support")] {
            if let Some(path) = self.trial.bindings.path(placeholder) {
                log = log.replace(&*path.to_string_lossy(), shown);
            }
        }
        log
    }
}
