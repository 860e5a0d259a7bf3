//! Puts the files of `web/` together as one page, which asks nothing of any other server.

use std::collections::BTreeMap;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::stages::{self, Answer, Stage};
use super::{Program, catalogue};

const SKELETON: &str = include_str!("../../web/index.html");
const STYLE: &str = include_str!("../../web/style.css");
/// Each comes after those that it imports.
const MODULES: [&str; 9] = [
    include_str!("../../web/src/dom.js"),
    include_str!("../../web/src/colouring.js"),
    include_str!("../../web/src/editor.js"),
    include_str!("../../web/src/problems.js"),
    include_str!("../../web/src/graph.js"),
    include_str!("../../web/src/stage.js"),
    include_str!("../../web/src/link.js"),
    include_str!("../../web/src/compiler.js"),
    include_str!("../../web/src/main.js"),
];

/// The page that a server gives out.
pub(super) fn live_page(program: &Program) -> String {
    assemble(program, None)
}

/// A page that holds the answer to everything that it can ask about this one program.
pub(crate) fn offline_page(program: &Program) -> Result<String> {
    let mut answers = BTreeMap::new();
    for stage in Stage::available() {
        let last = stages::show(program, stage, None)?;
        for (index, _) in last.steps.iter().enumerate().filter(|(_, step)| step.changed) {
            answers.insert(format!("{}/{index}", stage.name()), stages::show(program, stage, Some(index))?);
        }
        answers.insert(stage.name(), last);
    }
    Ok(assemble(program, Some(answers)))
}

fn assemble(program: &Program, answers: Option<BTreeMap<String, Answer>>) -> String {
    let setup = json!({
        "program": program,
        "languages": catalogue::languages(),
        "targets": catalogue::targets(),
        "stages": catalogue::stages(),
        "answers": answers,
    });
    let script = script();
    // The browser runs this script and no other, whatever might find its way into the page.
    let policy = format!(
        "default-src 'none'; script-src '{}'; style-src '{}'; connect-src 'self'; img-src data:; base-uri 'none'",
        hash(&script),
        hash(STYLE)
    );
    // The user's text goes in last, so that it is never searched for a placeholder.
    SKELETON
        .replace("@POLICY@", &policy)
        .replace("@STYLE@", STYLE)
        .replace("@SCRIPT@", &script)
        .replace("@SETUP@", &inert_json(&setup))
}

/// The modules as one script. They import only one another, one line to an import, and no two of
/// them define the same name, so it is enough to drop the words that join them.
fn script() -> String {
    let mut script = String::new();
    for line in MODULES.iter().flat_map(|module| module.lines()) {
        if !line.starts_with("import ") {
            script += line.strip_prefix("export ").unwrap_or(line);
            script += "\n";
        }
    }
    script
}

fn hash(text: &str) -> String {
    format!("sha256-{}", BASE64_STANDARD.encode(Sha256::digest(text)))
}

/// JSON that cannot close the element that holds it.
fn inert_json(value: &Value) -> String {
    value.to_string().replace('<', "\\u003c")
}
