//! The command line. Each subcommand is a file in `commands` with an `Args` and a `run`.

use std::env;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::{CommandFactory, Parser, Subcommand};

use crate::commands;

/// One compiler for five teaching languages: Mini, MiniC, FDMJ2023 with SLP, Decaf 22 and PSU MINI
#[derive(Parser)]
#[command(name = "polyc", version, after_help = AFTER_HELP, max_term_width = 110)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true, args_override_self = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    build: commands::build::Args,
}

const AFTER_HELP: &str = "\
Examples:
  polyc fib.mini                              build ./fib
  polyc run fib.mini                          build it and run it
  polyc --target=armv7 --emit=asm fib.mini    show ARM assembly

Exit status:
  0 success; 1 the program has errors; 2 bad usage, an unreadable file or a missing tool;
  101 a bug in polyc. `run` passes on the program's status, which is 70 after a run-time error.";

#[derive(Subcommand)]
enum Command {
    Run(commands::run::Args),
    Check(commands::check::Args),
    Explain(commands::explain::Args),
    Dialects(commands::dialects::Args),
    Explore(commands::explore::Args),
    Lsp(commands::lsp::Args),
    Test(commands::test::Args),
    Grade(commands::grade::Args),
    Merge(commands::merge::Args),
    Course(commands::course::Args),
    Runtime(commands::runtime::Args),
    Gen(commands::generate::Args),
    Fuzz(commands::fuzz::Args),
    Reduce(commands::reduce::Args),
    Doctor(commands::doctor::Args),
    Completions(commands::completions::Args),
    Man(commands::man::Args),
}

impl Cli {
    /// Parses the process's arguments. `clap` would take a misspelt command for the file to build.
    pub(crate) fn read() -> Result<Cli> {
        if let Some(first) = env::args_os().nth(1)
            && let Some(word) = first.to_str()
            && word.chars().all(|letter| letter.is_ascii_alphabetic())
            && word != HELP
            && !Command::has_subcommand(word)
            && !Path::new(word).is_file()
            && let Some(meant) = command_meant_by(word)
        {
            bail!("`{word}` is neither a command nor a file; did you mean `polyc {meant}`?");
        }
        Ok(Cli::parse())
    }

    pub(crate) fn run(self) -> Result<ExitCode> {
        match self.command {
            None => commands::build::run(&self.build),
            Some(Command::Run(args)) => commands::run::run(&args),
            Some(Command::Check(args)) => commands::check::run(&args),
            Some(Command::Explain(args)) => commands::explain::run(&args),
            Some(Command::Dialects(args)) => commands::dialects::run(&args),
            Some(Command::Explore(args)) => commands::explore::run(&args),
            Some(Command::Lsp(args)) => commands::lsp::run(&args),
            Some(Command::Test(args)) => commands::test::run(&args),
            Some(Command::Grade(args)) => commands::grade::run(&args),
            Some(Command::Merge(args)) => commands::merge::run(&args),
            Some(Command::Course(args)) => commands::course::run(&args),
            Some(Command::Runtime(args)) => commands::runtime::run(&args),
            Some(Command::Gen(args)) => commands::generate::run(&args),
            Some(Command::Fuzz(args)) => commands::fuzz::run(&args),
            Some(Command::Reduce(args)) => commands::reduce::run(&args),
            Some(Command::Doctor(args)) => commands::doctor::run(&args),
            Some(Command::Completions(args)) => commands::completions::run(&args),
            Some(Command::Man(args)) => commands::man::run(&args),
        }
    }
}

/// The command that `clap` adds by itself.
const HELP: &str = "help";

/// What other tools call things, and what follows `polyc` to do the same.
const OTHER_NAMES: &[(&str, &str)] =
    &[("build", "FILE"), ("compile", "FILE"), ("generate", "gen"), ("version", "--version")];

/// The command whose name is nearest to `word`, if one is within a slip for every three letters.
fn command_meant_by(word: &str) -> Option<String> {
    let word = word.to_ascii_lowercase();
    let cli = Cli::command();
    let own_names = cli.get_subcommands().map(clap::Command::get_name).chain([HELP]);
    let names = own_names.map(|name| (name, name)).chain(OTHER_NAMES.iter().copied());
    let (distance, meant) = names.map(|(name, meant)| (strsim::osa_distance(&word, name), meant)).min()?;
    (distance <= word.len().div_ceil(3)).then(|| meant.into())
}
