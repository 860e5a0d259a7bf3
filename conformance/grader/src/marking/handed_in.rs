//! Test programs that students hand in. polyc judges them as it would the course's own.
//!
//! The harness itself reads these files, outside any sandbox, so a link among them is never followed.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use polyc_harness::{Case, Expected, Judgement, Step, Verdict};

use crate::course::{Group, HandedIn};
use crate::digest::Digest;

const LARGEST_FILE: u64 = 4 << 20;

/// The student's test with this number, counting in order of name and leaving out copies.
pub(super) fn find(
    submission: &Path,
    group: &Group,
    wanted: &HandedIn,
    index: usize,
) -> Result<(Case, Expected), Judgement> {
    let fail = |message: String| Judgement::failed(Verdict::CompileError, Step::Setup, message);
    let shown = wanted.folder.display();
    let folder =
        submission.join(&wanted.folder).canonicalize().ok().filter(|folder| folder.starts_with(submission));
    let folder = folder.ok_or_else(|| fail(format!("the submission has no folder `{shown}`")))?;
    let tidy = |error: anyhow::Error| fail(format!("{error:#}").replace(&*submission.to_string_lossy(), "."));
    let cases =
        Case::in_folder(&folder, group.language, group.kind, group.language.extensions()).map_err(tidy)?;
    let mut seen = HashSet::new();
    let mut distinct =
        cases.into_iter().filter(|case| is_plain(&case.source) && seen.insert(words(&case.source)));
    let case = distinct
        .nth(index)
        .ok_or_else(|| fail(format!("`{shown}` holds fewer than {} different tests", index + 1)))?;

    let side_files = ["in", "out", "ref", "exit", "err", "errors", "flags", "match"]
        .map(|ending| case.source.with_extension(ending));
    if side_files.iter().any(|file| file.symlink_metadata().is_ok() && !is_plain(file)) {
        return Err(fail(format!("a side file of `{}` is a link, or too large", case.name)));
    }
    let expected = Expected::load(&case).map_err(tidy)?;
    if expected.output.is_none() && (case.kind.is_executed() || case.kind.is_dump()) {
        return Err(fail(format!("`{}` has no .out file", case.name)));
    }
    // A test may choose a variant of the language, but not how it is judged.
    let variants = expected
        .flags
        .chunks(2)
        .all(|pair| matches!(pair, [option, name] if option == "-X" && !name.starts_with('-')));
    if !variants {
        return Err(fail(format!("the .flags file of `{}` may hold only `-X NAME`", case.name)));
    }
    Ok((case, Expected { comparison: None, ..expected }))
}

fn is_plain(file: &Path) -> bool {
    file.symlink_metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() <= LARGEST_FILE)
}

/// The same for two programs that differ only in layout.
fn words(source: &Path) -> Digest {
    let mut text = fs::read(source).unwrap_or_default();
    text.retain(|byte| !byte.is_ascii_whitespace());
    Digest::of(&text)
}
