//! Deciding whether output is the expected output, and showing how it differs.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use similar::{Algorithm, ChangeTag};

use crate::text::{printable, without_bom, without_crlf};

/// Lines of a diff that are shown before the first difference.
const CONTEXT_LINES: usize = 2;
/// Lines of each side that a diff is worked out from.
const WINDOW_LINES: usize = 200;
/// Lines of a diff that are shown, and how many of them may be one run of removed or added lines.
const SHOWN_LINES: usize = 20;
const LONGEST_RUN: usize = 8;
const ELLIPSIS: &str = "  ...\n";
/// Bytes of one line that a diff shows.
const LINE_BYTES: usize = 120;

/// What counts as the same output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Comparison {
    /// The same bytes.
    Exact,
    /// The same lines, ignoring blank ones and trailing white space.
    Lines,
    /// The same lines, ignoring all white space within them, as `diff -w` does.
    DiffW,
    /// The same words, however they are spaced.
    Words,
    /// The same JSON value.
    Json,
}

crate::text::named_by_serde!(Comparison);

impl Comparison {
    /// Whether `actual` will do for `expected`. The way in which an editor saved the expected
    /// file (CRLF, a byte-order mark, UTF-16) is never held against the output.
    pub fn accepts(self, actual: &[u8], expected: &[u8]) -> bool {
        Comparer { mode: self, skips_blank_lines: false }.accepts(actual, expected)
    }

    /// A short diff, starting just before the first difference that counts.
    pub fn diff(self, actual: &[u8], expected: &[u8]) -> String {
        Comparer { mode: self, skips_blank_lines: false }.diff(actual, expected)
    }
}

/// A comparison, as one course makes it.
#[derive(Clone, Copy)]
pub(crate) struct Comparer {
    pub(crate) mode: Comparison,
    pub(crate) skips_blank_lines: bool,
}

impl Comparer {
    pub(crate) fn accepts(self, actual: &[u8], expected: &[u8]) -> bool {
        self.equal(actual, expected) || self.equal(actual, &as_written(expected))
    }

    pub(crate) fn diff(self, actual: &[u8], expected: &[u8]) -> String {
        let (actual, expected) = (self.readable(actual), self.readable(&as_written(expected)));
        let pairs = self.units(&actual).zip(self.units(&expected));
        let agreeing = pairs.take_while(|(got, wanted)| got.key == wanted.key).count();
        let context = agreeing.min(CONTEXT_LINES);
        let nearby = |text| self.units(text).skip(agreeing - context).take(WINDOW_LINES).collect::<Vec<_>>();
        let (got, wanted) = (nearby(&actual), nearby(&expected));
        let column = match (got.get(context), wanted.get(context)) {
            (Some(a), Some(b)) => a.text.iter().zip(b.text).take_while(|(a, b)| a == b).count(),
            _ => 0,
        };
        let place = wanted.get(context).map_or("after its end".into(), |unit| format!("line {}", unit.line));
        format!(
            "--- expected ({place})\n+++ actual\n{}",
            window(&wanted, &got, column.saturating_sub(LINE_BYTES / 2))
        )
    }

    fn equal(self, actual: &[u8], expected: &[u8]) -> bool {
        match self.mode {
            Comparison::Exact if !self.skips_blank_lines => actual == expected,
            Comparison::Json => parse_json(actual).is_some_and(|value| Some(value) == parse_json(expected)),
            _ => self.units(actual).map(|unit| unit.key).eq(self.units(expected).map(|unit| unit.key)),
        }
    }

    /// JSON is laid out afresh, so that its diff shows values and not spacing.
    fn readable(self, text: &[u8]) -> Vec<u8> {
        match (self.mode == Comparison::Json).then(|| parse_json(text)).flatten() {
            Some(value) => format!("{value:#}\n").into_bytes(),
            None => text.to_vec(),
        }
    }

    /// The pieces that are compared one by one.
    fn units(self, output: &[u8]) -> impl Iterator<Item = Unit<'_>> {
        let lines = output.split_inclusive(|&byte| byte == b'\n').zip(1..);
        lines.flat_map(move |(whole, line)| {
            let pieces =
                whole.split(move |byte| self.mode == Comparison::Words && byte.is_ascii_whitespace());
            pieces.filter_map(move |piece| self.unit(line, piece))
        })
    }

    fn unit(self, line: usize, piece: &[u8]) -> Option<Unit<'_>> {
        let trimmed = piece.trim_ascii_end();
        let unit = |text, key| Some(Unit { line, text, key, lacks_newline: false });
        match self.mode {
            _ if self.skips_blank_lines && trimmed.is_empty() => None,
            Comparison::Exact | Comparison::Json => {
                let text = piece.strip_suffix(b"\n");
                Some(Unit {
                    line,
                    text: text.unwrap_or(piece),
                    key: piece.into(),
                    lacks_newline: text.is_none(),
                })
            }
            Comparison::DiffW => {
                unit(trimmed, piece.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect())
            }
            Comparison::Lines | Comparison::Words if trimmed.is_empty() => None,
            Comparison::Lines | Comparison::Words => unit(trimmed, trimmed.into()),
        }
    }
}

