//! `polyc lsp`.

use std::process::ExitCode;

use anyhow::{Result, bail, ensure};

use crate::lsp::{self, Settings};
use crate::registry::{DIALECTS, Language};

/// Serve an editor over standard input and output: diagnostics, types on hover, and definitions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polyc lsp -X arrays")]
pub(crate) struct Args {
    /// The language of every file [default: by the editor's name for it, or else its extension]
    #[arg(long, ignore_case = true)]
    lang: Option<Language>,
    /// Choose a variant, in whichever language has it
    #[arg(short = 'X', value_name = "NAME")]
    variants: Vec<String>,
    /// Some editors pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let dialect = match args.lang {
        Some(Language::Dialect(dialect)) => Some(dialect),
        Some(Language::Ir) => bail!("the server does not read IR text"),
        None => None,
    };
    for name in &args.variants {
        let mut known = DIALECTS.iter().flat_map(|dialect| dialect.info().variants);
        ensure!(
            known.any(|variant| variant.name == name),
            "no language has a variant `{name}`; `polyc dialects` lists them"
        );
    }
    lsp::serve(&Settings { dialect, variants: &args.variants })?;
    Ok(ExitCode::SUCCESS)
}
