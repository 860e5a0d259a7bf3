//! How one compiler is called, and the conventions by which it is judged.

use anyhow::Result;
use regex_lite::Regex;
use serde::{Deserialize, Serialize};

use crate::{Comparison, Step, Template};

/// The commands that take a test program to its output. Any may be absent.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Recipe {
    /// Runs the compiler.
    pub compile: Option<Template>,
    /// The file that the compiler writes in the work folder. If it does not, its standard output is saved there.
    pub product: Option<String>,
    /// Assembles the product.
    pub assemble: Option<Template>,
    /// Links it.
    pub link: Option<Template>,
    /// Runs the program, on the case's input.
    pub run: Option<Template>,
    /// How the results are read.
    pub rules: Rules,
}

impl Recipe {
    /// The commands that there are, in order.
    pub fn steps(&self) -> impl Iterator<Item = (Step, &Template)> {
        [
            (Step::Compile, &self.compile),
            (Step::Assemble, &self.assemble),
            (Step::Link, &self.link),
            (Step::Run, &self.run),
        ]
        .into_iter()
        .filter_map(|(step, template)| Some((step, template.as_ref()?)))
    }
}

/// How a compiler says that a program is faulty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Refusal {
    /// It exits with status 1.
    #[default]
    #[serde(rename = "status-1")]
    Status1,
    /// It exits with any status but 0.
    AnyStatus,
    /// It prints something that matches the error pattern, whatever its status.
    Message,
}

/// What must be right about a refusal, beyond the fact of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ErrorDetail {
    /// Nothing.
    #[default]
    None,
    /// The first line number that it gives.
    Line,
    /// All of its standard output.
    Text,
    /// Each error's code and line, in polyc's JSON.
    Codes,
}

crate::text::named_by_serde!(Refusal, ErrorDetail);

/// The conventions that differ from course to course.
#[derive(Clone, Debug, Serialize)]
pub struct Rules {
    /// How output is compared when the case has no `.match`. By default: exactly for programs, by lines for dumps.
    pub comparison: Option<Comparison>,
    /// Whether a program's exit status counts.
    pub check_exit: bool,
    /// If set, a program's output starts after the first line that begins with this.
    pub banner_end: Option<String>,
    /// How the compiler refuses.
    pub refusal: Refusal,
    /// What else is compared in a refusal.
    pub error_detail: ErrorDetail,
    /// What an error message looks like. By default, anything with the word "error".
    pub error_pattern: Option<Pattern>,
    /// Finds a line number in an error message, as the first group that matches.
    pub line_pattern: Option<Pattern>,
    /// What a compiler's standard error looks like when it has crashed. By default, an uncaught
    /// exception of Java, Python, OCaml or C++, or a panic of Rust or Go.
    pub crash_pattern: Option<Pattern>,
    /// Whether polyc's own promises hold too: every refusal has a message, and a trap has its
    /// report and status 70.
    pub polyc_promises: bool,
}

impl Rules {
    /// What is left of a run's output without the emulator's banner.
    pub(crate) fn after_banner<'a>(&self, stdout: &'a [u8]) -> &'a [u8] {
        let Some(last) = &self.banner_end else { return stdout };
        let mut start = 0;
        for line in stdout.split_inclusive(|&byte| byte == b'\n') {
            start += line.len();
            if line.starts_with(last.as_bytes()) {
                return &stdout[start..];
            }
        }
        stdout
    }
}

impl Default for Rules {
    fn default() -> Self {
        Rules {
            comparison: None,
            check_exit: true,
            banner_end: None,
            refusal: Refusal::default(),
            error_detail: ErrorDetail::default(),
            error_pattern: None,
            line_pattern: None,
            crash_pattern: None,
            polyc_promises: false,
        }
    }
}

/// A regular expression from a course file.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct Pattern(Regex);

impl Pattern {
    /// A pattern that the project itself spells.
    pub(crate) fn known(pattern: &str) -> Pattern {
        Pattern(Regex::new(pattern).expect("built-in patterns are valid"))
    }

    pub(crate) fn matches(&self, output: &[u8]) -> bool {
        self.0.is_match(&String::from_utf8_lossy(output))
    }

    /// The output with every match replaced by `text`, in which `$1` stands for the first group.
    pub(crate) fn replace(&self, output: &[u8], text: &str) -> Vec<u8> {
        // What is not UTF-8 is kept as it is, since a lossy copy could make different outputs equal.
        let mut replaced = Vec::with_capacity(output.len());
        for chunk in output.utf8_chunks() {
            replaced.extend_from_slice(self.0.replace_all(chunk.valid(), text).as_bytes());
            replaced.extend_from_slice(chunk.invalid());
        }
        replaced
    }

    /// The number that the first match captures.
    pub(crate) fn first_number(&self, output: &[u8]) -> Option<u32> {
        let text = String::from_utf8_lossy(output);
        self.0.captures(&text)?.iter().skip(1).flatten().next()?.as_str().parse().ok()
    }
}

impl TryFrom<String> for Pattern {
    type Error = regex_lite::Error;

    fn try_from(pattern: String) -> Result<Self, Self::Error> {
        Regex::new(&pattern).map(Pattern)
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> String {
        pattern.0.as_str().to_owned()
    }
}
