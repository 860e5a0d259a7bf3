//! The dumps of a dialect whose course fixes no format.

use super::{Class, Token, scan};
use crate::{Context, Source, Span};

/// Indentation stops growing here, or the dump of a deep tree would grow with the square of its depth.
pub(crate) const DEEPEST_INDENT: usize = 200;

/// Each token on a line of its own: `LINE:COLUMN SORT SPELLING`.
pub fn dump_tokens<T: Token>(context: &mut Context) -> String {
    let source = context.source;
    let mut dump = String::new();
    let mut line = 0;
    let mut column = 0;
    // Each column is counted on from the last, so that a long line is read only once.
    let mut counted_to = 0;
    for token in scan::<T>(context) {
        if source.line(token.span) != line {
            line = source.line(token.span);
            column = 1;
            counted_to = source.line_span(line).start;
        }
        column += source.slice(Span { start: counted_to, end: token.span.start }).chars().count();
        counted_to = token.span.start;

        let text = source.slice(token.span);
        let sort = match token.kind.class() {
            Class::Name => "name",
            Class::Integer => "integer",
            Class::Float => "float",
            Class::String => "string",
            Class::Fixed if text.starts_with(char::is_alphabetic) => "keyword",
            Class::Fixed => "symbol",
        };
        dump += &format!("{line}:{column} {sort} {text}\n");
    }
    dump
}

/// A tree as text: each node on a line that starts with its source line, indented by its depth.
pub struct Outline<'a> {
    source: &'a Source,
    text: String,
    depth: usize,
}

impl<'a> Outline<'a> {
    /// An empty outline of a tree that was parsed from `source`.
    pub fn new(source: &'a Source) -> Self {
        Outline { source, text: String::new(), depth: 0 }
    }

    /// The text of a span.
    pub fn spelling(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    /// Writes a node that has no children.
    pub fn leaf(&mut self, span: Span, title: &str) {
        let indent = 2 * self.depth.min(DEEPEST_INDENT);
        self.text += &format!("{:>4} {:indent$}{title}\n", self.source.line(span), "");
    }

    /// Writes a node, and under it whatever `children` writes.
    pub fn node(&mut self, span: Span, title: &str, children: impl FnOnce(&mut Self)) {
        self.leaf(span, title);
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    /// Writes a node whose children are all written by `write`.
    pub fn list<T: Copy>(&mut self, span: Span, title: &str, children: &[T], write: fn(&mut Self, T)) {
        self.node(span, title, |outline| {
            for &child in children {
                write(outline, child);
            }
        });
    }

    /// The finished text.
    pub fn finish(self) -> String {
        self.text
    }
}

/// The value of a decimal literal, as text: its digits without leading zeros.
pub fn integer_value(digits: &str) -> &str {
    &digits[digits.find(|digit| digit != '0').unwrap_or(digits.len() - 1)..]
}
