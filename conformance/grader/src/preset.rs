//! `polyc course init`: a course to start from, for each of the five that polyc serves.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use include_dir::{Dir, include_dir};
use polyc_harness::files::set_mode;

/// The names of the presets.
pub const PRESETS: [&str; 5] = ["mini", "minic", "fdmj", "decaf", "psu"];

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/presets");

/// Writes a course file, a starter suite and a sample submission into `folder`. No file is overwritten.
pub fn init(preset: &str, folder: &Path) -> Result<()> {
    let root = FILES
        .get_dir(preset)
        .with_context(|| format!("there is no preset `{preset}`; there are {}", PRESETS.join(", ")))?;
    let mut files = Vec::new();
    let mut pending = vec![root];
    while let Some(next) = pending.pop() {
        pending.extend(next.dirs());
        for file in next.files() {
            files.push((folder.join(file.path().strip_prefix(preset)?), file.contents()));
        }
    }
    for (path, _) in &files {
        ensure!(path.symlink_metadata().is_err(), "{} exists already; name an empty folder", path.display());
    }
    files.iter().try_for_each(|(path, contents)| {
        write(path, contents).with_context(|| format!("cannot write {}", path.display()))
    })
}

fn write(path: &Path, contents: &[u8]) -> std::io::Result<()> {
    fs::create_dir_all(path.with_file_name(""))?;
    fs::write(path, contents)?;
    if contents.starts_with(b"#!") { set_mode(path, 0o755) } else { Ok(()) }
}
