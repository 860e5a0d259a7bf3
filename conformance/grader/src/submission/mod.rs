//! Getting one submission into a folder of its own.

pub(crate) mod archive;
mod parts;
mod tidy;

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use polyc_harness::files::set_mode;
use polyc_harness::{Judgement, Step, Verdict};
use walkdir::WalkDir;

use crate::digest::{Digest, is_locked};
use crate::wording::{list_with_verb, one_line};
use archive::Budget;
pub(crate) use tidy::Landmarks;

/// What one student, or one team, handed in.
pub(crate) enum Submission {
    /// A folder or an archive that holds the project.
    Whole(PathBuf),
    /// Files that were uploaded one by one, oldest first. Any of them may be an archive.
    Uploads(Vec<Upload>),
}

pub(crate) struct Upload {
    /// What the student called it.
    pub(crate) name: PathBuf,
    pub(crate) path: PathBuf,
}

impl Submission {
    pub(crate) fn digest(&self) -> io::Result<Digest> {
        match self {
            Submission::Whole(path) => Digest::of_tree(path),
            Submission::Uploads(uploads) => {
                let mut digests = Vec::new();
                for upload in uploads {
                    digests.push((upload.name.to_string_lossy(), Digest::of_tree(&upload.path)?));
                }
                Ok(Digest::of(&digests))
            }
        }
    }

    /// Leaves a tidied copy at `target`, using `staging` on the way. Neither may exist yet.
    /// Gives notes on whatever was left out.
    pub(crate) fn unpack(
        &self,
        staging: &Path,
        target: &Path,
        limit_mb: u64,
        landmarks: &Landmarks,
    ) -> Result<Vec<String>, Judgement> {
        let mut unpacker =
            Unpacker { budget: Budget::of_mb(limit_mb), landmarks, staging, notes: Vec::new() };
        match unpacker.unpack(self, target) {
            Ok(()) => Ok(unpacker.notes),
            Err(Trouble::TooLarge) => {
                Err(faulty(format!("it holds more than {limit_mb} MB, or too many files")))
            }
            Err(trouble) => Err(trouble.into()),
        }
    }
}

struct Unpacker<'a> {
    budget: Budget,
    landmarks: &'a Landmarks,
    staging: &'a Path,
    notes: Vec<String>,
}

impl Unpacker<'_> {
    fn unpack(&mut self, submission: &Submission, target: &Path) -> Result<(), Trouble> {
        let loose = self.staging.join("loose");
        fs::create_dir_all(&loose)?;
        let archives = match submission {
            Submission::Whole(path) => {
                if path.is_dir() {
                    self.copy(path, &loose)?;
                } else {
                    archive::unpack(path, &loose, &mut self.budget)?;
                }
                parts::archives_that_are_all_there_is(&loose, self.landmarks)?
            }
            Submission::Uploads(uploads) => {
                let mut archives = Vec::new();
                for upload in uploads {
                    let copy = loose.join(&upload.name);
                    self.copy(&upload.path, &copy)?;
                    archives.extend(archive::is_archive(&copy).then_some(copy));
                }
                archives
            }
        };
        let project = self.assemble(&loose, &archives)?;
        tidy::mend_all(&project, self.landmarks)?;
        Ok(fs::rename(project, target)?)
    }

    /// Copies a file or a folder, with its times. One locked file need not cost a student every
    /// mark, and must not pass for the machine's fault either, so it is left out.
    fn copy(&mut self, from: &Path, to: &Path) -> Result<(), Trouble> {
        let mut locked = Vec::new();
        for entry in WalkDir::new(from).sort_by_file_name() {
            let (path, depth) = match &entry {
                Ok(entry) => (entry.path(), entry.depth()),
                Err(error) => (error.path().unwrap_or(from), error.depth()),
            };
            let inner = path.strip_prefix(from).unwrap_or(path).to_owned();
            let copy = if depth == 0 { to.to_owned() } else { to.join(&inner) };
            let copied = match entry {
                Ok(entry) => self.copy_entry(&entry, &copy),
                Err(error) => Err(io::Error::from(error).into()),
            };
            match copied {
                Err(Trouble::Locked) if depth > 0 => {
                    locked.push(one_line(inner.as_os_str().as_encoded_bytes()))
                }
                other => other?,
            }
        }
        if !locked.is_empty() {
            self.notes.push(format!(
                "{} left out: the grader may not read it",
                list_with_verb(&locked, "was", "were")
            ));
        }
        Ok(())
    }

    fn copy_entry(&mut self, entry: &walkdir::DirEntry, copy: &Path) -> Result<(), Trouble> {
        // The staff may link to a submission that lies elsewhere. Links within one stay links.
        let metadata =
            if entry.depth() == 0 { fs::metadata(entry.path())? } else { entry.path().symlink_metadata()? };
        if metadata.is_dir() {
            fs::create_dir_all(copy)?;
        } else if metadata.is_symlink() {
            symlink(fs::read_link(entry.path())?, copy)?;
        } else if metadata.is_file() {
            self.budget.spend_bytes(metadata.len())?;
            let mut original = File::open(entry.path())?;
            let mut file = File::create_new(copy)?;
            io::copy(&mut original, &mut file)?;
            file.set_modified(metadata.modified()?)?;
            set_mode(copy, metadata.permissions().mode() & 0o755 | 0o600)?;
        }
        Ok(())
    }
}

/// Why a submission could not be unpacked.
#[derive(Debug)]
pub(crate) enum Trouble {
    TooLarge,
    Locked,
    Faulty(String),
    /// No fault of the student's.
    Machine(io::Error),
}

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Trouble {
        use io::ErrorKind::{AlreadyExists, InvalidFilename, InvalidInput, IsADirectory, NotADirectory};
        match error.kind() {
            AlreadyExists | InvalidFilename | InvalidInput | IsADirectory | NotADirectory => {
                Trouble::Faulty(format!("a file's name cannot be used: {error}"))
            }
            _ if is_locked(&error) => Trouble::Locked,
            _ => Trouble::Machine(error),
        }
    }
}

impl From<Trouble> for Judgement {
    fn from(trouble: Trouble) -> Judgement {
        match trouble {
            Trouble::TooLarge => faulty("it is too large, or holds too many files".to_owned()),
            Trouble::Locked => faulty("the grader may not read it".to_owned()),
            Trouble::Faulty(message) => faulty(message),
            Trouble::Machine(error) => Judgement::failed(Verdict::HarnessError, Step::Unpack, error),
        }
    }
}

fn faulty(message: String) -> Judgement {
    Judgement::failed(Verdict::BuildFailed, Step::Unpack, message)
}
