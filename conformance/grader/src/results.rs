//! Scores, and `results.json`, from which every other report is made.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use polyc_harness::{Isolation, Judgement, Verdict};
use serde::{Deserialize, Serialize};

use crate::course::Visibility;
use crate::digest::Digest;
use crate::exam::{Exam, Task, Test};
use crate::shard::Shard;

pub(crate) const FILE_NAME: &str = "results.json";
/// The version of the format. Keys may be added without changing it.
const VERSION: u32 = 1;

#[derive(Deserialize, Serialize)]
pub(crate) struct Results {
    version: u32,
    pub(crate) course: String,
    pub(crate) isolation: Isolation,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) shard: Option<Shard>,
    /// Covers the tests and how they are scored. Shards must agree on it.
    pub(crate) course_digest: Digest,
    /// Covers the ids of the whole class. Shards must agree on it too.
    pub(crate) roster_digest: Digest,
    pub(crate) groups: Vec<GroupInfo>,
    pub(crate) submissions: Vec<Marks>,
}

#[derive(Deserialize, Serialize)]
pub(crate) struct GroupInfo {
    pub(crate) name: String,
    pub(crate) points: f64,
    pub(crate) visibility: Visibility,
}

/// One submission's results.
#[derive(Deserialize, Serialize)]
pub(crate) struct Marks {
    pub(crate) id: String,
    pub(crate) score: f64,
    pub(crate) max_score: f64,
    /// The part of the score that was given for tests that the harness could not run.
    pub(crate) provisional: f64,
    /// Why it could not be tested, if so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) build: Option<Judgement>,
    /// In the same order for every submission, group by group.
    pub(crate) tests: Vec<TestResult>,
}

#[derive(Deserialize, Serialize)]
pub(crate) struct TestResult {
    pub(crate) group: String,
    pub(crate) name: String,
    pub(crate) score: f64,
    pub(crate) max_score: f64,
    #[serde(flatten)]
    pub(crate) judgement: Judgement,
    /// The instructions that polyc's own code executes, where speed counts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reference_instructions: Option<u64>,
}

impl Results {
    pub(crate) fn new(
        exam: &Exam,
        roster_digest: Digest,
        shard: Option<Shard>,
        submissions: Vec<Marks>,
    ) -> Results {
        let course = exam.course;
        let info = |group: &crate::course::Group| GroupInfo {
            name: group.name.clone(),
            points: group.points,
            visibility: group.visibility,
        };
        let groups: Vec<GroupInfo> = course.groups.iter().map(info).collect();
        let tests: Vec<_> =
            exam.tests.iter().map(|test| (test.digest, test.points, test.group.speed, par(test))).collect();
        Results {
            version: VERSION,
            course: course.name.clone(),
            isolation: exam.sandbox.isolation(),
            shard,
            course_digest: Digest::of(&(exam.digest, &course.overrides, &groups, tests)),
            roster_digest,
            groups,
            submissions,
        }
    }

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
        Ok(results)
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
        ranked.retain(|(_, passes)| *passes < self.submissions.len());
        ranked.sort_by_key(|(_, passes)| *passes);
        ranked.truncate(most);
        ranked
    }

    /// The mean and the median score.
    pub(crate) fn averages(&self) -> (f64, f64) {
        let mut scores: Vec<f64> = self.submissions.iter().map(|marks| marks.score).collect();
        scores.sort_by(f64::total_cmp);
        let middle = |index: usize| scores.get(index / 2).copied().unwrap_or(0.0);
        let mean = total(scores.iter().copied()) / scores.len().max(1) as f64;
        (mean, middle(scores.len().saturating_sub(1)).midpoint(middle(scores.len())))
    }
}

impl Marks {
    pub(crate) fn new(
        id: &str,
        build: Option<Judgement>,
        tests: &[Test],
        judgements: Vec<Judgement>,
    ) -> Marks {
        let tests: Vec<TestResult> =
            tests.iter().zip(judgements).map(|(test, judgement)| TestResult::new(test, judgement)).collect();
        let unrun = tests.iter().filter(|test| test.judgement.verdict == Verdict::HarnessError);
        Marks {
            id: id.to_owned(),
            score: score_of(&tests),
            max_score: total(tests.iter().map(|test| test.max_score)),
            provisional: total(unrun.map(|test| test.score)),
            build,
            tests,
        }
    }
}

impl TestResult {
    fn new(test: &Test, judgement: Judgement) -> TestResult {
        let share = match (judgement.verdict, test.group.speed.zip(par(test))) {
            (Verdict::Passed, Some(((speed, _), par))) => {
                judgement.instructions.map_or(0.0, |count| speed.share(count, par))
            }
            // The student has the benefit of the doubt until a later run settles it.
            (Verdict::Passed | Verdict::HarnessError, _) => 1.0,
            _ => 0.0,
        };
        TestResult {
            group: test.group.name.clone(),
            name: test.name.clone(),
            score: test.points * share,
            max_score: test.points,
            judgement,
            reference_instructions: par(test),
        }
    }

    /// `group/name`.
    pub(crate) fn title(&self) -> String {
        polyc_harness::text::printable(format!("{}/{}", self.group, self.name).as_bytes())
    }

    /// All that a student should be told about it.
    pub(crate) fn account(&self) -> String {
        match self.judgement.instructions.zip(self.reference_instructions) {
            Some((theirs, ours)) => {
                format!("passed in {theirs} instructions, where polyc's code takes {ours}")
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

    pub(crate) fn has_full_marks(&self) -> bool {
        self.judgement.passed() && self.score >= self.max_score
    }
}

fn par(test: &Test) -> Option<u64> {
    match test.task {
        Task::Case { par, .. } => par,
        _ => None,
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
