//! Scores, and `results.json`, from which every other report is made.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use polyc_harness::text::count;
use polyc_harness::{Isolation, Judgement, Verdict};
use serde::{Deserialize, Serialize};

use crate::class::{Adjustment, Worksheet};
use crate::course::{Penalty, Visibility};
use crate::digest::Digest;
use crate::shard::Shard;

pub(crate) const FILE_NAME: &str = "results.json";
/// The version of the format. Keys may be added without changing it.
pub(crate) const VERSION: u32 = 1;

#[derive(Deserialize, Serialize)]
pub(crate) struct Results {
    pub(crate) version: u32,
    pub(crate) course: String,
    pub(crate) isolation: Isolation,
    /// Why that is not bubblewrap, and the cure.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) weakness: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<Shard>,
    /// Covers the tests and how they are scored. Shards must agree on it.
    pub(crate) course_digest: Digest,
    /// Covers the ids of the whole class. Shards must agree on it too.
    pub(crate) roster_digest: Digest,
    /// Covers the tests alone. A regrade of one student must agree with the class on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) tests_digest: Option<Digest>,
    pub(crate) groups: Vec<GroupInfo>,
    /// The tests that students may see, now or later.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) listings: Vec<Listing>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) worksheet: Option<Worksheet>,
    /// What the staff should know about the class and the course.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) warnings: Vec<String>,
    pub(crate) submissions: Vec<Marks>,
}

/// A test as its feedback shows it.
#[derive(Deserialize, Serialize)]
pub(crate) struct Listing {
    pub(crate) group: String,
    pub(crate) name: String,
    pub(crate) source: String,
    pub(crate) input: String,
}

#[derive(Deserialize, Serialize)]
pub(crate) struct GroupInfo {
    pub(crate) name: String,
    pub(crate) points: f64,
    pub(crate) visibility: Visibility,
}

/// One student's results.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(crate) struct Marks {
    pub(crate) id: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) name: String,
    /// The tests' points, less any penalty for lateness, plus any adjustments.
    pub(crate) score: f64,
    pub(crate) max_score: f64,
    /// The part of the score that was given for tests that the harness could not run.
    pub(crate) provisional: f64,
    /// Why some failures may be the machine's doing. Until that is settled, no platform gets the score.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) doubts: Vec<String>,
    /// Whether nothing was handed in.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) missing: bool,
    /// The others who handed in the same submission.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) partners: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) late: Option<Penalty>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) adjustments: Vec<Adjustment>,
    /// What was left out or chosen when it was unpacked.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) notes: Vec<String>,
    /// What the build said, if tests were run after it and some failed.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) build_log: String,
    /// Why it could not be tested, if so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) build: Option<Judgement>,
    /// In the same order for every submission, group by group.
    pub(crate) tests: Vec<TestResult>,
}

#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct TestResult {
    pub(crate) group: String,
    pub(crate) name: String,
    pub(crate) score: f64,
    pub(crate) max_score: f64,
    #[serde(flatten)]
    pub(crate) judgement: Judgement,
    /// The count of instructions that sets the pace, where speed counts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reference_instructions: Option<u64>,
    /// Why a test that passed earns nothing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) void: Option<String>,
}

impl Results {
    pub(crate) fn read(folder: &Path) -> Result<Results> {
        let path = folder.join(FILE_NAME);
        let file = File::open(&path)
            .with_context(|| format!("cannot read {}; has that run finished?", path.display()))?;
        let results: Results = serde_json::from_reader(BufReader::new(file))
            .with_context(|| format!("{} is damaged", path.display()))?;
        ensure!(
            results.version == VERSION,
            "{} has version {}, and this polyc reads {VERSION}",
            path.display(),
            results.version
        );
        // Ids become file names, and reports index one submission's tests by another's.
        let tests = results.submissions.first().map(|marks| marks.tests.len());
        let is_sound = |marks: &Marks| !marks.id.contains('/') && Some(marks.tests.len()) == tests;
        ensure!(results.submissions.iter().all(is_sound), "{} is damaged", path.display());
        let fits_header =
            |sheet: &Worksheet| sheet.rows.iter().all(|(_, row)| row.len() == sheet.header.len());
        ensure!(results.worksheet.iter().all(fits_header), "{} is damaged", path.display());
        Ok(results)
    }

    pub(crate) fn digest_of_ids(&self) -> Digest {
        Digest::of(&self.submissions.iter().map(|marks| &marks.id).collect::<Vec<_>>())
    }

    /// The marks of those who handed something in.
    pub(crate) fn handed_in(&self) -> impl Iterator<Item = &Marks> {
        self.submissions.iter().filter(|marks| !marks.missing)
    }

