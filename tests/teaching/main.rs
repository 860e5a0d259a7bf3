//! What polyc offers a student beyond compiling: the examples, `explain`, `dialects` and the language server.

mod editor;
mod examples;
mod reference;

use std::process::Command;

fn polyc() -> Command {
    Command::new(env!("CARGO_BIN_EXE_polyc"))
}
