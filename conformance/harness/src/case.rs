//! Finding test cases. A case is `LANG/KIND/NAME.EXT`, with side files of the same `NAME`.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use crate::text::from_name;

/// A value of polyc's `--lang`, which names a suite's top folders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    /// CSC 431 Mini.
    Mini,
    /// MiniC.
    Minic,
    /// FDMJ2023.
    Fdmj,
    /// FDMJ's straight-line subset.
    Slp,
    /// Decaf 22.
    Decaf,
    /// PSU MINI.
    Psu,
    /// polyc's IR, as text.
    Ir,
}

impl Language {
    /// The extensions of this language's source files, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Language::Mini => &["mini"],
            Language::Minic => &["mc"],
            Language::Fdmj => &["fmj", "fdmj"],
            Language::Slp => &["slp", "fdmj", "fmj"],
            Language::Decaf => &["decaf"],
            Language::Psu => &["java"],
            Language::Ir => &["ir"],
        }
    }

    /// Whether `path` is named like a source file of this language.
    pub fn owns(self, path: &Path) -> bool {
        has_extension(path, self.extensions())
    }
}

/// What a compiler must do with a case. It names the case's folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// Build it; the program prints `.out`.
    Run,
    /// The same, but too slow for the interpreter.
    #[serde(alias = "long")]
    Bench,
    /// Build it; the program prints `.out` and stops with a run-time error.
    Trap,
    /// Find no error in it.
    Accept,
    /// Refuse it, without crashing.
    Reject,
    /// Dump its tokens as `.out`.
    Tokens,
    /// Dump its syntax tree as `.out`.
    Ast,
}

impl Kind {
    /// Whether the compiled program is run.
    pub fn is_executed(self) -> bool {
        matches!(self, Kind::Run | Kind::Bench | Kind::Trap)
    }

    /// Whether the compiler's own output is what is compared.
    pub fn is_dump(self) -> bool {
        matches!(self, Kind::Tokens | Kind::Ast)
    }
}

crate::text::named_by_serde!(Language, Kind);

/// One test program.
#[derive(Clone, Debug)]
pub struct Case {
    /// The language that it is written in.
    pub language: Language,
    /// What must be done with it.
    pub kind: Kind,
    /// Its file name, less the extension.
    pub name: String,
    /// Its file. Side files lie beside it.
    pub source: PathBuf,
}

impl Case {
    /// The case whose file is `source`.
    pub fn new(language: Language, kind: Kind, source: PathBuf) -> Case {
        let name = source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Case { language, kind, name, source }
    }

    /// The cases under `path`, in order. It may be a suite, a `LANG` or `KIND` folder, or one source file.
    pub fn discover(path: &Path) -> Result<Vec<Case>> {
        let root = path.canonicalize().with_context(|| format!("cannot read {}", path.display()))?;
        let mut cases = Vec::new();
        let walk = WalkDir::new(&root).follow_links(true).max_depth(3).sort_by_file_name();
        for entry in walk.into_iter().filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.path())) {
            let entry = entry.with_context(|| format!("cannot read {}", path.display()))?;
            if entry.file_type().is_file() {
                cases.extend(Case::at(entry.path())?);
            }
        }
        if cases.is_empty() {
            bail!("{} holds no case: a case is LANG/KIND/NAME.EXT, as in mini/run/gcd.mini", path.display());
        }
        Ok(cases)
    }

    /// The files of one folder that have one of these extensions, as cases, in order.
    pub fn in_folder(
        folder: &Path,
        language: Language,
        kind: Kind,
        extensions: &[&str],
    ) -> Result<Vec<Case>> {
        let unreadable = || format!("cannot read {}", folder.display());
        let mut cases = Vec::new();
        for entry in fs::read_dir(folder).with_context(unreadable)? {
            let path = entry.with_context(unreadable)?.path();
            if has_extension(&path, extensions) && !is_hidden(&path) {
                cases.push(Case::new(language, kind, path));
            }
        }
        cases.sort_by(|a, b| a.name.cmp(&b.name));
        if let Some([a, b]) = cases.array_windows().find(|[a, b]| a.name == b.name) {
            bail!(
                "{} and {} would share their side files: rename one",
                a.source.display(),
                b.source.display()
            );
        }
        Ok(cases)
    }

    /// The case that this file is, going by its folders' names.
    fn at(file: &Path) -> Result<Option<Case>> {
        let mut folders = file.ancestors().skip(1).filter_map(|folder| folder.file_name()?.to_str());
        let (Some(kind), Some(Ok(language))) = (folders.next(), folders.next().map(Language::from_str))
        else {
            return Ok(None);
        };
        if !language.owns(file) {
            return Ok(None);
        }
        let kind =
            from_name(kind).with_context(|| format!("{} is in a folder of no known kind", file.display()))?;
        Ok(Some(Case::new(language, kind, file.to_owned())))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}", self.language, self.kind, self.name)
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
}

/// Editors and macOS leave dot files beside the real ones.
fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
