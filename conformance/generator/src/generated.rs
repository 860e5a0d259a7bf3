//! A finished program, and its files in a suite.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result};
use polyc_harness::files::write_whole;
use polyc_harness::{Case, Expected, Kind, Language};

use crate::set::Set;
use crate::subject::Test;
use crate::{Feature, Settings};

/// A program, and what a correct compiler makes of it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Generated {
    /// What it was made from.
    pub settings: Settings,
    /// Its text.
    pub source: String,
    /// What must come of it.
    pub fate: Fate,
    /// Its standard input.
    pub input: String,
    /// The options that choose its variants, word by word.
    pub flags: Vec<String>,
    /// If it stops with a run-time error, how polyc's report of that ends.
    pub trap: Option<String>,
    /// The features that it really has.
    pub(crate) features: Set<Feature>,
}

/// What must come of a program.
#[derive(Debug)]
#[non_exhaustive]
pub enum Fate {
    /// It prints this and exits with this status.
    Exits(String, u8),
    /// It prints this and stops with a run-time error.
    Traps(String),
    /// It is refused, for the error with this code at this line.
    Refused(&'static str, usize),
}

impl Generated {
    /// Writes the program and its side files into a suite, as `LANG/KIND/gen-SEED.EXT`.
    pub fn write_case(&self, suite: &Path) -> Result<Case> {
        let mut files = CaseFiles {
            source: self.source.clone(),
            input: self.input.clone().into(),
            flags: self.flags.clone(),
            trap: self.trap.clone(),
            ..CaseFiles::default()
        };
        let kind = match &self.fate {
            Fate::Exits(output, status) => {
                files.output = Some(output.clone().into());
                files.status = Some(*status);
                Kind::Run
            }
            Fate::Traps(output) => {
                files.output = Some(output.clone().into());
                Kind::Trap
            }
            Fate::Refused(code, line) => {
                files.error = Some(format!("{code} {line}"));
                Kind::Reject
            }
        };
        let Settings { language, seed, .. } = self.settings;
        files.write_into(suite, language, kind, &format!("gen-{seed}"))
    }
}

/// What a case's files hold.
#[derive(Debug, Default)]
pub(crate) struct CaseFiles {
    pub source: String,
    pub input: Vec<u8>,
    pub flags: Vec<String>,
    pub output: Option<Vec<u8>>,
    pub status: Option<u8>,
    pub trap: Option<String>,
    pub error: Option<String>,
}

impl CaseFiles {
    /// The files from which `test` would be loaded again.
    pub(crate) fn of(source: String, test: &Test) -> CaseFiles {
        let Expected { input, flags, output, status, .. } = test.expected.clone();
        let trap = test.trap.as_ref().map(ToString::to_string);
        CaseFiles { source, input, flags, output, status, trap, error: None }
    }

    /// Writes the case into a suite, as `LANG/KIND/NAME.EXT`.
    pub(crate) fn write_into(
        &self,
        suite: &Path,
        language: Language,
        kind: Kind,
        name: &str,
    ) -> Result<Case> {
        let folder = suite.join(language.to_string()).join(kind.to_string());
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        // Suites give SLP's programs FDMJ's extension, since their folder names the language.
        let extension = if language == Language::Slp { Language::Fdmj } else { language }.extensions()[0];
        let source = folder.join(format!("{name}.{extension}"));
        self.write(&source)?;
        Ok(Case::new(language, kind, source))
    }

    /// Writes the program at `path`, and the rest beside it.
    fn write(&self, path: &Path) -> Result<()> {
        let line = |text: String| (text + "\n").into_bytes();
        let side_files = [
            ("in", Some(self.input.clone()).filter(|input| !input.is_empty())),
            ("flags", Some(self.flags.join(" ")).filter(|flags| !flags.is_empty()).map(line)),
            ("out", self.output.clone()),
            ("exit", self.status.map(|status| line(status.to_string()))),
            ("trap", self.trap.clone().map(line)),
            ("errors", self.error.clone().map(line)),
        ];
        for (extension, contents) in side_files {
            let side_file = path.with_extension(extension);
            match contents {
                Some(bytes) => write_whole(&side_file, |file| Ok(file.write_all(&bytes)?))?,
                // An earlier case of this name may have left one, which would not fit this program.
                None => remove_if_present(&side_file)?,
            }
        }
        // The program comes last, so that it is never a case without its side files.
        write_whole(path, |file| Ok(file.write_all(self.source.as_bytes())?))
    }
}

fn remove_if_present(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other.with_context(|| format!("cannot remove {}", path.display())),
    }
}
