//! The class report and each student's feedback, as pages that need nothing else: no script, no
//! network. The templates escape every value, so whatever a compiler printed stays text.

use std::collections::BTreeSet;
use std::io::Write;

use anyhow::Result;
use askama::Template;
use polyc_harness::Verdict;

use super::Feedback;
use crate::results::{Marks, Results, TestResult};

const HISTOGRAM_BARS: usize = 10;
const HARDEST_SHOWN: usize = 8;

#[derive(Template)]
#[template(path = "class.html")]
struct ClassPage<'a> {
    results: &'a Results,
    /// Gravest first.
    warnings: Vec<String>,
    /// The submissions, best first.
    ranked: Vec<&'a Marks>,
    /// Each group's name and tests, as the heat map's columns.
    columns: Vec<(&'a str, &'a [TestResult])>,
    verdicts: BTreeSet<Verdict>,
    histogram: Vec<Bar>,
    hardest: Vec<Bar>,
    mean: f64,
    median: f64,
    max_score: f64,
}

struct Bar {
    label: String,
    count: usize,
    percent: usize,
}

#[derive(Template)]
#[template(path = "feedback.html")]
struct FeedbackPage<'a> {
    feedback: &'a Feedback<'a>,
}

pub(super) fn write_class(results: &Results, file: &mut dyn Write) -> Result<()> {
    let mut ranked: Vec<&Marks> = results.submissions.iter().collect();
    ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
    let handed_in: Vec<&Marks> = results.handed_in().collect();
    let first = results.submissions.first();
    let hard = |(test, count): (&TestResult, usize)| Bar {
        label: test.title(),
        count,
        percent: 100 * count / handed_in.len().max(1),
    };
    let (mean, median) = results.averages();
    let page = ClassPage {
        results,
        warnings: super::warnings::all(results).into_iter().rev().collect(),
        columns: first
            .into_iter()
            .flat_map(|marks| results.by_group(marks))
            .map(|(group, tests)| (&*group.name, tests))
            .collect(),
        verdicts: ranked.iter().flat_map(|marks| &marks.tests).map(|test| test.judgement.verdict).collect(),
        histogram: histogram(&handed_in),
        hardest: results.hardest(HARDEST_SHOWN).into_iter().map(hard).collect(),
        max_score: first.map_or(0.0, |marks| marks.max_score),
        ranked,
        mean,
        median,
    };
    Ok(page.write_into(file)?)
}

pub(super) fn write_feedback(feedback: &Feedback, file: &mut dyn Write) -> Result<()> {
    Ok(FeedbackPage { feedback }.write_into(file)?)
}

fn histogram(class: &[&Marks]) -> Vec<Bar> {
    let mut counts = [0; HISTOGRAM_BARS];
    for marks in class {
        counts[((marks.score * HISTOGRAM_BARS as f64 / marks.max_score) as usize).min(HISTOGRAM_BARS - 1)] +=
            1;
    }
    let tallest = counts.into_iter().max().unwrap_or(0).max(1);
    let bar = |(index, count)| Bar {
        label: format!("{}%", index * 100 / HISTOGRAM_BARS),
        count,
        percent: 100 * count / tallest,
    };
    counts.into_iter().enumerate().map(bar).collect()
}

/// Templates hand their arguments over by reference.
fn points(points: impl std::borrow::Borrow<f64>) -> String {
    crate::results::shown(*points.borrow())
}

/// The class that colours a line of a diff.
fn diff_class(line: &str) -> &'static str {
    match line.as_bytes().first() {
        Some(b'-') => "expected",
        Some(b'+') => "actual",
        _ => "same",
    }
}
