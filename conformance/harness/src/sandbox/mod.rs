//! Where a step runs, and what it can see from there.
//!
//! Every step gets a folder of its own, limits, and the death of all that it started. What else it
//! gets depends on the machine: the sandbox tries each [`Isolation`] and keeps the best that works.

mod bubblewrap;
mod scratch;

use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use crate::files::{self, Folder};
use crate::process::{self, Ending, Limits, Outcome};
use crate::text::excerpt;
use bubblewrap::Bubblewrap;
use scratch::Scratch;

/// Where tools are looked for, after the visible folders of the caller's own PATH.
const STANDARD_PATH: [&str; 3] = ["/usr/local/bin", "/usr/bin", "/bin"];
/// User ids that neither Debian nor systemd hands out. Under root, each worker borrows one.
const GUEST_IDS: std::ops::Range<u32> = 60_706..61_184;

/// How well steps are kept from the rest of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Isolation {
    /// Limits alone.
    Limits,
    /// Limits, as a user who owns nothing. It needs root.
    SeparateUser,
    /// Limits, with no network and only the system's folders in sight; under root, as a separate user too.
    Bubblewrap,
}

crate::text::named_by_serde!(Isolation);

impl Isolation {
    /// What it does and does not protect, for a report.
    pub fn describe(self) -> &'static str {
        match self {
            Isolation::Bubblewrap => "bubblewrap: no network, and no sight of tests, submissions or results",
            Isolation::SeparateUser => {
                "resource limits and a separate user: the network and world-readable files are in reach"
            }
            Isolation::Limits => "resource limits only: the network and all of your files are in reach",
        }
    }
}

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

/// Runs steps. One sandbox serves any number of threads.
#[derive(Debug)]
pub struct Sandbox {
    scratch: Scratch,
    /// `None` for trusted commands, which keep the caller's environment.
    policy: Option<Policy>,
    search_path: Vec<PathBuf>,
    bubblewrap: Option<Bubblewrap>,
    as_guest: bool,
}

impl Sandbox {
    /// A sandbox for the caller's own compiler: limits and clean-up, in the caller's environment.
    pub fn trusting() -> Result<Sandbox> {
        Ok(Sandbox {
            scratch: Scratch::new()?,
            policy: None,
            search_path: callers_path(),
            bubblewrap: None,
            as_guest: false,
        })
    }

    /// A sandbox for other people's code.
    pub fn strict(policy: Policy) -> Result<Sandbox> {
        let mut sandbox = Sandbox::trusting()?;
        sandbox.search_path.retain(|folder| bubblewrap::shows(&policy, folder));
        sandbox.search_path.extend(STANDARD_PATH.map(PathBuf::from));
        sandbox.search_path.insert(0, sandbox.tools().to_owned());
        let wanted = policy.isolation;
        let wrappers = Bubblewrap::candidates(&policy, &callers_path());
        sandbox.policy = Some(policy);

        let is_root = rustix::process::geteuid().is_root();
        let mut refusal = anyhow::anyhow!(
            "it needs {}",
            if wanted == Some(Isolation::Bubblewrap) { "the bubblewrap package" } else { "root" }
        );
        for bubblewrap in wrappers.into_iter().map(Some).chain([None]) {
            for as_guest in [true, false].into_iter().filter(|&as_guest| is_root || !as_guest) {
                (sandbox.bubblewrap, sandbox.as_guest) = (bubblewrap.clone(), as_guest);
                if wanted.is_none_or(|wanted| wanted == sandbox.isolation()) {
                    match sandbox.probe(&[]) {
                        Ok(()) => return Ok(sandbox),
                        Err(error) => refusal = error,
                    }
                }
            }
        }
        Err(refusal
            .context(format!("the isolation `{}` does not work here", wanted.unwrap_or(Isolation::Limits))))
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
        let mut outcome = self.launch(call)?;
        if self.bubblewrap.is_some() && bubblewrap::may_have_failed(&outcome) {
            // The command could have printed that itself, so only a failed probe is believed.
            self.probe(call.readable)?;
            outcome = bubblewrap::interpret(self.launch(call)?);
        }
        if outcome.ending != Ending::Exited(0) {
            self.scratch.ensure_room()?;
        }
        Ok(outcome)
    }

