//! `polyc fuzz`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use polyc_generator::fuzz::Campaign;
use polyc_harness::Language;

use super::generate::{Size, seeds};
use super::subjects::SubjectArgs;
use crate::{files, status};

/// Try polyc's engines, or another compiler, on generated programs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  polyc fuzz --count=1000 --engines=armv7,aarch64
  polyc fuzz --lang=mini --no-traps --compile './mycc {source} -o {work}/a.out' --run '{work}/a.out'")]
pub(crate) struct Args {
    /// Any of mini, minic, fdmj, slp, decaf, psu; the programs take them in turn [default: all]
    #[arg(long, value_delimiter = ',')]
    lang: Vec<Language>,
    /// The first program's seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many programs to try
    #[arg(long, default_value_t = 100)]
    count: u64,
    #[command(flatten)]
    size: Size,
    /// Let no integer overflow
    #[arg(long)]
    no_wrap: bool,
    /// Let no program end in a run-time error
    #[arg(long)]
    no_traps: bool,
    /// The suite to which programs that fail are added
    #[arg(long, value_name = "FOLDER", default_value = "fuzz-failures")]
    keep: PathBuf,
    /// How many programs to try at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let (polyc, subjects) = (super::this_executable()?, args.subjects.subjects()?);
    let mut campaign = Campaign::new(polyc, subjects, seeds(args.seed, args.count)?, args.keep.clone());
    if !args.lang.is_empty() {
        campaign.languages = args.lang.clone();
    }
    (campaign.size, campaign.jobs) = (args.size.statements as usize, args.jobs);
    (campaign.wrapping, campaign.traps) = (!args.no_wrap, !args.no_traps && !args.subjects.unchecked);
    let report = campaign.run()?;
    files::print(report.to_string())?;
    Ok(if report.all_passed() { ExitCode::SUCCESS } else { status::REJECTED.into() })
}
