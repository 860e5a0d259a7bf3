//! Tests of the `polyc` command as its users meet it.

mod command_line;
mod generator;
mod large_programs;
mod output;
mod promises;
mod readme;
mod sanitiser;
mod support;
mod toolchain;
