//! A case's side files: its input, and what should come of it.

use std::fs;
use std::io::ErrorKind;
use std::str::FromStr;

use anyhow::{Context, Result, anyhow};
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
