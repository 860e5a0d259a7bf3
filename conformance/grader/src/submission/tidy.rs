//! Undoing what zipping, macOS and Windows do to a project on its way in.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use polyc_harness::Template;
use polyc_harness::files::{Entry, entries, remove_tree, set_mode};
use polyc_harness::text::{without_bom, without_crlf};
use walkdir::WalkDir;

use crate::course::{Course, OVERRIDES_FILE, Work};

/// Bytes of a file that tell what it is.
const SNIFF_BYTES: u64 = 512;
/// A larger file is no hand-written script, and is not read whole.
const LARGEST_SCRIPT: u64 = 4 << 20;

/// How programs and object files of macOS and Windows begin.
const FOREIGN_PROGRAMS: [&[u8]; 2] = [b"\xcf\xfa\xed\xfe", b"MZ\x90\x00"];
/// Not quite the epoch, which some tools take for a file that is missing.
const LONG_AGO: Duration = Duration::from_secs(24 * 60 * 60);
/// How deep a project is looked for among other folders.
const DEEPEST_SEARCH: usize = 3;

/// Paths that the course expects in a submission. They tell a folder that merely wraps the project
/// from one that is part of it, such as Decaf's `workdir`.
pub(crate) struct Landmarks(BTreeSet<PathBuf>);

impl Landmarks {
    pub(crate) fn of(course: &Course) -> Landmarks {
        let mut paths = BTreeSet::from([PathBuf::from(OVERRIDES_FILE)]);
        let pieces: Vec<&Path> = course.commands().flat_map(relative_paths).collect();
        paths.extend(pieces.iter().map(PathBuf::from));
        let groups_folders = course.groups.iter().flat_map(|group| &group.start_in);
        for folder in groups_folders.chain(&course.build.start_in).filter(|folder| *folder != Path::new("."))
        {
            paths.insert(folder.clone());
            paths.extend(pieces.iter().map(|piece| folder.join(piece)));
        }
        for group in &course.groups {
            if let Work::HandedIn(handed_in) = &group.work {
                paths.insert(handed_in.folder.clone());
            }
        }
        Landmarks(paths)
    }

    pub(super) fn found_in(&self, folder: &Path) -> usize {
        self.0.iter().filter(|landmark| folder.join(landmark).symlink_metadata().is_ok()).count()
    }
}

/// Every piece of a command that could be a path within the submission.
fn relative_paths(command: &Template) -> impl Iterator<Item = &Path> {
    let pieces = command.words().iter().flat_map(|word| word.split([' ', ';', '&', ':', '=', '"', '\'']));
    let paths =
        pieces.map(|piece| Path::new(piece.trim_start_matches("{submission}/").trim_start_matches("./")));
    paths.filter(|path| path.is_relative() && path.file_name().is_some() && !path.starts_with(".."))
}

/// Mends every file of the project.
pub(super) fn mend_all(root: &Path, landmarks: &Landmarks) -> io::Result<()> {
    let mut files = Vec::new();
    for entry in WalkDir::new(root) {
        let entry = entry?;
        if entry.file_type().is_file() {
            files.push((entry.metadata()?.modified()?, entry.into_path()));
        }
    }
    // A zip's times have no time zone, so they may lie in the future, where `make` would never catch up.
    let newest = files.iter().map(|(time, _)| *time).max().unwrap_or(UNIX_EPOCH);
    let excess = newest.duration_since(SystemTime::now()).unwrap_or_default();
    for (time, file) in files {
        let mut start = Vec::new();
        File::open(&file)?.take(SNIFF_BYTES).read_to_end(&mut start)?;
        let is_named = file.strip_prefix(root).is_ok_and(|path| landmarks.0.contains(path));
        mend(&file, &start, is_named)?;
        // What was compiled for another system is of no use here, so `make` must find it stale.
        let is_foreign = FOREIGN_PROGRAMS.iter().any(|magic| start.starts_with(magic));
        let time = if is_foreign {
            LONG_AGO
        } else {
            (time - excess).duration_since(UNIX_EPOCH).unwrap_or(LONG_AGO)
        };
        File::open(&file)?.set_modified(UNIX_EPOCH + time)?;
    }
    Ok(())
}

pub(super) fn remove_litter(folder: &Path) -> io::Result<()> {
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

/// The folder within `top` that is the project.
pub(super) fn project_root(top: &Path, landmarks: &Landmarks) -> io::Result<PathBuf> {
    let root = unwrapped(top, landmarks)?;
    if landmarks.found_in(&root) > 0 {
        return Ok(root);
    }
    // The project may lie beside other folders, such as a report's. It is taken only if nothing rivals it.
    let walk = WalkDir::new(&root).max_depth(DEEPEST_SEARCH).into_iter().flatten();
    let folders = walk.filter(|entry| entry.file_type().is_dir()).map(walkdir::DirEntry::into_path);
    let mut ranked: Vec<(usize, PathBuf)> =
        folders.map(|folder| (landmarks.found_in(&folder), folder)).collect();
    ranked.sort();
    match &ranked[..] {
        [.., (rival, _), (found, folder)] if *found >= 2 && found > rival => Ok(folder.clone()),
        _ => Ok(root),
    }
}

/// Goes down through lone folders to where the most landmarks are.
fn unwrapped(top: &Path, landmarks: &Landmarks) -> io::Result<PathBuf> {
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
fn mend(file: &Path, start: &[u8], is_named_by_course: bool) -> io::Result<()> {
    let has_shebang = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).starts_with(b"#!");
    let is_shell = file.extension().is_some_and(|extension| extension == "sh");
    let is_makefile = file.file_name().is_some_and(|name| name.eq_ignore_ascii_case("makefile"));
    let first_line = start.split(|&byte| byte == b'\n').next().unwrap_or_default();
    if (has_shebang || is_shell || is_makefile)
        && (first_line.ends_with(b"\r") || *without_bom(start) != *start)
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
        let table: [(&str, &[&str], &str); 9] = [
            ("bash build.sh", &["p3/build.sh", "__MACOSX/p3/._build.sh", ".DS_Store"], "p3"),
            ("bash build.sh", &["notes.pdf", "a/b/build.sh"], "a/b"),
            ("make", &["p3/Makefile", "p3/src/main.c"], "p3"),
            ("bash workdir/build.sh", &["workdir/build.sh"], ""),
            ("bash workdir/build.sh", &["p3/workdir/build.sh"], "p3"),
            ("sh -c 'cd src && make'", &["src/Makefile"], ""),
            ("sh -c './build.sh; ./mycc'", &["report/a.pdf", "code/build.sh", "code/mycc"], "code"),
            ("sh -c './build.sh; ./mycc'", &["a/build.sh", "a/mycc", "b/build.sh", "b/mycc"], ""),
            ("{submission}/mycc", &["mycc/mycc"], "mycc"),
        ];
        for (command, files, root) in table {
            let folder = tempfile::tempdir().unwrap();
            for file in files.iter().map(|file| folder.path().join(file)) {
                fs::create_dir_all(file.parent().unwrap()).unwrap();
                fs::write(file, "").unwrap();
            }
            let landmarks =
                Landmarks(relative_paths(&command.parse().unwrap()).map(Path::to_owned).collect());
            remove_litter(folder.path()).unwrap();
            assert_eq!(
                project_root(folder.path(), &landmarks).unwrap(),
                folder.path().join(root),
                "{command} {files:?}"
            );
        }
    }
}
