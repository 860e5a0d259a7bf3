//! `polyc merge`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use super::grade::{Reports, show};

/// Put the shards of `polyc grade --shard` together
#[derive(clap::Args)]
#[command(after_help = "Example:
  polyc merge shards/* --out results

Missing, repeated and mismatched shards are refused.")]
pub(crate) struct Args {
    /// Each shard's results folder
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    reports: Reports,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    show(&polyc_grader::merge(&args.shards, &args.reports.out, args.reports.released())?)
}
