//! Handing a class to Slurm: an array job with a task for each shard, and a merge that waits for it.
//!
//! The merge runs whether or not the shards succeed. It then says which one is missing, where a job
//! that waited for success would sit in the queue for ever.

use std::ffi::OsString;
use std::fmt;
use std::fs;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf, absolute};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use polyc_harness::files::write_whole;
use polyc_harness::text::{excerpt, shell_words};

use crate::class::Class;
use crate::course::{Course, Visibility};
use crate::options::Options;
use crate::results;

/// Submissions in a shard, unless the number of shards is given.
const USUAL_SHARD_SIZE: usize = 10;

/// The two jobs that were submitted. It displays as a note on how to follow them.
#[derive(Debug)]
pub struct SlurmJobs {
    array: String,
    merge: String,
    shards: usize,
    out: PathBuf,
}

/// Submits the jobs, with `sbatch_options` for both. Every path must be the same on the cluster's nodes.
pub fn submit_to_slurm(
    course: &Course,
    submissions: &Path,
    out: &Path,
    options: &Options,
    shards: Option<NonZeroUsize>,
    sbatch_options: &[String],
) -> Result<SlurmJobs> {
    let class = Class::read(course, submissions, out, &options.sources())?.teams.len();
    let shards = shards.map_or(class.div_ceil(USUAL_SHARD_SIZE), NonZeroUsize::get).min(class);
    let (out, polyc) = (absolute(out)?, absolute(&options.polyc)?);
    let folder = out.join("shards");
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let parts: Vec<PathBuf> = (1..=shards).map(|index| folder.join(index.to_string())).collect();
    // A task that never starts must not leave an earlier run's results to be merged.
    for part in &parts {
        _ = fs::remove_file(part.join(results::FILE_NAME));
    }

    let jobs = options.jobs.map_or(1, NonZeroUsize::get);
    let mut grade: Vec<OsString> =
        vec![polyc.clone().into(), "grade".into(), (&course.file).into(), absolute(submissions)?.into()];
    grade.push(format!("--jobs={jobs}").into());
    grade.extend(options.isolation.map(|isolation| format!("--isolation={isolation}").into()));
    grade.extend(options.deadline.map(|deadline| format!("--deadline={}", deadline.as_secs()).into()));
    grade.extend(options.from.map(|platform| format!("--from={platform}").into()));
    grade.extend(options.memory_mb.map(|memory| format!("--memory-mb={memory}").into()));
    for (option, sheet) in [("--roster", &options.roster), ("--adjust", &options.adjust)] {
        if let Some(sheet) = sheet {
            grade.extend([option.into(), absolute(sheet)?.into()]);
        }
    }
    let task = "\"$SLURM_ARRAY_TASK_ID\"";
    let grade =
        format!("{} --shard {task}/{shards} --out {}/{task}", shell_words(grade), shell_words([&folder]));
    let placement =
        [format!("--array=1-{shards}"), format!("--cpus-per-task={jobs}"), "--output=%a.log".to_owned()];
    let array = sbatch(&folder, "grade", &grade, &[&placement, sbatch_options].concat())?;

    let mut merge: Vec<OsString> = vec![polyc.into(), "merge".into(), "--out".into(), out.clone().into()];
    merge.extend(release_option(options.released).map(OsString::from));
    merge.extend(parts.into_iter().map(OsString::from));
    let placement = [format!("--dependency=afterany:{array}"), "--output=merge.log".to_owned()];
    let merge = sbatch(&folder, "merge", &shell_words(merge), &[&placement, sbatch_options].concat());
    let merge = merge
        .with_context(|| format!("the shards were submitted as job {array}, but their merge was not"))?;
    Ok(SlurmJobs { array, merge, shards, out })
}

fn release_option(released: Visibility) -> Option<&'static str> {
    match released {
        Visibility::Visible => None,
        Visibility::AfterDueDate => Some("--release=after_due_date"),
        Visibility::AfterPublished | Visibility::Hidden => Some("--release=after_published"),
    }
}

/// Writes a script of one command into `folder`, submits it from there, and gives the job's id.
fn sbatch(folder: &Path, name: &str, command: &str, options: &[String]) -> Result<String> {
    let script = folder.join(format!("{name}.sh"));
    write_whole(&script, |out: &mut dyn Write| Ok(writeln!(out, "#!/bin/sh\nexec {command}")?))?;
    let mut sbatch = Command::new("sbatch");
    sbatch
        .arg("--parsable")
        .arg(format!("--job-name=polyc-{name}"))
        .args(options)
        .arg(&script)
        .current_dir(folder);
    let answer = sbatch.output().context("cannot run sbatch; it comes with Slurm's client tools")?;
    ensure!(answer.status.success(), "sbatch refused the job: {}", excerpt(&answer.stderr, 2000).trim_end());
    let id = String::from_utf8_lossy(&answer.stdout).split([';', '\n']).next().unwrap_or_default().to_owned();
    ensure!(id.parse::<u64>().is_ok(), "sbatch gave no job id, but: {}", excerpt(&answer.stdout, 200));
    Ok(id)
}

impl fmt::Display for SlurmJobs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SlurmJobs { array, merge, shards, out } = self;
        writeln!(
            f,
            "Submitted job {array} ({}) and job {merge} (the merge).",
            polyc_harness::text::count(*shards, "shard")
        )?;
        writeln!(
            f,
            "Follow them with `squeue --jobs {array},{merge}`. The logs go to {}.",
            out.join("shards").display()
        )?;
        writeln!(
            f,
            "The reports will be in {}. To resume after a failure, run this command again.",
            out.display()
        )
    }
}
