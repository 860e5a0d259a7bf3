//! Gradescope's export: a folder `submission_N` for each submission, and a file that says whose each is.

use std::collections::HashMap;
use std::fs;

use anyhow::{Context, Result, bail, ensure};
use polyc_harness::text::without_bom;
use yaml_rust2::{Yaml, YamlLoader};

use super::roster::parse_time;
use super::{Class, Item, Student, Team};
use crate::course::Arrival;
use crate::submission::Submission;
use crate::wording::one_line;

pub(super) const METADATA_FILE: &str = "submission_metadata.yml";

pub(super) fn read(class: &mut Class, mut items: Vec<Item>) -> Result<()> {
    let position =
        items.iter().position(|item| item.name == METADATA_FILE).context("the export has no metadata")?;
    let metadata = load(&items.remove(position)).with_context(|| format!("cannot read {METADATA_FILE}"))?;
    // Numbers grow with time, so the newest comes first.
    let mut records: Vec<(String, &Yaml)> =
        metadata.iter().map(|(name, record)| (text(name), record)).collect();
    records.sort_by_key(|(name, _)| std::cmp::Reverse((name.len(), name.clone())));

    // The email address of each id that has been met.
    let mut seen: HashMap<String, String> = HashMap::new();
    for (folder, record) in records {
        let arrival = match text(&record[":created_at"]) {
            time if time.is_empty() => Arrival::Unknown,
            time => parse_time(&time).with_context(|| format!("in {METADATA_FILE}, under {folder}"))?,
        };
        let submitters = record[":submitters"].as_vec().map_or(&[][..], Vec::as_slice);
        let mut members = Vec::new();
        for submitter in submitters {
            let student = student(submitter, arrival, &folder, &mut class.warnings)?;
            let email = text(&submitter[":email"]);
            match seen.insert(student.id.clone(), email.clone()) {
                None => members.push(student),
                Some(other) if other == email => {
                    class.warnings.push(format!(
                        "{} is in {folder} and in a newer submission, which is the one that counts",
                        student.id
                    ));
                }
                Some(other) => {
                    bail!("{other} and {email} both have the id {}: mend {METADATA_FILE}", student.id)
                }
            }
        }
        if submitters.is_empty() {
            continue;
        }
        let item = items.iter().position(|item| item.name == folder).map(|position| items.remove(position));
        if item.is_none() {
            class.warnings.push(format!("{METADATA_FILE} names {folder}, which is not in the export"));
        }
        if !members.is_empty() {
            class.teams.push(Team { members, submission: item.map(|item| Submission::Whole(item.path)) });
        }
    }

    let (folders, files): (Vec<Item>, Vec<Item>) = items.into_iter().partition(|item| item.path.is_dir());
    for Item { name, path } in folders {
        class
            .warnings
            .push(format!("{METADATA_FILE} does not say whose {name} is, so it has that for an id"));
        class.add(Student { id: name, ..Student::default() }, Some(Submission::Whole(path)));
    }
    let strays: Vec<String> = files.into_iter().map(|item| item.name).collect();
    class.warn_of_strays(&strays, "a submission is a folder");
    Ok(())
}

fn load(file: &Item) -> Result<yaml_rust2::yaml::Hash> {
    let bytes = fs::read(&file.path)?;
    let documents = YamlLoader::load_from_str(&String::from_utf8_lossy(&without_bom(&bytes)))?;
    documents.into_iter().next().and_then(Yaml::into_hash).context("it lists no submissions")
}

fn student(submitter: &Yaml, arrival: Arrival, folder: &str, warnings: &mut Vec<String>) -> Result<Student> {
    let name = text(&submitter[":name"]);
    let mut id = text(&submitter[":sid"]);
    if id.is_empty() {
        id = [text(&submitter[":email"]), name.clone()]
            .into_iter()
            .find(|id| !id.is_empty())
            .unwrap_or_default();
        ensure!(!id.is_empty(), "in {METADATA_FILE}, a submitter of {folder} has no id, email or name");
        warnings.push(format!("{name} has no student id on Gradescope, so `{id}` stands for one"));
    }
    Ok(Student { id, name, arrival })
}

/// A scalar as one line, or nothing.
fn text(value: &Yaml) -> String {
    match value {
        Yaml::String(text) | Yaml::Real(text) => one_line(text.trim().as_bytes()),
        Yaml::Integer(number) => number.to_string(),
        _ => String::new(),
    }
}
