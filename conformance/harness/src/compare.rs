//! Deciding whether output is the expected output, and showing how it differs.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use similar::{ChangeTag, TextDiff};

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
        self.equal(actual, expected) || self.equal(actual, &as_written(expected))
    }

    /// A short diff, starting just before the first difference that counts.
    pub fn diff(self, actual: &[u8], expected: &[u8]) -> String {
        let (actual, expected) = (self.readable(actual), self.readable(&as_written(expected)));
        let (got, wanted) = (self.units(&actual), self.units(&expected));
        let agreeing = got.iter().zip(&wanted).take_while(|(a, b)| a.key == b.key).count();
        let column = match (got.get(agreeing), wanted.get(agreeing)) {
            (Some(a), Some(b)) => a.line.iter().zip(b.line).take_while(|(a, b)| a == b).count(),
            _ => 0,
        };
        let first = agreeing.saturating_sub(CONTEXT_LINES);
        let place =
            wanted.get(agreeing).map_or("after its end".into(), |unit| format!("line {}", unit.number));
        let mut diff = format!("--- expected ({place})\n+++ actual\n");
        diff += &window(&wanted[first..], &got[first..], column.saturating_sub(LINE_BYTES / 2));
        diff
    }

    fn equal(self, actual: &[u8], expected: &[u8]) -> bool {
        match self {
            Comparison::Exact => actual == expected,
            Comparison::Json => parse_json(actual).is_some_and(|value| Some(value) == parse_json(expected)),
            _ => self
                .units(actual)
                .iter()
                .map(|unit| &unit.key)
                .eq(self.units(expected).iter().map(|unit| &unit.key)),
        }
    }

    /// JSON is laid out afresh, so that its diff shows values and not spacing.
    fn readable(self, text: &[u8]) -> Vec<u8> {
        match (self == Comparison::Json).then(|| parse_json(text)).flatten() {
            Some(value) => format!("{value:#}\n").into_bytes(),
            None => text.to_vec(),
        }
    }

    /// The pieces that are compared one by one.
    fn units(self, text: &[u8]) -> Vec<Unit<'_>> {
        let mut units = Vec::new();
        for (line, number) in text.split_inclusive(|&byte| byte == b'\n').zip(1..) {
            let words = || line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            let trimmed = line.trim_ascii_end();
            match self {
                Comparison::Exact | Comparison::Json => units.push(Unit::new(number, line, line.to_vec())),
                Comparison::Lines if trimmed.is_empty() => {}
                Comparison::Lines => units.push(Unit::new(number, trimmed, trimmed.to_vec())),
                Comparison::DiffW => {
                    units.push(Unit::new(number, trimmed, words().flatten().copied().collect()))
                }
                Comparison::Words => units.extend(words().map(|word| Unit::new(number, word, word.to_vec()))),
            }
        }
        if matches!(self, Comparison::Exact | Comparison::Json)
            && let Some(last) = units.last_mut()
        {
            last.lacks_newline = !text.ends_with(b"\n");
        }
        units
    }
}

/// A line or a word of output.
struct Unit<'a> {
    number: usize,
    line: &'a [u8],
    /// The part of it that counts.
    key: Vec<u8>,
    lacks_newline: bool,
}

impl<'a> Unit<'a> {
    fn new(number: usize, line: &'a [u8], key: Vec<u8>) -> Self {
        Unit { number, line: line.strip_suffix(b"\n").unwrap_or(line), key, lacks_newline: false }
    }

    /// A long line is shown from `column`, where the first difference is near.
    fn show(&self, column: usize) -> String {
        let start = if self.line.len() > LINE_BYTES { column.min(self.line.len() - LINE_BYTES) } else { 0 };
        let end = self.line.len().min(start + LINE_BYTES);
        let text = printable(&self.line[start..end]);
        let visible = text.trim_end_matches(' ');
        let (before, spaces) = (if start > 0 { "..." } else { "" }, "·".repeat(text.len() - visible.len()));
        let after = match (end < self.line.len(), self.lacks_newline) {
            (true, _) => "...",
            (false, true) => " (no newline at the end)",
            (false, false) => "",
        };
        format!("{before}{visible}{spaces}{after}")
    }
}

fn window(wanted: &[Unit], got: &[Unit], column: usize) -> String {
    let keys =
        |units: &[Unit]| units.iter().take(WINDOW_LINES).map(|unit| printable(&unit.key)).collect::<Vec<_>>();
    let (old, new) = (keys(wanted), keys(got));
    let (old, new): (Vec<&str>, Vec<&str>) =
        (old.iter().map(AsRef::as_ref).collect(), new.iter().map(AsRef::as_ref).collect());
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_slices(&old, &new);
    let changes: Vec<_> = diff.iter_all_changes().collect();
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

fn as_written(expected: &[u8]) -> Vec<u8> {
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
