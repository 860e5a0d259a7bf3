//! Unpacking a zip or tar archive, only inside its folder and within a budget.
//!
//! The crates read the formats, but every file is made here. Names that lead out of the folder are
//! refused; sizes are counted as bytes arrive, since headers can lie; and symbolic links are made
//! last, so that nothing is ever written through one.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;
use polyc_harness::files::set_mode;
use polyc_harness::text::excerpt;
use tar::EntryType;

use super::Trouble;

const MOST_ENTRIES: u32 = 200_000;
/// Well under the system's limit, so that the tree can still be copied to a longer path.
const LONGEST_NAME: usize = 2048;
/// Room for a tar file's own headers and padding, beyond the budget for its contents.
const TAR_OVERHEAD: u64 = 64 << 20;

/// The format is told from the first bytes, since students rename files freely.
pub(super) fn unpack(archive: &Path, folder: &Path, budget: u64) -> Result<(), Trouble> {
    let mut file = BufReader::new(File::open(archive)?);
    let mut tree = Tree { root: folder, budget, entries: 0, links: Vec::new() };
    match file.fill_buf()? {
        [b'P', b'K', ..] => unzip(file, &mut tree)?,
        [0x1f, 0x8b, ..] => untar(MultiGzDecoder::new(file), &mut tree)?,
        start if start.get(257..262) == Some(b"ustar") => untar(file, &mut tree)?,
        _ => return Err(Trouble::Faulty("it is not a .zip, .tar or .tar.gz archive".to_owned())),
    }
    tree.links.iter().try_for_each(|(path, target)| Ok(symlink(target, path)?))
}

fn unzip(file: BufReader<File>, tree: &mut Tree) -> Result<(), Trouble> {
    let mut zip = zip::ZipArchive::new(file).map_err(damaged)?;
    for index in 0..zip.len() {
        let mut entry = zip.by_index(index).map_err(damaged)?;
        // Some Windows tools separate folders with backslashes.
        let name = entry.name().map_err(damaged)?.replace('\\', "/");
        let path = tree.place(name.as_bytes())?;
        if name.ends_with('/') {
            fs::create_dir_all(path)?;
        } else if entry.is_symlink() {
            let mut target = Vec::new();
            (&mut entry).take(LONGEST_NAME as u64).read_to_end(&mut target).map_err(damaged)?;
            tree.link(path, &target);
        } else {
            tree.file(&path, entry.unix_mode().unwrap_or(0), &mut entry)?;
        }
    }
    Ok(())
}

fn untar(stream: impl Read, tree: &mut Tree) -> Result<(), Trouble> {
    let mut tar = tar::Archive::new(stream.take(tree.budget.saturating_add(TAR_OVERHEAD)));
    for entry in tar.entries().map_err(damaged)? {
        let mut entry = entry.map_err(damaged)?;
        let path = tree.place(&entry.path_bytes())?;
        let (mode, target) =
            (entry.header().mode().unwrap_or(0), entry.link_name_bytes().unwrap_or_default().into_owned());
        match entry.header().entry_type() {
            EntryType::Directory => fs::create_dir_all(path)?,
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                tree.file(&path, mode, &mut entry)?
            }
            EntryType::Symlink => tree.link(path, &target),
            EntryType::Link => {
                let original = tree.place(&target)?;
                if original != path {
                    tree.file(&path, mode, &mut File::open(original).map_err(damaged)?)?;
                }
            }
            // Devices and pipes have no place in a compiler.
            _ => {}
        }
    }
    Ok(())
}

/// The folder being filled.
struct Tree<'a> {
    root: &'a Path,
    /// Bytes that may still be written.
    budget: u64,
    entries: u32,
    links: Vec<(PathBuf, PathBuf)>,
}

