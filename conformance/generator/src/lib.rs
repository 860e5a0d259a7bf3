//! Random programs whose results are known, and the tools that use them to test a compiler.
//!
//! [`generate`] makes a program in three steps, all on one `model` that belongs to no dialect: `invent`
//! it, `evaluate` it (mending whatever it must not do), and `print` it. Its expected output comes from
//! that evaluation, so it owes nothing to the compiler under test. A `profile` tells all three steps what
//! the dialect allows.
//!
//! [`fuzz`] runs many such programs through compilers, and [`reduce`] shrinks one that a compiler gets
//! wrong. Both call every compiler, polyc included, as a command, and tell one fault from another by its
//! `symptom`.

mod census;
mod draft;
mod evaluate;
mod feature;
pub mod fuzz;
mod generated;
mod invent;
mod model;
mod print;
mod profile;
pub mod reduce;
mod set;
mod settings;
mod subject;
mod symptom;
mod tripwire;
mod variant;

use anyhow::Result;
use polyc_harness::Language;

use crate::draft::Draft;
pub use crate::feature::Feature;
pub use crate::generated::{Fate, Generated};
pub use crate::settings::Settings;
pub use crate::subject::Subject;

/// The languages that programs can be generated in.
pub const LANGUAGES: [Language; 6] =
    [Language::Mini, Language::Minic, Language::Fdmj, Language::Slp, Language::Decaf, Language::Psu];

/// Makes a program.
pub fn generate(settings: Settings) -> Result<Generated> {
    Ok(Draft::new(settings)?.finish())
}
