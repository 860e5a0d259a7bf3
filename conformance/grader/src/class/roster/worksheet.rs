//! The forms on which Canvas and Moodle take grades.
//!
//! Both know a column by its exact title, so titles are written as the platform spells them,
//! whatever a spreadsheet has done to the roster's.

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::class::sheet::{Row, Sheet, normal};
use crate::class::{Platform, Student};
use crate::course::Course;
use crate::wording::list;

/// Canvas wants these first, and in this order.
const CANVAS_COLUMNS: [&str; 5] = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"];
const CANVAS_POINTS_ROW: &str = "Points Possible";
/// The titles that Moodle writes, of which it needs the first, `Grade` and `Last modified (grade)`.
const MOODLE_COLUMNS: [&str; 11] = [
    "Identifier",
    "Full name",
    "Email address",
    "Status",
    "Group",
    "Grade",
    "Maximum Grade",
    "Grade can be changed",
    "Last modified (submission)",
    "Last modified (grade)",
    "Feedback comments",
];
const MOODLE_ESSENTIALS: [&str; 5] =
    ["Identifier", "Full name", "Grade", "Last modified (grade)", "Feedback comments"];

/// A platform's file of grades, lacking only the grades. It is kept with the results, so that a
/// merge or a regrade can fill it in again.
#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct Worksheet {
    pub(crate) platform: Platform,
    pub(crate) header: Vec<String>,
    /// What the assignment is worth on the platform, if the roster says.
    pub(crate) points_possible: Option<f64>,
    /// Each student's id and cells.
    pub(crate) rows: Vec<(String, Vec<String>)>,
}

impl Worksheet {
    pub(crate) fn grade_column(&self) -> Option<usize> {
        match self.platform {
            Platform::Canvas => Some(CANVAS_COLUMNS.len()),
            Platform::Moodle | Platform::Gradescope => self.column("Grade"),
        }
    }

    pub(crate) fn comment_column(&self) -> Option<usize> {
        self.column("Feedback comments").filter(|_| self.platform == Platform::Moodle)
    }

    /// The row that Canvas has between the header and the students.
    pub(crate) fn points_row(&self, points: String) -> Option<Vec<String>> {
        let mut row = vec![String::new(); CANVAS_COLUMNS.len()];
        row[0] = CANVAS_POINTS_ROW.to_owned();
        row.push(points);
        (self.platform == Platform::Canvas).then_some(row)
    }

    fn column(&self, title: &str) -> Option<usize> {
        self.header.iter().position(|other| other == title)
    }
}

/// A worksheet with no rows yet, and the way to make them.
pub(super) struct Form {
    worksheet: Worksheet,
    /// For each of its columns, the roster's column that fills it.
    sources: Vec<Option<usize>>,
}

impl Form {
    pub(super) fn blank(platform: Option<Platform>, course: &Course) -> Option<Form> {
        let header = match platform? {
            Platform::Canvas => [&CANVAS_COLUMNS[..], &[assignment_title(course)]].concat(),
            Platform::Moodle => MOODLE_ESSENTIALS.to_vec(),
            Platform::Gradescope => return None,
        };
        let sources = vec![None; header.len()];
        let header = header.into_iter().map(String::from).collect();
        Some(Form {
            worksheet: Worksheet { platform: platform?, header, points_possible: None, rows: Vec::new() },
            sources,
        })
    }

