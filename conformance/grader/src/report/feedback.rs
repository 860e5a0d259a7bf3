//! What one student may be told.
//!
//! Redaction is by construction: a withheld group's names, outputs, verdicts and scores never
//! enter this type, so no page made from it can leak them.

use std::fmt;

use polyc_harness::Judgement;
use polyc_harness::text::{count, printable};

use crate::course::Visibility;
use crate::results::{GroupInfo, Listing, Marks, Results, TestResult, score_of, shown, signed, total};

pub(super) const NOT_FINAL: &str = "This score is not final: the grader could not run everything that it should. Please tell the course staff.";
const WHERE_TO_RUN: &str =
    "Each command after a `$` repeats its test. Run it in your own folder, once that is built.";
const WHERE_THE_KIT_IS: &str = "Put that folder in the kit's `submissions`, or set KIT to the kit's path.";
/// Words by which a build's log shows that it may explain a failure.
const OMENS: [&str; 6] = ["error", "fail", "warning", "not found", "no such file", "cannot"];

/// It displays as plain text.
pub(crate) struct Feedback<'a> {
    pub(super) course: &'a str,
    pub(super) id: &'a str,
    /// What bears on the score, beside the tests.
    remarks: Vec<String>,
    pub(super) build: Option<&'a Judgement>,
    /// Of a build after which tests were run, if it may explain a failure that is shown.
    pub(super) build_log: Option<&'a str>,
    pub(super) open: Vec<(&'a GroupInfo, &'a [TestResult])>,
    listings: Vec<&'a Listing>,
    /// The other groups, with how many tests each has.
    pub(super) withheld: Vec<(&'a GroupInfo, usize)>,
    is_on_own_machine: bool,
}

impl<'a> Feedback<'a> {
    pub(crate) fn new(results: &'a Results, marks: &'a Marks, released: Visibility) -> Self {
        let released = released.min(Visibility::AfterPublished);
        let (open, withheld): (Vec<_>, Vec<_>) =
            results.by_group(marks).partition(|(group, _)| group.visibility <= released);
        let shown_tests: Vec<&TestResult> = open.iter().flat_map(|(_, tests)| *tests).collect();
        let failed: Vec<&TestResult> =
            shown_tests.iter().copied().filter(|test| !test.has_full_marks()).collect();

        let log = marks.build_log.to_lowercase();
        let is_telling = failed.len() == shown_tests.len() || OMENS.iter().any(|omen| log.contains(omen));
        let shows_log = !failed.is_empty() && !log.trim().is_empty() && is_telling;
        Feedback {
            course: &results.course,
            id: &marks.id,
            remarks: remarks(marks, withheld.is_empty()),
            build: marks.build.as_ref(),
            build_log: shows_log.then_some(&marks.build_log),
            listings: failed.iter().filter_map(|test| results.listing(test)).collect(),
            withheld: withheld.into_iter().map(|(group, tests)| (group, tests.len())).collect(),
            open,
            is_on_own_machine: false,
        }
    }

    /// For a student who ran the grader, and so is the one to mend the machine.
    pub(crate) fn on_own_machine(mut self, marks: &Marks) -> Self {
        self.remarks.retain(|remark| remark != NOT_FINAL);
        self.remarks.extend(
            marks.doubts.iter().map(|doubt| format!("Your submission could not be tried in full: {doubt}.")),
        );
        self.is_on_own_machine = true;
        self
    }

    /// Such as `7.5 of 10 points on the visible tests`.
    pub(super) fn headline(&self) -> String {
        let score = total(self.open.iter().map(|(_, tests)| score_of(tests)));
        let possible = total(self.open.iter().map(|(group, _)| group.points));
        let scope = if self.withheld.is_empty() { "" } else { " on the visible tests" };
        format!("{} of {} points{scope}", shown(score), shown(possible))
    }

    pub(super) fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The headline and the remarks, as sentences.
    pub(super) fn opening(&self) -> Vec<String> {
        [&[self.headline() + "."], &self.remarks[..]].concat()
    }

