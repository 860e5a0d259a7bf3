//! Files and folders that untrusted programs have touched, and reports that must never be half written.
//!
//! Nothing here follows a symbolic link: a student's link to the expected output must stay a link.

use std::fs::{self, File, FileType, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, lchown, symlink};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rustix::process::{getegid, geteuid};
use walkdir::WalkDir;

/// A temporary folder, removed when dropped even if a program has locked parts of it.
#[derive(Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// A new folder in `parent` that only its owner may enter.
    pub fn new_in(parent: &Path, prefix: &str) -> Result<Folder> {
        let made = tempfile::Builder::new()
            .prefix(prefix)
            .permissions(Permissions::from_mode(0o700))
            .tempdir_in(parent);
        Ok(Folder(made.with_context(|| format!("cannot make a folder in {}", parent.display()))?.keep()))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        remove_tree(&self.0);
    }
}

/// Removes as much of a folder as can be removed.
///
/// A runaway program can nest folders deeper than any stack or path allows. So nothing here
/// descends: each folder that is found is moved up to the top, and emptied from there.
pub fn remove_tree(top: &Path) {
    if !fs::symlink_metadata(top).is_ok_and(|metadata| metadata.is_dir()) {
        _ = fs::remove_file(top);
        return;
    }
    _ = set_mode(top, 0o700);
    let mut free_names =
        (0_u64..).map(|number| top.join(number.to_string())).filter(|name| name.symlink_metadata().is_err());
    let mut pending = vec![top.to_owned()];
    while let Some(folder) = pending.pop() {
        for Entry { path, kind } in entries(&folder).unwrap_or_default() {
            if !kind.is_dir() {
                _ = fs::remove_file(path);
            } else if set_mode(&path, 0o700).is_ok() {
                pending.extend(free_names.next().filter(|moved| fs::rename(&path, moved).is_ok()));
            }
        }
        _ = fs::remove_dir(folder);
    }
    _ = fs::remove_dir(top);
}

/// A folder's entries, all read before any is used.
pub fn entries(folder: &Path) -> io::Result<Vec<Entry>> {
    fs::read_dir(folder)?
        .map(|entry| entry.and_then(|entry| Ok(Entry { kind: entry.file_type()?, path: entry.path() })))
        .collect()
}

/// A name in a folder. Unlike the standard library's, it does not keep the folder open.
#[derive(Debug)]
pub struct Entry {
    /// The folder's path, and the name.
    pub path: PathBuf,
    /// What it is itself, not what it links to.
    pub kind: FileType,
}

/// Copies the files, folders and links in `from` into the folder `to`, writable by their owner.
/// Files keep their times, which `make` goes by.
pub fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    for entry in WalkDir::new(from).min_depth(1) {
        let entry = entry?;
        let target = to.join(entry.path().strip_prefix(from).map_err(io::Error::other)?);
        if entry.file_type().is_dir() {
            fs::create_dir(&target)?;
        } else if entry.file_type().is_symlink() {
            symlink(fs::read_link(entry.path())?, &target)?;
        } else if entry.file_type().is_file() {
            let (metadata, mut copy) = (entry.metadata()?, File::create_new(&target)?);
            io::copy(&mut File::open(entry.path())?, &mut copy)?;
            copy.set_permissions(Permissions::from_mode(metadata.mode() & 0o755 | 0o600))?;
            copy.set_modified(metadata.modified()?)?;
        }
    }
    Ok(())
}

/// The room that a copy of the folder would need, if each name in it took at least `entry_bytes`.
/// A sparse file counts in full, and so does each link to one file, because a copy shares nothing.
/// A locked folder might hold anything, so then there is no answer.
pub(crate) fn weight(folder: &Path, entry_bytes: u64) -> Option<u64> {
    let mut total: u64 = 0;
    for entry in WalkDir::new(folder) {
        match entry.and_then(|entry| entry.metadata()) {
            Ok(metadata) => {
                let allocated = metadata.blocks().saturating_mul(512);
                total = total.saturating_add(metadata.len().max(allocated).max(entry_bytes));
            }
            Err(error) if error.io_error().is_some_and(|error| error.kind() == io::ErrorKind::NotFound) => {}
            Err(_) => return None,
        }
    }
    Some(total)
}

/// Takes a folder back from whoever built in it, and leaves it readable by all and writable by none.
pub fn seal(path: &Path) -> io::Result<()> {
    let metadata = fs::symlink_metadata(path)?;
    if metadata.uid() != geteuid().as_raw() {
        lchown(path, Some(geteuid().as_raw()), Some(getegid().as_raw()))?;
    }
    if metadata.is_dir() {
        set_mode(path, 0o555)?;
        entries(path)?.iter().try_for_each(|entry| seal(&entry.path))?;
    } else if metadata.is_file() {
        set_mode(path, if metadata.mode() & 0o111 == 0 { 0o444 } else { 0o555 })?;
    }
    Ok(())
}

/// Gives a folder and all in it to the user and group `id`. Once a step has had the run of it,
/// it is theirs already, and is not walked again.
pub(crate) fn hand_over(folder: &Path, id: u32) -> io::Result<()> {
    if fs::symlink_metadata(folder)?.uid() == id {
        return Ok(());
    }
    WalkDir::new(folder).into_iter().try_for_each(|entry| lchown(entry?.path(), Some(id), Some(id)))
}

/// Sets a file's permission bits.
pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(mode))
}

/// Writes a file whole or not at all.
pub fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let attempt = || {
        let finish = |file: &File| {
            let mut buffered = BufWriter::new(file);
            write(&mut buffered)?;
            Ok::<(), anyhow::Error>(buffered.flush()?)
        };
        // A device or a pipe, such as /dev/stdout, cannot be replaced.
        if fs::symlink_metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return finish(&File::create(path)?);
        }
        let folder = std::path::absolute(path)?.with_file_name("");
        let draft = tempfile::Builder::new()
            .prefix(".draft")
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder)?;
        finish(draft.as_file())?;
        draft.persist(path)?;
        Ok(())
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}
