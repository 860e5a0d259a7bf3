//! `polyc fuzz`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use polyc_generator::fuzz::Campaign;
use polyc_harness::Language;

use super::generate::{Contents, Size, seeds};
use super::reduce::may_be_valid;
use super::subjects::SubjectArgs;
use crate::{files, status};

/// Try polyc's engines, or another compiler, on generated programs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  polyc fuzz --count=1000 --engines=armv7,aarch64
  polyc fuzz --lang=mini --no-traps --compile './mycc {source} -o {work}/a.out' --run '{work}/a.out'
  polyc fuzz --lang=decaf --without=floats,input --run './my-interpreter {source}'")]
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
    #[command(flatten)]
    contents: Contents,
    /// Let no integer overflow
    #[arg(long)]
    no_wrap: bool,
    /// Let no program end in a run-time error
    #[arg(long)]
    no_traps: bool,
    /// The suite to which programs that fail are added
    #[arg(long, value_name = "FOLDER", default_value = "fuzz-failures")]
    keep: PathBuf,
    /// How long to spend on reducing one program of each symptom; 0 reduces none
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    reduce_for: u32,
    /// How many programs to try at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let campaign = args.campaign()?;
    let mut report = campaign.run()?;
    if args.reduce_for > 0 {
        campaign.reduce(&mut report, Duration::from_secs(args.reduce_for.into()), may_be_valid)?;
    }
    files::print(report.to_string())?;
    Ok(if report.all_passed() { ExitCode::SUCCESS } else { status::REJECTED.into() })
}

impl Args {
    fn campaign(&self) -> Result<Campaign> {
        self.contents.check()?;
        let polyc = super::this_executable()?;
        let seeds = seeds(self.seed, self.count)?;
        let mut campaign = Campaign::new(polyc, self.subjects.subjects()?, seeds, self.keep.clone());
        if !self.lang.is_empty() {
            campaign.languages = self.lang.clone();
        }
        campaign.size = self.size.statements as usize;
        campaign.wrapping = !self.no_wrap;
        campaign.traps = !self.no_traps && !self.subjects.unchecked;
        campaign.with = self.contents.with.clone();
        campaign.without = self.contents.without.clone();
        campaign.variants = self.contents.variants.clone();
        campaign.jobs = self.jobs;
        Ok(campaign)
    }
}
