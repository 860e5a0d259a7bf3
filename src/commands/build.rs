//! `polyc FILE`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::files;
use crate::options::{CodeOptions, SourceOptions};
use crate::pipeline::{self, Emit, Input};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The program to build, or `-` for standard input
    #[arg(required = true)]
    file: Option<PathBuf>,
    /// Where to write, or `-` for standard output [default: text there, else FILE's stem here]
    #[arg(short, value_name = "PATH")]
    output: Option<PathBuf>,
    /// What to write
    #[arg(long, value_name = "WHAT", default_value = "exe")]
    emit: Emit,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    code: CodeOptions,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let file = args.file.as_deref().context("no file was given")?;
    let input = Input::open(file, &args.source)?;
    let output = args.output.clone().unwrap_or_else(|| default_output(file, args.emit));
    files::refuse_overwriting(file, &output)?;
    let bytes = pipeline::compile(&input, &args.code, args.emit)?;
    match args.emit {
        Emit::Exe => files::write_executable(&output, &bytes)?,
        _ => files::write(&output, bytes)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn default_output(file: &Path, emit: Emit) -> PathBuf {
    let stem = file.file_stem().filter(|&stem| stem != "-");
    match (emit, stem) {
        (Emit::Exe, Some(stem)) => stem.into(),
        (Emit::Exe, None) => "a.out".into(),
        (Emit::Obj, _) => Path::new(stem.unwrap_or("a".as_ref())).with_added_extension("o"),
        _ => "-".into(),
    }
}
