//! `--roster`: the list of the class, which tells who handed in nothing.
//!
//! For Canvas and Moodle it is also the form that goes back to the platform with the grades filled in.

mod worksheet;

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use jiff::{Timestamp, civil};

use super::sheet::{Row, Sheet, normal};
use super::{Class, IdIndex, Platform, Student, moodle};
use crate::course::{Arrival, Course};
use crate::wording::{list_with_verb, one_line};
pub(crate) use worksheet::Worksheet;
use worksheet::{Form, is_canvas_remark};

const PLAIN_ID: &[&str] = &["id", "sid", "student id"];
const NAME: &[&str] = &["name", "full name", "student"];

#[derive(Default)]
pub(super) struct Roster {
    /// The file's name, if there is a file.
    source: Option<String>,
    entries: Vec<Entry>,
    form: Option<Form>,
    warnings: Vec<String>,
}

struct Entry {
    student: Student,
    /// The student's group on Moodle.
    group: String,
    /// The student's row of the form.
    cells: Vec<String>,
}

impl Roster {
    /// The roster of a class for which none was given.
    pub(super) fn blank(platform: Option<Platform>, course: &Course) -> Roster {
        Roster { form: Form::blank(platform, course), ..Roster::default() }
    }

    pub(super) fn read(path: &Path, platform: Option<Platform>, course: &Course) -> Result<Roster> {
        let (required, advice): (&[&[&str]], _) = match platform {
            Some(Platform::Canvas) => {
                (&[&["ID"], &["Student", "LastName"]], "Use Export in Canvas's gradebook.")
            }
            Some(Platform::Moodle) => (
                &[&["Identifier"], &["Grade"]],
                "Use Download grading worksheet, with Moodle's language set to English.",
            ),
            Some(Platform::Gradescope) | None => (&[PLAIN_ID], "Each row below it lists one student."),
        };
        let sheet = Sheet::read(path, required, advice)?;
        let id_column = sheet.column(required[0]).unwrap_or(0);
        let mut roster = Roster { source: Some(path.display().to_string()), ..Roster::default() };
        roster.warnings.extend(sheet.warning.clone());
        roster.form = Form::of(&sheet, platform, course, &mut roster.warnings)?;

        for row in &sheet.rows {
            if platform == Some(Platform::Canvas) && is_canvas_remark(row) {
                continue;
            }
            let entry = roster.entry(&sheet, row, id_column, platform)?;
            let id = &entry.student.id;
            match roster.entries.iter().find(|earlier| earlier.student.id == *id) {
                None => roster.entries.push(entry),
                Some(earlier) if earlier.student.name == entry.student.name => {
                    roster.warnings.push(
                        sheet.mistake(row, format!("{id} is listed again, and counts once")).to_string(),
                    );
                }
                Some(earlier) => {
                    let names = format!("{} and {}", earlier.student.name, entry.student.name);
                    return Err(sheet.mistake(row, format!("{names} both have the id {id}")));
                }
            }
        }
        ensure!(!roster.entries.is_empty(), "{} lists no student", path.display());
        Ok(roster)
    }

    fn entry(&self, sheet: &Sheet, row: &Row, id_column: usize, platform: Option<Platform>) -> Result<Entry> {
        let cell = |names: &[&str]| sheet.column(names).map_or("", |column| &row.cells[column]);
        let mut id = sheet.id(row, id_column)?;
        let mut arrival = Arrival::Unknown;
        if platform == Some(Platform::Moodle) {
            id = id.trim_start_matches(|c: char| !c.is_ascii_digit()).to_owned();
            if id.parse::<u64>().is_err() {
                return Err(
                    sheet.mistake(row, format!("`{}` is not like `Participant 12`", row.cells[id_column]))
                );
            }
            arrival = moodle::arrival(cell(&["Status"]));
        }
        if !cell(&["submitted"]).is_empty() {
            arrival = parse_time(cell(&["submitted"])).map_err(|error| sheet.mistake(row, error))?;
        }
        let name = match cell(NAME) {
            "" => format!("{} {}", cell(&["first name"]), cell(&["last name"])).trim().to_owned(),
            whole => whole.to_owned(),
        };
        let student = Student { id, name: one_line(name.as_bytes()), arrival };
        let cells = self.form.as_ref().map(|form| form.row_from(row, &student)).unwrap_or_default();
        Ok(Entry { student, group: normal(cell(&["Group"])), cells })
    }

    /// Everyone in the Moodle group of this name.
    pub(super) fn members_of_group(&self, name: &str) -> Vec<Student> {
        let group = normal(name);
        let members = self.entries.iter().filter(|entry| !group.is_empty() && entry.group == group);
        members.map(|entry| entry.student.clone()).collect()
    }

    /// Names the class's students, adds those who handed in nothing, and draws up the platform's worksheet.
    pub(super) fn enrol(self, class: &mut Class) -> Result<()> {
        let submitters: Vec<String> = class.students().map(|student| student.id.clone()).collect();
        let index = IdIndex::of(submitters.iter().map(String::as_str));
        let mut rows = Vec::new();
        let mut listed: HashMap<String, Student> = HashMap::new();
        for Entry { student, cells, .. } in self.entries {
            let id = index.find(&student.id).unwrap_or(&student.id).to_owned();
            if index.find(&id).is_none() {
                class.add(student.clone(), None);
            }
            rows.push((id.clone(), cells));
            ensure!(
                listed.insert(id.clone(), student).is_none(),
                "two rows of the roster both stand for `{id}`"
            );
        }

        let mut unlisted = Vec::new();
        for student in class.teams.iter_mut().flat_map(|team| &mut team.members) {
            match listed.remove(&student.id) {
                Some(on_roster) => student.learn_from(on_roster),
                None => {
                    unlisted.push(student.id.clone());
                    rows.extend(self.form.as_ref().map(|form| (student.id.clone(), form.row_for(student))));
                }
            }
        }
        class.warnings.extend(self.warnings);
        if let Some(source) = self.source.filter(|_| !unlisted.is_empty()) {
            ensure!(
                unlisted.len() < submitters.len(),
                "nobody who handed in, such as `{}`, is in {source}: is it this class's?",
                unlisted[0]
            );
            class
                .warnings
                .push(format!("{} graded, but not in {source}", list_with_verb(&unlisted, "is", "are")));
        }
        class.worksheet = self.form.map(|form| form.with_rows(rows));
        Ok(())
    }
}

impl Student {
    fn learn_from(&mut self, on_roster: Student) {
        if !on_roster.name.is_empty() {
            self.name = on_roster.name;
        }
        if on_roster.arrival != Arrival::Unknown {
            self.arrival = on_roster.arrival;
        }
    }
}

/// Reads a time such as `2026-12-01 10:00`, with or without seconds and an offset.
pub(super) fn parse_time(written: &str) -> Result<Arrival> {
    // Ruby puts a space before the offset.
    let joined = written.replace(" UTC", "Z").replace(" Z", "Z").replace(" +", "+").replace(" -", "-");
    if let Ok(time) = joined.parse::<Timestamp>() {
        return Ok(Arrival::At(time));
    }
    let local = joined.parse::<civil::DateTime>().map(Arrival::AtLocal);
    local.map_err(|_| anyhow!("`{written}` is not a time like 2026-12-01 23:59, with the year first"))
}
