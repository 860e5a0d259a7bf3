//! Marks what a pass changed in a listing.

use std::time::{Duration, Instant};

use similar::{Algorithm, ChangeTag};

use super::rows::{Change, Row};

/// After this long, a rougher difference will do.
const PATIENCE: Duration = Duration::from_millis(200);

/// The rows `after`, with the new ones marked, and with those that have gone put back and marked too.
pub(super) fn between(before: Vec<Row>, after: Vec<Row>) -> Vec<Row> {
    // Values and blocks are numbered afresh in each listing, so one removal would seem to change
    // every row below it. Their numbers count only if nothing else differs.
    let mut old_keys = without_numbers(&before);
    let mut new_keys = without_numbers(&after);
    if old_keys == new_keys {
        old_keys = before.iter().map(|row| row.text.clone()).collect();
        new_keys = after.iter().map(|row| row.text.clone()).collect();
    }
    let deadline = Some(Instant::now() + PATIENCE);
    let edits = similar::capture_diff_slices_deadline(Algorithm::Patience, &old_keys, &new_keys, deadline);

    let mut rows = Vec::new();
    for change in edits.iter().flat_map(|edit| edit.iter_changes(&old_keys, &new_keys)) {
        let mut row = match (change.new_index(), change.old_index()) {
            (Some(index), _) => after[index].clone(),
            (None, Some(index)) => before[index].clone(),
            (None, None) => continue,
        };
        row.change = match change.tag() {
            ChangeTag::Equal => None,
            ChangeTag::Insert => Some(Change::Added),
            ChangeTag::Delete => Some(Change::Removed),
        };
        rows.push(row);
    }
    rows
}

fn without_numbers(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| without_name_numbers(&row.text)).collect()
}

/// Turns each name such as `v12` or `b3` into its letter.
fn without_name_numbers(text: &str) -> String {
    let ends_word = |character: char| !character.is_alphanumeric() && character != '_';
    let mut result = String::with_capacity(text.len());
    for piece in text.split_inclusive(ends_word) {
        let word = piece.trim_end_matches(ends_word);
        let stem = word.trim_end_matches(|character: char| character.is_ascii_digit());
        result += if matches!(stem, "v" | "b") { stem } else { word };
        result += &piece[word.len()..];
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(before: &[&str], after: &[&str]) -> Vec<String> {
        let rows = |texts: &[&str]| texts.iter().map(|text| Row::new(*text, None)).collect();
        let mark = |row: Row| match row.change {
            None => row.text,
            Some(Change::Added) => format!("+{}", row.text),
            Some(Change::Removed) => format!("-{}", row.text),
        };
        between(rows(before), rows(after)).into_iter().map(mark).collect()
    }

    #[test]
    fn new_numbers_are_a_change_only_where_there_is_no_other() {
        let removal = marked(&["v0 = mul 2, 3", "v1 = read", "return v1"], &["v0 = read", "return v0"]);
        assert_eq!(removal, ["-v0 = mul 2, 3", "v0 = read", "return v0"]);
        assert_eq!(marked(&["return v1"], &["return v0"]), ["-return v1", "+return v0"]);
    }
}
