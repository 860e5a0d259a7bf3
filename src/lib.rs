//! The driver: everything that touches files, terminals and processes.
//!
//! Start reading at `pipeline`, which takes a file from text to an executable. `cli` lists the
//! subcommands, each of which is a file in `commands`, and `registry` lists the dialects.

mod cli;
mod commands;
mod explore;
mod files;
mod llvm;
mod lsp;
mod options;
mod pipeline;
mod registry;
mod status;

use std::process::ExitCode;
use std::thread;

use polyc_dialect::limits::STACK_BYTES;

/// Does what the process's arguments ask, and gives its exit status.
pub fn main() -> ExitCode {
    std::panic::set_hook(Box::new(status::report_bug));
    let work = || cli::Cli::read().and_then(cli::Cli::run).unwrap_or_else(|error| status::report(&error));
    // Walking a syntax tree recurses. Under a tight cap on memory, make do with a shallower stack.
    let spawn = |halvings| thread::Builder::new().stack_size(STACK_BYTES >> halvings).spawn(work).ok();
    match (0..6).find_map(spawn) {
        Some(thread) => thread.join().unwrap_or(status::BUG.into()),
        None => work(),
    }
}

/// As [`main`], for polyc's own executable, which runs LLVM's static constructors only when asked to.
#[doc(hidden)]
pub fn main_with_llvm_put_off(run_constructors: fn()) -> ExitCode {
    llvm::put_off(run_constructors);
    main()
}
