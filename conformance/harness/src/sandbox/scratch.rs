//! The temporary folder that holds all of one run's work folders.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rustix::fs::{StatVfsMountFlags, statvfs};

use crate::files::{Folder, remove_tree, set_mode};

/// Short, because the command that repeats a test makes a folder whose path is as long.
const PREFIX: &str = "polyc-run-";
/// A folder younger than this may belong to a run that has not yet locked it.
const GRACE: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub(super) struct Scratch {
    root: Folder,
    tools: PathBuf,
    /// Tells later runs that this one is alive.
    _lock: File,
}

impl Scratch {
    pub(super) fn new() -> Result<Scratch> {
        let parent = std::env::temp_dir();
        let parent = parent.canonicalize().with_context(|| format!("cannot use {}", parent.display()))?;
        let forbids_programs =
            statvfs(&parent).is_ok_and(|disk| disk.f_flag.contains(StatVfsMountFlags::NOEXEC));
        ensure!(
            !forbids_programs,
            "programs cannot run in {}, which is mounted noexec; set TMPDIR",
            parent.display()
        );
        let root = Folder::new_in(&parent, PREFIX)?;
        let (lock, tools) = (File::open(root.path())?, root.path().join("tools"));
        if lock.lock().is_ok() {
            remove_abandoned(&parent);
        }
        fs::create_dir(&tools)?;
        set_mode(&tools, 0o755)?;
        // A guest may pass through to its own folder, but not list the others.
        set_mode(root.path(), 0o711)?;
        Ok(Scratch { root, tools, _lock: lock })
    }

    pub(super) fn folder(&self) -> Result<Folder> {
        Folder::new_in(self.root.path(), "w")
    }

    pub(super) fn tools(&self) -> &Path {
        &self.tools
    }

    pub(super) fn path(&self) -> &Path {
        self.root.path()
    }
}

/// Removes what this user's killed runs could not.
fn remove_abandoned(parent: &Path) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        let is_ours_and_old = |metadata: fs::Metadata| {
            let age = metadata.modified().ok().and_then(|time| time.elapsed().ok());
            metadata.is_dir() && metadata.uid() == rustix::process::geteuid().as_raw() && age > Some(GRACE)
        };
        if entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
            && entry.metadata().is_ok_and(is_ours_and_old)
            && File::open(entry.path()).is_ok_and(|folder| folder.try_lock().is_ok())
        {
            remove_tree(&entry.path());
        }
    }
}
