//! What brackets and semicolons tell about tokens that do not parse.

use std::ops::Range;

use super::Lexeme;
use crate::{Source, Span};

/// A view of the tokens as their spellings.
pub(super) struct Layout<'a, T> {
    pub(super) source: &'a Source,
    pub(super) tokens: &'a [Lexeme<T>],
    /// The tokens that recovery has inserted, which have no text in the source, by their offsets.
    pub(super) inserted: &'a [(u32, String)],
}

impl<'a, T> Layout<'a, T> {
    /// The spelling of a token; empty past the last.
    pub(super) fn text(&self, index: usize) -> &'a str {
        let Some(&Lexeme { span, .. }) = self.tokens.get(index) else { return "" };
        let inserted = || self.inserted.iter().rev().find(|(offset, _)| *offset == span.start);
        if span.start == span.end { inserted().map_or("", |(_, text)| text) } else { self.source.slice(span) }
    }

    /// The line of a token, unless `index` is past the last.
    pub(super) fn line(&self, index: usize) -> Option<u32> {
        self.tokens.get(index).map(|token| self.source.line(token.span))
    }

    /// A view of some of the tokens.
    pub(super) fn only(&self, range: Range<usize>) -> Self {
        Layout { tokens: &self.tokens[range], ..*self }
    }

    /// Whether there are fewer of `bracket` than of its partner.
    pub(super) fn lacks(&self, bracket: &str) -> bool {
        let count = |wanted| (0..self.tokens.len()).filter(|&index| self.text(index) == wanted).count();
        partner(bracket).is_some_and(|partner| count(bracket) < count(partner))
    }

    /// The opening bracket that `closer`, missing before `index`, should have closed.
    ///
    /// A missing `}` is made up for by the next one, and so on outwards, so the brace left over is
    /// seldom the culprit. The first whose `}` is indented less than itself is a better guess.
    pub(super) fn unclosed(&self, closer: &str, index: usize) -> Option<Span> {
        let opener = partner(closer)?;
        let (mut open, mut misaligned) = (Vec::new(), None);
        for (position, token) in self.tokens[..index].iter().enumerate() {
            if self.text(position) == opener {
                open.push(token.span);
            } else if self.text(position) == closer
                && let Some(opened) = open.pop()
                && closer == "}"
                && misaligned.is_none()
                && self.indentation(token.span) < self.indentation(opened)
            {
                misaligned = Some(opened);
            }
        }
        let left_over = open.pop()?;
        Some(misaligned.filter(|suspect| suspect.start > left_over.start).unwrap_or(left_over))
    }

    fn indentation(&self, span: Span) -> usize {
        let line = self.source.slice(self.source.line_span(self.source.line(span)));
        let widths =
            line.bytes().map_while(|byte| [(b' ', 1), (b'\t', 4)].into_iter().find(|blank| blank.0 == byte));
        widths.take(200).map(|(_, width)| width).sum()
    }

    /// The first token of the statement or declaration that holds `index`.
    pub(super) fn statement_start(&self, index: usize) -> usize {
        let ends_statement = |before: &usize| match self.text(*before) {
            ";" | "}" => self.text(before + 1) != "else",
            text => text == "{",
        };
        (0..index).rev().find(ends_statement).map_or(0, |before| before + 1)
    }

    /// The statement or declaration that holds `index`, with any body and `else` parts.
    pub(super) fn statement(&self, index: usize) -> Range<usize> {
        let start = self.statement_start(index);

        let (mut braces, mut parentheses) = (0, 0);
        for position in start..self.tokens.len() {
            let text = self.text(position);
            match text {
                "(" => parentheses += 1,
                ")" => parentheses -= 1,
                "{" => braces += 1,
                "}" if braces == 0 => return start..position,
                "}" => braces -= 1,
                _ => {}
            }
            // Within parentheses, a `;` belongs to a `for` header unless it ends its line.
            let in_header = parentheses > 0 && self.line(position) == self.line(position + 1);
            let goes_on = braces > 0 || in_header || ["else", ";"].contains(&self.text(position + 1));
            if position >= index && [";", "}"].contains(&text) && !goes_on {
                return start..position + 1;
            }
        }
        start..self.tokens.len()
    }
}

pub(super) fn partner(bracket: &str) -> Option<&'static str> {
    const PAIRS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];
    PAIRS
        .into_iter()
        .find_map(|pair| pair.iter().position(|&side| side == bracket).map(|side| pair[1 - side]))
}
