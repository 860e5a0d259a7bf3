//! Canvas's download: every file of every student side by side, as `NAME_[LATE_]USER_FILE_ORIGINAL`.
//!
//! FILE numbers grow with time. When a student uploads a name again, Canvas puts `-1`, `-2` and so
//! on before its ending, which would hide `build.sh` from the course.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex_lite::Regex;

use super::{Class, Item, Student};
use crate::course::Arrival;
use crate::submission::{Submission, Upload, archive};

/// With anonymous grading there is no name, and the user is `anon_` and a code. An answer that was
/// typed or linked, and not uploaded, has no file number.
static ENTRY: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = concat!(
        r"^(?:(?<name>.*?)_)??(?<late>LATE_|late_)?(?<user>\d+|anon_[A-Za-z0-9]+)_",
        r"(?:(?<file>\d{1,19})_(?<original>.+)|(?:text|link)\.html)$"
    );
    Regex::new(pattern).expect("the pattern is valid")
});
/// Such as `build-1.sh`, `Makefile-2`, `project-1.tar.gz` and `project.tar-1.gz`.
static RENAMED: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?<stem>.+?)(?:-\d{1,2})+(?<ending>(?:\.tar)?(?:\.[^.]+)?)$").expect("the pattern is valid")
});

pub(super) fn owns(item: &Item) -> bool {
    item.path.is_file() && ENTRY.is_match(&item.name)
}

pub(super) fn read(class: &mut Class, items: Vec<Item>) {
    let mut students: BTreeMap<String, (Student, BTreeMap<u64, Upload>)> = BTreeMap::new();
    let mut strays = Vec::new();
    for item in items {
        let Some(parts) = ENTRY.captures(&item.name) else {
            strays.push(item.name);
            continue;
        };
        let id = parts["user"].to_owned();
        let name = parts.name("name").map_or("", |name| name.as_str()).to_owned();
        let student = Student { id: id.clone(), name, arrival: Arrival::OnTime };
        let (student, uploads) = students.entry(id).or_insert((student, BTreeMap::new()));
        if let Some(file) = parts.name("file").and_then(|file| file.as_str().parse().ok()) {
            let upload = Upload { name: parts["original"].into(), path: item.path.clone() };
            strays.extend(uploads.insert(file, upload).map(|twin| super::Item::at(twin.path).name));
        }
        if parts.name("late").is_some() {
            student.arrival = Arrival::Late;
        }
    }
    class.warn_of_strays(&strays, "Canvas does not name its files so");

    for (student, uploads) in students.into_values() {
        if uploads.is_empty() {
            class.warnings.push(format!("{} handed in text or a link, and no file", student.id));
            class.add(student, None);
        } else {
            let uploads = restore_names(uploads.into_values().collect(), &student.id, &mut class.warnings);
            class.add(student, Some(Submission::Uploads(uploads)));
        }
    }
}

/// Gives each upload the name that the student gave it. Of two under one name, the newer is kept.
fn restore_names(oldest_first: Vec<Upload>, id: &str, warnings: &mut Vec<String>) -> Vec<Upload> {
    let given: Vec<String> =
        oldest_first.iter().map(|upload| upload.name.to_string_lossy().into_owned()).collect();
    let bare: Vec<String> =
        given.iter().map(|name| RENAMED.replace(name, "${stem}${ending}").into_owned()).collect();

    let mut kept: Vec<Upload> = Vec::new();
    for (upload, bare_name) in oldest_first.into_iter().zip(&bare) {
        // `test-1.mini` and `test-2.mini`, with no `test.mini`, are a series that the student numbered.
        let has_siblings = bare.iter().filter(|other| *other == bare_name).count() > 1;
        let is_series = has_siblings && !given.contains(bare_name) && archive::stem(bare_name).is_none();
        let name = if is_series { upload.name } else { bare_name.into() };
        if let Some(older) = kept.iter().position(|other| other.name == name) {
            kept.remove(older);
            warnings
                .push(format!("{id} handed in {} more than once, and the newest was graded", name.display()));
        }
        kept.push(Upload { name, path: upload.path });
    }
    kept
}
