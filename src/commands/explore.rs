//! `polyc explore`.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};
use polyc_backend::Target;

use crate::explore::{self, Program};
use crate::files;
use crate::registry::Language;

/// Show every stage of the compiler in a browser, beside an editor
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  polyc explore                           then open the address that it prints
  polyc explore fib.mini -o fib.html      one page that needs no server, for a lecture
  polyc explore --listen 0.0.0.0:8080     for a whole class")]
pub(crate) struct Args {
    /// The program to start with [default: an example]
    file: Option<PathBuf>,
    /// Write this program's stages as one offline page, and serve nothing
    #[arg(short, value_name = "PAGE.html", requires = "file")]
    output: Option<PathBuf>,
    /// The address and port to serve on [default: 127.0.0.1:8431, or any free port there]
    #[arg(long, value_name = "ADDRESS", conflicts_with = "output")]
    listen: Option<SocketAddr>,
    /// The language [default: by the file's extension]
    #[arg(long, ignore_case = true)]
    lang: Option<Language>,
    /// Choose a course's variant of the language
    #[arg(short = 'X', value_name = "NAME")]
    variants: Vec<String>,
    /// x86_64, armv7 or aarch64
    #[arg(long, default_value = "aarch64")]
    target: Target,
    /// How hard to optimise
    #[arg(short = 'O', default_value = "2", value_parser = clap::value_parser!(u8).range(0..=2))]
    level: u8,
    /// Drop the run-time checks that the language does not demand
    #[arg(long)]
    unchecked: bool,
    /// Answer one request on standard input, for the server
    #[arg(long, hide = true, exclusive = true)]
    worker: bool,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    if args.worker {
        explore::work()?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut program = match &args.file {
        Some(file) => read_program(file, args.lang)?,
        None => explore::first_example(args.lang)?,
    };
    program.variants.clone_from(&args.variants);
    program.target = args.target.name().to_owned();
    program.level = args.level;
    program.unchecked = args.unchecked;
    program.validate()?;

    match (&args.file, &args.output) {
        (Some(file), Some(output)) => {
            files::refuse_overwriting(file, output)?;
            files::write(output, explore::offline_page(&program)?)?;
        }
        _ => explore::serve(&program, args.listen)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn read_program(file: &Path, language: Option<Language>) -> Result<Program> {
    let source = files::read_source(file)?;
    let language = language.map_or_else(|| Language::of_file(file), Ok)?;
    let Language::Dialect(dialect) = language else {
        bail!("the explorer starts from a source, and not from IR text");
    };
    Ok(Program::new(dialect, source.text()))
}
