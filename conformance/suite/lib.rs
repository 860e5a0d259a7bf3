//! The folders beside this file, embedded so that an installed polyc can still run them.

mod rules;

use std::path::Path;
use std::{fs, io};

use include_dir::{Dir, include_dir};

pub use crate::rules::{Example, Rule, examples, rules};

static SUITE: Dir = include_dir!("$CARGO_MANIFEST_DIR");

/// Writes the suite out, as `folder/LANG/KIND/NAME.EXT`.
pub fn extract(folder: &Path) -> io::Result<()> {
    SUITE.dirs().try_for_each(|language| {
        fs::create_dir_all(folder.join(language.path()))?;
        language.extract(folder)
    })
}
