//! What brackets and semicolons tell about tokens that do not parse.

use std::borrow::Cow;
use std::ops::Range;

use super::Lexeme;
use crate::{Source, Span};

/// Indentation is measured over this many blanks at most, so that a long line is not read again and again.
const MOST_BLANKS: usize = 200;
const TAB_WIDTH: usize = 4;

/// A view of the tokens as their spellings.
pub(super) struct Layout<'a, T> {
    pub(super) source: &'a Source,
    pub(super) tokens: &'a [Lexeme<T>],
    /// The spelling of each token.
    pub(super) spellings: &'a [Cow<'a, str>],
}

impl<'a, T> Layout<'a, T> {
    /// The spelling of a token; empty past the last.
    pub(super) fn text(&self, index: usize) -> &'a str {
        self.spellings.get(index).map_or("", |spelling| spelling)
    }

    /// The line of a token, unless `index` is past the last.
    pub(super) fn line(&self, index: usize) -> Option<u32> {
        self.tokens.get(index).map(|token| self.source.line(token.span))
    }

    /// A view of some of the tokens.
    pub(super) fn only(&self, range: Range<usize>) -> Self {
        Layout { source: self.source, tokens: &self.tokens[range.clone()], spellings: &self.spellings[range] }
    }

    /// Whether there are fewer of `bracket` than of its partner.
    pub(super) fn lacks(&self, bracket: &str) -> bool {
        let count = |wanted| (0..self.tokens.len()).filter(|&index| self.text(index) == wanted).count();
        partner(bracket).is_some_and(|partner| count(bracket) < count(partner))
    }

    /// How many more `{` there are than `}`.
    pub(super) fn unmatched_braces(&self) -> isize {
        self.spellings.iter().map(|spelling| brace_step(spelling)).sum()
    }

    /// The opening bracket that `closer`, missing before `index`, should have closed.
    ///
    /// A missing `}` is made up for by the next one, and so on outwards, so the brace left over is
    /// seldom the culprit. The first whose `}` is indented less than itself is a better guess.
    pub(super) fn unclosed(&self, closer: &str, index: usize) -> Option<Span> {
        let opener = partner(closer)?;
        let mut open = Vec::new();
        let mut misaligned = None;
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

    /// The width of the blanks that start the line of `span`.
    fn indentation(&self, span: Span) -> usize {
        let line = self.source.slice(self.source.line_span(self.source.line(span)));
        let blanks = line.bytes().take(MOST_BLANKS).take_while(|byte| matches!(byte, b' ' | b'\t'));
        blanks.map(|blank| if blank == b'\t' { TAB_WIDTH } else { 1 }).sum()
    }

    /// Whether the name at `index` is not written earlier in its block, or in the heading of that.
    pub(super) fn is_new_in_its_block(&self, index: usize) -> bool {
        // A brace after `=` opens a list.
        let opens_block = |&brace: &usize| self.text(brace) == "{" && self.text(brace - 1) != "=";
        let heading = (1..index).rev().find(opens_block).map_or(0, |brace| self.statement_start(brace));
        (heading..index).all(|earlier| self.text(earlier) != self.text(index))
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
        let mut braces = 0;
        let mut parentheses = 0;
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

/// The bracket that matches this one.
pub(super) fn partner(bracket: &str) -> Option<&'static str> {
    Some(match bracket {
        "(" => ")",
        ")" => "(",
        "[" => "]",
        "]" => "[",
        "{" => "}",
        "}" => "{",
        _ => return None,
    })
}

/// How a token changes the number of braces that are open.
pub(super) fn brace_step(spelling: &str) -> isize {
    match spelling {
        "{" => 1,
        "}" => -1,
        _ => 0,
    }
}
