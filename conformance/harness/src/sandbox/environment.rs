//! The clean environment of an untrusted step, and the stand-ins that make it like a student's own.

use std::env;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::Call;
use crate::files::set_mode;
use crate::process::Outcome;
use crate::text::shell_words;

/// Where tools are looked for, after the visible folders of the caller's own PATH.
pub(super) const STANDARD_PATH: [&str; 3] = ["/usr/local/bin", "/usr/bin", "/bin"];

pub(super) fn callers_path() -> Vec<PathBuf> {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).filter(|folder| folder.is_absolute()).collect()
}

/// The first file of this name in these folders.
pub(super) fn find_program(search_path: &[PathBuf], name: &str) -> Option<PathBuf> {
    search_path.iter().map(|folder| folder.join(name)).find(|path| path.is_file())
}

/// Puts two stand-ins in `tools`, which is first on a step's PATH.
pub(super) fn add_stand_ins(tools: &Path, search_path: &[PathBuf]) -> Result<()> {
    // Debian has no `python`, which is what students' own machines call Python 3.
    if find_program(search_path, "python").is_none()
        && let Some(python3) = find_program(search_path, "python3")
    {
        symlink(python3, tools.join("python"))?;
    }
    // Java announces the options that it finds in its environment, and a script's `2>&1` makes
    // that part of the compiler's output. Given as arguments, they are taken in silence.
    if let Some(java) = find_program(search_path, "java") {
        let java = shell_words([java]);
        let script = format!(
            "#!/bin/sh\noptions=$JAVA_TOOL_OPTIONS\nunset JAVA_TOOL_OPTIONS\nexec {java} $options \"$@\"\n"
        );
        fs::write(tools.join("java"), script)?;
        set_mode(&tools.join("java"), 0o755)?;
    }
    Ok(())
}

pub(super) fn clean<'a>(
    command: &mut Command,
    call: &Call,
    search_path: impl Iterator<Item = &'a Path>,
) -> Result<()> {
    command.env_clear();
    command.env("PATH", env::join_paths(search_path)?);
    command.env("LANG", "C.UTF-8");
    command.env("HOME", call.folder);
    command.env("TMPDIR", call.folder);
    command.env("JAVA_TOOL_OPTIONS", java_options(call));
    Ok(())
}

/// Java sizes its heap by the machine, and would pass the limit before it first collected garbage.
fn java_options(call: &Call) -> String {
    format!("-XX:MaxRAM={}m -XX:MaxRAMPercentage=70", call.limits.memory_mb.max(64))
}

/// A Java that was started by its full path still makes its announcement, on either stream.
pub(super) fn drop_java_notices(outcome: &mut Outcome) {
    const NOTICE: &[u8] = b"Picked up JAVA_TOOL_OPTIONS: ";
    for output in [&mut outcome.stdout, &mut outcome.stderr] {
        let lines = || output.split_inclusive(|&byte| byte == b'\n');
        if lines().any(|line| line.starts_with(NOTICE)) {
            *output = lines().filter(|line| !line.starts_with(NOTICE)).flatten().copied().collect();
        }
    }
}
