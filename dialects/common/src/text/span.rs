//! Ranges of source text.

use std::ops::Range;

/// A half-open range of bytes in a [`Source`](crate::Source)'s text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// The empty span just before the byte at `offset`.
    pub fn at(offset: u32) -> Span {
        Span { start: offset, end: offset }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The last byte of a span that ends in ASCII.
    pub fn last_byte(self) -> Span {
        Span { start: self.end - 1, end: self.end }
    }

    /// The same range, for slicing.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Range<usize>> for Span {
    /// The limit on a source's size keeps every offset within 32 bits.
    fn from(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }
}

/// A piece of syntax and where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Spanned<T> {
    /// What it is.
    pub kind: T,
    /// Where it is.
    pub span: Span,
}

/// An identifier or a literal, as it is spelled.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    /// The spelling.
    pub text: &'a str,
    /// Where it is.
    pub span: Span,
}
