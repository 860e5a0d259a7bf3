//! `polyc course export student`: the course as its students may have it.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use polyc_harness::text::without_bom;
use toml_edit::{DocumentMut, Item};

use super::bundle::Bundle;
use crate::course::{Course, Visibility};

const README: &str = include_str!("../../templates/kit/README.md");

/// Writes a zip, or else a folder, with the tests that are `released` and nothing of the others.
pub fn export_student_kit(course: &Course, released: Visibility, output: &Path) -> Result<()> {
    let released = released.min(Visibility::AfterPublished);
    let mut bundle = Bundle::default();
    bundle.add_course(Path::new(""), course, released)?;
    bundle.add_text("course.toml", &students_course_file(course, released)?);
    bundle.add_text("README.md", README);
    bundle.add_text("submissions/README.md", "Put your project here, in a folder of its own.\n");
    if output.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip")) {
        bundle.write_zip(output)
    } else {
        bundle.write_folder(output)
    }
}

/// The course file without its hidden groups, its comments, or anything about one student or one machine.
fn students_course_file(course: &Course, released: Visibility) -> Result<String> {
    let bytes = fs::read(&course.file).with_context(|| format!("cannot read {}", course.file.display()))?;
    // A round trip through plain values drops the comments, which may speak of hidden tests.
    let values: toml::Table = toml::from_slice(&without_bom(&bytes))?;
    let mut file: DocumentMut = toml::to_string(&values)?.parse()?;

    file.remove("override");
    file.remove("late");
    if let Some(sandbox) = file.get_mut("sandbox").and_then(Item::as_table_like_mut) {
        for key in ["isolation", "share", "lend_polyc_to"] {
            sandbox.remove(key);
        }
    }
    let groups =
        file.get_mut("group").and_then(Item::as_array_of_tables_mut).context("the course has no groups")?;
    let is_released = |name: Option<&str>| {
        course.groups.iter().any(|group| Some(&*group.name) == name && group.visibility <= released)
    };
    groups.retain(|group| is_released(group.get("name").and_then(Item::as_str)));
    ensure!(!groups.is_empty(), "the course has no visible [[group]] of tests");
    for group in groups.iter_mut() {
        group.remove("visibility");
    }
    Ok(file.to_string())
}
