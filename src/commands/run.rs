//! `polyc run`.

use std::fs::{File, Permissions};
use std::io::{self, IsTerminal, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail, ensure};
use polyc_backend::Target;
use polyc_interp::{Library, Overflow, memory_bytes};
use polyc_ir::Module;
use rustix::fs::{MemfdFlags, Mode, OFlags, memfd_create};
use rustix::io::Errno;

use crate::files::tell;
use crate::options::{Backend, CodeOptions, SourceOptions};
use crate::pipeline::{self, Emit, Input};

/// Where a file that has no other name can be reached, if `/proc` is mounted.
const OWN_DESCRIPTORS: &str = "/proc/self/fd";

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
    #[arg(long, conflicts_with_all = ["unchecked", "passes", "skip_passes", "print_after", "print_machine_ir"])]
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
    let executable = pipeline::compile(&input, code, Emit::Exe)?;
    if !Path::new(OWN_DESCRIPTORS).exists() && code.target()?.emulator().is_none() {
        return run_from_a_file(&executable).context("cannot start the program");
    }
    become_program(&executable, code.target()?)
}

fn interpret(module: &Module, overflow: Overflow) -> Result<ExitCode> {
    // The library does its own buffering, so it is given the descriptor rather than `Stdout`.
    let mut output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    let mut input = io::stdin().lock();
    let open = if output.is_terminal() { Library::interactive } else { Library::new };
    let mut library = open(&mut input, &mut output);
    Ok(ExitCode::from(match polyc_interp::run_within(module, &mut library, overflow, memory_bytes()) {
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

/// Replaces polyc with the program, which is a file with no name. So signals reach it directly, and
/// nothing is left to clean up however it ends.
fn become_program(executable: &[u8], target: Target) -> Result<ExitCode> {
    let file = nameless_executable(executable).context("cannot hold the program")?;
    let path = path_of(&file);
    let Some(emulator) = target.emulator() else {
        return Err(Command::new(path).exec()).context("cannot start the program");
    };
    for name in [emulator.to_owned(), format!("{emulator}-static")] {
        let error = Command::new(&name).arg(&path).exec();
        ensure!(error.kind() == io::ErrorKind::NotFound, "cannot start {name}: {error}");
    }
    bail!("running {target} code needs {emulator}, which is not on the PATH; install the qemu-user package")
}

/// For a bare chroot, which may have no `/tmp` either. The file is removed as soon as the program has started.
fn run_from_a_file(executable: &[u8]) -> io::Result<ExitCode> {
    /// A shell adds this to the number of the signal that ended a program.
    const KILLED: i32 = 128;
    let mut file = tempfile::NamedTempFile::new().or_else(|_| tempfile::NamedTempFile::new_in("."))?;
    file.write_all(executable)?;
    file.as_file().set_permissions(Permissions::from_mode(0o700))?;
    let path = file.into_temp_path();
    let mut program = Command::new(&path).spawn()?;
    drop(path);
    let ending = program.wait()?;
    let status = ending.code().unwrap_or(KILLED + ending.signal().unwrap_or(0));
    Ok(ExitCode::from(status as u8))
}

/// A file that holds the program, may be executed, and stays open in the process that replaces this one.
fn nameless_executable(executable: &[u8]) -> io::Result<OwnedFd> {
    // Linux 6.3 and later may insist on the flag, and earlier ones do not know it.
    let in_memory = match memfd_create("program", MemfdFlags::EXEC) {
        Err(Errno::INVAL) => memfd_create("program", MemfdFlags::empty()),
        other => other,
    };
    // A hardened system may forbid running memory altogether.
    let mut file = in_memory.map(File::from).or_else(|_| tempfile::tempfile())?;
    file.write_all(executable)?;
    file.set_permissions(Permissions::from_mode(0o700))?;
    // A file cannot be run while it is open for writing.
    Ok(rustix::fs::open(path_of(&file), OFlags::RDONLY, Mode::empty())?)
}

fn path_of(file: &impl AsRawFd) -> String {
    format!("{OWN_DESCRIPTORS}/{}", file.as_raw_fd())
}
