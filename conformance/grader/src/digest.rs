//! Digests of everything that a result depends on, which is how the journal knows what has changed.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::Sha256;
use sha2::digest::Digest as _;
use walkdir::WalkDir;

/// The first half of a SHA-256.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Digest(u128);

impl Digest {
    pub(crate) fn of(value: &impl Serialize) -> Digest {
        let mut hasher = Hasher::default();
        hasher.add(value);
        hasher.finish()
    }

    /// Covers the names, run bits and contents of a file or a folder, but not its times.
    /// What is locked within a folder is left out, as it is when the folder is copied.
    pub(crate) fn of_tree(root: &Path) -> io::Result<Digest> {
        let mut hasher = Hasher::default();
        for entry in WalkDir::new(root.canonicalize()?).sort_by_file_name() {
            let entry = match entry {
                Err(error) if error.depth() > 0 && error.io_error().is_some_and(is_locked) => continue,
                other => other?,
            };
            let name = if entry.depth() == 0 { &[] } else { entry.file_name().as_encoded_bytes() };
            hasher.add(&(entry.depth(), name, entry.file_type().is_dir()));
            if entry.file_type().is_symlink() {
                hasher.add(&fs::read_link(entry.path())?.as_os_str().as_encoded_bytes());
            } else if entry.file_type().is_file() {
                let mut file = match File::open(entry.path()) {
                    Err(error) if entry.depth() > 0 && is_locked(&error) => continue,
                    other => other?,
                };
                let metadata = file.metadata()?;
                hasher.add(&(metadata.len(), metadata.permissions().mode() & 0o100));
                io::copy(&mut file, &mut hasher)?;
            }
        }
        Ok(hasher.finish())
    }
}

pub(crate) fn is_locked(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::PermissionDenied
}

#[derive(Default)]
struct Hasher(Sha256);

impl Hasher {
    /// JSON delimits its parts, so different values never give the same bytes.
    fn add(&mut self, value: &impl Serialize) {
        serde_json::to_writer(self, value).expect("what is digested has only text for keys and paths");
    }

    fn finish(self) -> Digest {
        Digest(self.0.finalize().iter().take(16).fold(0, |high, &byte| high << 8 | u128::from(byte)))
    }
}

impl Write for Hasher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl From<Digest> for String {
    fn from(digest: Digest) -> String {
        format!("{:032x}", digest.0)
    }
}

impl TryFrom<String> for Digest {
    type Error = std::num::ParseIntError;

    fn try_from(hex: String) -> Result<Self, Self::Error> {
        u128::from_str_radix(&hex, 16).map(Digest)
    }
}
