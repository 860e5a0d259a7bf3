//! `polyc completions`.

use std::process::ExitCode;

use anyhow::Result;
use clap::CommandFactory;

use crate::cli::Cli;
use crate::files;

/// Print a script that completes polyc's options in a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  polyc completions bash > ~/.local/share/bash-completion/completions/polyc"
)]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "polyc", &mut script);
    files::print(script)?;
    Ok(ExitCode::SUCCESS)
}
