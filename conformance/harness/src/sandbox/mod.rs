//! Where a step runs, and what it can see from there.
//!
//! Every step gets a folder of its own, limits, and the death of all that it started. What else it
//! gets depends on the machine: the sandbox tries each [`Isolation`] and keeps the best that works.

mod bubblewrap;
mod disk;
mod environment;
mod guest;
mod isolation;
mod scratch;

use std::ffi::{OsStr, OsString};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Instant, SystemTime};

use anyhow::{Context, Result, anyhow, bail};

use crate::files::{self, Folder};
use crate::process::{self, Ending, Limits, Outcome};
use crate::text::excerpt;
use bubblewrap::Bubblewrap;
use disk::Disk;
use environment::{STANDARD_PATH, callers_path};
pub use isolation::Isolation;
use isolation::Obstacle;
use scratch::Scratch;

/// What untrusted steps are given.
#[derive(Clone, Debug, Default)]
pub struct Policy {
    /// The isolation to insist on. Without one, the best that works is used.
    pub isolation: Option<Isolation>,
    /// Files and folders to show, read-only, beside the system's.
    pub shared: Vec<PathBuf>,
    /// Files and folders to hide even if they lie within a visible folder.
    pub hidden: Vec<PathBuf>,
    /// Variables to add to the clean environment.
    pub environment: Vec<(String, String)>,
}

/// One command to run.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    /// The program and its arguments.
    pub command: &'a [OsString],
    /// The only folder that it may write in; from [`Sandbox::folder`].
    pub folder: &'a Path,
    /// Where it starts: `folder`, or a folder within it.
    pub start_in: &'a Path,
    /// Further folders that it may read.
    pub readable: &'a [&'a Path],
    /// Its standard input.
    pub input: &'a [u8],
    /// What it may use.
    pub limits: &'a Limits,
}

impl<'a> Call<'a> {
    /// A call with no input that starts in its own folder.
    pub fn new(command: &'a [OsString], folder: &'a Path, limits: &'a Limits) -> Self {
        Call { command, folder, start_in: folder, readable: &[], input: &[], limits }
    }
}

/// What a step of a trial may need, beyond its [`Call`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras<'a> {
    /// A folder of further programs for its PATH.
    pub(crate) programs: Option<&'a Path>,
    /// Once this is set, the step is stopped as if it were out of time.
    pub(crate) stop: Option<&'a AtomicBool>,
}

/// Runs steps. One sandbox serves any number of threads.
#[derive(Debug)]
pub struct Sandbox {
    scratch: Scratch,
    disk: Disk,
    /// `None` for trusted commands, which keep the caller's environment.
    policy: Option<Policy>,
    search_path: Vec<PathBuf>,
    bubblewrap: Option<Bubblewrap>,
    /// Why there is no bubblewrap, if there is none.
    obstacle: Obstacle,
    as_guest: bool,
    deadline: Option<Instant>,
}

impl Sandbox {
    /// A sandbox for the caller's own compiler: limits and clean-up, in the caller's environment.
    pub fn trusting() -> Result<Sandbox> {
        let scratch = Scratch::new()?;
        Ok(Sandbox {
            disk: Disk::under(scratch.path())?,
            scratch,
            policy: None,
            search_path: callers_path(),
            bubblewrap: None,
            obstacle: Obstacle::NotWanted,
            as_guest: false,
            deadline: None,
        })
    }

    /// A sandbox for other people's code.
    pub fn strict(policy: Policy) -> Result<Sandbox> {
        let mut sandbox = Sandbox::trusting()?;
        sandbox.search_path.retain(|folder| bubblewrap::shows(&policy, folder));
        sandbox.search_path.extend(STANDARD_PATH.map(PathBuf::from));
        environment::add_stand_ins(sandbox.tools(), &sandbox.search_path)?;
        sandbox.search_path.insert(0, sandbox.tools().to_owned());

        let wanted = policy.isolation;
        let wrappers = Bubblewrap::candidates(&policy, &callers_path());
        sandbox.policy = Some(policy);
        sandbox.choose_isolation(wanted, wrappers)?;
        Ok(sandbox)
    }

