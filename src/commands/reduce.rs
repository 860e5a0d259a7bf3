//! `polyc reduce`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use polyc_dialect::{Frontend, Source};
use polyc_generator::reduce::reduce;
use polyc_harness::{Case, Expected, Kind};

use super::subjects::SubjectArgs;
use crate::files;
use crate::registry::Language;

/// Shrink a program that an engine or another compiler gets wrong, keeping it well defined
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  polyc reduce fuzz-failures/mini/run/gen-42.mini --engines=armv7 -O2
  polyc reduce big.mini --compile './mycc {source} -o {work}/a.out' --run '{work}/a.out'")]
pub(crate) struct Args {
    /// The program. As in a suite, NAME.in beside it is its input, and NAME.flags its options
    file: PathBuf,
    /// The language [default: by the file's extension]
    #[arg(long, ignore_case = true)]
    lang: Option<Language>,
    /// Where to write what is left
    #[arg(short, value_name = "PATH", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    subjects: SubjectArgs,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let source = files::read_source(&args.file)?;
    files::refuse_overwriting(&args.file, &args.output)?;
    let language = args.lang.map_or_else(|| Language::of_file(&args.file), Ok)?;
    let Language::Dialect(dialect) = language else { bail!("IR text cannot be reduced") };
    let case = Case::new(language.name().parse()?, Kind::Run, args.file.clone());

    // Flags may choose a variant, and then only polyc's command line knows what is valid.
    let has_flags = !Expected::load(&case)?.flags.is_empty();
    let frontend = Frontend::new(dialect, &[""; 0])?;
    let may_be_valid =
        |text: &str| has_flags || !frontend.check(&Source::decode("", text.as_bytes())).failed();
    let reduced =
        reduce(&super::this_executable()?, &case, source.text(), &args.subjects.subjects()?, may_be_valid)?;

    let (before, after) = (source.text().lines().count(), reduced.source.lines().count());
    files::tell(format_args!(
        "From {before} lines to {after}. On {}: {}\n",
        reduced.subject, reduced.judgement
    ));
    files::write(&args.output, reduced.source)?;
    Ok(ExitCode::SUCCESS)
}
