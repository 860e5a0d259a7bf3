//! `polyc grade`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use polyc_grader::{Course, Options, Shard, Summary, Visibility};
use polyc_harness::Isolation;

use crate::files;

/// Grade a class's compilers
#[derive(clap::Args)]
#[command(after_help = "Example:
  polyc grade course.toml submissions --out results

Run it again to resume: only what has changed or is unfinished is graded.
The status is 0 when grading finished, whatever the scores.")]
pub(crate) struct Args {
    /// The course file; `polyc course init` writes one
    #[arg(value_name = "COURSE.toml")]
    course: PathBuf,
    /// A folder with one folder or archive (.zip, .tar.gz) for each student
    submissions: PathBuf,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    machine: Machine,
    /// Grade only part I of N, for `polyc merge`; I counts from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// SUBMISSIONS is one student's folder or archive
    #[arg(long, conflicts_with = "shard")]
    single: bool,
    /// Start no test after this long; those left over count as timed out
    #[arg(long, value_name = "SECONDS")]
    deadline: Option<u64>,
    /// Submit the work to Slurm, as an array of shards and a merge
    #[arg(long, conflicts_with_all = ["shard", "single"], help_heading = "Slurm")]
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
enum Stage {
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
    let (course, out) = (Course::load(&args.course)?, &args.reports.out);
    let mut options = args.machine.options()?;
    (options.shard, options.single) = (args.shard, args.single);
    (options.deadline, options.released) = (args.deadline.map(Duration::from_secs), args.reports.released());
    if args.slurm {
        let jobs = polyc_grader::submit_to_slurm(
            &course,
            &args.submissions,
            out,
            &options,
            args.shards,
            &args.sbatch,
        )?;
        return files::print(jobs.to_string()).map(|()| ExitCode::SUCCESS);
    }
    show(&polyc_grader::grade(&course, &args.submissions, out, &options)?)
}

pub(super) fn show(summary: &Summary) -> Result<ExitCode> {
    files::print(summary.to_string())?;
    for warning in summary.warnings() {
        files::tell(format_args!("warning: {warning}\n"));
    }
    Ok(ExitCode::SUCCESS)
}

impl Reports {
    pub(super) fn released(&self) -> Visibility {
        match self.release {
            None => Visibility::Visible,
            Some(Stage::AfterDueDate) => Visibility::AfterDueDate,
            Some(Stage::AfterPublished) => Visibility::AfterPublished,
        }
    }
}

impl Machine {
    pub(super) fn options(&self) -> Result<Options> {
        let mut options = Options::new(self.polyc.clone().map_or_else(super::this_executable, Ok)?);
        (options.jobs, options.isolation) = (self.jobs, self.isolation);
        Ok(options)
    }
}
