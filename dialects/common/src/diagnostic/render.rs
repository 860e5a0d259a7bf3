//! Chooses which diagnostics to show, and prints them in the format asked for.

use super::{Diagnostic, human, json};
use crate::{Dialect, Info, Position, Source};

/// How diagnostics are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// With the source lines, the rule and what to try.
    Human {
        /// Whether to use a terminal's colours.
        colour: bool,
    },
    /// One line each: `FILE:LINE:COLUMN: error[CODE]: MESSAGE`.
    Short,
    /// One JSON object for the file, on one line.
    Json,
    /// The errors as the dialect's course prints them.
    Course,
}

/// The diagnostics that a reader sees, with what is needed to print them.
pub(super) struct Report<'a> {
    pub(super) source: &'a Source,
    pub(super) language: &'static Info,
    pub(super) shown: Vec<&'a Diagnostic>,
    pub(super) omitted: usize,
}

impl<'a> Report<'a> {
    fn new(dialect: &dyn Dialect, source: &'a Source, diagnostics: &'a [Diagnostic]) -> Report<'a> {
        let (shown, omitted) = Diagnostic::worth_showing(diagnostics);
        Report { source, language: dialect.info(), shown, omitted }
    }

    /// The line that says how much was left out, or nothing.
    pub(super) fn omission(&self) -> String {
        match self.omitted {
            0 => String::new(),
            count => format!("{}: {count} more not shown\n", printable(self.source.name())),
        }
    }
}

pub(crate) fn render(dialect: &dyn Dialect, source: &Source, all: &[Diagnostic], format: Format) -> String {
    let report = || Report::new(dialect, source, all);
    match format {
        Format::Human { colour: true } => human::in_colour(&report()),
        Format::Human { colour: false } => human::plain(&report()),
        Format::Short => short(&report()),
        Format::Json => json::render(&report()),
        Format::Course => dialect.course_report(source, all),
    }
}

fn short(report: &Report) -> String {
    let lines = report.shown.iter().map(|Diagnostic { code, span, message, .. }| {
        let Position { line, column } = report.source.position(span.start);
        let file = report.source.name();
        let severity = code.severity();
        printable(&format!("{file}:{line}:{column}: {severity}[{code}]: {message}")) + "\n"
    });
    lines.chain([report.omission()]).collect()
}

/// The course format of a course that fixes none.
pub(crate) fn first_error_line(source: &Source, diagnostics: &[Diagnostic]) -> String {
    let first = diagnostics.iter().find(|diagnostic| diagnostic.code.is_error() && !diagnostic.follows_on);
    first.map_or_else(String::new, |error| {
        let Position { line, column } = source.position(error.span.start);
        format!("(line:{line} col:{column}) {}\n", printable(&error.message))
    })
}

/// Text that cannot steer a terminal. Every character keeps its offset.
pub(super) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' | '\n' => safe.push(character),
            '\u{c}' => safe.push(' '),
            '\0'..='\u{1f}' | '\u{7f}' => safe.push('?'),
            '\u{80}'..='\u{9f}' => safe.push('¿'),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => safe.push(char::REPLACEMENT_CHARACTER),
            _ => safe.push(character),
        }
    }
    safe
}
