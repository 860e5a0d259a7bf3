//! The languages that polyc knows.

use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Result, anyhow};
use clap::ValueEnum;
use clap::builder::PossibleValue;
use polyc_dialect::Dialect;

/// The driver learns of a dialect only from this list.
#[rustfmt::skip]
pub(crate) static DIALECTS: &[&dyn Dialect] = &[
    &polyc_mini::Mini,
    &polyc_minic::MiniC,
    &polyc_fdmj::Fdmj,
    &polyc_fdmj::Slp,
    &polyc_decaf::Decaf,
    &polyc_psu::Psu,
];

/// A value of `--lang`.
#[derive(Clone, Copy)]
pub(crate) enum Language {
    Dialect(&'static dyn Dialect),
    /// The IR's own text form.
    Ir,
}

impl Language {
    /// The language that a file's extension stands for, in any letter case.
    pub(crate) fn of_file(path: &Path) -> Result<Language> {
        let extension = path.extension().unwrap_or_default();
        let languages = Language::value_variants();
        let claims = |language: &&Language| {
            language.extensions().iter().any(|own| extension.eq_ignore_ascii_case(own))
        };
        languages.iter().find(claims).copied().ok_or_else(|| {
            let names: Vec<_> = languages.iter().map(|language| language.name()).collect();
            anyhow!(
                "cannot tell the language of `{}`; give --lang, one of {}",
                path.display(),
                names.join(", ")
            )
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Language::Dialect(dialect) => dialect.info().name,
            Language::Ir => "ir",
        }
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Language::Dialect(dialect) => dialect.info().extensions,
            Language::Ir => &["ir"],
        }
    }
}

impl ValueEnum for Language {
    fn value_variants<'a>() -> &'a [Language] {
        static ALL: LazyLock<Vec<Language>> =
            LazyLock::new(|| DIALECTS.iter().copied().map(Language::Dialect).chain([Language::Ir]).collect());
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}
