//! A set of files on its way into a zip or a folder.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use polyc_harness::Case;
use polyc_harness::files::{Folder, set_mode, write_whole};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::course::{Course, Visibility};

const SIDE_FILES: [&str; 10] =
    ["in", "out", "ref", "exit", "err", "errors", "flags", "match", "trap", "pace"];

#[derive(Default)]
pub(super) struct Bundle(BTreeMap<PathBuf, Contents>);

enum Contents {
    CopyOf(PathBuf),
    Text { text: String, mode: u32 },
}

impl Bundle {
    pub(super) fn add_file(&mut self, name: impl Into<PathBuf>, original: &Path) {
        self.0.insert(name.into(), Contents::CopyOf(original.to_owned()));
    }

    pub(super) fn add_text(&mut self, name: &str, text: &str) {
        self.0.insert(name.into(), Contents::Text { text: text.to_owned(), mode: 0o644 });
    }

    pub(super) fn add_script(&mut self, name: &str, text: &str) {
        self.0.insert(name.into(), Contents::Text { text: text.to_owned(), mode: 0o755 });
    }

    /// Adds the support files, and the tests that are visible by the time `most` are. It takes only
    /// what the course file names, since submissions and other tests often lie beside those.
    pub(super) fn add_course(&mut self, under: &Path, course: &Course, most: Visibility) -> Result<()> {
        let (given, withheld): (Vec<_>, Vec<_>) =
            course.groups.iter().partition(|group| group.visibility <= most);
        let mut files: Vec<PathBuf> = Vec::new();
        for group in given {
            let cases = group.cases().iter().map(|(case, _)| case);
            files.extend(cases.chain(&group.controls).flat_map(files_of));
        }
        if let Some(support) = &course.support {
            let mut secrets = withheld.iter().flat_map(|group| group.cases()).map(|(case, _)| &case.source);
            let exposed =
                secrets.find(|source| source.starts_with(&support.folder) && !files.contains(source));
            ensure!(
                exposed.is_none(),
                "the support folder holds hidden tests, which every submission can read: move them"
            );
            for entry in WalkDir::new(&support.folder).follow_links(true) {
                let entry = entry?;
                files.extend(entry.file_type().is_file().then(|| entry.into_path()));
            }
        }
        let root = course.folder().canonicalize()?;
        for file in files {
            let outside =
                || format!("{} must lie within the course file's folder to be exported", file.display());
            self.add_file(under.join(file.strip_prefix(&root).with_context(outside)?), &file);
        }
        Ok(())
    }

    pub(super) fn write_zip(&self, path: &Path) -> Result<()> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, contents) in &self.0 {
            let (mut reader, mode) = contents.open()?;
            let options = SimpleFileOptions::default().compression_level(Some(1)).unix_permissions(mode);
            zip.start_file(name.to_string_lossy(), options)?;
            io::copy(&mut reader, &mut zip)?;
        }
        let bytes = zip.finish()?.into_inner();
        write_whole(path, |out| Ok(out.write_all(&bytes)?))
    }

    pub(super) fn write_folder(&self, path: &Path) -> Result<()> {
        write_new_folder(path, |draft| {
            for (name, contents) in &self.0 {
                let (mut reader, mode) = contents.open()?;
                let file = draft.join(name);
                fs::create_dir_all(file.with_file_name(""))?;
                io::copy(&mut reader, &mut File::create_new(&file)?)?;
                set_mode(&file, mode)?;
            }
            Ok(set_mode(draft, 0o755)?)
        })
    }
}

impl Contents {
    /// Gives the bytes and the mode.
    fn open(&self) -> Result<(Box<dyn Read + '_>, u32)> {
        match self {
            Contents::Text { text, mode } => Ok((Box::new(text.as_bytes()), *mode)),
            Contents::CopyOf(path) => {
                let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
                let is_executable = file.metadata()?.permissions().mode() & 0o100 != 0;
                Ok((Box::new(file), if is_executable { 0o755 } else { 0o644 }))
            }
        }
    }
}

fn files_of(case: &Case) -> impl Iterator<Item = PathBuf> {
    let side_files = SIDE_FILES.iter().map(|ending| case.source.with_extension(ending));
    side_files.filter(|file| file.is_file()).chain([case.source.clone()])
}

/// Makes a folder whole or not at all. One that holds anything is never replaced, or mixed with.
pub(super) fn write_new_folder(path: &Path, fill: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let is_taken = path.symlink_metadata().is_ok()
        && !fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none());
    ensure!(!is_taken, "{} exists already; name a new folder", path.display());
    let parent = std::path::absolute(path)?.with_file_name("");
    fs::create_dir_all(&parent).with_context(|| format!("cannot make {}", parent.display()))?;
    let draft = Folder::new_in(&parent, ".draft")?;
    fill(draft.path())?;
    fs::rename(draft.path(), path).with_context(|| format!("cannot make {}", path.display()))
}
