//! Command lines with holes in them. A command is a list of words and never meets a shell, so a
//! file's name stays one word whatever it holds.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::str::FromStr;
use std::sync::LazyLock;

use anyhow::{Context, Result, bail};
use regex_lite::Regex;
use serde::{Deserialize, Serialize};

/// A hole in a command, written `{name}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Placeholder {
    /// The test program, copied into the work folder.
    Source,
    /// Its name, less the extension.
    Name,
    /// Its language, as polyc's `--lang` spells it.
    Lang,
    /// The options in its `.flags` file. As a word by itself, it becomes one word for each.
    Flags,
    /// A folder that this test has to itself.
    Work,
    /// The file that the compiler writes, where the recipe names one.
    Product,
    /// The student's folder, built.
    Submission,
    /// The course's own support files.
    Support,
    /// The reference compiler.
    Polyc,
}

crate::text::named_by_serde!(Placeholder);

/// What the placeholders stand for.
#[derive(Clone, Debug, Default)]
pub struct Bindings(Vec<(Placeholder, Vec<OsString>)>);

impl Bindings {
    /// Makes `placeholder` stand for one word.
    pub fn with(self, placeholder: Placeholder, word: impl AsRef<OsStr>) -> Self {
        self.with_words(placeholder, [word])
    }

    /// Makes `placeholder` stand for any number of words.
    pub(crate) fn with_words(
        mut self,
        placeholder: Placeholder,
        words: impl IntoIterator<Item: AsRef<OsStr>>,
    ) -> Self {
        self.0.retain(|(bound, _)| *bound != placeholder);
        self.0.push((placeholder, words.into_iter().map(|word| word.as_ref().to_owned()).collect()));
        self
    }

    /// The bindings for a command that a student will run by hand, in the submission's folder.
    pub fn by_hand(self) -> Self {
        self.with(Placeholder::Submission, ".")
            .with(Placeholder::Polyc, "polyc")
            .with(Placeholder::Support, "support")
    }

    /// The path that `placeholder` stands for, if it is bound.
    pub(crate) fn path(&self, placeholder: Placeholder) -> Option<&Path> {
        self.words(placeholder).ok()?.first().map(Path::new)
    }

    /// Fills the holes in one word.
    pub(crate) fn fill(&self, word: &str) -> Result<OsString> {
        let mut filled = OsString::new();
        for piece in pieces(word)? {
            match piece {
                Piece::Text(text) => filled.push(text),
                Piece::Hole(placeholder) => filled.push(self.words(placeholder)?.join(OsStr::new(" "))),
            }
        }
        Ok(filled)
    }

    fn words(&self, placeholder: Placeholder) -> Result<&[OsString]> {
        let found = self.0.iter().find(|(bound, _)| *bound == placeholder);
        found
            .map(|(_, words)| &words[..])
            .with_context(|| format!("{{{placeholder}}} stands for nothing here"))
    }
}

/// A command line whose placeholders are all known ones.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(try_from = "Vec<String>")]
pub struct Template(Vec<String>);

impl Template {
    /// A command that the project itself spells, and so needs no checking.
    pub(crate) fn known(words: impl IntoIterator<Item: Into<String>>) -> Template {
        Template(words.into_iter().map(Into::into).collect())
    }

    /// The words as they were written.
    pub fn words(&self) -> &[String] {
        &self.0
    }

    /// Whether any word holds this placeholder.
    pub fn mentions(&self, placeholder: Placeholder) -> bool {
        self.0.iter().flat_map(|word| pieces(word)).flatten().any(|piece| piece == Piece::Hole(placeholder))
    }

    /// The command with its holes filled. What fills a hole is never searched for more.
    pub fn expand(&self, bindings: &Bindings) -> Result<Vec<OsString>> {
        let mut command = Vec::new();
        for word in &self.0 {
            match pieces(word)?[..] {
                [Piece::Hole(placeholder)] => command.extend_from_slice(bindings.words(placeholder)?),
                _ => command.push(bindings.fill(word)?),
            }
        }
        Ok(command)
    }

    /// The command with each word that names a file in `folder` made absolute, so that it means
    /// the same in a test's own folder. A first word without a slash is still looked up on PATH.
    pub fn anchored(&self, folder: &Path) -> Template {
        let anchor = |(index, word): (usize, &String)| {
            let path = folder.join(word);
            let is_file = if word.contains('/') { path.exists() } else { index > 0 && path.is_file() };
            if is_file {
                path.components().collect::<std::path::PathBuf>().display().to_string()
            } else {
                word.clone()
            }
        };
        Template(self.0.iter().enumerate().map(anchor).collect())
    }
}

impl TryFrom<Vec<String>> for Template {
    type Error = anyhow::Error;

    fn try_from(words: Vec<String>) -> Result<Self> {
        if words.first().is_none_or(String::is_empty) {
            bail!("a command needs at least a program's name");
        }
        if words.iter().any(|word| word.contains('\0')) {
            bail!("a command cannot hold a NUL character");
        }
        words.iter().try_for_each(|word| pieces(word).map(drop))?;
        Ok(Template(words))
    }
}

/// Splits a line into words as a shell would, but expands nothing.
impl FromStr for Template {
    type Err = anyhow::Error;

    fn from_str(line: &str) -> Result<Self> {
        shlex::split(line).context("a quote is not closed")?.try_into()
    }
}

#[derive(PartialEq)]
enum Piece<'a> {
    Text(&'a str),
    Hole(Placeholder),
}

/// `{{name}}` is the text `{name}`, and `${name}` is left for a script to read.
fn pieces(word: &str) -> Result<Vec<Piece<'_>>> {
    static HOLE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\{(\{[a-z_]+\})\}|\$\{|\{([a-z_]+)\}").expect("the pattern is valid"));
    let mut pieces = Vec::new();
    let mut done = 0;
    let candidates = word.contains('{').then(|| HOLE.captures_iter(word));
    for found in candidates.into_iter().flatten() {
        let piece = match (found.get(1), found.get(2).map(|name| name.as_str())) {
            (Some(escaped), _) => Piece::Text(escaped.as_str()),
            (_, Some(name)) => Piece::Hole(name.parse().map_err(|error| {
                anyhow::anyhow!("{{{name}}} is no placeholder (write {{{{{name}}}}} for that text): {error}")
            })?),
            _ => continue,
        };
        let whole = found.get(0).map_or(done..done, |whole| whole.range());
        pieces.extend([Piece::Text(&word[done..whole.start]), piece]);
        done = whole.end;
    }
    pieces.push(Piece::Text(&word[done..]));
    pieces.retain(|piece| *piece != Piece::Text(""));
    Ok(pieces)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_fills_a_hole_stays_one_word_and_is_not_expanded_again() {
        let bindings = Bindings::default()
            .with(Placeholder::Source, "a {work}; rm.mini")
            .with(Placeholder::Work, "/w")
            .with_words(Placeholder::Flags, ["-X", "int32"]);
        let template: Template = "cc {flags} {source} -o{work}/p '${work} {{print}} {}' ''".parse().unwrap();
        let expected = ["cc", "-X", "int32", "a {work}; rm.mini", "-o/w/p", "${work} {print} {}", ""];
        assert_eq!(template.expand(&bindings).unwrap(), expected);
    }

    #[test]
    fn a_misspelled_placeholder_lists_the_known_ones() {
        let error = "cc {sorce}".parse::<Template>().unwrap_err().to_string();
        assert!(error.contains("{sorce}") && error.contains("`source`"), "{error}");
    }
}
