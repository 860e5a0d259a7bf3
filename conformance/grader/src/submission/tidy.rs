//! Undoing what zipping, macOS and Windows do to a project on its way in.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use polyc_harness::Template;
use polyc_harness::files::{Entry, entries, remove_tree, set_mode};
use polyc_harness::text::{without_bom, without_crlf};
use walkdir::WalkDir;

/// Bytes of a file that tell what it is.
const SNIFF_BYTES: u64 = 512;
/// A larger file is no hand-written script, and is not read whole.
const LARGEST_SCRIPT: u64 = 4 << 20;

/// Paths that the course expects in a submission. They tell a folder that merely wraps the project
/// from one that is part of it, such as Decaf's `workdir`.
pub(crate) struct Landmarks(BTreeSet<PathBuf>);

impl Landmarks {
    /// Every piece of these commands that could be a relative path, and these `others`.
    pub(crate) fn of<'a>(
        commands: impl Iterator<Item = &'a Template>,
        others: impl Iterator<Item = &'a Path>,
    ) -> Landmarks {
        let pieces = commands
            .flat_map(Template::words)
            .flat_map(|word| word.split([' ', ';', '&', ':', '=', '"', '\'']));
        let paths =
            pieces.map(|piece| Path::new(piece.trim_start_matches("{submission}/").trim_start_matches("./")));
        let is_inside =
            |path: &&Path| path.is_relative() && path.file_name().is_some() && !path.starts_with("..");
        Landmarks(paths.chain(others).filter(is_inside).map(Path::to_owned).collect())
    }

    fn found_in(&self, folder: &Path) -> usize {
        self.0.iter().filter(|landmark| folder.join(landmark).symlink_metadata().is_ok()).count()
    }
}

/// Mends the unpacked tree, and gives the folder within it that is the project.
pub(super) fn tidy(unpacked: &Path, landmarks: &Landmarks) -> io::Result<PathBuf> {
    remove_litter(unpacked)?;
    let root = project_root(unpacked, landmarks)?;
    for entry in WalkDir::new(&root) {
        let entry = entry?;
        if entry.file_type().is_file() {
            let is_named = entry.path().strip_prefix(&root).is_ok_and(|path| landmarks.0.contains(path));
            mend(entry.path(), is_named)?;
        }
    }
    Ok(root)
}

fn remove_litter(folder: &Path) -> io::Result<()> {
    for Entry { path, kind } in entries(folder)? {
        match (kind.is_dir(), name_of(&path)) {
            (true, b"__MACOSX") => remove_tree(&path),
            (true, _) => remove_litter(&path)?,
            (false, b".DS_Store" | [b'.', b'_', ..]) => fs::remove_file(path)?,
            (false, _) => {}
        }
    }
    Ok(())
}

fn name_of(path: &Path) -> &[u8] {
    path.file_name().unwrap_or_default().as_encoded_bytes()
}

/// Goes down through lone folders to where the most landmarks are.
fn project_root(top: &Path, landmarks: &Landmarks) -> io::Result<PathBuf> {
    let (mut best, mut here) = (top.to_owned(), top.to_owned());
    loop {
        let mut entries = entries(&here)?;
        entries.retain(|entry| !name_of(&entry.path).starts_with(b"."));
        let mut folders = entries.iter().filter(|entry| entry.kind.is_dir()).map(|entry| &entry.path);
        let (Some(only), None) = (folders.next(), folders.next()) else { return Ok(best) };
        let (found, to_beat) = (landmarks.found_in(only), landmarks.found_in(&best));
        // A tie goes to the inner folder only if nothing would be left behind.
        if found > to_beat || (found == to_beat && entries.len() == 1 && best == here) {
            best = only.clone();
        }
        here = only.clone();
    }
}

/// Gives programs their run bit back, and scripts their Unix line endings.
fn mend(file: &Path, is_named_by_course: bool) -> io::Result<()> {
    let mut start = Vec::new();
    File::open(file)?.take(SNIFF_BYTES).read_to_end(&mut start)?;
    let has_shebang = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&start).starts_with(b"#!");
    let is_shell = file.extension().is_some_and(|extension| extension == "sh");
    let is_makefile = file.file_name().is_some_and(|name| name.eq_ignore_ascii_case("makefile"));
    let first_line = start.split(|&byte| byte == b'\n').next().unwrap_or_default();
    if (has_shebang || is_shell || is_makefile)
        && (first_line.ends_with(b"\r") || *without_bom(&start) != start)
    {
        to_unix(file)?;
    }
    if has_shebang || is_shell || is_named_by_course || start.starts_with(b"\x7fELF") {
        set_mode(file, 0o755)?;
    }
    Ok(())
}

fn to_unix(script: &Path) -> io::Result<()> {
    if fs::metadata(script)?.len() > LARGEST_SCRIPT {
        return Ok(());
    }
    fs::write(script, without_crlf(&without_bom(&fs::read(script)?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrapping_folder_is_told_from_one_that_the_course_expects() {
        let table: [(&str, &[&str], &str); 7] = [
            ("bash build.sh", &["p3/build.sh", "__MACOSX/p3/._build.sh", ".DS_Store"], "p3"),
            ("bash build.sh", &["notes.pdf", "a/b/build.sh"], "a/b"),
            ("make", &["p3/Makefile", "p3/src/main.c"], "p3"),
            ("bash workdir/build.sh", &["workdir/build.sh"], ""),
            ("bash workdir/build.sh", &["p3/workdir/build.sh"], "p3"),
            ("sh -c 'cd src && make'", &["src/Makefile"], ""),
            ("{submission}/mycc", &["mycc/mycc"], "mycc"),
        ];
        for (command, files, root) in table {
            let folder = tempfile::tempdir().unwrap();
            for file in files.iter().map(|file| folder.path().join(file)) {
                fs::create_dir_all(file.parent().unwrap()).unwrap();
                fs::write(file, "").unwrap();
            }
            let landmarks = Landmarks::of([&command.parse().unwrap()].into_iter(), std::iter::empty());
            assert_eq!(
                tidy(folder.path(), &landmarks).unwrap(),
                folder.path().join(root),
                "{command} {files:?}"
            );
        }
    }
}
