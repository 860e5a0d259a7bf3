//! Making one project of several uploads: an archive and a report, loose files, or two attempts.
//!
//! The part in which the course finds most of what it expects is the project. The others are added
//! to it, unless they are projects too.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use polyc_harness::files::{Entry, entries};

use super::tidy::{Landmarks, project_root, remove_litter};
use super::{Trouble, Unpacker, archive};
use crate::wording::one_line;

/// Files that go with a project without being one.
const DOCUMENT_ENDINGS: [&str; 9] = ["pdf", "txt", "md", "doc", "docx", "odt", "rtf", "html", "png"];

struct Part {
    name: String,
    /// Where it was unpacked.
    top: PathBuf,
    /// The folder within that which looks most like the project.
    root: PathBuf,
    landmarks: usize,
    has_code: bool,
}

impl Unpacker<'_> {
    /// Opens the `archives`, which lie among the `loose` files, and gives the folder that is the project.
    pub(super) fn assemble(&mut self, loose: &Path, archives: &[PathBuf]) -> Result<PathBuf, Trouble> {
        let mut parts = Vec::new();
        let mut first_trouble = None;
        for (index, path) in archives.iter().enumerate() {
            let name = one_line(path.file_name().unwrap_or_default().as_encoded_bytes());
            let folder = self.staging.join(index.to_string());
            fs::create_dir(&folder)?;
            match archive::unpack(path, &folder, &mut self.budget) {
                Ok(()) => parts.push(self.part(name, folder)?),
                Err(Trouble::Faulty(reason)) => {
                    self.notes.push(format!("{name} was left out: {reason}"));
                    first_trouble.get_or_insert(Trouble::Faulty(format!("{name}: {reason}")));
                }
                Err(trouble) => return Err(trouble),
            }
            fs::remove_file(path)?;
        }
        parts.insert(0, self.part("the loose files".to_owned(), loose.to_owned())?);

        // Of equals, the last is taken, which is the newest.
        let best = (0..parts.len()).max_by_key(|&index| (parts[index].landmarks, parts[index].has_code));
        let project = parts.remove(best.unwrap_or(0));
        if let Some(trouble) = first_trouble.filter(|_| !project.has_code) {
            return Err(trouble);
        }
        for other in parts.iter().rev() {
            self.add(other, &project)?;
        }
        Ok(project.root)
    }

    fn part(&self, name: String, top: PathBuf) -> io::Result<Part> {
        remove_litter(&top)?;
        let root = project_root(&top, self.landmarks)?;
        let has_code = entries(&root)?.iter().any(|entry| !is_document(entry));
        Ok(Part { name, landmarks: self.landmarks.found_in(&root), has_code, top, root })
    }

    fn add(&mut self, other: &Part, project: &Part) -> io::Result<()> {
        let is_taken = |entry: &Entry| project.root.join(name_of(entry)).symlink_metadata().is_ok();
        // Two attempts at one project must not be mixed.
        if entries(&other.root)?.iter().any(|entry| is_taken(entry) && !is_document(entry)) {
            self.notes.push(format!("{} was graded, and not {}", project.name, other.name));
            return Ok(());
        }
        let folder = if other.landmarks > 0 { &other.root } else { &other.top };
        for entry in entries(folder)?.iter().filter(|entry| !is_taken(entry)) {
            fs::rename(&entry.path, project.root.join(name_of(entry)))?;
        }
        Ok(())
    }
}

/// The archives in a folder, if it holds nothing else but documents: the project must be within them.
pub(super) fn archives_that_are_all_there_is(top: &Path, landmarks: &Landmarks) -> io::Result<Vec<PathBuf>> {
    remove_litter(top)?;
    let root = project_root(top, landmarks)?;
    let mut others = entries(&root)?;
    others.retain(|entry| !is_document(entry));
    if landmarks.found_in(&root) > 0 || !others.iter().all(|entry| archive::is_archive(&entry.path)) {
        return Ok(Vec::new());
    }
    let mut archives: Vec<PathBuf> = others.into_iter().map(|entry| entry.path).collect();
    archives.sort();
    Ok(archives)
}

fn is_document(entry: &Entry) -> bool {
    let name = name_of(entry).to_string_lossy().to_lowercase();
    let has_ending = name.rsplit_once('.').is_some_and(|(_, ending)| DOCUMENT_ENDINGS.contains(&ending));
    name.starts_with('.')
        || name == "readme"
        || (has_ending && !entry.kind.is_dir() && name != "cmakelists.txt")
}

fn name_of(entry: &Entry) -> &std::ffi::OsStr {
    entry.path.file_name().unwrap_or_default()
}
