//! `polyc dialects`.

use std::process::ExitCode;

use anyhow::Result;
use polyc_dialect::Info;

use crate::files;
use crate::registry::DIALECTS;

/// List the languages, with their file extensions and variants
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polyc dialects")]
pub(crate) struct Args {}

pub(crate) fn run(_: &Args) -> Result<ExitCode> {
    files::print(DIALECTS.iter().map(|dialect| describe(dialect.info())).collect::<String>())?;
    Ok(ExitCode::SUCCESS)
}

fn describe(Info { name, title, course, extensions, variants, .. }: &Info) -> String {
    let variants =
        variants.iter().map(|variant| format!("{:7}-X {:16}{}\n", "", variant.name, variant.summary));
    format!("{name:7}{title} ({course}): .{}\n{}", extensions.join(" ."), variants.collect::<String>())
}
