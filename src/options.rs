//! The options that several subcommands share.

use std::env;
use std::io::{self, IsTerminal};

use anyhow::{Context, Result};
use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use polyc_arm::{OPTIONAL_STEPS, STEPS, Step};
use polyc_backend::Target;
use polyc_dialect::Format;
use polyc_ir::passes::{self, Level, Pass};

use crate::registry::Language;

#[derive(clap::Args)]
#[command(next_help_heading = "Source")]
pub(crate) struct SourceOptions {
    /// The language [default: by the file's extension]
    #[arg(long, ignore_case = true)]
    pub lang: Option<Language>,
    /// Choose a course's variant of the language; `polyc dialects` lists them
    #[arg(short = 'X', value_name = "NAME")]
    pub variants: Vec<String>,
    /// How to write errors and warnings; `course` goes to standard output
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub diagnostics: Diagnostics,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Diagnostics {
    Human,
    Short,
    Json,
    Course,
}

impl Diagnostics {
    pub(crate) fn format(self) -> Format {
        match self {
            Diagnostics::Human => Format::Human { colour: wants_colour() },
            Diagnostics::Short => Format::Short,
            Diagnostics::Json => Format::Json,
            Diagnostics::Course => Format::Course,
        }
    }
}

fn wants_colour() -> bool {
    let refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    io::stderr().is_terminal() && !refused && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

#[derive(clap::Args)]
#[command(next_help_heading = "Code")]
pub(crate) struct CodeOptions {
    /// What makes the code; `interp` only runs it [default: native for ARM, else llvm]
    #[arg(long)]
    pub backend: Option<Backend>,
    /// x86_64, armv7, aarch64 or a triple [default: this machine]
    #[arg(long)]
    pub target: Option<Target>,
    /// How hard to optimise; 0 keeps the IR as lowered
    #[arg(short = 'O', default_value = "2", value_parser = level_parser())]
    pub level: Level,
    /// Drop the run-time checks that the language does not demand
    #[arg(long)]
    pub unchecked: bool,
    /// Do not vectorise loops, so that native ARMv7 code runs without NEON
    #[arg(long)]
    pub no_neon: bool,
    /// Call the runtime for every record that native code makes or frees
    #[arg(long)]
    pub no_inline_allocation: bool,
    /// Write line tables and function names for a debugger
    #[arg(short = 'g')]
    pub debug: bool,
    /// Run these passes in place of the level's own
    #[arg(long, value_name = "PASS,...", value_delimiter = ',', value_parser = pass_parser())]
    pub passes: Option<Vec<&'static Pass>>,
    /// Leave these passes out
    #[arg(long, value_name = "PASS,...", value_delimiter = ',', value_parser = pass_parser())]
    #[arg(hide_possible_values = true)]
    pub skip_passes: Vec<&'static Pass>,
    /// Leave these steps out of the native back end
    #[arg(long, value_name = "STEP,...", value_delimiter = ',', value_parser = step_parser(OPTIONAL_STEPS))]
    pub skip_steps: Vec<&'static Step>,
    /// Print the IR on standard error each time this pass has run
    #[arg(long, value_name = "PASS", value_delimiter = ',', value_parser = pass_parser())]
    #[arg(hide_possible_values = true)]
    pub print_after: Vec<&'static Pass>,
    /// Print the native back end's machine IR on standard error after these steps [default: after each]
    #[arg(long, value_name = "STEP", value_delimiter = ',', value_parser = step_parser(STEPS))]
    #[arg(num_args = 0..=1, require_equals = true)]
    pub print_machine_ir: Option<Vec<&'static Step>>,
    /// Say on standard error why the native back end did or did not vectorise each loop
    #[arg(long)]
    pub explain_vectors: bool,
    /// Print the time that each stage and pass took, on standard error
    #[arg(long)]
    pub time_passes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Backend {
    Llvm,
    Native,
    Interp,
}

impl CodeOptions {
    /// The passes to run, in order.
    pub(crate) fn pipeline(&self) -> Vec<&'static Pass> {
        let chosen = self.passes.as_deref().unwrap_or(passes::pipeline(self.level));
        let is_skipped = |pass: &Pass| self.skip_passes.iter().any(|skipped| skipped.name == pass.name);
        chosen.iter().copied().filter(|pass| !is_skipped(pass)).collect()
    }

    pub(crate) fn target(&self) -> Result<Target> {
        target_or_host(self.target)
    }

    pub(crate) fn backend(&self) -> Backend {
        let is_arm = matches!(self.target.or_else(Target::host), Some(Target::Armv7 | Target::Aarch64));
        self.backend.unwrap_or(if is_arm { Backend::Native } else { Backend::Llvm })
    }
}

pub(crate) fn target_or_host(target: Option<Target>) -> Result<Target> {
    target.or_else(Target::host).context("polyc cannot compile for this machine; give --target")
}

fn level_parser() -> impl TypedValueParser<Value = Level> {
    PossibleValuesParser::new(["0", "1", "2"]).map(|digit| match digit.as_str() {
        "0" => Level::O0,
        "1" => Level::O1,
        _ => Level::O2,
    })
}

fn pass_parser() -> impl TypedValueParser<Value = &'static Pass> {
    let names = passes::ALL.iter().map(|pass| PossibleValue::new(pass.name).help(pass.summary));
    let find =
        |name: String| passes::ALL.iter().copied().find(|pass| pass.name == name).ok_or("no such pass");
    PossibleValuesParser::new(names).try_map(find)
}

fn step_parser(steps: &'static [&'static Step]) -> impl TypedValueParser<Value = &'static Step> {
    let names = steps.iter().map(|step| PossibleValue::new(step.name).help(step.summary));
    let find = move |name: String| steps.iter().copied().find(|step| step.name == name).ok_or("no such step");
    PossibleValuesParser::new(names).try_map(find)
}
