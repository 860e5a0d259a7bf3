//! A compiler under test.

use polyc_harness::{Engine, Recipe};

/// One way of taking a program to its output, and what reports call it.
#[derive(Clone, Debug)]
pub struct Subject {
    pub(crate) name: String,
    pub(crate) recipe: Recipe,
}

impl Subject {
    /// One of polyc's engines, with further options such as `-O2`.
    pub fn engine(engine: Engine, options: &[&str]) -> Subject {
        Subject { name: format!("{engine} {}", options.join(" ")), recipe: engine.recipe(options) }
    }

    /// Another compiler.
    pub fn outside(recipe: Recipe) -> Subject {
        Subject { name: "the compiler".to_owned(), recipe }
    }
}