    /// Tries the isolations from the strongest down, and keeps the first that is allowed and works.
    fn choose_isolation(&mut self, wanted: Option<Isolation>, wrappers: Vec<Bubblewrap>) -> Result<()> {
        let is_root = rustix::process::geteuid().is_root();
        let users: &[bool] = if is_root { &[true, false] } else { &[false] };
        if wanted.is_none() {
            self.obstacle = Obstacle::NotInstalled;
        }
        let mut refusal = match wanted {
            Some(Isolation::Bubblewrap) => anyhow!("it needs the bubblewrap package"),
            _ => anyhow!("it needs root"),
        };
        for bubblewrap in wrappers.into_iter().map(Some).chain([None]) {
            self.bubblewrap = bubblewrap;
            for &as_guest in users {
                self.as_guest = as_guest;
                if wanted.is_some_and(|wanted| wanted != self.isolation()) {
                    continue;
                }
                let Err(error) = self.probe(&[]) else { return Ok(()) };
                if self.bubblewrap.is_some() {
                    self.obstacle = Obstacle::Refused(format!("{error:#}"));
                }
                refusal = error;
            }
        }
        let weakest_allowed = wanted.unwrap_or(Isolation::Limits);
        Err(refusal.context(format!("the isolation `{weakest_allowed}` does not work here")))
    }

    /// Unless bubblewrap is in use: the reason and the cure, on a line each.
    pub fn weakness(&self) -> Option<String> {
        self.bubblewrap.is_none().then(|| self.obstacle.explain())
    }

