//! Grading a whole class, or one student's own folder.
//!
//! Workers take whole submissions, so that builds overlap, and help with one another's tests when
//! none is left.

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use polyc_harness::Isolation;
use polyc_harness::files::Folder;
use polyc_harness::suite::{progress_bar, workers};
use rayon::prelude::*;

use crate::course::{Course, Visibility};
use crate::deadline::Deadline;
use crate::digest::Digest;
use crate::exam::Exam;
use crate::journal::Journal;
use crate::marker::Marker;
use crate::report::{self, Feedback, Summary};
use crate::results::{self, Results};
use crate::shard::Shard;
use crate::submission::Roster;

/// How a course is graded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// polyc's executable, which supplies expected results.
    pub polyc: PathBuf,
    /// Tests to run at once. By default, one for each processor.
    pub jobs: Option<NonZeroUsize>,
    /// The part of the class to grade.
    pub shard: Option<Shard>,
    /// Whether the path given is one submission, not a folder of them.
    pub single: bool,
    /// How long the whole run may take.
    pub deadline: Option<Duration>,
    /// The isolation to insist on, whatever the course file says.
    pub isolation: Option<Isolation>,
    /// The last groups that students' feedback may show.
    pub released: Visibility,
}

impl Options {
    /// The whole class, on every processor.
    pub fn new(polyc: PathBuf) -> Options {
        Options {
            polyc,
            jobs: None,
            shard: None,
            single: false,
            deadline: None,
            isolation: None,
            released: Visibility::Visible,
        }
    }
}

/// Grades the submissions and writes every report into `out`, resuming whatever is journalled there.
pub fn grade(course: &Course, submissions: &Path, out: &Path, options: &Options) -> Result<Summary> {
    let started = Instant::now();
    let roster = if options.single { Roster::single(submissions)? } else { Roster::read(submissions, out)? };
    fs::create_dir_all(out).with_context(|| format!("cannot make {}", out.display()))?;
    let journal = Journal::open(out)?;
    if options.shard.is_some() {
        // If this run is killed, a merge must find the shard missing, not take the last run's for it.
        _ = fs::remove_file(out.join(results::FILE_NAME));
    }
    let (results, spared) = mark_all(course, &roster, &journal, &[submissions, out], options)?;
    report::write_all(&results, out, options.released, Some(started.elapsed()))?;

    let is_absent =
        |id: &&String| !options.single && !roster.submissions.iter().any(|submission| submission.id == **id);
    let absent =
        course.overrides.keys().filter(is_absent).map(|id| format!("[override.{id}] matches no submission"));
    let ignored = roster
        .ignored
        .iter()
        .map(|name| format!("{name} was not graded: it is neither a folder nor an archive"));
    Ok(Summary::new(&results, out, spared, ignored.chain(absent).collect()))
}

/// Grades one folder or archive and keeps nothing. Gives the student's feedback, and whether every test passed.
pub fn practise(course: &Course, submission: &Path, options: &Options) -> Result<(String, bool)> {
    let out = Folder::new_in(&std::env::temp_dir(), "polyc-try-")?;
    let (results, _) =
        mark_all(course, &Roster::single(submission)?, &Journal::open(out.path())?, &[], options)?;
    let feedback =
        results.submissions.iter().map(|marks| Feedback::new(&results, marks, options.released).to_string());
    let all_passed =
        results.submissions.iter().flat_map(|marks| &marks.tests).all(|test| test.judgement.passed());
    Ok((feedback.collect(), all_passed))
}

/// Gives the results, and how many tests the journal spared.
fn mark_all(
    course: &Course,
    roster: &Roster,
    journal: &Journal,
    private: &[&Path],
    options: &Options,
) -> Result<(Results, usize)> {
    let deadline = Deadline::after(options.deadline);
    let all = roster.submissions.iter().enumerate();
    let ours: Vec<_> =
        all.filter(|(position, _)| options.shard.is_none_or(|shard| shard.holds(*position))).collect();
    workers(options.jobs)?.install(|| {
        let exam = Exam::prepare(course, private, options)?;
        let progress = progress_bar(ours.len() * exam.tests.len());
        let marker = Marker::new(&exam, journal, deadline, &progress);
        let marked = ours.par_iter().with_max_len(1).map(|(_, submission)| {
            progress.set_message(submission.id.clone());
            marker.mark(submission)
        });
        let (marks, spared): (Vec<_>, Vec<usize>) = marked.collect::<Result<_>>()?;
        progress.finish_and_clear();
        let ids: Vec<&str> = roster.submissions.iter().map(|submission| &*submission.id).collect();
        Ok((Results::new(&exam, Digest::of(&ids), options.shard, marks), spared.iter().sum()))
    })
}
