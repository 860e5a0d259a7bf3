//! Counting the instructions that a program executes under qemu-user.
//!
//! Time under an emulator says little about time on the real processor. A count of instructions
//! ignores caches and pipelines, but it is exact, and the same on every machine.
//!
//! The count earns marks, so the program must have no say in it. It comes through QEMU's log, which
//! is a pipe: the program could add to it, but can take nothing back. The log also names each
//! system call before it is made, which is how work is kept from hiding in a child or a thread.

mod log;
mod probe;
mod system_calls;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::BufReader;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::thread;

use anyhow::{Context, Result, anyhow, bail, ensure};
use rustix::fs::{CWD, FileType, Mode, OFlags, fcntl_setfl, mknodat};

use crate::files::{remove_tree, set_mode};
use crate::sandbox::Extras;
use crate::text::excerpt;
use crate::{Call, Ending, Limits, Outcome, Sandbox};
pub(crate) use log::Tally;

const PLUGIN_SOURCE: &str = include_str!("plugin.c");
/// What the plugin prints before the count.
const LABEL: &str = "polyc-instructions ";
const LOG_NAME: &str = ".qemu-log";
/// The first descriptor after standard input, output and error.
const FIRST_OTHER_DESCRIPTOR: u32 = 3;
/// A generous bound on how much slower a program runs when every block of it is logged.
const TRACE_SLOWDOWN: f64 = 100.0;

/// A way of counting, for the emulator at hand.
#[derive(Clone, Debug)]
pub struct Counter {
    /// Without a plugin, QEMU logs every block that it runs. That is as exact, but far slower.
    plugin: Option<PathBuf>,
    /// The descriptors from 3 up to this one are the emulator's own, the log among them.
    first_free_descriptor: u32,
}

impl Counter {
    /// Compiles the plugin into `folder` with the host's C compiler, and checks that `emulator` has plugins.
    pub fn build(folder: &Path, emulator: &str) -> Result<Counter> {
        let ask = |option| {
            let answer = Command::new(emulator).arg(option).output();
            answer.map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
        };
        let version =
            ask("--version").with_context(|| format!("cannot run {emulator}; install qemu-user"))?;
        ensure!(ask("--help")?.contains("-plugin"), "{emulator} was built without plugins");
        let major = version.split([' ', '.']).find_map(|word| word.parse::<u32>().ok()).unwrap_or_default();

        let source = folder.join("counter.c");
        let plugin = folder.join(format!("counter-{emulator}.so"));
        fs::write(&source, PLUGIN_SOURCE)?;
        let mut cc = Command::new("cc");
        cc.args(["-O2", "-shared", "-fPIC", &format!("-DQEMU_MAJOR={major}"), "-o"]).args([&plugin, &source]);
        let built = cc.output().context("the plugin needs a C compiler named cc; install gcc")?;
        ensure!(
            built.status.success(),
            "cannot compile the instruction counter: {}",
            excerpt(&built.stderr, 600)
        );
        set_mode(&plugin, 0o755)?;
        Ok(Counter { plugin: Some(plugin), first_free_descriptor: FIRST_OTHER_DESCRIPTOR + 1 })
    }

    /// The fastest way that counts a known program rightly, with this sandbox's `emulator`.
    pub fn calibrated(sandbox: &Sandbox, emulator: &str) -> Result<Counter> {
        sandbox.try_tool(emulator.as_ref()).context("counting instructions needs qemu-user")?;
        let by_plugin = Counter::build(sandbox.tools(), emulator);
        let by_trace = Counter { plugin: None, first_free_descriptor: FIRST_OTHER_DESCRIPTOR };
        by_plugin
            .and_then(|counter| counter.proved(sandbox, emulator))
            .or_else(|_| by_trace.proved(sandbox, emulator))
            .with_context(|| format!("{emulator} cannot count instructions"))
    }

    /// Whether it logs every block, for want of a plugin. Programs then run about a hundred times slower.
    pub fn is_tracing(&self) -> bool {
        self.plugin.is_none()
    }

    /// The options that load the plugin, which go straight after the emulator's name. It then
    /// reports on standard error, which will do for a program that can be trusted.
    pub fn options(&self) -> [OsString; 2] {
        ["-plugin".into(), self.plugin.clone().unwrap_or_default().into()]
    }

