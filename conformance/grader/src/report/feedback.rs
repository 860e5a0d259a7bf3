//! What one student may be told.
//!
//! Redaction is by construction: a withheld group's names, outputs, verdicts and scores never
//! enter this type, so no page made from it can leak them.

use std::fmt;

use polyc_harness::Judgement;
use polyc_harness::text::{count, printable};

use crate::course::Visibility;
use crate::results::{GroupInfo, Marks, Results, TestResult, score_of, shown, total};

/// It displays as plain text.
pub(crate) struct Feedback<'a> {
    pub(super) course: &'a str,
    pub(super) id: &'a str,
    pub(super) build: Option<&'a Judgement>,
    pub(super) open: Vec<(&'a GroupInfo, &'a [TestResult])>,
    /// The other groups, with how many tests each has.
    pub(super) withheld: Vec<(&'a GroupInfo, usize)>,
}

impl<'a> Feedback<'a> {
    pub(crate) fn new(results: &'a Results, marks: &'a Marks, released: Visibility) -> Self {
        let released = released.min(Visibility::AfterPublished);
        let (open, withheld): (Vec<_>, Vec<_>) =
            results.by_group(marks).partition(|(group, _)| group.visibility <= released);
        let withheld = withheld.into_iter().map(|(group, tests)| (group, tests.len())).collect();
        Feedback { course: &results.course, id: &marks.id, build: marks.build.as_ref(), open, withheld }
    }

    /// Such as `7.5 of 10 points on the visible tests`.
    pub(super) fn headline(&self) -> String {
        let score = total(self.open.iter().map(|(_, tests)| score_of(tests)));
        let possible = total(self.open.iter().map(|(group, _)| group.points));
        let scope = if self.withheld.is_empty() { "" } else { " on the visible tests" };
        format!("{} of {} points{scope}", shown(score), shown(possible))
    }
}

impl fmt::Display for Feedback<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}\n{}", printable(self.course.as_bytes()), self.id, self.headline())?;
        if let Some(build) = self.build {
            writeln!(f, "\n{build:#}")?;
        }
        for (group, tests) in &self.open {
            let passed = tests.iter().filter(|test| test.judgement.passed()).count();
            let (name, score, points) =
                (printable(group.name.as_bytes()), shown(score_of(tests)), shown(group.points));
            writeln!(
                f,
                "\n{name}: {score} of {points} points, {passed} of {} passed",
                count(tests.len(), "test")
            )?;
            for test in tests.iter().filter(|test| self.build.is_none() && !test.has_full_marks()) {
                writeln!(f, "- {}: {}", printable(test.name.as_bytes()), test.account())?;
            }
        }
        self.withheld.iter().try_for_each(|(group, tests)| {
            writeln!(
                f,
                "\n{}: {} for {} points, not shown",
                printable(group.name.as_bytes()),
                count(*tests, "test"),
                shown(group.points)
            )
        })
    }
}
