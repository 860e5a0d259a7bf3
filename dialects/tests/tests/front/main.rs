//! Tests of all the front ends, through the interface that the driver uses.

mod advice;
mod dumps;
mod files;
mod index;
mod limits;
mod messages;
mod mutation;
mod rules;
mod slips;
mod typed;

use polyc_dialect::{Diagnostic, Frontend, Source};
use polyc_dialect_tests::dialect;

fn frontend(language: &str) -> Frontend {
    with_flags(language, "")
}

/// The front end with the variants that a case's `.flags` chooses.
fn with_flags(language: &str, flags: &str) -> Frontend {
    let variants: Vec<_> = flags.split_whitespace().filter(|word| !word.starts_with('-')).collect();
    Frontend::new(dialect(language), &variants).expect("the variants exist")
}

fn source(text: impl AsRef<[u8]>) -> Source {
    Source::decode("program", text.as_ref())
}

/// The codes of the diagnostics that a reader is shown.
fn codes(diagnostics: &[Diagnostic]) -> Vec<&'static str> {
    Diagnostic::worth_showing(diagnostics).0.iter().map(|diagnostic| diagnostic.code.as_str()).collect()
}