    pub(super) fn of(
        sheet: &Sheet,
        platform: Option<Platform>,
        course: &Course,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Form>> {
        let Some(mut form) = Form::blank(platform, course) else { return Ok(None) };
        if platform == Some(Platform::Canvas) {
            form.follow_canvas(sheet, course, warnings)?;
        } else {
            form.follow_moodle(sheet)?;
        }
        Ok(Some(form))
    }

    /// Only this assignment's column is kept, so that an upload cannot undo other grading.
    fn follow_canvas(&mut self, sheet: &Sheet, course: &Course, warnings: &mut Vec<String>) -> Result<()> {
        self.sources = CANVAS_COLUMNS.iter().map(|title| sheet.column(&[title])).collect();
        let assignment = assignment_column(sheet, course, warnings)?;
        self.sources.push(assignment);
        let Some(column) = assignment else { return Ok(()) };
        self.worksheet.header[CANVAS_COLUMNS.len()] = match title_and_number(&sheet.header[column]) {
            Some((title, number)) => format!("{title} ({number})"),
            None => sheet.header[column].clone(),
        };
        if let Some(row) = sheet.rows.iter().find(|row| is_points_row(row) && !row.cells[column].is_empty()) {
            self.worksheet.points_possible = Some(sheet.number(row, column)?);
        }
        Ok(())
    }

    fn follow_moodle(&mut self, sheet: &Sheet) -> Result<()> {
        ensure!(
            sheet.column(&["Scale"]).is_none(),
            "this assignment is graded on a scale of words; give it points on Moodle"
        );
        let spelled = |title: &String| {
            MOODLE_COLUMNS
                .iter()
                .find(|known| normal(known) == normal(title))
                .map_or(title.clone(), |known| known.to_string())
        };
        self.worksheet.header = sheet.header.iter().map(spelled).collect();
        self.sources = (0..sheet.header.len()).map(Some).collect();
        if self.worksheet.column("Last modified (grade)").is_none() {
            self.worksheet.header.push("Last modified (grade)".to_owned());
            self.sources.push(None);
        }
        if let (Some(column), Some(row)) = (sheet.column(&["Maximum Grade"]), sheet.rows.first()) {
            self.worksheet.points_possible = Some(sheet.number(row, column)?);
        }
        Ok(())
    }

    /// The row of a student who is on the roster.
    pub(super) fn row_from(&self, row: &Row, student: &Student) -> Vec<String> {
        let mut cells = self.row_for(student);
        for ((cell, source), title) in cells.iter_mut().zip(&self.sources).zip(&self.worksheet.header) {
            // An id is written afresh, in case a spreadsheet has reformatted it.
            if let Some(column) = source.filter(|_| !matches!(&**title, "ID" | "Identifier")) {
                cell.clone_from(&row.cells[column]);
            }
        }
        // A grade that is kept goes back as the platform wrote it, with a decimal point.
        if let Some(column) = self.worksheet.grade_column() {
            cells[column] = cells[column].replace(',', ".");
        }
        cells
    }

    /// The row of a student of whom only the id and the name are known.
    pub(super) fn row_for(&self, student: &Student) -> Vec<String> {
        let cell = |title: &String| match &**title {
            "Student" | "Full name" => student.name.clone(),
            "ID" => student.id.clone(),
            "Identifier" => format!("Participant {}", student.id),
            "Last modified (grade)" => "-".to_owned(),
            _ => String::new(),
        };
        self.worksheet.header.iter().map(cell).collect()
    }

    pub(super) fn with_rows(self, rows: Vec<(String, Vec<String>)>) -> Worksheet {
        Worksheet { rows, ..self.worksheet }
    }
}

/// Whether this row of Canvas's gradebook describes the assignments, and not a student.
pub(super) fn is_canvas_remark(row: &Row) -> bool {
    let is_posting_policy = |cell: &String| {
        cell.is_empty() || ["muted", "manualposting"].iter().any(|start| normal(cell).starts_with(start))
    };
    is_points_row(row) || row.cells.iter().all(is_posting_policy)
}

fn is_points_row(row: &Row) -> bool {
    row.cells.iter().any(|cell| normal(cell) == normal(CANVAS_POINTS_ROW))
}

fn assignment_title(course: &Course) -> &str {
    course.gradebook_column.as_deref().unwrap_or(&course.name)
}

/// Canvas heads an assignment's column with its title and number, as in `Project 3 (4711)`.
fn title_and_number(heading: &str) -> Option<(&str, u64)> {
    let (title, number) = heading.strip_suffix([')', '）'])?.rsplit_once(['(', '（'])?;
    Some((title.trim_end(), number.parse().ok()?))
}

fn assignment_column(sheet: &Sheet, course: &Course, warnings: &mut Vec<String>) -> Result<Option<usize>> {
    let title_of = |column: usize| title_and_number(&sheet.header[column]).map(|(title, _)| title);
    let wanted = assignment_title(course);
    let assignments: Vec<usize> =
        (0..sheet.header.len()).filter(|&column| title_of(column).is_some()).collect();
    let is_wanted = |&column: &usize| {
        normal(&sheet.header[column]) == normal(wanted)
            || title_of(column).map(normal) == Some(normal(wanted))
    };
    let matching: Vec<usize> = (0..sheet.header.len()).filter(is_wanted).collect();
    let titles = |columns: &[usize]| {
        list(&columns.iter().map(|&column| format!("`{}`", sheet.header[column])).collect::<Vec<_>>())
    };
    let is_ungraded = |column: usize| {
        sheet.rows.iter().all(|row| is_canvas_remark(row) || matches!(&*row.cells[column], "" | "EX"))
    };

    match (&matching[..], &assignments[..]) {
        ([column], _) => Ok(Some(*column)),
        ([_, ..], _) => bail!(
            "the roster has {}: set `gradebook_column` to one of them, with its number",
            titles(&matching)
        ),
        ([], _) if course.gradebook_column.is_some() => {
            bail!("the roster has no column `{wanted}`; its assignments are {}", titles(&assignments))
        }
        ([], &[only]) if is_ungraded(only) => {
            warnings.push(format!("the grades go under {}, the roster's only assignment", titles(&[only])));
            Ok(Some(only))
        }
        ([], _) => {
            warnings.push(format!(
                "no assignment in the roster is called `{wanted}`, so Canvas will offer to make one. \
                 To use one that exists, set `gradebook_column` in the course file"
            ));
            Ok(None)
        }
    }
}
