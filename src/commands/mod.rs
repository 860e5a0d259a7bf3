//! One file for each subcommand.

pub(crate) mod build;
pub(crate) mod check;
pub(crate) mod course;
pub(crate) mod dialects;
pub(crate) mod explain;
pub(crate) mod grade;
pub(crate) mod lsp;
pub(crate) mod merge;
mod outside;
pub(crate) mod run;
pub(crate) mod runtime;
pub(crate) mod test;

/// The harness knows polyc only as a command, so the subcommands that use it run this program again.
fn this_executable() -> anyhow::Result<std::path::PathBuf> {
    anyhow::Context::context(std::env::current_exe(), "cannot find polyc's own executable")
}