    /// How to use the commands, if any is shown.
    pub(super) fn instructions(&self) -> Option<String> {
        let mut failures =
            self.open.iter().flat_map(|(_, tests)| *tests).filter_map(|test| test.judgement.failure.as_ref());
        if self.build.is_some() || !failures.any(|failure| !failure.command.is_empty()) {
            return None;
        }
        Some(if self.is_on_own_machine {
            WHERE_TO_RUN.to_owned()
        } else {
            format!("{WHERE_TO_RUN} {WHERE_THE_KIT_IS}")
        })
    }

    pub(super) fn listing(&self, test: &TestResult) -> Option<&Listing> {
        self.listings.iter().copied().find(|listing| listing.group == test.group && listing.name == test.name)
    }

    /// All that is to be said beside the tests, for a platform that shows those itself.
    pub(super) fn overview(&self) -> String {
        let mut paragraphs = vec![[&[self.headline()], &self.remarks[..]].concat().join("\n")];
        paragraphs.extend(self.build.map(|build| format!("{build:#}")));
        paragraphs.extend(self.build_log.map(|log| quoted("The build said:", "", log)));
        paragraphs.extend(self.instructions());
        paragraphs.join("\n\n")
    }
}

fn remarks(marks: &Marks, shows_all: bool) -> Vec<String> {
    let mut remarks = Vec::new();
    if marks.missing {
        remarks.push("Nothing was handed in.".to_owned());
    }
    remarks.extend(marks.notes.iter().map(|note| format!("Note: {note}.")));
    if let Some(late) = marks.late {
        let (days, percent) = (count(late.days as usize, "day"), shown(late.percent));
        remarks.push(format!("Late by {days}: {percent}% of the points earned is taken off."));
    }
    for adjustment in &marks.adjustments {
        remarks.push(format!("Adjusted by {}: {}", signed(adjustment.points), adjustment.reason));
    }
    if !marks.is_final() {
        remarks.push(NOT_FINAL.to_owned());
    } else if shows_all && (marks.late.is_some() || !marks.adjustments.is_empty()) {
        remarks.push(format!("The score is therefore {}.", shown(marks.score)));
    }
    remarks
}

/// A failed test's account, with the test itself below it.
pub(super) fn with_listing(test: &TestResult, listing: Option<&Listing>) -> String {
    let mut text = test.account();
    let Some(listing) = listing.filter(|_| !test.judgement.passed()) else { return text };
    if !listing.source.is_empty() {
        text += "\n  The test:";
        for (number, line) in (1..).zip(listing.source.lines()) {
            // After a gap, the numbers would be wrong.
            if listing.source.contains(" bytes left out]\n") {
                text += &format!("\n  | {line}");
            } else {
                text += &format!("\n  {number:>3} | {line}");
            }
        }
    }
    if !listing.input.is_empty() {
        text += &format!("\n{}", quoted("Its input:", "  ", &listing.input));
    }
    text
}

fn quoted(title: &str, indent: &str, text: &str) -> String {
    let lines: String = text.lines().map(|line| format!("\n  | {line}")).collect();
    format!("{indent}{title}{lines}")
}

impl fmt::Display for Feedback<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}\n{}", printable(self.course.as_bytes()), self.id, self.headline())?;
        for remark in &self.remarks {
            writeln!(f, "{remark}")?;
        }
        if let Some(build) = self.build {
            writeln!(f, "\n{build:#}")?;
        }
        if let Some(log) = self.build_log {
            writeln!(f, "\n{}", quoted("The build said:", "", log))?;
        }
        for (group, tests) in &self.open {
            let passed = tests.iter().filter(|test| test.judgement.passed()).count();
            let name = printable(group.name.as_bytes());
            let points = format!("{} of {} points", shown(score_of(tests)), shown(group.points));
            writeln!(f, "\n{name}: {points}, {passed} of {} passed", count(tests.len(), "test"))?;
            for test in tests.iter().filter(|test| self.build.is_none() && !test.has_full_marks()) {
                writeln!(
                    f,
                    "- {}: {}",
                    printable(test.name.as_bytes()),
                    with_listing(test, self.listing(test))
                )?;
            }
        }
        for (group, tests) in &self.withheld {
            let name = printable(group.name.as_bytes());
            writeln!(f, "\n{name}: {} for {} points, not shown", count(*tests, "test"), shown(group.points))?;
        }
        self.instructions().map_or(Ok(()), |instructions| writeln!(f, "\n{instructions}"))
    }
}