    /// As [`Sandbox::run`], for a program whose every exit status is a legitimate result.
    pub(crate) fn run_program(&self, call: &Call) -> Result<Outcome> {
        let mut outcome = self.run(call)?;
        if self.bubblewrap.is_some()
            && let Some((signal, witnessed)) = bubblewrap::possible_signal(&outcome, call.command)
            && self.run(&Call { command: &witnessed, ..*call })?.ending == bubblewrap::WITNESSED_SIGNAL
        {
            outcome.ending = Ending::by_signal(signal);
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
        let outcome = self.launch(&Call { readable, ..Call::new(&command, folder.path(), &limits) })?;
        match outcome.ending {
            Ending::Exited(0) => Ok(()),
            Ending::NotStarted(reason) => bail!("the sandbox does not start: {reason}"),
            _ => bail!("the sandbox does not start: {}", excerpt(&outcome.stderr, 400).trim_end()),
        }
    }

    fn launch(&self, call: &Call) -> Result<Outcome> {
        let guest = self.as_guest.then(guest_id);
        if let Some(id) = guest {
            files::hand_over(call.folder, id).context("cannot give the work folder to a separate user")?;
        }
        let words = match &self.bubblewrap {
            Some(bubblewrap) => bubblewrap.wrap(call, self.tools(), guest),
            None => call.command.to_vec(),
        };
        let Some((program, arguments)) = words.split_first() else {
            return Ok(Outcome::not_started("the command is empty".into()));
        };
        let mut command = Command::new(program);
        command.args(arguments).current_dir(call.start_in);
        if let (Some(id), None) = (guest, &self.bubblewrap) {
            command.uid(id).gid(id);
        }
        if let Some(policy) = &self.policy {
            self.clean_environment(&mut command, call)?;
            command.envs(policy.environment.iter().map(|(name, value)| (name, value)));
        }
        let wrappers = if self.bubblewrap.is_some() { bubblewrap::OWN_PROCESSES } else { 0 };
        let limits = Limits { processes: call.limits.processes.saturating_add(wrappers), ..*call.limits };
        let mut outcome = process::run(command, call.input, &limits).context("cannot start a process")?;
        drop_java_notice(&mut outcome.stderr);
        Ok(outcome)
    }

    fn clean_environment(&self, command: &mut Command, call: &Call) -> Result<()> {
        // Java sizes its heap by the machine, and would pass the limit before it first collected garbage.
        let java = format!("-XX:MaxRAM={}m -XX:MaxRAMPercentage=70", call.limits.memory_mb.max(64));
        command.env_clear().env("PATH", env::join_paths(&self.search_path)?).env("LANG", "C.UTF-8");
        command.env("HOME", call.folder).env("TMPDIR", call.folder).env("JAVA_TOOL_OPTIONS", java);
        Ok(())
    }
}

/// Java announces the options that we gave it, which is no part of what the student's tool said.
fn drop_java_notice(stderr: &mut Vec<u8>) {
    while stderr.starts_with(b"Picked up JAVA_TOOL_OPTIONS")
        && let Some(end) = stderr.iter().position(|&byte| byte == b'\n')
    {
        stderr.drain(..=end);
    }
}

/// Workers get different ids, so that one test cannot enter the folder of another.
fn guest_id() -> u32 {
    let worker = rayon::current_thread_index().map_or(0, |index| index as u32 + 1);
    GUEST_IDS.start + (std::process::id().wrapping_mul(16).wrapping_add(worker)) % GUEST_IDS.len() as u32
}

fn callers_path() -> Vec<PathBuf> {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).filter(|folder| folder.is_absolute()).collect()
}