/// A line or a word of output.
struct Unit<'a> {
    line: usize,
    text: &'a [u8],
    /// The part of it that counts.
    key: Cow<'a, [u8]>,
    lacks_newline: bool,
}

impl Unit<'_> {
    /// A long line is shown from `column`, where the first difference is near.
    fn show(&self, column: usize) -> String {
        let start = if self.text.len() > LINE_BYTES { column.min(self.text.len() - LINE_BYTES) } else { 0 };
        let end = self.text.len().min(start + LINE_BYTES);
        let text = printable(&self.text[start..end]);
        let visible = text.trim_end_matches(' ');
        let (before, spaces) = (if start > 0 { "..." } else { "" }, "·".repeat(text.len() - visible.len()));
        let after = match (end < self.text.len(), self.lacks_newline) {
            (true, _) => "...",
            (false, true) => " (no newline at the end)",
            (false, false) => "",
        };
        format!("{before}{visible}{spaces}{after}")
    }
}

fn window(wanted: &[Unit], got: &[Unit], column: usize) -> String {
    let [old, new] = [wanted, got].map(|units| units.iter().map(|unit| &*unit.key).collect::<Vec<_>>());
    let edits = similar::capture_diff_slices(Algorithm::Myers, &old, &new);
    let changes: Vec<_> = edits.iter().flat_map(|edit| edit.iter_changes(&old, &new)).collect();
    let mut lines = Vec::new();
    for run in changes.chunk_by(|a, b| a.tag() == b.tag()) {
        let most = if run[0].tag() == ChangeTag::Equal { CONTEXT_LINES } else { LONGEST_RUN };
        for change in run.iter().take(most) {
            let unit = change
                .old_index()
                .map(|index| &wanted[index])
                .or(change.new_index().map(|index| &got[index]));
            // The space keeps a removed 5 from reading as -5.
            lines.extend(unit.map(|unit| format!("{} {}\n", change.tag(), unit.show(column))));
        }
        lines.extend((run.len() > most).then(|| ELLIPSIS.to_owned()));
    }
    if lines.len() > SHOWN_LINES {
        lines.splice(SHOWN_LINES.., [ELLIPSIS.to_owned()]);
    }
    lines.concat()
}

pub(crate) fn as_written(expected: &[u8]) -> Vec<u8> {
    without_crlf(&without_bom(expected))
}

fn parse_json(text: &[u8]) -> Option<Value> {
    serde_json::from_slice(text).ok()
}

#[cfg(test)]
mod tests {
    use super::Comparison::*;

    #[test]
    fn each_mode_ignores_only_what_it_says() {
        let table: [(_, &[u8], &[u8], _); 12] = [
            (Exact, b"1\n", b"1\n", true),
            (Exact, b"1", b"1\n", false),
            (Exact, b"1\n2\n", b"\xef\xbb\xbf1\r\n2\r\n", true),
            (Exact, b"1\r\n", b"1\n", false),
            (Lines, b"a \n\nb", b"a\nb\n", true),
            (Lines, b" a\n", b"a\n", false),
            (DiffW, b" a b\n", b"ab", true),
            (DiffW, b"a\n\nb\n", b"a\nb\n", false),
            (Words, b"a\nb", b"a b\n", true),
            (Words, b"ab", b"a b", false),
            (Json, br#"{"a":1,"b":[]}"#, br#"{ "b": [], "a": 1 }"#, true),
            (Json, b"{", b"{", false),
        ];
        for (mode, actual, expected, same) in table {
            assert_eq!(mode.accepts(actual, expected), same, "{mode} {actual:?} {expected:?}");
        }
    }

    #[test]
    fn a_diff_starts_near_the_first_difference_and_shows_invisible_ones() {
        let diff = Exact.diff(b"1\n2\n3\n4 \n5", b"1\n2\n3\n4\n5\n");
        assert_eq!(
            diff,
            "--- expected (line 4)\n+++ actual\n  2\n  3\n- 4\n- 5\n+ 4·\n+ 5 (no newline at the end)\n"
        );
    }

    #[test]
    fn a_difference_deep_in_a_long_line_is_shown() {
        let line = |middle: &str| format!("{0}{middle}{0}\n", "x".repeat(5000));
        let diff = Exact.diff(line("got").as_bytes(), line("wanted").as_bytes());
        assert!(diff.contains("xgotx") && diff.contains("xwantedx") && diff.len() < 400, "{diff}");
    }
}
