//! Taking one case through one recipe, in a folder of its own.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::files::{Folder, copy_tree};
use crate::judge::Judge;
use crate::text::{excerpt, printable, shell_words};
use crate::{Bindings, Call, Case, Counter, Expected, ExpectedTrap, Judgement, Limits, Outcome};
use crate::{Placeholder, Recipe, Sandbox, Step, Template, Verdict};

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

/// A trial's own folder, and the placeholders that point into it.
struct Workplace {
    folder: Folder,
    start_in: PathBuf,
    bindings: Bindings,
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
        self.take_steps(trap).0
    }

    /// As [`Trial::run`], also giving what the last step did if it could be run.
    pub fn observe(&self) -> (Judgement, Option<Outcome>) {
        self.take_steps(None)
    }

    fn take_steps(&self, trap: Option<&ExpectedTrap>) -> (Judgement, Option<Outcome>) {
        let place = match self.prepare() {
            Ok(place) => place,
            Err(error) => return (Judgement::failed(Verdict::HarnessError, Step::Setup, error), None),
        };
        let mut last = None;
        for (step, template) in self.recipe.steps() {
            let failed = match self.perform(&place, step, template) {
                Ok(outcome) => self.judge(&place, step, last.insert(outcome), trap).err(),
                Err(error) => Some(Judgement::failed(Verdict::HarnessError, step, error)),
            };
            if let Some(judgement) = failed {
                let command = self.reproduction(step).unwrap_or_default();
                return (judgement.detailed(|failure| failure.command = printable(command.as_bytes())), last);
            }
        }
        let instructions =
            self.counter.and(last.as_ref()).and_then(|outcome| Counter::reading(&outcome.stderr));
        (Judgement { instructions, ..Judgement::PASSED }, last)
    }

    fn prepare(&self) -> Result<Workplace> {
        let folder = self.sandbox.folder()?;
        let source = folder.path().join(self.file_name());
        let text = fs::read(&self.case.source)
            .with_context(|| format!("cannot read {}", self.case.source.display()))?;
        fs::write(&source, text).context("cannot copy the test program")?;
        let mut bindings = self.bind(self.bindings.clone(), folder.path(), &source)?;
        let mut start_in = folder.path().to_owned();
        if let Some(submission) = self.bindings.path(Placeholder::Submission).filter(|_| self.copy_submission)
        {
            start_in.push("submission");
            fs::create_dir(&start_in)
                .and_then(|()| copy_tree(submission, &start_in))
                .context("cannot copy the submission")?;
            bindings = bindings.with(Placeholder::Submission, &start_in);
        }
        Ok(Workplace { folder, start_in, bindings })
    }

    fn bind(&self, outer: Bindings, work: &Path, source: &Path) -> Result<Bindings> {
        let bindings = outer
            .with(Placeholder::Work, work)
            .with(Placeholder::Source, source)
            .with(Placeholder::Name, self.case.source.file_stem().unwrap_or_default())
            .with(Placeholder::Lang, self.case.language.to_string())
            .with_words(Placeholder::Flags, &self.expected.flags);
        let Some(product) = &self.recipe.product else { return Ok(bindings) };
        let product = work.join(bindings.fill(product)?);
        Ok(bindings.with(Placeholder::Product, product))
    }

    fn perform(&self, place: &Workplace, step: Step, template: &Template) -> Result<Outcome> {
        let mut command = template.expand(&place.bindings)?;
        if let Some(counter) = self.counter.filter(|_| step == Step::Run) {
            command.splice(1..1, counter.options());
        }
        let submission = self.bindings.path(Placeholder::Submission);
        // A sandbox may hide polyc from every step but those that name it.
        let polyc = self.bindings.path(Placeholder::Polyc).filter(|_| template.mentions(Placeholder::Polyc));
        let readable: Vec<&Path> = submission.into_iter().chain(polyc).collect();
        let call = Call {
            start_in: &place.start_in,
            readable: &readable,
            ..Call::new(&command, place.folder.path(), self.limits)
        };
        let outcome = match step {
            Step::Run => self.sandbox.run_program(&Call { input: &self.expected.input, ..call })?,
            _ => self.sandbox.run(&call)?,
        };
        self.sandbox.ensure_tool(&Call { readable: submission.as_slice(), ..call }, &outcome)?;
        Ok(outcome)
    }

    fn judge(
        &self,
        place: &Workplace,
        step: Step,
        outcome: &Outcome,
        trap: Option<&ExpectedTrap>,
    ) -> Result<(), Judgement> {
        let (kind, rules) = (self.case.kind, &self.recipe.rules);
        let judge = Judge { step, outcome, limits: self.limits, kind, expected: self.expected, trap, rules };
        judge.check().map_err(|judgement| {
            judgement.detailed(|failure| {
                let said_on_stdout = outcome.stderr.is_empty() && failure.diff.is_empty();
                let log = excerpt(
                    if said_on_stdout { rules.after_banner(&outcome.stdout) } else { &outcome.stderr },
                    LOG_BYTES,
                );
                failure.log = self.without_scratch_paths(log, place);
            })
        })?;
        match place.bindings.path(Placeholder::Product) {
            Some(product) if step == Step::Compile && self.recipe.steps().count() > 1 => {
                save_product(product, &outcome.stdout)
            }
            _ => Ok(()),
        }
    }

    /// Temporary folders' names differ from run to run, and mean nothing to the reader.
    fn without_scratch_paths(&self, log: String, place: &Workplace) -> String {
        let log = log.replace(&*place.folder.path().to_string_lossy(), ".");
        match self.bindings.path(Placeholder::Submission) {
            Some(submission) => log.replace(&*submission.to_string_lossy(), "."),
            None => log,
        }
    }

    /// The steps up to `last` as one shell command, to be run in the submission's folder if there is one.
    fn reproduction(&self, last: Step) -> Result<String> {
        let here = Path::new(".");
        let submission = self.bindings.path(Placeholder::Submission);
        let shown =
            if submission.is_some() { self.bindings.clone().by_hand() } else { self.bindings.clone() };
        // A test that the student handed in lies within the submission.
        let original = submission
            .and_then(|folder| self.case.source.strip_prefix(folder).ok())
            .unwrap_or(&self.case.source);
        let mut commands = Vec::new();
        let mut source = original.to_owned();
        if self.recipe.product.is_some() {
            commands.push(shell_words([Path::new("cp"), &source, here]));
            source = here.join(self.file_name());
        }
        let shown = self.bind(shown, here, &source)?;
        for (step, template) in self.recipe.steps() {
            let mut command = shell_words(template.expand(&shown)?);
            if let Some(product) =
                shown.path(Placeholder::Product).filter(|_| step == Step::Compile && step != last)
            {
                let product = shell_words([product]);
                command = format!(
                    "rm -f {product} && {command} > stdout && {{ test -e {product} || mv stdout {product}; }}"
                );
            }
            if step == Step::Run {
                let input = if self.expected.input.is_empty() {
                    "/dev/null".into()
                } else {
                    original.with_extension("in")
                };
                command += &format!(" < {}", shell_words([input]));
            }
            commands.push(command);
            if step == last {
                break;
            }
        }
        Ok(commands.join(" && "))
    }

    fn file_name(&self) -> &OsStr {
        self.case.source.file_name().unwrap_or_default()
    }
}

/// Whatever the compiler left under the product's name stands, even a link: we never write through it.
fn save_product(product: &Path, stdout: &[u8]) -> Result<(), Judgement> {
    use std::io::ErrorKind::{AlreadyExists, NotFound, PermissionDenied};
    let fail = |verdict, message| Err(Judgement::failed(verdict, Step::Compile, message));
    let name = product.file_name().unwrap_or_default().display();
    let save = |mut file: File| {
        file.write_all(stdout).and_then(|()| file.set_permissions(Permissions::from_mode(0o644)))
    };
    match File::create_new(product).and_then(save) {
        Ok(()) if stdout.is_empty() => {
            fail(Verdict::CompileError, format!("the compiler wrote neither {name} nor any output"))
        }
        Ok(()) => Ok(()),
        Err(error) if error.kind() == AlreadyExists => Ok(()),
        Err(error) if matches!(error.kind(), NotFound | PermissionDenied) => {
            fail(Verdict::CompileError, format!("the compiler removed or locked the folder for {name}"))
        }
        Err(error) => fail(Verdict::HarnessError, format!("cannot write {name}: {error}")),
    }
}