    /// The count that ends the standard error of a run with [`Counter::options`].
    pub fn reading(stderr: &[u8]) -> Option<u64> {
        String::from_utf8_lossy(stderr).rsplit_once(LABEL)?.1.trim_end().parse().ok()
    }

    /// Runs a call whose command is the emulator's. A trace is stopped once it has counted `most`.
    pub(crate) fn run(&self, sandbox: &Sandbox, call: &Call, most: u64) -> Result<(Outcome, Tally)> {
        let path = call.folder.join(LOG_NAME);
        let (reader, writer) = open_pipe(&path).context("cannot make a pipe for the emulator's log")?;
        let mut command = call.command.to_vec();
        command.splice(1..1, self.log_options(&path));
        let limits = self.slowed(call.limits);
        let has_counted_enough = AtomicBool::new(false);

        let (outcome, tally) = thread::scope(|scope| {
            let stop = &has_counted_enough;
            let reading = scope.spawn(move || log::read(BufReader::new(reader), self, most, stop));
            let counted = Call { command: &command, limits: &limits, ..*call };
            let outcome = sandbox.run_with(&counted, Extras { stop: Some(stop), ..Extras::default() });
            // The log ends when its last writer has gone.
            drop(writer);
            (outcome, reading.join())
        });
        let tally = tally.map_err(|_| anyhow!("the reader of the emulator's log failed"))?;
        Ok((outcome?, tally.context("cannot read the emulator's log")?))
    }

    fn log_options(&self, log: &Path) -> Vec<OsString> {
        let mut options: Vec<OsString> = vec!["-D".into(), log.into(), "-d".into()];
        match &self.plugin {
            Some(plugin) => {
                let mut plugin = plugin.as_os_str().to_owned();
                plugin.push(",log=on");
                options.extend(["strace,plugin".into(), "-plugin".into(), plugin]);
            }
            // Blocks that are chained jump straight to one another, and only the first is logged.
            None => options.push("strace,in_asm,exec,nochain".into()),
        }
        options
    }

    fn slowed(&self, limits: &Limits) -> Limits {
        let factor = if self.is_tracing() { TRACE_SLOWDOWN } else { 1.0 };
        Limits { seconds: limits.seconds * factor, cpu_seconds: limits.cpu_seconds * factor, ..*limits }
    }

    fn proved(self, sandbox: &Sandbox, emulator: &str) -> Result<Counter> {
        let folder = sandbox.folder()?;
        let program = folder.path().join("probe");
        fs::write(&program, probe::executable(emulator)?)?;
        set_mode(&program, 0o755)?;
        let command = [emulator.into(), program.into()];
        let limits = Limits::generous(30.0);
        let (outcome, tally) = self.run(sandbox, &Call::new(&command, folder.path(), &limits), u64::MAX)?;
        match (outcome.ending, tally.instructions) {
            (Ending::Exited(descriptor), Some(probe::INSTRUCTIONS)) => {
                Ok(Counter { first_free_descriptor: descriptor.into(), ..self })
            }
            (_, counted) => bail!(
                "it counted {} in a program of {}. {}",
                counted.unwrap_or(0),
                probe::INSTRUCTIONS,
                excerpt(&outcome.stderr, 400)
            ),
        }
    }
}

/// Makes a named pipe, and opens both ends. Holding the writing end keeps the reader from seeing
/// the log's end before the emulator has opened it.
fn open_pipe(path: &Path) -> std::io::Result<(File, File)> {
    // The student's compiler has been in this folder, and may have left anything under the name.
    if let Some(folder) = path.parent() {
        set_mode(folder, 0o700)?;
    }
    remove_tree(path);
    mknodat(CWD, path, FileType::Fifo, Mode::RUSR | Mode::WUSR, 0)?;
    set_mode(path, 0o622)?;
    let reader = File::options().read(true).custom_flags(OFlags::NONBLOCK.bits().cast_signed()).open(path)?;
    let writer = File::options().write(true).open(path)?;
    fcntl_setfl(&reader, OFlags::empty())?;
    Ok((reader, writer))
}
