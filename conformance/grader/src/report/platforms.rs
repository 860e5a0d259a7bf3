//! One submission's results as Gradescope, PrairieLearn and Autolab want them.
//!
//! A platform drops results that are too large, and the grade with them. So each test's output is
//! cut shorter and shorter until the whole fits.
//!
//! A platform records whatever score it is given. So for one that is not final, each is told in its
//! own way that there is none.

use std::io::Write;
use std::time::Duration;

use anyhow::Result;
use polyc_harness::Verdict;
use polyc_harness::text::{count, excerpt};
use serde_json::{Value, json};

use super::Feedback;
use super::feedback::{NOT_FINAL, with_listing};
use crate::course::Visibility;
use crate::results::{GroupInfo, Marks, Results, TestResult, score_of};

/// PrairieLearn's limit is 1,048,576 bytes. The others publish none, and get the same.
const LARGEST_REPORT: usize = 1_000_000;
/// Bytes of output for each test, in the order tried.
const OUTPUT_SIZES: [usize; 5] = [8000, 2000, 500, 100, 0];

/// Gradescope has visibilities of its own, so it gets every test. What all may see is in `output`.
pub(super) fn gradescope(
    results: &Results,
    marks: &Marks,
    elapsed: Option<Duration>,
    file: &mut dyn Write,
) -> Result<()> {
    let mut output = Feedback::new(results, marks, Visibility::Visible).overview();
    if !marks.is_final() {
        output = format!(
            "NO SCORE YET. The 0 only holds its place until the staff run the autograder again.\n\n{output}"
        );
    }
    let report = |size: Option<usize>| {
        let mut tests = Vec::new();
        for (number, (group, members)) in (1..).zip(results.by_group(marks)) {
            tests.extend((1..).zip(entries(results, group, members, size)).map(|(index, entry)| {
                json!({
                    "name": entry.name, "number": format!("{number}.{index}"), "score": entry.score, "max_score": entry.max_score,
                    "status": if entry.passed { "passed" } else { "failed" }, "output": entry.output, "visibility": group.visibility,
                })
            }));
        }
        let mut report = json!({
            "score": marks.score, "output": output, "output_format": "text", "test_output_format": "text",
            "visibility": "visible", "stdout_visibility": "hidden", "tests": tests,
        });
        report["execution_time"] = json!(elapsed.unwrap_or_default().as_secs());
        report["leaderboard"] = leaderboard(results, marks);
        if !marks.is_final() {
            withdraw_scores(&mut report);
        }
        report
    };
    write_fitting(file, report)
}

/// Gradescope refuses results without a score, so the least that can be given is a bare 0.
fn withdraw_scores(report: &mut Value) {
    report["score"] = json!(0.0);
    report["leaderboard"] = json!([]);
    report["extra_data"] = json!({ "final": false });
    for test in report["tests"].as_array_mut().into_iter().flatten().filter_map(Value::as_object_mut) {
        test.remove("score");
        test.remove("max_score");
    }
}

/// Instructions executed over the visible tests whose speed counts, for those who pass them all.
fn leaderboard(results: &Results, marks: &Marks) -> Value {
    let visible = results.by_group(marks).filter(|(group, _)| group.visibility == Visibility::Visible);
    let timed = visible.flat_map(|(_, tests)| tests).filter(|test| test.reference_instructions.is_some());
    match timed.map(|test| test.judgement.instructions).sum() {
        Some(total @ 1_u64..) => json!([{ "name": "Instructions", "value": total, "order": "asc" }]),
        _ => json!([]),
    }
}

/// PrairieLearn shows students everything, so a withheld group appears only as its total.
pub(super) fn prairielearn(
    results: &Results,
    marks: &Marks,
    feedback: &Feedback,
    file: &mut dyn Write,
) -> Result<()> {
    if !marks.is_final() {
        return write_fitting(
            file,
            |_| json!({ "gradable": false, "message": feedback.overview(), "format_errors": [NOT_FINAL] }),
        );
    }
    if let Some(build) = marks.build.as_ref().filter(|build| build.verdict == Verdict::BuildFailed) {
        return write_fitting(
            file,
            |_| json!({ "gradable": false, "format_errors": [format!("{build:#}")] }),
        );
    }
    write_fitting(file, |size| {
        let entries = results.by_group(marks).flat_map(|(group, tests)| {
            let is_open = feedback.open.iter().any(|(open, _)| open.name == group.name);
            entries(results, group, tests, size.filter(|_| is_open))
        });
        let test = |entry: Entry| json!({ "name": entry.name, "points": entry.score, "max_points": entry.max_score, "output": entry.output });
        let score = if marks.max_score > 0.0 { (marks.score / marks.max_score).min(1.0) } else { 1.0 };
        json!({ "gradable": true, "score": score, "message": feedback.overview(), "tests": entries.map(test).collect::<Vec<_>>() })
    })
}

/// Autolab shows all that is printed, and takes the scores from the last line.
pub(super) fn autolab(
    results: &Results,
    marks: &Marks,
    feedback: &Feedback,
    file: &mut dyn Write,
) -> Result<()> {
    writeln!(file, "{}", excerpt(feedback.to_string().as_bytes(), LARGEST_REPORT / 2))?;
    if !marks.is_final() {
        return Ok(writeln!(file, "{NOT_FINAL}")?);
    }
    // Before it parses the line, Autolab puts quotation marks around every word that a colon follows.
    let score = |(group, tests): (&GroupInfo, _)| {
        let name = json!(group.name).to_string().replace(':', "\\u003a");
        format!("{name}:{}", json!(score_of(tests)))
    };
    let scores: Vec<String> = results.by_group(marks).map(score).collect();
    Ok(writeln!(file, "{{\"scores\":{{{}}}}}", scores.join(","))?)
}

/// A row on a platform's page.
struct Entry {
    name: String,
    score: f64,
    max_score: f64,
    passed: bool,
    output: String,
}

/// A row for each test, with up to `size` bytes of output; or with no size, one row for the group.
fn entries(results: &Results, group: &GroupInfo, tests: &[TestResult], size: Option<usize>) -> Vec<Entry> {
    let Some(size) = size else {
        let passed = tests.iter().all(TestResult::counts_as_passed);
        let output = format!("{}, not shown one by one", count(tests.len(), "test"));
        return vec![Entry {
            name: group.name.clone(),
            score: score_of(tests),
            max_score: group.points,
            passed,
            output,
        }];
    };
    let entry = |test: &TestResult| Entry {
        name: test.title(),
        score: test.score,
        max_score: test.max_score,
        passed: test.counts_as_passed(),
        output: if size == 0 {
            test.judgement.verdict.to_string()
        } else {
            excerpt(with_listing(test, results.listing(test)).as_bytes(), size)
        },
    };
    tests.iter().map(entry).collect()
}

fn write_fitting(file: &mut dyn Write, report: impl Fn(Option<usize>) -> Value) -> Result<()> {
    let mut attempts = OUTPUT_SIZES.into_iter().map(|size| report(Some(size)).to_string());
    let fitting =
        attempts.find(|text| text.len() <= LARGEST_REPORT).unwrap_or_else(|| report(None).to_string());
    Ok(writeln!(file, "{fitting}")?)
}
