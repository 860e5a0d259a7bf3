//! `polyc man`.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::CommandFactory;

use crate::cli::Cli;

/// Write a manual page for polyc and for each subcommand
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polyc man ~/.local/share/man/man1")]
pub(crate) struct Args {
    /// Where to write them
    folder: PathBuf,
}

pub(crate) fn run(Args { folder }: &Args) -> Result<ExitCode> {
    fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Cli::command(), folder))
        .with_context(|| format!("cannot write into `{}`", folder.display()))?;
    Ok(ExitCode::SUCCESS)
}
