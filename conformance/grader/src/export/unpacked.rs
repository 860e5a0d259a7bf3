//! `polyc course unpack`: a folder of sources for each submission, as similarity checkers want them.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use polyc_harness::files::{Folder, remove_tree};
use polyc_harness::text::count;
use walkdir::WalkDir;

use super::bundle::write_new_folder;
use crate::class::Class;
use crate::course::Course;
use crate::options::Options;
use crate::submission::Landmarks;

/// What was written. It displays as a sentence.
#[derive(Debug)]
pub struct Unpacked {
    folders: usize,
    out: PathBuf,
    warnings: Vec<String>,
}

impl Unpacked {
    /// What was left out, and why.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Writes each submission into `out/ID`, as the grader would build it. Nothing of the students' is run.
/// Partners get one folder, lest they be taken for copies of each other.
pub fn unpack_class(course: &Course, submissions: &Path, out: &Path, options: &Options) -> Result<Unpacked> {
    let class = Class::read(course, submissions, out, &options.sources())?;
    let landmarks = Landmarks::of(course);
    let mut unpacked = Unpacked { folders: 0, out: out.to_owned(), warnings: class.warnings.clone() };
    write_new_folder(out, |draft| {
        for team in &class.teams {
            let Some(submission) = &team.submission else { continue };
            let name = team.members.iter().map(|member| &*member.id).collect::<Vec<_>>().join("+");
            let staging = Folder::new_in(draft, ".unpacking")?;
            match submission.unpack(staging.path(), &draft.join(&name), course.unpacked_mb, &landmarks) {
                Ok(notes) => {
                    remove_links_and_history(&draft.join(&name))?;
                    unpacked.folders += 1;
                    unpacked.warnings.extend(notes.iter().map(|note| format!("{name}: {note}")));
                }
                Err(failure) => unpacked.warnings.push(format!("{name} was left out: {failure}")),
            }
        }
        Ok(())
    })?;
    Ok(unpacked)
}

/// A checker runs outside any sandbox, and would follow a link to wherever it leads. Git would obey
/// the settings in a student's `.git`.
fn remove_links_and_history(folder: &Path) -> Result<()> {
    for entry in WalkDir::new(folder).contents_first(true) {
        let entry = entry?;
        if entry.path_is_symlink() {
            fs::remove_file(entry.path())?;
        } else if entry.depth() > 0 && entry.file_name() == ".git" {
            remove_tree(entry.path());
        }
    }
    Ok(())
}

impl fmt::Display for Unpacked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Unpacked {} into {}.", count(self.folders, "submission"), self.out.display())
    }
}
