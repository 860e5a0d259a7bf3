//! What the terminal shows when grading ends.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::path::Path;

use polyc_harness::Verdict;
use polyc_harness::text::{count, printable};

use crate::results::{Marks, Results, shown};

const HARDEST_SHOWN: usize = 3;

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
        warnings.extend(super::warnings::all(results));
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
    let (mean, median) = results.averages();
    let class = results.handed_in().count();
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
    if let Some(worksheet) = results.worksheet.as_ref().filter(|_| results.shard.is_none()) {
        writeln!(text, "To upload: {}.", super::worksheet::path(out, worksheet.platform).display())?;
    }
    match results.shard {
        Some(_) => writeln!(text, "Merge {} with the other shards to get the reports.", out.display()),
        None => writeln!(text, "Reports: {}, and the others beside it.", out.join("report.html").display()),
    }
}

/// Such as `17 passed, 2 wrong-output, 1 timeout, not final`.
fn verdicts(marks: &Marks) -> String {
    let mut tally = BTreeMap::<Verdict, usize>::new();
    for test in marks.tests.iter().filter(|_| !marks.missing) {
        *tally.entry(test.judgement.verdict).or_default() += 1;
    }
    let mut words: Vec<String> = tally.iter().map(|(verdict, times)| format!("{times} {verdict}")).collect();
    if marks.tests.iter().any(|test| test.void.is_some()) {
        words.push("refusals void".to_owned());
    }
    words.extend(marks.status());
    words.join(", ")
}
