//! `polyc test`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail};
use polyc_harness::suite::{self, Options, Subject};
use polyc_harness::{Case, Engine};

use super::outside::OutsideArgs;
use crate::{files, status};

/// Run test suites on polyc's engines, or on another compiler
#[derive(clap::Args)]
#[command(after_help = "Examples:
  polyc test                                    the built-in suite
  polyc test tests --only '^decaf/' --engines interp,armv7 -O0,2
  polyc test --only '^mini/' --compile './mycc {source} -o {work}/a.out' --run '{work}/a.out'")]
pub(crate) struct Args {
    /// Folders of LANG/KIND/NAME.EXT, or any part of one [default: the built-in suite]
    #[arg(value_name = "SUITE")]
    suites: Vec<PathBuf>,
    /// Any of interp, llvm, armv7, aarch64, llvm-armv7, llvm-aarch64 [default: those of the first four that work here]
    #[arg(long, value_delimiter = ',', value_name = "ENGINE", conflicts_with = "OutsideArgs")]
    engines: Vec<Engine>,
    /// The optimisation levels
    #[arg(short = 'O', value_delimiter = ',', value_name = "LEVEL", default_value = "2")]
    #[arg(value_parser = clap::value_parser!(u8).range(0..=2), conflicts_with = "OutsideArgs")]
    levels: Vec<u8>,
    /// Run only the checks whose names match, such as `mini/run/gcd armv7 -O2`
    #[arg(long, value_name = "REGEX")]
    only: Option<String>,
    /// Leave out the checks whose names match
    #[arg(long, value_name = "REGEX")]
    skip: Option<String>,
    /// Name the checks, and run none
    #[arg(long)]
    list: bool,
    /// How many checks to run at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// How long each step may take
    #[arg(long, default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// Also write the results as JUnit XML; `-` is standard output
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also write the results as JSON; `-` is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Only write the built-in suite into this folder
    #[arg(long, value_name = "FOLDER", exclusive = true)]
    export: Option<PathBuf>,
    #[command(flatten)]
    outside: OutsideArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    if let Some(folder) = &args.export {
        export(folder)?;
        return Ok(ExitCode::SUCCESS);
    }
    let all_passed = if args.suites.is_empty() { test_built_in(args)? } else { test(&args.suites, args)? };
    Ok(if all_passed { ExitCode::SUCCESS } else { status::REJECTED.into() })
}

fn test_built_in(args: &Args) -> Result<bool> {
    let folder = tempfile::Builder::new()
        .prefix("polyc-suite-")
        .tempdir()
        .context("cannot make a temporary folder")?;
    export(folder.path())?;
    let all_passed = test(&[folder.path().to_owned()], args)?;
    if !all_passed {
        files::tell(format_args!(
            "The suite is kept in {}, for the commands above.\n",
            folder.keep().display()
        ));
    }
    Ok(all_passed)
}

fn export(folder: &Path) -> Result<()> {
    polyc_suite::extract(folder).with_context(|| format!("cannot write the suite into {}", folder.display()))
}

fn test(suites: &[PathBuf], args: &Args) -> Result<bool> {
    let cases = suites.iter().map(|suite| Case::discover(suite)).collect::<Result<Vec<_>>>()?.concat();
    let subject = match args.outside.compiler()? {
        Some(outside) => Subject::Outside(Box::new(outside)),
        None => Subject::Polyc { engines: engines(&args.engines)?, levels: args.levels.clone() },
    };
    let mut options = Options::new(super::this_executable()?, subject);
    (options.only, options.skip) = (args.only.clone(), args.skip.clone());
    (options.jobs, options.seconds) = (args.jobs, args.seconds.into());
    if args.list {
        files::print(suite::list(&cases, &options)?.into_iter().map(|name| name + "\n").collect::<String>())?;
        return Ok(true);
    }

    let report = suite::run(&cases, &options)?;
    if [&args.json, &args.junit].into_iter().flatten().any(|path| files::is_standard_stream(path)) {
        files::tell(&report);
    } else {
        files::print(report.to_string())?;
    }
    save(args.json.as_deref(), |out| report.write_json(out))?;
    save(args.junit.as_deref(), |out| report.write_junit(out))?;
    Ok(report.all_passed())
}

fn save(path: Option<&Path>, write: impl Fn(&mut dyn Write) -> Result<()>) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    files::write(path, bytes)
}

/// An engine that was asked for must work. One that is only a default is left out, with a note.
pub(super) fn engines(chosen: &[Engine]) -> Result<Vec<Engine>> {
    let usual = [Engine::Interp, Engine::Llvm, Engine::Armv7, Engine::Aarch64];
    let mut working = Vec::new();
    for &engine in if chosen.is_empty() { &usual[..] } else { chosen } {
        match obstacle(engine) {
            None => working.push(engine),
            Some(obstacle) if chosen.is_empty() => {
                files::tell(format_args!("note: {engine} is left out: {obstacle}\n"))
            }
            Some(obstacle) => bail!("cannot test {engine}: {obstacle}"),
        }
    }
    Ok(working)
}

pub(super) fn obstacle(engine: Engine) -> Option<String> {
    if engine.needs_llvm() && !cfg!(feature = "llvm") {
        return Some("this polyc was built without LLVM".to_owned());
    }
    let missing =
        engine.emulator().filter(|emulator| Command::new(emulator).arg("--version").output().is_err())?;
    Some(format!("{missing} is not installed; it comes with qemu-user"))
}
