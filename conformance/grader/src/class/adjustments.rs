//! `--adjust`: points that the staff add or take away, each with a reason that the student sees.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use polyc_harness::text::printable;
use serde::{Deserialize, Serialize};

use super::IdIndex;
use super::sheet::Sheet;

const COLUMNS: [&[&str]; 3] = [&["id"], &["points"], &["reason"]];

#[derive(Clone, PartialEq, Deserialize, Serialize)]
pub(crate) struct Adjustment {
    pub(crate) points: f64,
    pub(crate) reason: String,
}

pub(crate) struct Adjustments {
    pub(crate) by_id: BTreeMap<String, Vec<Adjustment>>,
    pub(crate) warning: Option<String>,
}

impl Adjustments {
    /// Reads the file, which may name only these `ids`.
    pub(crate) fn read<'a>(path: &Path, ids: impl IntoIterator<Item = &'a str>) -> Result<Adjustments> {
        let sheet = Sheet::read(path, &COLUMNS, "Each row below it adjusts one student's score.")?;
        let [id_column, points_column, reason_column] = COLUMNS.map(|names| sheet.column(names).unwrap_or(0));
        let class = IdIndex::of(ids);
        let mut by_id: BTreeMap<String, Vec<Adjustment>> = BTreeMap::new();
        for row in &sheet.rows {
            let written = sheet.id(row, id_column)?;
            let id = class.find(&written);
            let id = id.ok_or_else(|| {
                sheet.mistake(row, format!("no student of this class has the id `{written}`"))
            })?;
            let points = sheet.number(row, points_column)?;
            let reason = printable(row.cells[reason_column].as_bytes());
            // `2,5` without quotation marks would read as 2 points, for the reason 5.
            if !reason.is_empty() && reason.bytes().all(|byte| byte.is_ascii_digit()) {
                return Err(sheet.mistake(
                    row,
                    format!("the reason is `{reason}`: is a decimal comma missing its quotation marks?"),
                ));
            }
            let adjustment = Adjustment { points, reason };
            let earlier = by_id.entry(id.to_owned()).or_default();
            if earlier.contains(&adjustment) {
                return Err(sheet.mistake(
                    row,
                    "this row repeats an earlier one: delete it, or give it a reason of its own",
                ));
            }
            earlier.push(adjustment);
        }
        Ok(Adjustments { by_id, warning: sheet.warning })
    }
}
