//! A decoded source file and its table of lines.

use super::Span;
use super::decode::{Legacy, decode};
use crate::limits;

/// A program's text, in UTF-8 with `\n` line endings however it was saved.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    legacy: Option<Legacy>,
    too_large: bool,
}

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

impl Source {
    /// Decodes a file's bytes. `name` is what diagnostics and run-time errors call the file.
    /// More than [`limits::SOURCE_BYTES`] bytes give a source that every front end refuses.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Source {
        let too_large = bytes.len() > limits::SOURCE_BYTES;
        let (text, legacy) = decode(if too_large { &[] } else { bytes });
        let later_lines = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(later_lines).collect();
        Source { name: name.into(), text, line_starts, legacy, too_large }
    }

    /// What diagnostics call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The whole text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of a span.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The number of the line on which `span` starts.
    pub fn line(&self, span: Span) -> u32 {
        self.line_starts.partition_point(|&start| start <= span.start) as u32
    }

    /// The line with this number, without its ending. Past the last line, the end of the text.
    pub fn line_span(&self, line: u32) -> Span {
        let length = self.text.len() as u32;
        let start = self.line_starts.get(line.saturating_sub(1) as usize).map_or(length, |&start| start);
        Span { start, end: self.line_starts.get(line as usize).map_or(length, |next| next - 1).max(start) }
    }

    /// The line and column of the byte at `offset`.
    pub fn position(&self, offset: u32) -> Position {
        let line = self.line(Span::at(offset));
        let before = self.slice(Span { start: self.line_span(line).start, end: offset });
        Position { line, column: before.chars().count() as u32 + 1 }
    }

    /// The bytes that `text`, from the line of `span`, was saved as, if that was in a legacy code page.
    pub(crate) fn legacy_bytes(&self, text: &str, span: Span) -> Option<Box<[u8]>> {
        let Legacy { lines, code_page } = self.legacy.as_ref()?;
        (!text.is_ascii() && lines.binary_search(&self.line(span)).is_ok())
            .then(|| code_page.encode(text).0.into())
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.too_large
    }
}
