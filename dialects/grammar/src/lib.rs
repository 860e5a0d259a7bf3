//! The build step of every dialect.
//!
//! `lalrpop` has no way to include one grammar in another, so the macros that all the grammars use
//! are appended to each before it is processed.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

const GRAMMAR: &str = "src/grammar.lalrpop";

/// Generates the parser of the crate that is being built. Call it from `build.rs`.
pub fn generate() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={GRAMMAR}");
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let whole = out_dir.join("grammar.lalrpop");
    fs::write(&whole, fs::read_to_string(GRAMMAR)? + include_str!("macros.lalrpop"))?;
    lalrpop::Configuration::new().set_out_dir(out_dir).process_file(whole)
}
