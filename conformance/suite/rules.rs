//! The rules of each dialect, from `rules.tsv`, and the cases that keep and break them.
//!
//! A case is tied to its rule by its name. `rule-NAME` keeps the rule if it is of the kind `accept`
//! or `run`, and breaks it if it is a `reject` or a `trap`. A breach that `polyc check` lets pass,
//! such as one that only draws a warning, is `accept/rule-NAME-breach`.

use std::path::Path;

use crate::SUITE;

/// The extensions of the files that stand beside a case's program.
const SIDE_FILES: &[&str] = &["in", "out", "exit", "trap", "err", "errors", "flags", "match"];

/// One rule of one dialect.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The dialect, as `--lang` names it.
    pub language: &'static str,
    /// Unique within the dialect.
    pub name: &'static str,
    /// What breaking it gives: a diagnostic's code, or `trap`. None if no program can break it.
    pub breach: Option<&'static str>,
    /// Where it comes from: a part of the specification, or a choice of polyc's.
    pub source: &'static str,
    /// What it says.
    pub statement: &'static str,
}

/// A program of the suite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Example {
    /// Its path within the suite.
    pub path: &'static Path,
    /// Its text.
    pub text: &'static str,
}

/// Every rule, dialect by dialect.
pub fn rules() -> impl Iterator<Item = Rule> {
    include_str!("rules.tsv").lines().skip(1).filter_map(|line| {
        let [language, name, breach, source, statement] =
            line.split('\t').collect::<Vec<_>>().try_into().ok()?;
        Some(Rule { language, name, breach: (breach != "-").then_some(breach), source, statement })
    })
}

/// Every program of one dialect and kind.
pub fn examples(language: &str, kind: &str) -> impl Iterator<Item = Example> + use<> {
    let files = SUITE.get_dir(format!("{language}/{kind}")).into_iter().flat_map(|folder| folder.files());
    files
        .filter(|file| !SIDE_FILES.iter().any(|side| file.path().extension().is_some_and(|own| own == *side)))
        .filter_map(|file| Some(Example { path: file.path(), text: file.contents_utf8()? }))
}

impl Rule {
    /// The case that keeps the rule.
    pub fn kept(&self) -> Option<Example> {
        self.case("accept", "").or_else(|| self.case("run", ""))
    }

    /// The case that breaks the rule, and no other.
    pub fn broken(&self) -> Option<Example> {
        self.case("reject", "").or_else(|| self.case("trap", "")).or_else(|| self.case("accept", "-breach"))
    }

    fn case(&self, kind: &str, suffix: &str) -> Option<Example> {
        let stem = format!("rule-{}{suffix}", self.name);
        examples(self.language, kind)
            .find(|example| example.path.file_stem().is_some_and(|own| *own == *stem))
    }
}

impl Example {
    /// The text of the side file with this extension; empty if there is none.
    pub fn side_file(&self, extension: &str) -> &'static str {
        SUITE
            .get_file(self.path.with_extension(extension))
            .and_then(|file| file.contents_utf8())
            .unwrap_or_default()
    }
}
