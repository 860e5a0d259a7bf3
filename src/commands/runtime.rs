//! `polyc runtime`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use polyc_backend::Target;

use crate::files;
use crate::options::target_or_host;

/// Write the runtime as an object file, to link polyc's output with other tools
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  polyc runtime --target=armv7 -o runtime.o
  polyc --target=armv7 --emit=asm fib.mini -o fib.s
  arm-linux-gnueabihf-gcc -nostdlib -static fib.s runtime.o -o fib")]
pub(crate) struct Args {
    /// x86_64, armv7, aarch64 or a triple [default: this machine]
    #[arg(long)]
    target: Option<Target>,
    /// Where to write, or `-` for standard output
    #[arg(short, value_name = "PATH")]
    output: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    files::write(&args.output, target_or_host(args.target)?.runtime())?;
    Ok(ExitCode::SUCCESS)
}
