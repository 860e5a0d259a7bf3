//! One file for each subcommand.

pub(crate) mod build;
pub(crate) mod check;
pub(crate) mod dialects;
pub(crate) mod explain;
pub(crate) mod lsp;
pub(crate) mod run;
pub(crate) mod runtime;
