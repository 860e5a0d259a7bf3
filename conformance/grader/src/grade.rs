//! Grading a whole class, one student of it again, or a student's own folder.
//!
//! Workers take whole submissions, so that builds overlap, and help with one another's tests when
//! none is left.

use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use polyc_harness::files::Folder;
use polyc_harness::suite::{progress_bar, workers};
use rayon::prelude::*;

use crate::class::{Adjustments, Class, IdIndex, Team};
use crate::course::Course;
use crate::deadline::Deadline;
use crate::exam::Exam;
use crate::journal::Journal;
use crate::marking::Marker;
use crate::options::Options;
use crate::register::Register;
use crate::regrade;
use crate::report::{self, Feedback, Summary};
use crate::results::{self, Marks, Results, TestResult};

/// Grades the submissions and writes every report into `out`, resuming whatever is journalled there.
pub fn grade(course: &Course, submissions: &Path, out: &Path, options: &Options) -> Result<Summary> {
    let started = Instant::now();
    let deadline = Deadline::after(options.deadline);
    let class = if options.single {
        Class::single(submissions, options.student.as_deref())?
    } else {
        Class::read(course, submissions, out, &options.sources())?
    };
    let teams = chosen_teams(&class, options)?;
    let is_regrade = options.single || options.student.is_some();
    let earlier = if is_regrade { regrade::earlier_class(out)? } else { None };

    // Every mistake in a spreadsheet is found before anything is run or written.
    let earlier_ids = earlier.iter().flat_map(|results| &results.submissions).map(|marks| &*marks.id);
    let ids: std::collections::BTreeSet<&str> = class.ids().into_iter().chain(earlier_ids).collect();
    let adjustments = options.adjust.as_ref().map(|path| Adjustments::read(path, ids)).transpose()?;
    let register = Register::new(course, &class, adjustments, options)?;

    fs::create_dir_all(out).with_context(|| format!("cannot make {}", out.display()))?;
    let journal = Journal::open(out)?;
    if options.shard.is_some() {
        // If this run is killed, a merge must find the shard missing, not take the last run's for it.
        _ = fs::remove_file(out.join(results::FILE_NAME));
    }
    let mut private = vec![submissions, out];
    private.extend(options.roster.as_deref());
    private.extend(options.adjust.as_deref());

    let (mut results, spared) = workers(options.jobs)?.install(|| {
        let exam = Exam::prepare(course, &private, options, deadline)?;
        let mut results = register.blank_results(&exam, options.shard);
        if let (Some(forewarn), Some(warning)) = (options.forewarn, report::isolation_warning(&results)) {
            forewarn(&warning);
        }
        if let Some(earlier) = &earlier {
            regrade::ensure_same_tests(earlier, &results, &exam, out)?;
        }
        let spared = mark_all(&exam, &teams, &journal, &register, &mut results)?;
        anyhow::Ok((results, spared))
    })?;

    let mut warnings = Vec::new();
    match earlier {
        Some(earlier) => regrade::keep_class(&mut results, earlier, options, &mut warnings),
        None if options.adjust.is_none() => warnings.extend(regrade::lost_adjustments(out)),
        None => {}
    }
    register.adjust(&mut results);
    report::write_all(&results, out, options.released, Some(started.elapsed()))?;
    Ok(Summary::new(&results, out, spared, warnings))
}

/// Grades one folder or archive and keeps nothing. Gives the student's feedback, and whether every test passed.
pub fn practise(course: &Course, submission: &Path, options: &Options) -> Result<(String, bool)> {
    let deadline = Deadline::after(options.deadline);
    let class = Class::single(submission, None)?;
    let register = Register::new(course, &class, None, options)?;
    let out = Folder::new_in(&std::env::temp_dir(), "polyc-try-")?;
    let journal = Journal::open(out.path())?;
    let results = workers(options.jobs)?.install(|| {
        let mut exam = Exam::prepare(course, &[], options, deadline)?;
        exam.kit.is_local = true;
        let mut results = register.blank_results(&exam, None);
        mark_all(&exam, &Vec::from_iter(&class.teams), &journal, &register, &mut results)?;
        anyhow::Ok(results)
    })?;

    let mut feedback = String::new();
    for marks in &results.submissions {
        feedback += &Feedback::new(&results, marks, options.released).on_own_machine(marks).to_string();
    }
    let mut tests = results.submissions.iter().flat_map(|marks| &marks.tests);
    Ok((feedback, tests.all(TestResult::counts_as_passed)))
}

/// The whole class, or its shard, or one student's team.
fn chosen_teams<'a>(class: &'a Class, options: &Options) -> Result<Vec<&'a Team>> {
    if let Some(wanted) = options.student.as_ref().filter(|_| !options.single) {
        let id = IdIndex::of(class.ids())
            .find(wanted)
            .with_context(|| format!("no student of this class has the id `{wanted}`"))?;
        return Ok(class
            .teams
            .iter()
            .filter(|team| team.members.iter().any(|member| member.id == id))
            .collect());
    }
    let in_shard = |(position, _): &(usize, &Team)| options.shard.is_none_or(|shard| shard.holds(*position));
    Ok(class.teams.iter().enumerate().filter(in_shard).map(|(_, team)| team).collect())
}

/// Adds each team's marks to the results, and gives how many tests the journal spared.
fn mark_all(
    exam: &Exam,
    teams: &[&Team],
    journal: &Journal,
    register: &Register,
    results: &mut Results,
) -> Result<usize> {
    let progress = progress_bar(teams.len() * (exam.tests.len() + exam.controls.len()));
    let marker = Marker::new(exam, journal, &progress, register.is_a_class());
    let mark = |team: &&Team| {
        progress.set_message(team.id().to_owned());
        marker.mark(team)
    };
    let marked: Vec<(Marks, usize)> = teams.par_iter().with_max_len(1).map(mark).collect::<Result<_>>()?;
    progress.finish_and_clear();

    let mut all_spared = 0;
    for (team, (marks, spared)) in teams.iter().zip(marked) {
        results.submissions.extend(register.for_each_member(team, marks));
        all_spared += spared;
    }
    results.submissions.sort_by(|a, b| a.id.cmp(&b.id));
    Ok(all_spared)
}
