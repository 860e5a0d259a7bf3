//! Every form in which results are written. All are made from [`Results`] alone, so a merge of
//! shards gives the same files as one run.
//!
//! Whatever goes to a student is made from [`Feedback`], which holds nothing of a withheld test.

mod feedback;
mod gradebook;
mod html;
mod platforms;
mod summary;
mod warnings;
mod worksheet;

use std::fs;
use std::io::Write;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use polyc_harness::files::write_whole;
use polyc_harness::junit::{self, TestSuite};

use crate::course::Visibility;
use crate::results::{self, Marks, Results};
pub(crate) use feedback::Feedback;
pub use summary::Summary;
pub(crate) use warnings::isolation_warning;

/// Writes the reports. A shard gets only `results.json`, lest part of a class be taken for the whole.
pub(crate) fn write_all(
    results: &Results,
    out: &Path,
    released: Visibility,
    elapsed: Option<Duration>,
) -> Result<()> {
    write(out, results::FILE_NAME, |file| {
        serde_json::to_writer_pretty(&mut *file, results)?;
        Ok(writeln!(file)?)
    })?;
    if results.shard.is_some() {
        return Ok(());
    }
    write(out, "gradebook.csv", |file| gradebook::write(results, file))?;
    worksheet::write_or_withdraw(results, out)?;
    write(out, "junit.xml", |file| write_junit(results, file))?;
    write(out, "report.html", |file| html::write_class(results, file))?;
    // The time of a whole class's run says nothing about one submission.
    let elapsed = elapsed.filter(|_| results.submissions.len() == 1);
    for marks in &results.submissions {
        let (feedback, id) = (Feedback::new(results, marks, released), &marks.id);
        write(&out.join("feedback"), &format!("{id}.txt"), |file| Ok(write!(file, "{feedback}")?))?;
        write(&out.join("feedback"), &format!("{id}.html"), |file| html::write_feedback(&feedback, file))?;
        write(&out.join("gradescope"), &format!("{id}.json"), |file| {
            platforms::gradescope(results, marks, elapsed, file)
        })?;
        write(&out.join("prairielearn"), &format!("{id}.json"), |file| {
            platforms::prairielearn(results, marks, &feedback, file)
        })?;
        write(&out.join("autolab"), &format!("{id}.txt"), |file| {
            platforms::autolab(results, marks, &feedback, file)
        })?;
    }
    Ok(())
}

fn write(folder: &Path, name: &str, contents: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    write_whole(&folder.join(name), contents)
}

fn write_junit(results: &Results, file: &mut dyn Write) -> Result<()> {
    fn suite(marks: &Marks) -> TestSuite<'_> {
        TestSuite {
            name: marks.id.clone(),
            tests: marks.tests.iter().map(|test| (test.title(), &test.judgement)).collect(),
        }
    }
    Ok(junit::write(file, &results.course, &results.submissions.iter().map(suite).collect::<Vec<_>>())?)
}
