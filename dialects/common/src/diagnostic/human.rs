//! Diagnostics for people, drawn by `codespan-reporting`.
//!
//! The library is shown only an excerpt: the labelled lines, made safe for a terminal, and cut down
//! to the part around the label where a line is too long to read.

use std::ops::Range;

use codespan_reporting::diagnostic::{self, Label, Severity};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::{self, Chars, Config, termcolor::Buffer};

use super::Diagnostic;
use super::render::{Report, printable};
use crate::{Source, Span};

/// How many bytes of a line are shown on either side of a label's start.
const REACH: usize = 160;

/// Where notes are wrapped.
const NOTE_WIDTH: usize = 92;

pub(super) fn plain(report: &Report) -> String {
    render(report, Buffer::no_color())
}

pub(super) fn in_colour(report: &Report) -> String {
    render(report, Buffer::ansi())
}

fn render(report: &Report, mut buffer: Buffer) -> String {
    let config = Config { chars: Chars::ascii(), ..Config::default() };
    for diagnostic in &report.shown {
        let excerpt = Excerpt::new(report.source, diagnostic);
        let drawn = translate(diagnostic, diagnostic.rule(report.language), &excerpt);
        term::emit_to_write_style(&mut buffer, &config, &excerpt, &drawn)
            .expect("the excerpt holds every line, and memory takes every write");
    }
    String::from_utf8_lossy(buffer.as_slice()).into_owned() + &report.omission() + &pointer_to_explain(report)
}

fn translate(from: &Diagnostic, rule: Option<String>, excerpt: &Excerpt) -> diagnostic::Diagnostic<()> {
    let primary =
        excerpt.locate(from.span).map(|range| Label::primary((), range).with_message(printable(&from.label)));
    let related = from.related.iter().filter_map(|(span, text)| {
        Some(Label::secondary((), excerpt.locate(*span)?).with_message(printable(text)))
    });
    let rule = rule.map(|rule| note("rule", &rule));
    let help = from.help.iter().map(|help| note("help", help));
    diagnostic::Diagnostic::new(if from.code.is_error() { Severity::Error } else { Severity::Warning })
        .with_code(from.code)
        .with_message(printable(&from.message))
        .with_labels(primary.into_iter().chain(related).collect())
        .with_notes(rule.into_iter().chain(help).collect())
}

fn note(heading: &str, text: &str) -> String {
    let heading = format!("{heading}: ");
    let options = textwrap::Options::new(NOTE_WIDTH).initial_indent(&heading).subsequent_indent("      ");
    textwrap::fill(&printable(text), options.word_splitter(textwrap::WordSplitter::NoHyphenation))
}

fn pointer_to_explain(report: &Report) -> String {
    let first_error = report.shown.iter().map(|diagnostic| diagnostic.code).find(|code| code.is_error());
    first_error.map_or_else(String::new, |code| {
        format!("To learn more, run `polyc explain {code} --lang={}`.\n", report.language.name)
    })
}

/// The lines that one diagnostic points at. To the library, every other line is empty.
struct Excerpt<'a> {
    source: &'a Source,
    text: String,
    pieces: Vec<Piece>,
}

/// The part of one line that is shown.
struct Piece {
    line: u32,
    in_source: Range<usize>,
    in_excerpt: Range<usize>,
}

impl<'a> Excerpt<'a> {
    fn new(source: &'a Source, diagnostic: &Diagnostic) -> Excerpt<'a> {
        let mut spans = vec![diagnostic.span];
        spans.extend(diagnostic.related.iter().map(|(span, _)| *span));
        // The library fills a gap of one line between two labels with that line.
        let following: Vec<_> = spans.iter().map(|&span| source.line_span(source.line(span) + 1)).collect();
        spans.extend(following);
        spans.sort_by_key(|&span| source.line(span));
        spans.dedup_by_key(|span| source.line(*span));

        let mut excerpt = Excerpt { source, text: String::new(), pieces: Vec::new() };
        for span in spans {
            excerpt.add_line_around(span);
        }
        excerpt
    }

    fn add_line_around(&mut self, span: Span) {
        let text = self.source.text();
        let line = self.source.line(span);
        let whole = self.source.line_span(line).range();
        let start = text.floor_char_boundary(span.range().start.saturating_sub(REACH)).max(whole.start);
        let end = text.floor_char_boundary(span.range().start + REACH).min(whole.end);
        let offset = self.text.len();
        self.text += &printable(&text[start..end]);
        self.pieces.push(Piece { line, in_source: start..end, in_excerpt: offset..self.text.len() });
        self.text.push('\n');
    }

    /// Where the first line of `span` lies in the excerpt, unless it was cut away.
    fn locate(&self, span: Span) -> Option<Range<usize>> {
        let Range { start, end } = span.range();
        let piece = self
            .pieces
            .iter()
            .find(|piece| (piece.in_source.start..=piece.in_source.end).contains(&start))?;
        let moved =
            |offset: usize| offset.min(piece.in_source.end) - piece.in_source.start + piece.in_excerpt.start;
        Some(moved(start)..moved(end))
    }

    fn piece_at(&self, offset: usize) -> Result<&Piece, files::Error> {
        self.pieces.iter().find(|piece| offset <= piece.in_excerpt.end).ok_or(files::Error::FileMissing)
    }
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, files::Error> {
        Ok(printable(self.source.name()))
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, files::Error> {
        Ok(self.piece_at(offset)?.line as usize - 1)
    }

    fn line_range(&'a self, (): (), index: usize) -> Result<Range<usize>, files::Error> {
        let piece = self.pieces.iter().find(|piece| piece.line as usize == index + 1);
        Ok(piece.map_or(0..0, |piece| piece.in_excerpt.start..piece.in_excerpt.end + 1))
    }

    fn column_number(&'a self, (): (), _line: usize, offset: usize) -> Result<usize, files::Error> {
        let piece = self.piece_at(offset)?;
        let in_source = offset - piece.in_excerpt.start + piece.in_source.start;
        Ok(self.source.position(in_source as u32).column as usize)
    }
}
