//! The gradebook: a row for each submission, safe to open in a spreadsheet.

use std::io::Write;

use anyhow::Result;

use crate::results::{Results, score_of, shown};

pub(super) fn write(results: &Results, file: &mut dyn Write) -> Result<()> {
    let students = results.submissions.iter().flat_map(|marks| [&marks.id, &marks.name]);
    let mut names = results.groups.iter().map(|group| &group.name).chain(students);
    // Excel reads a file as UTF-8 only if it is marked so. Other tools trip on the mark, so it is left out where it can be.
    if !names.all(|name| name.is_ascii()) {
        file.write_all("\u{feff}".as_bytes())?;
    }
    let mut csv = csv::Writer::from_writer(file);
    // These come last, and only if they would hold anything, so that the other columns never move.
    let has_names = results.submissions.iter().any(|marks| !marks.name.is_empty());
    let has_statuses = results.submissions.iter().any(|marks| !marks.status().is_empty());

    let mut header = Vec::from(["id", "score", "max_score", "provisional"].map(String::from));
    header.extend(results.groups.iter().map(|group| inert(&group.name)));
    header.extend(has_names.then(|| "name".to_owned()));
    header.extend(has_statuses.then(|| "status".to_owned()));
    csv.write_record(header)?;
    for marks in &results.submissions {
        let mut row = vec![inert(&marks.id)];
        row.extend([marks.score, marks.max_score, marks.provisional].map(shown));
        row.extend(results.by_group(marks).map(|(_, tests)| shown(score_of(tests))));
        row.extend(has_names.then(|| inert(&marks.name)));
        row.extend(has_statuses.then(|| marks.status().join("; ")));
        csv.write_record(row)?;
    }
    Ok(csv.flush()?)
}

/// A spreadsheet would run a cell such as `=HYPERLINK(...)`. After an apostrophe it is only text.
pub(super) fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}
