//! `polyc check`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::options::SourceOptions;
use crate::pipeline::Input;
use crate::status::{self, Rejected};

/// Report a program's errors and warnings, and build nothing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polyc check --diagnostics=short tests/*.decaf")]
pub(crate) struct Args {
    /// The programs, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    source: SourceOptions,
}

/// Checks every file whatever becomes of the others. A file that could not be checked outranks one
/// that is wrong, so that status 1 is always a verdict.
pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let mut worst = ExitCode::SUCCESS;
    for file in &args.files {
        if let Err(error) = Input::open(file, &args.source).and_then(|input| input.check())
            && (worst == ExitCode::SUCCESS || !error.is::<Rejected>())
        {
            worst = status::report(&error);
        }
    }
    Ok(worst)
}
