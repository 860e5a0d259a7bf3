//! `polyc gen`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use polyc_generator::{Feature, LANGUAGES, Settings, generate};
use polyc_harness::Language;

use crate::files;

/// Print a random program that is valid, ends, and leaves nothing undefined
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  polyc gen --lang=decaf --seed=7 > random.decaf
  polyc gen --lang=mini --suite tests --count=100            with expected outputs
  polyc gen --lang=mini --suite tests --count=20 --error     each with one static error
  polyc gen --lang=mini -X arrays --suite tests --with=input --without=wide-literals")]
pub(crate) struct Args {
    /// mini, minic, fdmj, slp, decaf or psu [default for a suite: all of them]
    #[arg(long, required_unless_present = "suite")]
    lang: Option<Language>,
    /// Decides every random choice
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    size: Size,
    #[command(flatten)]
    contents: Contents,
    /// Let integers overflow
    #[arg(long)]
    wrap: bool,
    /// Let the program end in a run-time error
    #[arg(long)]
    traps: bool,
    /// Put in exactly one static error, marked with a comment
    #[arg(long, conflicts_with = "traps")]
    error: bool,
    /// Where to write the program
    #[arg(short, value_name = "PATH", default_value = "-", conflicts_with = "suite")]
    output: PathBuf,
    /// Write cases with their expected results into this folder, for `polyc test`
    #[arg(long, value_name = "FOLDER")]
    suite: Option<PathBuf>,
    /// How many cases to write for each language, from consecutive seeds
    #[arg(long, default_value_t = 20, requires = "suite")]
    count: u64,
}

#[derive(clap::Args)]
pub(super) struct Size {
    /// Roughly how many statements a program has, apart from setting and printing its variables
    #[arg(long = "size", value_name = "N", default_value_t = Settings::DEFAULT_SIZE as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=20_000))]
    pub statements: u32,
}

#[derive(clap::Args)]
pub(super) struct Contents {
    /// Features that every program may have; `--help` describes them
    #[arg(long, value_delimiter = ',', value_name = "FEATURE", hide_possible_values = true)]
    pub with: Vec<Feature>,
    /// Features that no program has
    #[arg(long, value_delimiter = ',', value_name = "FEATURE")]
    pub without: Vec<Feature>,
    /// Write for this variant of the language; repeatable
    #[arg(short = 'X', value_name = "NAME", requires = "lang")]
    pub variants: Vec<String>,
}

impl Contents {
    pub(super) fn check(&self) -> Result<()> {
        match self.with.iter().find(|feature| self.without.contains(feature)) {
            Some(feature) => bail!("`{feature}` is given to both --with and --without"),
            None => Ok(()),
        }
    }
}

pub(super) fn seeds(first: u64, count: u64) -> Result<std::ops::Range<u64>> {
    ensure!(count > 0, "--count must be at least 1");
    Ok(first..first.checked_add(count).context("the seeds would not fit in 64 bits")?)
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    args.contents.check()?;
    for language in args.lang.map_or(LANGUAGES.to_vec(), |chosen| vec![chosen]) {
        match &args.suite {
            Some(suite) => {
                for seed in seeds(args.seed, args.count)? {
                    generate(args.settings(language, seed)?)?.write_case(suite)?;
                }
            }
            None => {
                let settings = args.settings(language, args.seed)?;
                for feature in [Feature::Input, Feature::Variants] {
                    ensure!(!settings.allows(feature), "--with={feature} needs --suite, for its side files");
                }
                files::write(&args.output, generate(settings)?.source)?;
            }
        }
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn settings(&self, language: Language, seed: u64) -> Result<Settings> {
        let mut settings = Settings::new(language, seed);
        settings.size = self.size.statements as usize;
        settings.wrapping = self.wrap;
        settings.traps = self.traps;
        settings.mistake = self.error;
        for &feature in &self.contents.with {
            settings.allow(feature);
        }
        for &feature in &self.contents.without {
            settings.forbid(feature);
        }
        for variant in &self.contents.variants {
            settings.add_variant(variant)?;
        }
        Ok(settings)
    }
}
