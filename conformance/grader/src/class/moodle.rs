//! Moodle's download: a folder `NAME_ID_assignsubmission_KIND` for each student and kind of answer.
//!
//! Some releases end the folder's name in `_`. Without folders, the file's own name follows that.
//! For group work, newer releases write one folder under the group's name and number.

use std::collections::BTreeMap;
use std::fs;
use std::sync::LazyLock;

use anyhow::{Context, Result};
use jiff::SignedDuration;
use regex_lite::Regex;

use super::roster::Roster;
use super::{Class, Item, Student, Team};
use crate::course::Arrival;
use crate::submission::{Submission, Upload};

static ENTRY: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?<name>.*?)_(?<id>\d+)_assignsubmission_(?<kind>[a-z]+)(?:_(?<file>.*))?$")
        .expect("the pattern is valid")
});
static LATENESS: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?i)((?:\d+ (?:year|day|hour|min|sec)s? )+)late").expect("the pattern is valid")
});
const SECONDS_IN: [(&str, i64); 5] =
    [("year", 365 * 86_400), ("day", 86_400), ("hour", 3600), ("min", 60), ("sec", 1)];

pub(super) fn owns(item: &Item) -> bool {
    ENTRY.is_match(&item.name)
}

pub(super) fn read(class: &mut Class, items: Vec<Item>, roster: Option<&Roster>) -> Result<()> {
    let mut owners: BTreeMap<String, (String, Vec<Upload>)> = BTreeMap::new();
    let mut strays = Vec::new();
    for item in items {
        let Some(parts) = ENTRY.captures(&item.name) else {
            strays.push(item.name);
            continue;
        };
        let (_, uploads) =
            owners.entry(parts["id"].to_owned()).or_insert((parts["name"].to_owned(), Vec::new()));
        match parts.name("file").map(|file| file.as_str()) {
            _ if &parts["kind"] != "file" => {}
            Some(name) if !name.is_empty() => {
                uploads.push(Upload { name: name.into(), path: item.path.clone() })
            }
            _ => uploads
                .extend(contents(&item).with_context(|| format!("cannot list {}", item.path.display()))?),
        }
    }
    class.warn_of_strays(&strays, "Moodle does not name its files so");

    for (id, (name, mut uploads)) in owners {
        uploads.sort_by_cached_key(|upload| {
            (fs::metadata(&upload.path).and_then(|file| file.modified()).ok(), upload.name.clone())
        });
        if uploads.is_empty() {
            class.warnings.push(format!("{id} ({name}) handed in text, and no file"));
        }
        let mut members = roster.map(|roster| roster.members_of_group(&name)).unwrap_or_default();
        if members.is_empty() {
            members.push(Student { id, name, ..Student::default() });
        }
        let submission = (!uploads.is_empty()).then_some(Submission::Uploads(uploads));
        class.teams.push(Team { members, submission });
    }
    Ok(())
}

/// Moodle stores no links, so one here is no upload, and is not followed.
fn contents(folder: &Item) -> std::io::Result<Vec<Upload>> {
    let mut entries = polyc_harness::files::entries(&folder.path)?;
    entries.retain(|entry| !entry.kind.is_symlink());
    let upload =
        |path: std::path::PathBuf| Upload { name: path.file_name().unwrap_or_default().into(), path };
    Ok(entries.into_iter().map(|entry| upload(entry.path)).collect())
}

/// Reads a worksheet's status, such as `Submitted for grading - 1 day 2 hours late`. Moodle has
/// already allowed for the student's time zone, and for any extension that it granted.
pub(super) fn arrival(status: &str) -> Arrival {
    let Some(lateness) = LATENESS.captures(status) else {
        return if status.is_empty() { Arrival::Unknown } else { Arrival::OnTime };
    };
    let words: Vec<String> = lateness[1].split_whitespace().map(str::to_lowercase).collect();
    let mut seconds: i64 = 0;
    for [number, unit] in words.as_chunks().0 {
        let length =
            SECONDS_IN.iter().find(|(name, _)| unit.starts_with(name)).map_or(0, |(_, length)| *length);
        seconds = seconds.saturating_add(number.parse().unwrap_or(i64::MAX).saturating_mul(length));
    }
    Arrival::LateBy(SignedDuration::from_secs(seconds))
}
