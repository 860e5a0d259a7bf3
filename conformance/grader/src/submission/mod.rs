//! The class's submissions, and getting one into a folder of its own.

mod archive;
mod tidy;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use polyc_harness::files::copy_tree;
use polyc_harness::text::printable;
use polyc_harness::{Judgement, Step, Verdict};
use walkdir::WalkDir;

pub(crate) use tidy::Landmarks;

/// Files with these endings are submissions. The last few cannot be unpacked, but the student must
/// be told so, not left out of the gradebook.
const ARCHIVE_ENDINGS: [&str; 10] =
    [".zip", ".tar.gz", ".tgz", ".tar", ".gz", ".tar.bz2", ".tar.xz", ".tar.zst", ".rar", ".7z"];

/// One student's folder or archive.
pub(crate) struct Submission {
    pub(crate) id: String,
    pub(crate) path: PathBuf,
}

/// The submissions in order of id, and the names of the other files beside them.
pub(crate) struct Roster {
    pub(crate) submissions: Vec<Submission>,
    pub(crate) ignored: Vec<String>,
}

impl Roster {
    /// Lists `folder`, leaving out the results folder `out` should it lie within.
    pub(crate) fn read(folder: &Path, out: &Path) -> Result<Roster> {
        let unreadable = || format!("cannot list the submissions in {}", folder.display());
        let mut roster = Roster { submissions: Vec::new(), ignored: Vec::new() };
        let out = out.canonicalize().ok();
        for entry in fs::read_dir(folder).with_context(unreadable)? {
            let path = entry.with_context(unreadable)?.path();
            let name = name_of(&path);
            let holds_results =
                out.as_ref().zip(path.canonicalize().ok()).is_some_and(|(out, path)| out.starts_with(path));
            if name.starts_with('.') || name == "__MACOSX" || holds_results {
                continue;
            }
            match Submission::id_of(&path) {
                Some(id) => roster.submissions.push(Submission { id, path }),
                None => roster.ignored.push(name),
            }
        }
        roster.submissions.sort_by(|a, b| a.id.cmp(&b.id));
        roster.ignored.sort();
        ensure!(!roster.submissions.is_empty(), "{} holds no folder or archive to grade", folder.display());
        if let Some([a, b]) = roster.submissions.array_windows().find(|[a, b]| a.id == b.id) {
            bail!("{} and {} are both `{}`: remove or rename one", a.path.display(), b.path.display(), a.id);
        }
        Ok(roster)
    }

    /// A class of one.
    pub(crate) fn single(path: &Path) -> Result<Roster> {
        let path = path.canonicalize().with_context(|| format!("cannot find {}", path.display()))?;
        let id = Submission::id_of(&path)
            .with_context(|| format!("{} is neither a folder nor an archive", path.display()))?;
        Ok(Roster { submissions: vec![Submission { id, path }], ignored: Vec::new() })
    }
}

impl Submission {
    fn id_of(path: &Path) -> Option<String> {
        let name = name_of(path);
        if path.is_dir() {
            return Some(name);
        }
        let ending = ARCHIVE_ENDINGS.iter().find(|ending| name.to_ascii_lowercase().ends_with(*ending))?;
        Some(name[..name.len() - ending.len()].to_owned())
    }

    /// Leaves a tidied copy at `target`, using `staging` on the way. Neither may exist yet.
    pub(crate) fn unpack(
        &self,
        staging: &Path,
        target: &Path,
        limit_mb: u64,
        landmarks: &Landmarks,
    ) -> Result<(), Judgement> {
        let attempt = || {
            fs::create_dir(staging)?;
            let budget = limit_mb.saturating_mul(1 << 20);
            if self.path.is_dir() {
                copy_folder(&self.path, staging, budget)?
            } else {
                archive::unpack(&self.path, staging, budget)?
            }
            fs::rename(tidy::tidy(staging, landmarks)?, target)?;
            Ok(())
        };
        attempt().map_err(|trouble| match trouble {
            Trouble::TooLarge => Judgement::failed(
                Verdict::BuildFailed,
                Step::Unpack,
                format!("it holds more than {limit_mb} MB, or too many files"),
            ),
            Trouble::Faulty(message) => Judgement::failed(Verdict::BuildFailed, Step::Unpack, message),
            Trouble::Machine(error) => Judgement::failed(Verdict::HarnessError, Step::Unpack, error),
        })
    }
}

/// Why a submission could not be unpacked.
#[derive(Debug)]
enum Trouble {
    TooLarge,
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
            _ => Trouble::Machine(error),
        }
    }
}

fn copy_folder(folder: &Path, target: &Path, budget: u64) -> Result<(), Trouble> {
    let files = WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    if files.filter_map(|file| file.metadata().ok()).map(|metadata| metadata.len()).sum::<u64>() > budget {
        return Err(Trouble::TooLarge);
    }
    Ok(copy_tree(folder, target)?)
}

/// Ids go into tables and file names, so they are one printable line.
fn name_of(path: &Path) -> String {
    printable(path.file_name().unwrap_or_default().as_encoded_bytes())
        .replace('\n', "\\n")
        .replace('\t', "\\t")
}