    /// Stops every step at this moment, whatever its limits, and starts none after it.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline;
    }

    /// Every file on the steps' PATH that has this name.
    pub fn programs_called(&self, name: &str) -> Vec<PathBuf> {
        self.search_path.iter().map(|folder| folder.join(name)).filter(|path| path.is_file()).collect()
    }

    /// How often the scratch disk has been found full. If this grows while a test runs, the test
    /// may have suffered for another's sake.
    pub fn shortages(&self) -> u64 {
        self.disk.shortages()
    }

    /// Whether a folder holds so much that keeping and copying it could fill the scratch disk.
    pub fn is_too_heavy(&self, folder: &Path) -> bool {
        self.disk.is_too_heavy(folder)
    }

    /// The isolation in force.
    pub fn isolation(&self) -> Isolation {
        match (&self.bubblewrap, self.as_guest) {
            (Some(_), _) => Isolation::Bubblewrap,
            (None, true) => Isolation::SeparateUser,
            (None, false) => Isolation::Limits,
        }
    }

    /// A new, empty folder for steps to work in.
    pub fn folder(&self) -> Result<Folder> {
        self.scratch.folder()
    }

    /// A folder that every step of a strict sandbox may read, first on its PATH.
    pub fn tools(&self) -> &Path {
        self.scratch.tools()
    }

    /// Runs a step. An `Err` is the harness's or the machine's fault, never the command's.
    pub fn run(&self, call: &Call) -> Result<Outcome> {
        self.run_with(call, Extras::default())
    }

    pub(crate) fn run_with(&self, call: &Call, extras: Extras) -> Result<Outcome> {
        let mut outcome = self.launch(call, extras)?;
        if self.bubblewrap.is_some() && bubblewrap::may_have_failed(&outcome) {
            // The command could have printed that itself, so only a failed probe is believed.
            self.probe(call.readable)?;
            outcome = bubblewrap::interpret(self.launch(call, extras)?);
        }
        if self.disk.is_being_filled_by(call.folder) {
            outcome.ending = Ending::FileTooLarge;
        } else if outcome.ending != Ending::Exited(0) {
            self.disk.ensure_room()?;
        }
        Ok(outcome)
    }

    /// Tells death by a signal from a status that only looks like it, for a program whose every
    /// exit status is a legitimate result. It may run the call again.
    pub(crate) fn settle_ending(&self, call: &Call, extras: Extras, mut outcome: Outcome) -> Result<Outcome> {
        if self.bubblewrap.is_some()
            && let Some((signal, witnessed)) = bubblewrap::possible_signal(&outcome, call.command)
        {
            let again = self.run_with(&Call { command: &witnessed, ..*call }, extras)?;
            if again.ending == bubblewrap::WITNESSED_SIGNAL {
                outcome.ending = Ending::by_signal(signal);
            }
        }
        Ok(outcome)
    }

    /// Fails if the call did not start because the machine lacks its program. A missing tool is
    /// never the student's fault, but a missing file in the student's own folders is.
    pub fn ensure_tool(&self, call: &Call, outcome: &Outcome) -> Result<()> {
        let (Ending::NotStarted(_), Some(program)) = (&outcome.ending, call.command.first()) else {
            return Ok(());
        };
        let path = Path::new(program);
        let is_local = path.is_relative() && program.as_encoded_bytes().contains(&b'/');
        if is_local || call.readable.iter().chain([&call.folder]).any(|folder| path.starts_with(folder)) {
            return Ok(());
        }
        self.try_tool(program)
    }

    /// Fails unless a step can start this program.
    pub fn try_tool(&self, program: &OsStr) -> Result<()> {
        let (folder, command) = (self.folder()?, [program.to_owned(), "--version".into()]);
        match self.run(&Call::new(&command, folder.path(), &Limits::generous(5.0)))?.ending {
            Ending::NotStarted(reason) => bail!("`{}` cannot be run: {reason}", program.display()),
            _ => Ok(()),
        }
    }

    fn probe(&self, readable: &[&Path]) -> Result<()> {
        let (folder, command, limits) = (self.folder()?, ["true".into()], Limits::generous(30.0));
        let outcome = self
            .launch(&Call { readable, ..Call::new(&command, folder.path(), &limits) }, Extras::default())?;
        match outcome.ending {
            Ending::Exited(0) => Ok(()),
            Ending::OutOfTime if self.is_past_deadline() => Ok(()),
            Ending::NotStarted(reason) => bail!("the sandbox does not start: {reason}"),
            _ => bail!("the sandbox does not start: {}", excerpt(&outcome.stderr, 400).trim_end()),
        }
    }

    fn launch(&self, call: &Call, extras: Extras) -> Result<Outcome> {
        if self.is_past_deadline() {
            return Ok(Outcome::silent(Ending::OutOfTime));
        }
        let guest = self.as_guest.then(guest::id_for_this_worker);
        if let Some(id) = guest {
            files::hand_over(call.folder, id).context("cannot give the work folder to a separate user")?;
        }
        let Some(command) = self.command(call, extras, guest)? else {
            return Ok(Outcome::not_started("the command is empty".into()));
        };
        let wrappers = if self.bubblewrap.is_some() { bubblewrap::OWN_PROCESSES } else { 0 };
        let limits = Limits { processes: call.limits.processes.saturating_add(wrappers), ..*call.limits };
        let watchdog = || {
            if self.is_past_deadline() || extras.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
                return Some(Ending::OutOfTime);
            }
            self.disk.is_being_filled_by(call.folder).then_some(Ending::FileTooLarge)
        };

        let began = SystemTime::now();
        let outcome = process::run(command, call.input, &limits, &watchdog);
        if let (Some(id), None) = (guest, &self.bubblewrap) {
            guest::sweep_after(id, began);
        }
        let mut outcome = outcome.context("cannot start a process")?;
        environment::drop_java_notices(&mut outcome);
        Ok(outcome)
    }

    fn command(&self, call: &Call, extras: Extras, guest: Option<u32>) -> Result<Option<Command>> {
        let words = match &self.bubblewrap {
            Some(bubblewrap) => bubblewrap.wrap(call, self.tools(), guest),
            None => call.command.to_vec(),
        };
        let Some((program, arguments)) = words.split_first() else { return Ok(None) };
        let mut command = Command::new(program);
        command.args(arguments).current_dir(call.start_in);
        if let (Some(id), None) = (guest, &self.bubblewrap) {
            command.uid(id).gid(id);
        }
        if let Some(policy) = &self.policy {
            let search_path =
                extras.programs.into_iter().chain(self.search_path.iter().map(PathBuf::as_path));
            environment::clean(&mut command, call, search_path)?;
            command.envs(policy.environment.iter().map(|(name, value)| (name, value)));
        }
        Ok(Some(command))
    }

    fn is_past_deadline(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
