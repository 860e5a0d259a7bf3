//! What the page offers to choose from: languages, their variants and examples, and targets.

use anyhow::{Context, Result};
use include_dir::{Dir, include_dir};
use polyc_backend::Target;
use polyc_dialect::Dialect;
use serde_json::{Value, json};

use super::Program;
use super::stages::Stage;
use crate::registry::{DIALECTS, Language};

static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

struct Example {
    name: String,
    source: &'static str,
    input: &'static str,
}

/// The program that the page starts with when it is given none.
pub(crate) fn first_example(language: Option<Language>) -> Result<Program> {
    let dialect = match language {
        Some(Language::Dialect(dialect)) => dialect,
        Some(Language::Ir) => anyhow::bail!("the explorer starts from a source, and not from IR text"),
        None => DIALECTS[0],
    };
    let example = examples_of(dialect).into_iter().next().context("this language has no example")?;
    Ok(Program::new(dialect, example.source))
}

pub(super) fn languages() -> Vec<Value> {
    let mut languages = Vec::new();
    for &dialect in DIALECTS {
        let info = dialect.info();
        let variants: Vec<Value> = info
            .variants
            .iter()
            .map(|variant| json!({ "name": variant.name, "summary": variant.summary }))
            .collect();
        let examples: Vec<Value> = examples_of(dialect)
            .into_iter()
            .map(|Example { name, source, input }| json!({ "name": name, "source": source, "input": input }))
            .collect();
        languages.push(
            json!({ "name": info.name, "title": info.title, "variants": variants, "examples": examples }),
        );
    }
    languages
}

/// x86-64 code comes only from LLVM.
pub(super) fn targets() -> Vec<&'static str> {
    let is_reachable = |target: &Target| cfg!(feature = "llvm") || *target != Target::X86_64;
    Target::ALL.into_iter().filter(is_reachable).map(Target::name).collect()
}

pub(super) fn stages() -> Vec<Value> {
    Stage::available().map(|stage| json!({ "name": stage, "title": stage.title() })).collect()
}

fn examples_of(dialect: &dyn Dialect) -> Vec<Example> {
    let mut examples = Vec::new();
    for file in EXAMPLES.files() {
        let language = Language::of_file(file.path());
        if language.is_ok_and(|language| language.name() == dialect.info().name) {
            let input = EXAMPLES.get_file(file.path().with_extension("in"));
            examples.push(Example {
                name: file.path().display().to_string(),
                source: file.contents_utf8().unwrap_or_default(),
                input: input.and_then(|input| input.contents_utf8()).unwrap_or_default(),
            });
        }
    }
    examples
}