impl Tree<'_> {
    /// Where an entry goes. The folders above it are made, so none of them can later be a link.
    fn place(&mut self, name: &[u8]) -> Result<PathBuf, Trouble> {
        let parts = name.split(|&byte| byte == b'/').filter(|part| !matches!(*part, b"" | b"."));
        self.entries += 1;
        if self.entries > MOST_ENTRIES || name.len() > LONGEST_NAME {
            return Err(Trouble::TooLarge);
        }
        if (name.starts_with(b"/") && name != b"/") || parts.clone().any(|part| part == b"..") {
            return Err(Trouble::Faulty(format!(
                "`{}` would lie outside the submission's folder",
                excerpt(name, 200)
            )));
        }
        let mut path = self.root.to_owned();
        for part in parts {
            if !path.is_dir() {
                self.entries += 1;
                fs::create_dir(&path)?;
            }
            path.push(OsStr::from_bytes(part));
        }
        Ok(path)
    }

    fn file(&mut self, path: &Path, mode: u32, contents: &mut dyn Read) -> Result<(), Trouble> {
        let (mut file, mut buffer) = (File::create(path)?, vec![0; 64 << 10]);
        while let length @ 1.. = contents.read(&mut buffer).map_err(damaged)? {
            self.budget = self.budget.checked_sub(length as u64).ok_or(Trouble::TooLarge)?;
            file.write_all(&buffer[..length])?;
        }
        Ok(set_mode(path, if mode & 0o111 == 0 { 0o644 } else { 0o755 })?)
    }

    fn link(&mut self, path: PathBuf, target: &[u8]) {
        if !target.is_empty() {
            self.links.push((path, OsStr::from_bytes(target).into()));
        }
    }
}

fn damaged(error: impl std::fmt::Display) -> Trouble {
    Trouble::Faulty(format!("the archive is damaged: {error}"))
}

#[cfg(test)]
mod tests {
    use zip::write::SimpleFileOptions;

    use super::*;

    /// Unpacks a zip of these files into `inner`, beside a folder `outer`. Contents `-> X` make a link.
    fn unpack_zip(entries: &[(&str, &str)], budget: u64) -> (tempfile::TempDir, Result<(), Trouble>) {
        let folder = tempfile::tempdir().unwrap();
        let mut zip = zip::ZipWriter::new(File::create(folder.path().join("a.zip")).unwrap());
        for (name, contents) in entries {
            if let Some(target) = contents.strip_prefix("-> ") {
                zip.add_symlink(*name, target, SimpleFileOptions::default()).unwrap();
            } else {
                zip.start_file(*name, SimpleFileOptions::default()).unwrap();
                zip.write_all(contents.as_bytes()).unwrap();
            }
        }
        zip.finish().unwrap();
        ["inner", "outer"].iter().for_each(|name| fs::create_dir(folder.path().join(name)).unwrap());
        let result = unpack(&folder.path().join("a.zip"), &folder.path().join("inner"), budget);
        (folder, result)
    }

    #[test]
    fn nothing_is_written_outside_the_folder() {
        let attempts: [&[_]; 4] = [
            &[("../outer/file", "x")],
            &[("..\\outer\\file", "x")],
            &[("link", "-> ../outer"), ("link/file", "x")],
            &[("link", "-> ../outer"), ("link/other", "-> x")],
        ];
        for entries in attempts {
            let (folder, result) = unpack_zip(entries, 1000);
            assert!(matches!(result, Err(Trouble::Faulty(_))), "{entries:?}: {result:?}");
            assert_eq!(fs::read_dir(folder.path().join("outer")).unwrap().count(), 0);
        }
    }

    #[test]
    fn the_budget_covers_all_files_together() {
        let big = "0".repeat(600);
        assert!(unpack_zip(&[("a", &big)], 1000).1.is_ok());
        assert!(matches!(unpack_zip(&[("a", &big), ("b", &big)], 1000).1, Err(Trouble::TooLarge)));
    }

    #[test]
    fn backslashes_separate_folders_and_links_survive() {
        let (folder, result) = unpack_zip(&[("cc", "-> bin/cc"), ("bin\\cc", "text")], 1000);
        result.unwrap();
        assert_eq!(fs::read_to_string(folder.path().join("inner/cc")).unwrap(), "text");
    }
}
