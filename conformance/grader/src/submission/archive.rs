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
use std::time::{Duration, UNIX_EPOCH};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;
use lzma_rust2::XzReader;
use polyc_harness::files::set_mode;
use polyc_harness::text::excerpt;
use tar::EntryType;
use zip::extra_fields::ExtraField;
use zip::read::ZipFile;
use zip::result::ZipError;

use super::Trouble;
use crate::encoding;

/// Files with these endings are archives. The last few cannot be unpacked, but the student must be
/// told so, not left out of the gradebook.
const ENDINGS: [&str; 14] = [
    ".zip", ".tar.gz", ".tgz", ".tar", ".gz", ".tar.bz2", ".tbz2", ".bz2", ".tar.xz", ".txz", ".xz",
    ".tar.zst", ".rar", ".7z",
];
const MOST_ENTRIES: u32 = 200_000;
/// Well under the system's limit, so that the tree can still be copied to a longer path.
const LONGEST_NAME: usize = 2048;
/// Room for a tar file's own headers and padding, beyond the budget for its contents.
const TAR_OVERHEAD: u64 = 64 << 20;

/// What may still be written.
pub(crate) struct Budget {
    bytes: u64,
    entries: u32,
}

impl Budget {
    pub(crate) fn of_mb(limit_mb: u64) -> Budget {
        Budget { bytes: limit_mb.saturating_mul(1 << 20), entries: MOST_ENTRIES }
    }

    /// For a platform's download, which holds this many submissions at most.
    pub(crate) fn times(self, submissions: u32) -> Budget {
        Budget {
            bytes: self.bytes.saturating_mul(submissions.into()),
            entries: self.entries.saturating_mul(submissions),
        }
    }

    pub(super) fn spend_bytes(&mut self, bytes: u64) -> Result<(), Trouble> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or(Trouble::TooLarge)?;
        Ok(())
    }

    fn spend_entry(&mut self) -> Result<(), Trouble> {
        self.entries = self.entries.checked_sub(1).ok_or(Trouble::TooLarge)?;
        Ok(())
    }
}

/// The name without its ending, if that is an archive's.
pub(crate) fn stem(name: &str) -> Option<&str> {
    let ending = ENDINGS.iter().find(|ending| name.to_ascii_lowercase().ends_with(*ending))?;
    Some(&name[..name.len() - ending.len()])
}

/// Whether this is a plain file, named as an archive is.
pub(super) fn is_archive(path: &Path) -> bool {
    stem(&path.to_string_lossy()).is_some()
        && path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
}

/// The format is told from the first bytes, since students rename files freely.
pub(crate) fn unpack(archive: &Path, folder: &Path, budget: &mut Budget) -> Result<(), Trouble> {
    let mut file = BufReader::new(File::open(archive)?);
    let mut tree = Tree { root: folder, budget, links: Vec::new() };
    match file.fill_buf()? {
        [b'P', b'K', ..] => unzip(file, &mut tree)?,
        [0x1f, 0x8b, ..] => untar(MultiGzDecoder::new(file), &mut tree)?,
        [b'B', b'Z', b'h', ..] => untar(MultiBzDecoder::new(file), &mut tree)?,
        [0xfd, b'7', b'z', b'X', b'Z', ..] => untar(XzReader::new(file, true), &mut tree)?,
        start if start.get(257..262) == Some(b"ustar") => untar(file, &mut tree)?,
        _ => {
            return Err(Trouble::Faulty(
                "it is not a .zip, .tar, .tar.gz, .tar.bz2 or .tar.xz archive".to_owned(),
            ));
        }
    }
    tree.links.iter().try_for_each(|(path, target)| Ok(symlink(target, path)?))
}

fn unzip(file: BufReader<File>, tree: &mut Tree) -> Result<(), Trouble> {
    let mut zip = zip::ZipArchive::new(file).map_err(unreadable)?;
    // Windows writes names in the code page of its language, and does not say which that is.
    let mut all_names = Vec::new();
    for index in 0..zip.len() {
        all_names.extend_from_slice(zip.by_index_raw(index).map_err(unreadable)?.name_raw());
        all_names.push(b'\n');
    }
    let code_page = encoding::guess(&all_names);

    for index in 0..zip.len() {
        let mut entry = zip.by_index(index).map_err(unreadable)?;
        let name = match str::from_utf8(entry.name_raw()) {
            Ok(name) => name.into(),
            Err(_) => code_page.decode_without_bom_handling(entry.name_raw()).0,
        };
        // Some Windows tools separate folders with backslashes.
        let name = name.replace('\\', "/");
        let path = tree.place(name.as_bytes())?;
        if name.ends_with('/') {
            fs::create_dir_all(path)?;
        } else if entry.is_symlink() {
            let mut target = Vec::new();
            (&mut entry).take(LONGEST_NAME as u64).read_to_end(&mut target).map_err(damaged)?;
            tree.link(path, &target);
        } else {
            let stamp = Stamp { mode: entry.unix_mode().unwrap_or(0), seconds: seconds_of(&entry) };
            tree.file(&path, stamp, &mut entry)?;
        }
    }
    Ok(())
}

