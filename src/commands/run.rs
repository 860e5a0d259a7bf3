//! `polyc run`.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail, ensure};
use polyc_backend::Target;
use polyc_interp::{Library, Overflow};
use polyc_ir::Module;
use rustix::fs::{MemfdFlags, memfd_create};

use crate::files::tell;
use crate::options::{Backend, CodeOptions, SourceOptions};
use crate::pipeline::{self, Emit, Input};

/// Build a program and run it, passing on its input, output and exit status
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo 30 | polyc run fib.mini
  polyc run --target=aarch64 sort.fmj     under qemu-user
  polyc run --sanitize list.mini          stop at anything that the course leaves undefined")]
pub(crate) struct Args {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// Interpret, and stop at a read of something unset, a use after delete, a second delete, a dead
    /// local, a missing result or an integer overflow
    #[arg(long, conflicts_with_all = ["unchecked", "passes", "print_after"])]
    sanitize: bool,
    /// Under --sanitize, let integers wrap
    #[arg(long, requires = "sanitize")]
    allow_overflow: bool,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    code: CodeOptions,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let Args { code, .. } = args;
    let input = Input::open(&args.file, &args.source)?;
    if args.sanitize {
        ensure!(matches!(code.backend, None | Some(Backend::Interp)), "--sanitize needs --backend=interp");
        let overflow = if args.allow_overflow { Overflow::Wraps } else { Overflow::Stops };
        return interpret(&input.lower_for_sanitiser()?, overflow);
    }
    let lacks_default = code.backend.is_none() && code.backend() == Backend::Llvm && !cfg!(feature = "llvm");
    if code.backend() == Backend::Interp || lacks_default {
        return interpret(&pipeline::compile_to_ir(&input, code)?, Overflow::Wraps);
    }
    become_program(&pipeline::compile(&input, code, Emit::Exe)?, code.target()?)
}

fn interpret(module: &Module, overflow: Overflow) -> Result<ExitCode> {
    // The library does its own buffering, so it is given the descriptor rather than `Stdout`.
    let mut output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    let mut input = io::stdin().lock();
    let open = if output.is_terminal() { Library::interactive } else { Library::new };
    let mut library = open(&mut input, &mut output);
    Ok(ExitCode::from(match polyc_interp::run(module, &mut library, overflow) {
        Ok(status) => {
            tell(library.timer_report());
            status
        }
        Err(fault) => {
            if !fault.is_quiet() {
                tell(format_args!("{fault}\n"));
            }
            fault.exit_status()
        }
    }))
}

/// Replaces polyc with the program, which is a file only in memory. So signals reach it directly, and
/// nothing is left to clean up however it ends.
fn become_program(executable: &[u8], target: Target) -> Result<ExitCode> {
    let mut file =
        File::from(memfd_create("program", MemfdFlags::empty()).context("cannot hold the program")?);
    file.write_all(executable).context("cannot hold the program")?;
    let path = format!("/proc/self/fd/{}", file.as_raw_fd());
    let Some(emulator) = target.emulator() else {
        return Err(Command::new(path).exec()).context("cannot start the program");
    };
    for name in [emulator.to_owned(), format!("{emulator}-static")] {
        let error = Command::new(&name).arg(&path).exec();
        ensure!(error.kind() == io::ErrorKind::NotFound, "cannot start {name}: {error}");
    }
    bail!("running {target} code needs {emulator}, which is not on the PATH; install the qemu-user package")
}