    pub(crate) fn listing(&self, test: &TestResult) -> Option<&Listing> {
        self.listings.iter().find(|listing| listing.group == test.group && listing.name == test.name)
    }

    /// Each group, with this submission's tests in it.
    pub(crate) fn by_group<'a>(
        &'a self,
        marks: &'a Marks,
    ) -> impl Iterator<Item = (&'a GroupInfo, &'a [TestResult])> {
        self.groups.iter().zip(marks.tests.chunk_by(|a, b| a.group == b.group))
    }

    /// Up to `most` tests that someone failed, each with how many passed it, hardest first.
    pub(crate) fn hardest(&self, most: usize) -> Vec<(&TestResult, usize)> {
        let tests = self.submissions.first().map_or(&[][..], |marks| &marks.tests);
        let passes = |index: usize| {
            self.submissions.iter().filter(|marks| marks.tests[index].judgement.passed()).count()
        };
        let mut ranked: Vec<_> =
            tests.iter().enumerate().map(|(index, test)| (test, passes(index))).collect();
        ranked.retain(|(_, passes)| *passes < self.handed_in().count());
        ranked.sort_by_key(|(_, passes)| *passes);
        ranked.truncate(most);
        ranked
    }

    /// The mean and the median score of those who handed something in.
    pub(crate) fn averages(&self) -> (f64, f64) {
        let mut scores: Vec<f64> = self.handed_in().map(|marks| marks.score).collect();
        scores.sort_by(f64::total_cmp);
        let middle = |index: usize| scores.get(index / 2).copied().unwrap_or(0.0);
        let mean = total(scores.iter().copied()) / scores.len().max(1) as f64;
        (mean, middle(scores.len().saturating_sub(1)).midpoint(middle(scores.len())))
    }
}

impl Marks {
    /// Works out the score, which is never below zero.
    pub(crate) fn add_up(&mut self) {
        let kept = 1.0 - self.late.map_or(0.0, |late| late.percent / 100.0);
        let adjustments = self.adjustments.iter().map(|adjustment| adjustment.points);
        self.score = total(adjustments.chain([score_of(&self.tests) * kept])).max(0.0);
    }

    /// Whether the score may go to a platform.
    pub(crate) fn is_final(&self) -> bool {
        self.doubts.is_empty()
            && self.tests.iter().all(|test| test.judgement.verdict != Verdict::HarnessError)
    }

    /// What is unusual about it, in a few words each.
    pub(crate) fn status(&self) -> Vec<String> {
        let mut words = Vec::new();
        if self.missing {
            words.push("no submission".to_owned());
        }
        if let Some(late) = self.late {
            words.push(format!("late by {} (-{}%)", count(late.days as usize, "day"), shown(late.percent)));
        }
        if !self.adjustments.is_empty() {
            words.push(format!(
                "adjusted by {}",
                signed(self.adjustments.iter().map(|adjustment| adjustment.points).sum())
            ));
        }
        if !self.is_final() {
            words.push("not final".to_owned());
        }
        words
    }
}

impl TestResult {
    /// `group/name`.
    pub(crate) fn title(&self) -> String {
        polyc_harness::text::printable(format!("{}/{}", self.group, self.name).as_bytes())
    }

    /// All that a student should be told about it.
    pub(crate) fn account(&self) -> String {
        if let Some(reason) = &self.void {
            return format!("passed, but earns nothing: {reason}");
        }
        match self.judgement.instructions.zip(self.reference_instructions) {
            Some((theirs, ours)) => {
                format!("passed in {theirs} instructions, against a pace of {ours}")
            }
            None if self.judgement.verdict == Verdict::HarnessError => {
                format!(
                    "{:#}\n  This is no fault of the submission's, and the points are given for now.",
                    self.judgement
                )
            }
            None => format!("{:#}", self.judgement),
        }
    }

    pub(crate) fn counts_as_passed(&self) -> bool {
        self.judgement.passed() && self.void.is_none()
    }

    pub(crate) fn has_full_marks(&self) -> bool {
        self.counts_as_passed() && self.score >= self.max_score
    }
}

pub(crate) fn score_of(tests: &[TestResult]) -> f64 {
    total(tests.iter().map(|test| test.score))
}

/// A sum without the dust of floating point, so that three thirds of 10 are 10.
pub(crate) fn total(points: impl Iterator<Item = f64>) -> f64 {
    (points.fold(0.0, |sum, points| sum + points) * 1e10).round() / 1e10
}

/// Points as people read them: two decimals at most.
pub(crate) fn shown(points: f64) -> String {
    ((points * 100.0).round() / 100.0).to_string()
}

/// Such as `+2.5`.
pub(crate) fn signed(points: f64) -> String {
    format!("{}{}", if points < 0.0 { "-" } else { "+" }, shown(points.abs()))
}
