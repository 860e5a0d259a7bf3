//! What a language supplies in order to be one of polyc's dialects.

use crate::diagnostic::{find_rule, first_error_line};
use crate::typed::Program;
use crate::{Code, Context, Diagnostic, Source};

/// One language. Each method reports what is wrong with the source to the [`Context`].
pub trait Dialect: Sync {
    /// The language's names, variants and rules.
    fn info(&self) -> &'static Info;

    /// The tokens, one to a line.
    fn dump_tokens(&self, context: &mut Context) -> String;

    /// Whether the dump of tokens has the course's report of each lexical error in it.
    fn dumps_lexical_errors(&self) -> bool {
        false
    }

    /// The syntax tree, if the source parses.
    fn dump_tree(&self, context: &mut Context) -> Option<String>;

    /// The typed tree, if the source parses. After an error it is incomplete.
    fn check(&self, context: &mut Context) -> Option<Program>;

    /// The errors as the language's course prints them.
    fn course_report(&self, source: &Source, diagnostics: &[Diagnostic]) -> String {
        first_error_line(source, diagnostics)
    }
}

/// The facts about a language that the driver and the shared stages need.
#[derive(Debug)]
pub struct Info {
    /// The value of `--lang`.
    pub name: &'static str,
    /// What messages call the language.
    pub title: &'static str,
    /// The course that teaches it.
    pub course: &'static str,
    /// File extensions, in lower case and without the dot.
    pub extensions: &'static [&'static str],
    /// What `-X` can choose.
    pub variants: &'static [Variant],
    /// The text of the dialect's `rules.md`.
    pub rules_text: &'static str,
}

impl Info {
    /// The language's rule for a code, if it can report that code.
    pub fn rule(&self, code: Code) -> Option<String> {
        find_rule(self.rules_text, code)
    }
}

/// Something that one offering of a course did differently from the specification.
#[derive(Debug)]
pub struct Variant {
    /// The value of `-X`.
    pub name: &'static str,
    /// What changes, as a phrase that can follow the name: "allows ...".
    pub summary: &'static str,
}

impl Variant {
    /// The help for an error that this variant would cure.
    pub fn advice(&self) -> String {
        format!("`-X {}` {}", self.name, self.summary)
    }
}
