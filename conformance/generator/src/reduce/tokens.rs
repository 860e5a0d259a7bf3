//! A program as a row of tokens, with its brackets matched.

use std::ops::Range;

/// Some runs of tokens, in order and apart, each with the text to put in its place.
pub(super) type Edit = Vec<(Range<usize>, &'static str)>;

pub(super) struct Tokens {
    text: String,
    /// Where each token is. The white space before it belongs to it.
    spans: Vec<Range<usize>>,
    /// For each token, the index after it and, if it opens a bracket, everything up to its partner.
    after: Vec<usize>,
}

impl Tokens {
    pub(super) fn new(text: &str) -> Tokens {
        let (mut spans, mut after, mut open) = (Vec::new(), Vec::new(), Vec::new());
        let mut start = 0;
        while let Some(length) = token_length(text[start..].trim_start()) {
            let first = text.len() - text[start..].trim_start().len();
            after.push(spans.len() + 1);
            match &text[first..first + length] {
                "(" | "[" | "{" => open.push(spans.len()),
                ")" | "]" | "}" => {
                    open.pop().into_iter().for_each(|partner| after[partner] = spans.len() + 1)
                }
                _ => {}
            }
            spans.push(start..first + length);
            start = first + length;
        }
        Tokens { text: text.to_owned(), spans, after }
    }

    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    /// A token's text, or nothing past the end.
    pub(super) fn at(&self, index: usize) -> &str {
        self.spans.get(index).map_or("", |span| self.text[span.clone()].trim_start())
    }

    /// The tokens between an opening bracket and its partner.
    pub(super) fn inside(&self, open: usize) -> Option<Range<usize>> {
        self.after.get(open).filter(|&&after| after > open + 1).map(|after| open + 1..after - 1)
    }

    /// The trees in a range: single tokens, and brackets with all that they hold.
    pub(super) fn trees(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let tree = move |start: usize| (start < range.end).then(|| start..self.after[start]);
        std::iter::successors(tree(range.start), move |previous| tree(previous.end))
    }

    /// What every edit must lessen, so that reducing ends: tokens, then names, then digits.
    pub(super) fn weight(&self) -> (usize, usize, usize) {
        let texts = || (0..self.len()).map(|index| self.at(index));
        let names = texts()
            .filter(|text| text.starts_with(char::is_alphabetic) && !matches!(*text, "true" | "false"));
        (
            self.len(),
            names.count(),
            texts().filter(|text| text.starts_with(char::is_numeric)).map(str::len).sum(),
        )
    }

    pub(super) fn text_after(&self, edit: &Edit) -> String {
        let start_of = |index: usize| self.spans.get(index).map_or(self.text.len(), |span| span.start);
        let (mut text, mut kept_from) = (String::new(), 0);
        for (range, replacement) in edit {
            let (start, end) = (start_of(range.start), start_of(range.end));
            append(&mut text, &self.text[kept_from.min(start)..start]);
            let (before, after) = (leading_space(&self.text[start..]), leading_space(&self.text[end..]));
            // Of the spaces on either side of a gap one is kept, and a line break for choice.
            if !replacement.is_empty() {
                [before, replacement, after].into_iter().for_each(|piece| append(&mut text, piece));
            } else {
                text += if after.contains('\n') || before.is_empty() { after } else { before };
            }
            kept_from = end + after.len();
        }
        append(&mut text, &self.text[kept_from..]);
        text.trim().to_owned() + "\n"
    }
}

/// Keeps two names or numbers from running together.
fn append(text: &mut String, piece: &str) {
    if text.ends_with(is_word_character) && piece.starts_with(is_word_character) {
        text.push(' ');
    }
    text.push_str(piece);
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn leading_space(text: &str) -> &str {
    &text[..text.len() - text.trim_start().len()]
}

/// The length of the first token. A comment in any dialect's style counts as one.
fn token_length(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    let until =
        |from: usize, end: &str, extra| text[from..].find(end).map_or(text.len(), |at| from + at + extra);
    let run = |belongs: &dyn Fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    Some(match first {
        _ if first == '#' || text.starts_with("//") => text[..until(0, "\n", 0)].trim_end().len(),
        _ if text.starts_with("/*") => until(2, "*/", 2),
        '"' => until(1, "\"", 1),
        _ if first.is_ascii_digit() => run(&|c| c.is_alphanumeric() || c == '.'),
        _ if is_word_character(first) => run(&is_word_character),
        _ if ["<=", ">=", "==", "!=", "&&", "||", "->"].iter().any(|pair| text.starts_with(pair)) => 2,
        _ => first.len_utf8(),
    })
}
