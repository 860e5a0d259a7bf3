//! A case's side files: its input, and what should come of it.

use std::fmt;
use std::fs;
use std::io::ErrorKind;
use std::str::FromStr;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};

use crate::text::without_bom;
use crate::{Case, Comparison};

/// What is known about a case beside its source. Anything absent is not compared.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Expected {
    /// `.in`: standard input.
    pub input: Vec<u8>,
    /// `.out`, or `.ref`: standard output.
    pub output: Option<Vec<u8>>,
    /// `.exit`: the exit status.
    pub status: Option<u8>,
    /// `.err`: the errors, in the course's own format.
    pub error_text: Option<Vec<u8>>,
    /// `.errors`: the code and line of each error.
    pub errors: Option<Vec<ExpectedError>>,
    /// `.flags`: further polyc options.
    pub flags: Vec<String>,
    /// `.match`: how output is compared.
    pub comparison: Option<Comparison>,
}

/// One line of a `.errors` file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub struct ExpectedError {
    /// The line at which the error is reported.
    pub line: u32,
    /// The error's stable code.
    pub code: String,
}

impl Expected {
    /// Reads the case's side files.
    pub fn load(case: &Case) -> Result<Expected> {
        Ok(Expected {
            input: read(case, "in")?.unwrap_or_default(),
            output: read(case, "out")?.or(read(case, "ref")?),
            status: parse(case, "exit", parse_status)?,
            error_text: read(case, "err")?,
            errors: parse(case, "errors", |text| {
                text.lines().filter(|line| !line.is_empty()).map(str::parse).collect()
            })?,
            flags: parse(case, "flags", |text| Ok(text.split_whitespace().map(String::from).collect()))?
                .unwrap_or_default(),
            comparison: parse(case, "match", |text| Ok(text.parse()?))?,
        })
    }
}

/// A `.trap` file: how the standard error of a `trap` case ends, such as `:4: runtime error: null reference`.
/// The report begins with the program's path, which differs from run to run, so only its end is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExpectedTrap {
    ending: String,
}

impl ExpectedTrap {
    /// Reads the case's `.trap` file, if it has one.
    pub fn load(case: &Case) -> Result<Option<ExpectedTrap>> {
        parse(case, "trap", str::parse)
    }

    /// Whether this standard error reports the expected error.
    pub fn matches(&self, stderr: &[u8]) -> bool {
        stderr.trim_ascii_end().ends_with(self.ending.as_bytes())
    }
}

impl FromStr for ExpectedTrap {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let ending = text.trim();
        ensure!(
            !ending.is_empty(),
            "no error is named: write one such as `:4: runtime error: null reference`"
        );
        Ok(ExpectedTrap { ending: ending.to_owned() })
    }
}

impl fmt::Display for ExpectedTrap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.ending)
    }
}

impl FromStr for ExpectedError {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let parsed = text.trim().split_once(char::is_whitespace).and_then(|(code, line)| {
            Some(ExpectedError { code: code.to_owned(), line: line.trim().parse().ok()? })
        });
        parsed.ok_or_else(|| anyhow!("`{text}` is not `CODE LINE`"))
    }
}

/// A status is the low byte of main's result, so a file may hold either.
fn parse_status(text: &str) -> Result<u8> {
    let result: i64 = text.parse().map_err(|_| anyhow!("`{text}` is not an exit status"))?;
    Ok(result.to_le_bytes()[0])
}

fn read(case: &Case, extension: &str) -> Result<Option<Vec<u8>>> {
    let path = case.source.with_extension(extension);
    match fs::read(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some).with_context(|| format!("cannot read {}", path.display())),
    }
}

fn parse<T>(case: &Case, extension: &str, parser: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
    let parsed =
        read(case, extension)?.map(|bytes| parser(String::from_utf8_lossy(&without_bom(&bytes)).trim()));
    parsed.transpose().with_context(|| format!("in {}", case.source.with_extension(extension).display()))
}
