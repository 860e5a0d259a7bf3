//! The gradebook: a row for each submission, safe to open in a spreadsheet.

use std::io::Write;

use anyhow::Result;

use crate::results::{Results, score_of, shown};

pub(super) fn write(results: &Results, file: &mut dyn Write) -> Result<()> {
    let names = results
        .groups
        .iter()
        .map(|group| &group.name)
        .chain(results.submissions.iter().map(|marks| &marks.id));
    // Excel reads a file as UTF-8 only if it is marked so. Other tools trip on the mark, so it is left out where it can be.
    if !names.into_iter().all(|name| name.is_ascii()) {
        file.write_all("\u{feff}".as_bytes())?;
    }
    let mut csv = csv::Writer::from_writer(file);
    let groups = results.groups.iter().map(|group| inert(&group.name));
    csv.write_record(
        ["id", "score", "max_score", "provisional"].map(String::from).into_iter().chain(groups),
    )?;
    for marks in &results.submissions {
        let groups = results.by_group(marks).map(|(_, tests)| score_of(tests));
        let numbers = [marks.score, marks.max_score, marks.provisional].into_iter().chain(groups).map(shown);
        csv.write_record([inert(&marks.id)].into_iter().chain(numbers))?;
    }
    Ok(csv.flush()?)
}

/// A spreadsheet would run a cell such as `=HYPERLINK(...)`. After an apostrophe it is only text.
fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}
