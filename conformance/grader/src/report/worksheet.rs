//! `canvas.csv` and `moodle.csv`: the platform's own form, with the grades filled in.

use std::collections::HashMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use polyc_harness::files::write_whole;

use super::Feedback;
use super::gradebook::inert;
use crate::class::{Platform, Worksheet};
use crate::course::Visibility;
use crate::results::{Marks, Results, shown};
use crate::wording::list_with_verb;

/// Canvas's grade for a student who is excused.
const EXCUSED: &str = "EX";

pub(super) fn path(out: &Path, platform: Platform) -> PathBuf {
    out.join(format!("{platform}.csv"))
}

/// A worksheet from an earlier run would hold stale grades, and look ready to upload.
pub(super) fn write_or_withdraw(results: &Results, out: &Path) -> Result<()> {
    for platform in [Platform::Canvas, Platform::Moodle] {
        match results.worksheet.as_ref().filter(|worksheet| worksheet.platform == platform) {
            Some(worksheet) => write_whole(&path(out, platform), |file| write(results, worksheet, file))?,
            None => _ = fs::remove_file(path(out, platform)),
        }
    }
    Ok(())
}

fn write(results: &Results, worksheet: &Worksheet, file: &mut dyn Write) -> Result<()> {
    let by_id: HashMap<&str, &Marks> = results.submissions.iter().map(|marks| (&*marks.id, marks)).collect();
    let mut rows = vec![worksheet.header.clone()];
    rows.extend(worksheet.points_row(shown(points_possible(results, worksheet))));
    for (id, cells) in &worksheet.rows {
        let mut cells = cells.clone();
        if let Some(marks) = by_id.get(&**id).filter(|marks| marks.is_final()) {
            fill_in(&mut cells, results, worksheet, marks);
        }
        rows.push(cells);
    }
    let mut csv = csv::Writer::from_writer(file);
    for row in rows {
        // Moodle writes a lone dash for a date that is not set.
        csv.write_record(row.iter().map(|cell| if cell == "-" { cell.clone() } else { inert(cell) }))?;
    }
    Ok(csv.flush()?)
}

fn fill_in(cells: &mut [String], results: &Results, worksheet: &Worksheet, marks: &Marks) {
    let Some(grade) = worksheet.grade_column().and_then(|column| cells.get_mut(column)) else { return };
    if is_settled_already(grade, marks) {
        return;
    }
    let mut points = scaled(results, worksheet, marks);
    if worksheet.platform == Platform::Moodle {
        points = points.min(points_possible(results, worksheet));
    }
    *grade = shown(points);
    if let Some(comment) = worksheet.comment_column().and_then(|column| cells.get_mut(column)) {
        // Moodle shows a comment as HTML.
        let text = Feedback::new(results, marks, Visibility::Visible).opening().join(" ");
        *comment = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    }
}

/// The staff's own word on the platform stands: that a student is excused, or has a grade for work handed in some other way.
fn is_settled_already(grade: &str, marks: &Marks) -> bool {
    grade.eq_ignore_ascii_case(EXCUSED)
        || (marks.missing && marks.adjustments.is_empty() && !grade.is_empty())
}

fn max_score(results: &Results) -> f64 {
    results.submissions.first().map_or(0.0, |marks| marks.max_score)
}

fn points_possible(results: &Results, worksheet: &Worksheet) -> f64 {
    worksheet.points_possible.filter(|points| *points > 0.0).unwrap_or(max_score(results))
}

fn scaled(results: &Results, worksheet: &Worksheet, marks: &Marks) -> f64 {
    if marks.max_score > 0.0 {
        marks.score * points_possible(results, worksheet) / marks.max_score
    } else {
        marks.score
    }
}

/// The ways in which the worksheet's grades are not simply the scores.
pub(super) fn warnings(results: &Results) -> Vec<String> {
    let Some(worksheet) = &results.worksheet else { return Vec::new() };
    let file = format!("{}.csv", worksheet.platform);
    let possible = points_possible(results, worksheet);
    let mut warnings = Vec::new();
    if shown(possible) != shown(max_score(results)) {
        let (ours, theirs) = (shown(max_score(results)), shown(possible));
        warnings
            .push(format!("the grades in {file} are scaled from {ours} points to the platform's {theirs}"));
    }
    let grade_of = |marks: &Marks| {
        let (_, cells) = worksheet.rows.iter().find(|(id, _)| *id == marks.id)?;
        cells.get(worksheet.grade_column()?)
    };
    let mut warn = |applies: &dyn Fn(&Marks) -> bool, text: String| {
        let ids: Vec<&str> =
            results.submissions.iter().filter(|marks| applies(marks)).map(|marks| &*marks.id).collect();
        if !ids.is_empty() {
            warnings.push(format!("{} {text}", list_with_verb(&ids, "has", "have")));
        }
    };
    warn(&|marks| grade_of(marks).is_none(), format!("no row in {file}"));
    warn(
        &|marks| grade_of(marks).is_some_and(|grade| is_settled_already(grade, marks)),
        format!("a grade or an excuse in the roster, which {file} keeps"),
    );
    warn(
        &|marks| worksheet.platform == Platform::Moodle && marks.score > marks.max_score,
        format!("more than full marks, which Moodle refuses, so {file} gives {}", shown(possible)),
    );
    warnings
}
