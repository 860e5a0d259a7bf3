//! Spelling a step as a `bwrap` command, and reading what comes back.
//!
//! The step sees a new root that holds only what is listed here. Under root, bubblewrap mounts as
//! root and `setpriv` then becomes the guest, so that shared files may lie in root's own home.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};

use super::environment::{STANDARD_PATH, find_program};
use super::{Call, Policy};
use crate::process::{Ending, Outcome};
use crate::text::excerpt;

const SYSTEM_FOLDERS: [&str; 9] =
    ["/usr", "/etc", "/opt", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store"];

/// Bubblewrap's monitor, and the init process of the new namespace.
pub(super) const OWN_PROCESSES: u64 = 2;
/// How GNU `xargs` ends when a signal has killed its command.
pub(super) const WITNESSED_SIGNAL: Ending = Ending::Exited(125);

#[derive(Clone, Debug)]
pub(super) struct Bubblewrap {
    program: PathBuf,
    /// Options that show the system's and the shared folders, then cover the hidden ones.
    mounts: Vec<OsString>,
    /// Whether this bubblewrap can bound a memory file system, as those from 0.7 can.
    bounds_tmpfs: bool,
}

impl Bubblewrap {
    /// The ways of calling bubblewrap that may work here, best first.
    pub(super) fn candidates(policy: &Policy, callers_path: &[PathBuf]) -> Vec<Bubblewrap> {
        let search_path = [callers_path, &STANDARD_PATH.map(PathBuf::from)].concat();
        let Some(program) = find_program(&search_path, "bwrap") else { return Vec::new() };
        let candidate =
            |bounds_tmpfs| Bubblewrap { program: program.clone(), mounts: mounts(policy), bounds_tmpfs };
        vec![candidate(true), candidate(false)]
    }

    pub(super) fn wrap(&self, call: &Call, tools: &Path, guest: Option<u32>) -> Vec<OsString> {
        let mut line = Line(vec![self.program.clone().into()]);
        line.add(["--die-with-parent", "--unshare-pid", "--unshare-net", "--unshare-ipc", "--unshare-uts"]);
        line.add(["--proc", "/proc", "--dev", "/dev"]);
        for memory_folder in ["/tmp", "/dev/shm"] {
            if self.bounds_tmpfs {
                line.add(["--size", &call.limits.file_mb.saturating_mul(1 << 20).min(1 << 40).to_string()]);
            }
            line.add(["--perms", "1777", "--tmpfs", memory_folder]);
        }
        line.add(&self.mounts);
        for folder in call.readable.iter().chain([&tools]) {
            line.bind("--ro-bind", folder);
        }
        line.bind("--bind", call.folder);
        line.add(["--remount-ro", "/", "--chdir"]).add([call.start_in]);
        match guest.map(|id| id.to_string()) {
            Some(id) => line.add([
                "--",
                "setpriv",
                "--reuid",
                &id,
                "--regid",
                &id,
                "--clear-groups",
                "--inh-caps=-all",
            ]),
            None => line.add(["--cap-drop", "ALL"]),
        };
        line.add(["--"]).add(call.command);
        line.0
    }
}

/// Whether `path` lies within a folder that steps can see.
pub(super) fn shows(policy: &Policy, path: &Path) -> bool {
    SYSTEM_FOLDERS
        .iter()
        .map(Path::new)
        .chain(policy.shared.iter().map(PathBuf::as_path))
        .any(|folder| path.starts_with(folder))
}

fn mounts(policy: &Policy) -> Vec<OsString> {
    let mut line = Line(Vec::new());
    for folder in SYSTEM_FOLDERS.map(Path::new) {
        if let Ok(target) = fs::read_link(folder) {
            line.add([Path::new("--symlink"), &target, folder]);
        } else if folder.is_dir() {
            line.bind("--ro-bind", folder);
        }
    }
    for path in
        policy.shared.iter().filter(|path| !SYSTEM_FOLDERS.iter().any(|system| path.starts_with(system)))
    {
        line.bind("--ro-bind", path);
    }
    // Sorted, a folder comes before what lies within it, which needs no cover of its own.
    let mut hidden: Vec<&PathBuf> = policy.hidden.iter().filter(|path| shows(policy, path)).collect();
    hidden.sort();
    hidden.dedup_by(|inner, outer| inner.starts_with(outer));
    for path in hidden {
        if path.is_dir() {
            line.add([Path::new("--tmpfs"), path]);
        } else if path.is_file() {
            line.add([Path::new("--ro-bind"), Path::new("/dev/null"), path]);
        }
    }
    line.0
}

struct Line(Vec<OsString>);

impl Line {
    fn add(&mut self, words: impl IntoIterator<Item: AsRef<OsStr>>) -> &mut Self {
        self.0.extend(words.into_iter().map(|word| word.as_ref().to_owned()));
        self
    }

    /// Shows `path` at the same place. Left to itself, bubblewrap would make the folders above it
    /// too private for a guest to pass through.
    fn bind(&mut self, option: &str, path: &Path) {
        if let Some(parent) = path.parent().filter(|parent| parent.parent().is_some()) {
            self.add([Path::new("--dir"), parent]);
        }
        self.add([Path::new(option), path, path]);
    }
}

/// Whether this looks like a complaint from bubblewrap or `setpriv`, rather than from the command.
pub(super) fn may_have_failed(outcome: &Outcome) -> bool {
    matches!(outcome.ending, Ending::Exited(1 | 126 | 127))
        && (outcome.stderr.starts_with(b"bwrap: ") || outcome.stderr.starts_with(b"setpriv: "))
}

/// A command that cannot be executed gives status 1, which must not pass for a compiler's refusal.
pub(super) fn interpret(outcome: Outcome) -> Outcome {
    if !may_have_failed(&outcome) {
        return outcome;
    }
    let complaint = excerpt(&outcome.stderr, 400);
    Outcome::not_started(complaint.trim_end().rsplit(": ").next().unwrap_or_default().to_owned())
}

/// Bubblewrap reports death by signal N as status 128 + N, which `main` may also return. If the
/// outcome is such a status, this gives the signal and a command that settles it: the same one,
/// run again under `xargs`, which tells the two apart.
pub(super) fn possible_signal(outcome: &Outcome, command: &[OsString]) -> Option<(i32, Vec<OsString>)> {
    let Ending::Exited(status @ 129..=159) = outcome.ending else { return None };
    let witness = ["xargs", "--arg-file=/dev/null", "--"].map(OsString::from);
    Some((i32::from(status - 128), [&witness, command].concat()))
}
