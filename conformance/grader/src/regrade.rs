//! Grading one student again, into a folder that holds the whole class's results.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::exam::Exam;
use crate::options::Options;
use crate::results::{self, Results};

/// The results that are there already, if they are a class's. One student's are simply replaced.
pub(crate) fn earlier_class(out: &Path) -> Result<Option<Results>> {
    if !out.join(results::FILE_NAME).exists() {
        return Ok(None);
    }
    let earlier = Results::read(out)?;
    ensure!(earlier.shard.is_none(), "{} holds one shard: regrade into the merged results", out.display());
    let has_more_than_verdicts =
        |marks: &results::Marks| marks.late.is_some() || !marks.adjustments.is_empty();
    let is_a_class = earlier.submissions.len() > 1
        || earlier.worksheet.is_some()
        || earlier.submissions.iter().any(has_more_than_verdicts);
    Ok(is_a_class.then_some(earlier))
}

/// One gradebook cannot hold marks from two different exams.
pub(crate) fn ensure_same_tests(earlier: &Results, new: &Results, exam: &Exam, out: &Path) -> Result<()> {
    let earlier_tests = earlier.submissions.first().into_iter().flat_map(|marks| &marks.tests);
    let earlier_shape = earlier_tests.map(|test| (&test.group, &test.name, test.max_score));
    let has_same_shape =
        earlier_shape.eq(exam.tests.iter().map(|test| (&test.group.name, &test.name, test.points)));
    ensure!(
        has_same_shape && earlier.tests_digest.is_none_or(|digest| Some(digest) == new.tests_digest),
        "the class in {} was graded on other tests or points. Grade the whole class again, which runs only \
         what has changed, or give this student another --out",
        out.display()
    );
    Ok(())
}

/// Adds everyone else's earlier marks to the `new` results.
pub(crate) fn keep_class(new: &mut Results, earlier: Results, options: &Options, warnings: &mut Vec<String>) {
    let mut others = earlier.submissions;
    for marks in &mut new.submissions {
        let Some(position) = others.iter().position(|old| old.id == marks.id) else {
            warnings.push(format!("{} was not in the class, and has been added. To replace a student's marks, give --student ID", marks.id));
            continue;
        };
        let old = others.remove(position);
        marks.adjustments = old.adjustments;
        if options.single {
            marks.name = old.name;
            marks.late = old.late;
        }
        marks.add_up();
    }
    new.submissions.extend(others);
    new.submissions.sort_by(|a, b| a.id.cmp(&b.id));
    new.roster_digest = new.digest_of_ids();
    if options.roster.is_none() && earlier.worksheet.is_some() {
        new.worksheet = earlier.worksheet;
    }
    if options.single {
        new.warnings = earlier.warnings;
    }
    if earlier.isolation < new.isolation {
        new.isolation = earlier.isolation;
        new.weakness = earlier.weakness;
    }
}

/// A warning, if the results that are about to be replaced were adjusted.
pub(crate) fn lost_adjustments(out: &Path) -> Option<String> {
    let earlier = Results::read(out).ok()?;
    let was_adjusted = earlier.submissions.iter().any(|marks| !marks.adjustments.is_empty());
    was_adjusted.then(|| {
        "the last run's adjustments are gone from these scores: give --adjust again to keep them".to_owned()
    })
}
