//! The options of `fuzz` and `reduce` that say which compilers are under test.

use anyhow::{Context, Result};
use polyc_generator::Subject;
use polyc_harness::Engine;

use super::outside::OutsideArgs;

#[derive(clap::Args)]
pub(super) struct SubjectArgs {
    /// Any of interp, llvm, armv7, aarch64, llvm-armv7, llvm-aarch64 [default: those of the first four that work here]
    #[arg(long, value_delimiter = ',', value_name = "ENGINE", conflicts_with = "OutsideArgs")]
    engines: Vec<Engine>,
    /// The optimisation levels
    #[arg(short = 'O', value_delimiter = ',', value_name = "LEVEL", default_value = "0,2")]
    #[arg(value_parser = clap::value_parser!(u8).range(0..=2), conflicts_with = "OutsideArgs")]
    levels: Vec<u8>,
    /// Build with --unchecked
    #[arg(long, conflicts_with = "OutsideArgs")]
    pub unchecked: bool,
    #[command(flatten)]
    outside: OutsideArgs,
}

impl SubjectArgs {
    pub(super) fn subjects(&self) -> Result<Vec<Subject>> {
        if let Some(outside) = self.outside.compiler()? {
            return Ok(vec![Subject::outside(
                outside.program.context("give --run, to say how a program is run")?,
            )]);
        }
        let mut subjects = Vec::new();
        for engine in super::test::engines(&self.engines)? {
            for level in self.levels.iter().map(|level| format!("-O{level}")) {
                let options: Vec<_> =
                    [level.as_str()].into_iter().chain(self.unchecked.then_some("--unchecked")).collect();
                subjects.push(Subject::engine(engine, &options));
            }
        }
        Ok(subjects)
    }
}