/// When an entry was last changed. A zip's own field counts in steps of two seconds and in local
/// time, so the Unix extension is preferred.
fn seconds_of(entry: &ZipFile<impl Read>) -> Option<u64> {
    for field in entry.extra_data_fields() {
        if let ExtraField::ExtendedTimestamp(times) = field
            && let Some(seconds) = times.mod_time()
        {
            return u64::try_from(i64::from(seconds)).ok();
        }
    }
    let local = entry.last_modified()?;
    let [month, day, hour, minute, second] =
        [local.month(), local.day(), local.hour(), local.minute(), local.second()].map(u8::cast_signed);
    let time =
        jiff::civil::DateTime::new(local.year().cast_signed(), month, day, hour, minute, second, 0).ok()?;
    jiff::tz::Offset::UTC.to_timestamp(time).ok()?.as_second().try_into().ok()
}

fn untar(stream: impl Read, tree: &mut Tree) -> Result<(), Trouble> {
    let mut tar = tar::Archive::new(stream.take(tree.budget.bytes.saturating_add(TAR_OVERHEAD)));
    for entry in tar.entries().map_err(damaged)? {
        let mut entry = entry.map_err(damaged)?;
        let path = tree.place(&entry.path_bytes())?;
        let stamp = Stamp { mode: entry.header().mode().unwrap_or(0), seconds: entry.header().mtime().ok() };
        let target = entry.link_name_bytes().unwrap_or_default().into_owned();
        match entry.header().entry_type() {
            EntryType::Directory => fs::create_dir_all(path)?,
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                tree.file(&path, stamp, &mut entry)?
            }
            EntryType::Symlink => tree.link(path, &target),
            EntryType::Link => {
                let original = tree.place(&target)?;
                if original != path {
                    tree.file(&path, stamp, &mut File::open(original).map_err(damaged)?)?;
                }
            }
            // Devices and pipes have no place in a compiler.
            _ => {}
        }
    }
    Ok(())
}

/// What an archive tells of a file, beside its contents.
#[derive(Clone, Copy)]
struct Stamp {
    mode: u32,
    /// When it was last changed, which is how `make` tells a stale program from its sources.
    seconds: Option<u64>,
}

/// The folder being filled.
struct Tree<'a> {
    root: &'a Path,
    budget: &'a mut Budget,
    links: Vec<(PathBuf, PathBuf)>,
}

impl Tree<'_> {
    /// Where an entry goes. The folders above it are made, so none of them can later be a link.
    fn place(&mut self, name: &[u8]) -> Result<PathBuf, Trouble> {
        let parts = name.split(|&byte| byte == b'/').filter(|part| !matches!(*part, b"" | b"."));
        self.budget.spend_entry()?;
        if name.len() > LONGEST_NAME {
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
                self.budget.spend_entry()?;
                fs::create_dir(&path)?;
            }
            path.push(OsStr::from_bytes(part));
        }
        Ok(path)
    }

    fn file(&mut self, path: &Path, stamp: Stamp, contents: &mut dyn Read) -> Result<(), Trouble> {
        let (mut file, mut buffer) = (File::create(path)?, vec![0; 64 << 10]);
        while let length @ 1.. = contents.read(&mut buffer).map_err(damaged)? {
            self.budget.spend_bytes(length as u64)?;
            file.write_all(&buffer[..length])?;
        }
        if let Some(seconds) = stamp.seconds.filter(|&seconds| seconds <= u32::MAX.into()) {
            file.set_modified(UNIX_EPOCH + Duration::from_secs(seconds))?;
        }
        Ok(set_mode(path, if stamp.mode & 0o111 == 0 { 0o644 } else { 0o755 })?)
    }

    fn link(&mut self, path: PathBuf, target: &[u8]) {
        if !target.is_empty() {
            self.links.push((path, OsStr::from_bytes(target).into()));
        }
    }
}

fn unreadable(error: ZipError) -> Trouble {
    match error {
        ZipError::UnsupportedArchive(_)
        | ZipError::CompressionMethodNotSupported(_)
        | ZipError::InvalidPassword => {
            Trouble::Faulty(format!("the archive has a password, or an unusual compression: {error}"))
        }
        _ => damaged(error),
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
        let result = unpack(
            &folder.path().join("a.zip"),
            &folder.path().join("inner"),
            &mut Budget { bytes: budget, entries: 100 },
        );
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
