//! One file for each subcommand.

pub(crate) mod build;
pub(crate) mod check;
pub(crate) mod completions;
pub(crate) mod course;
pub(crate) mod dialects;
pub(crate) mod doctor;
pub(crate) mod explain;
pub(crate) mod explore;
pub(crate) mod fuzz;
pub(crate) mod generate;
pub(crate) mod grade;
pub(crate) mod lsp;
pub(crate) mod man;
pub(crate) mod merge;
mod outside;
pub(crate) mod reduce;
pub(crate) mod run;
pub(crate) mod runtime;
mod subjects;
pub(crate) mod test;

/// The harness knows polyc only as a command, so the subcommands that use it run this program again.
pub(crate) fn this_executable() -> anyhow::Result<std::path::PathBuf> {
    anyhow::Context::context(std::env::current_exe(), "cannot find polyc's own executable")
}
