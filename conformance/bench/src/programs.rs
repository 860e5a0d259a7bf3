//! The benchmark programs. Each has a C twin of the same name, which shares its `.in` and `.out`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use polyc_harness::{Case, Expected, Kind, Language};

pub(crate) struct Program {
    pub(crate) case: Case,
    pub(crate) expected: Expected,
}

impl Program {
    pub(crate) fn twin(&self) -> PathBuf {
        self.case.source.with_extension("c")
    }

    pub(crate) fn label(&self) -> String {
        format!("{} ({})", self.case.name, self.case.language)
    }
}

pub(crate) fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("programs")
}

/// The programs with these names, or all of them.
pub(crate) fn load(names: &[String]) -> Result<Vec<Program>> {
    let folder = folder();
    let mut cases = Vec::new();
    for language in [Language::Mini, Language::Minic, Language::Fdmj, Language::Decaf, Language::Psu] {
        cases.extend(Case::in_folder(&folder, language, Kind::Bench, language.extensions())?);
    }
    if let Some(unknown) = names.iter().find(|name| !cases.iter().any(|case| case.name == **name)) {
        let known: Vec<&str> = cases.iter().map(|case| &*case.name).collect();
        bail!("no program is called {unknown}; there are {}", known.join(", "));
    }
    cases.retain(|case| names.is_empty() || names.contains(&case.name));
    let program = |case: Case| {
        let expected = Expected::load(&case)?;
        ensure!(expected.output.is_some(), "{} has no .out file", case.name);
        Ok(Program { case, expected })
    };
    cases.into_iter().map(program).collect()
}
