//! `polyc grade`.

use std::io::IsTerminal;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use polyc_grader::{Course, Options, Platform, Shard, Summary, Visibility};
use polyc_harness::Isolation;

use crate::files;

/// Grade a class's compilers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  polyc grade course.toml submissions --out results
  polyc grade course.toml submissions.zip --from canvas --roster grades.csv --out results

Run it again to resume: only what has changed or is unfinished is graded.
The status is 0 when grading finished, whatever the scores.")]
pub(crate) struct Args {
    /// The course file; `polyc course init` writes one
    #[arg(value_name = "COURSE.toml")]
    course: PathBuf,
    #[command(flatten)]
    class: Class,
    /// A spreadsheet with the columns id, points and reason; the points are added to the scores
    #[arg(long, value_name = "FILE.csv")]
    adjust: Option<PathBuf>,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    machine: Machine,
    /// Grade only part I of N, for `polyc merge`; I counts from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// SUBMISSIONS is one student's folder or archive; a class that is in DIR already is kept
    #[arg(long, conflicts_with_all = ["shard", "from", "roster"])]
    single: bool,
    /// Grade only this student, and keep the rest of the class; with --single, whose submission it is
    #[arg(long, value_name = "ID", conflicts_with = "shard")]
    student: Option<String>,
    /// The memory that this machine can give one step, if it may be less than the course allows
    #[arg(long, value_name = "MB")]
    memory_mb: Option<NonZeroU64>,
    /// Stop after this long; tests that are left over count as timed out
    #[arg(long, value_name = "SECONDS")]
    deadline: Option<u64>,
    /// Submit the work to Slurm, as an array of shards and a merge
    #[arg(long, conflicts_with_all = ["shard", "single", "student"], help_heading = "Slurm")]
    slurm: bool,
    /// How many shards [default: one for every ten submissions]
    #[arg(long, value_name = "N", requires = "slurm", help_heading = "Slurm")]
    shards: Option<NonZeroUsize>,
    /// An option for sbatch, as in `--sbatch=--partition=teaching`; repeatable
    #[arg(
        long,
        value_name = "OPTION",
        requires = "slurm",
        allow_hyphen_values = true,
        help_heading = "Slurm"
    )]
    sbatch: Vec<String>,
}

/// Where the submissions are, and whose they are.
#[derive(clap::Args)]
pub(super) struct Class {
    /// A folder with a folder or an archive for each student; or with --from, a platform's download
    pub(super) submissions: PathBuf,
    /// The learning platform that SUBMISSIONS was downloaded from
    #[arg(long, value_name = "PLATFORM", ignore_case = true)]
    from: Option<Origin>,
    /// The class's list: Canvas's gradebook export, Moodle's grading worksheet, or any with a column id
    #[arg(long, value_name = "FILE.csv")]
    roster: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Origin {
    Canvas,
    Moodle,
    Gradescope,
}

/// Where reports go, and what students see in them.
#[derive(clap::Args)]
pub(super) struct Reports {
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    pub(super) out: PathBuf,
    /// Show students the groups that are due at this stage, too
    #[arg(long, value_name = "STAGE")]
    release: Option<Stage>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
pub(super) enum Stage {
    AfterDueDate,
    AfterPublished,
}

/// How this machine is used.
#[derive(clap::Args)]
pub(super) struct Machine {
    /// How many tests to run at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Insist on bubblewrap, separate-user or limits [default: the first that works]
    #[arg(long, value_name = "KIND")]
    isolation: Option<Isolation>,
    /// The polyc that supplies expected results [default: this one]
    #[arg(long, value_name = "PATH")]
    polyc: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let course = Course::load(&args.course)?;
    let out = &args.reports.out;
    let mut options = args.machine.options()?;
    args.class.describe_in(&mut options);
    options.adjust = args.adjust.clone();
    options.shard = args.shard;
    options.single = args.single;
    options.student = args.student.clone();
    options.memory_mb = args.memory_mb.map(NonZeroU64::get);
    options.deadline = args.deadline.map(Duration::from_secs);
    options.released = args.reports.released();
    // Someone who is watching can still stop the run. A log gets the warning once, at the end.
    if std::io::stderr().is_terminal() {
        options.forewarn = Some(warn);
    }
    if args.slurm {
        let jobs = polyc_grader::submit_to_slurm(
            &course,
            &args.class.submissions,
            out,
            &options,
            args.shards,
            &args.sbatch,
        )?;
        return files::print(jobs.to_string()).map(|()| ExitCode::SUCCESS);
    }
    show(&polyc_grader::grade(&course, &args.class.submissions, out, &options)?)
}

pub(super) fn show(summary: &Summary) -> Result<ExitCode> {
    files::print(summary.to_string())?;
    for warning in summary.warnings() {
        warn(warning);
    }
    Ok(ExitCode::SUCCESS)
}

pub(super) fn warn(warning: &str) {
    files::tell(format_args!("warning: {warning}\n"));
}

impl Class {
    pub(super) fn describe_in(&self, options: &mut Options) {
        options.roster = self.roster.clone();
        options.from = self.from.map(|origin| match origin {
            Origin::Canvas => Platform::Canvas,
            Origin::Moodle => Platform::Moodle,
            Origin::Gradescope => Platform::Gradescope,
        });
    }
}

impl Reports {
    pub(super) fn released(&self) -> Visibility {
        released_at(self.release)
    }
}

pub(super) fn released_at(stage: Option<Stage>) -> Visibility {
    match stage {
        None => Visibility::Visible,
        Some(Stage::AfterDueDate) => Visibility::AfterDueDate,
        Some(Stage::AfterPublished) => Visibility::AfterPublished,
    }
}

impl Machine {
    pub(super) fn options(&self) -> Result<Options> {
        let mut options = Options::new(self.polyc.clone().map_or_else(super::this_executable, Ok)?);
        (options.jobs, options.isolation) = (self.jobs, self.isolation);
        Ok(options)
    }
}
