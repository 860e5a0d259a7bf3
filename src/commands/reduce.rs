//! `polyc reduce`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::ValueEnum;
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
    ensure!(matches!(language, Language::Dialect(_)), "IR text cannot be reduced");
    let case = Case::new(language.name().parse()?, Kind::Run, args.file.clone());

    let polyc = super::this_executable()?;
    let flags = Expected::load(&case)?.flags;
    let is_worth_trying = |text: &str| may_be_valid(case.language, &flags, text);
    let reduced = reduce(&polyc, &case, source.text(), &args.subjects.subjects()?, is_worth_trying)?;

    let (before, after) = (source.text().lines().count(), reduced.source.lines().count());
    files::tell(format_args!(
        "From {before} lines to {after}. On {}: {}\n",
        reduced.subject, reduced.judgement
    ));
    files::write(&args.output, reduced.source)?;
    Ok(ExitCode::SUCCESS)
}

/// Checks a candidate without starting a process. If its flags do more than choose variants, only polyc's
/// command line can tell, so it gets the benefit of the doubt.
pub(super) fn may_be_valid(language: polyc_harness::Language, flags: &[String], text: &str) -> bool {
    let mut variants = Vec::new();
    for option in flags.chunks(2) {
        match option {
            [flag, variant] if flag == "-X" => variants.push(variant),
            _ => return true,
        }
    }
    let Ok(Language::Dialect(dialect)) = Language::from_str(&language.to_string(), true) else { return true };
    let Ok(frontend) = Frontend::new(dialect, &variants) else { return true };
    !frontend.check(&Source::decode("", text.as_bytes())).failed()
}
