//! What the terminal shows when grading ends.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::path::Path;

use polyc_harness::Verdict;
use polyc_harness::text::{count, printable};

use crate::results::{Marks, Results, shown};

const HARDEST_SHOWN: usize = 3;
const FAULTS_SHOWN: usize = 5;
/// From this size, a class that fails as one casts doubt on the course rather than on the students.
const TELLING_CLASS: usize = 3;

/// The outcome of a run, in words. It displays as the scores and what follows from them.
#[derive(Debug)]
pub struct Summary {
    text: String,
    warnings: Vec<String>,
}

impl Summary {
    pub(crate) fn new(results: &Results, out: &Path, spared: usize, mut warnings: Vec<String>) -> Summary {
        let mut text = String::new();
        _ = describe(&mut text, results, out, spared);
        warnings.extend(harness_faults(results));
        warnings.extend(universal_failures(results));
        Summary { text, warnings }
    }

    /// What someone must look into before the grades are given out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn describe(text: &mut String, results: &Results, out: &Path, spared: usize) -> fmt::Result {
    let width = results.submissions.iter().map(|marks| marks.id.chars().count()).max().unwrap_or(0);
    for marks in &results.submissions {
        writeln!(
            text,
            "{:width$}  {:>6} / {}  {}",
            marks.id,
            shown(marks.score),
            shown(marks.max_score),
            verdicts(marks)
        )?;
    }
    let ((mean, median), class) = (results.averages(), results.submissions.len());
    let part = results.shard.map(|shard| format!(", shard {shard}")).unwrap_or_default();
    let course = printable(results.course.as_bytes());
    writeln!(
        text,
        "\n{course}{part}: {}, mean {}, median {}.",
        count(class, "submission"),
        shown(mean),
        shown(median)
    )?;
    for (test, passes) in results.hardest(if class > 1 { HARDEST_SHOWN } else { 0 }) {
        writeln!(text, "Hard: {}, passed by {passes} of {class}.", test.title())?;
    }
    if spared > 0 {
        writeln!(text, "{} came from the journal, unchanged.", count(spared, "result"))?;
    }
    writeln!(text, "Isolation: {}.", results.isolation.describe())?;
    match results.shard {
        Some(_) => writeln!(text, "Merge {} with the other shards to get the reports.", out.display()),
        None => writeln!(text, "Reports: {}, and the others beside it.", out.join("report.html").display()),
    }
}

/// Such as `17 passed, 2 wrong-output, 1 timeout`.
fn verdicts(marks: &Marks) -> String {
    let mut tally = BTreeMap::<Verdict, usize>::new();
    for test in &marks.tests {
        *tally.entry(test.judgement.verdict).or_default() += 1;
    }
    tally.iter().map(|(verdict, times)| format!("{times} {verdict}")).collect::<Vec<_>>().join(", ")
}

fn harness_faults(results: &Results) -> Option<String> {
    let mut causes = BTreeMap::<&str, (usize, String)>::new();
    for marks in &results.submissions {
        for test in marks.tests.iter().filter(|test| test.judgement.verdict == Verdict::HarnessError) {
            let message = test.judgement.failure.as_ref().map_or("", |failure| &failure.message);
            causes.entry(message).or_insert_with(|| (0, format!("{} on {}", marks.id, test.title()))).0 += 1;
        }
    }
    let all: usize = causes.values().map(|(times, _)| times).sum();
    let lines = causes
        .iter()
        .take(FAULTS_SHOWN)
        .map(|(cause, (times, first))| format!("\n  {times} x {cause} (first: {first})"));
    let advice =
        "Their points are given provisionally. Mend the cause and grade again: only they will be run.";
    (all > 0).then(|| {
        format!("the harness could not run {}. {advice}{}", count(all, "test"), lines.collect::<String>())
    })
}

/// A tool that only students' own scripts call cannot be told from their mistakes, except by its striking everyone.
fn universal_failures(results: &Results) -> Option<String> {
    let passes_any = |group: &str| {
        let mut tests = results.submissions.iter().flat_map(|marks| &marks.tests);
        tests.any(|test| {
            test.group == group && matches!(test.judgement.verdict, Verdict::Passed | Verdict::HarnessError)
        })
    };
    let failed: Vec<&str> =
        results.groups.iter().map(|group| &*group.name).filter(|group| !passes_any(group)).collect();
    let advice = "Read a failure before you publish: the sandbox may lack something, which `[sandbox] share` can show.";
    let is_telling = results.submissions.len() >= TELLING_CLASS && !failed.is_empty();
    is_telling
        .then(|| format!("nobody passed any test of {}. {advice}", printable(failed.join(", ").as_bytes())))
}
