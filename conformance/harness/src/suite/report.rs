//! The results of a suite: for a terminal, as JSON, and as JUnit XML.

use std::collections::BTreeSet;
use std::fmt;
use std::io::Write;

use anyhow::Result;
use serde::Serialize;

use super::plan::{Check, FRONT_END};
use crate::junit::{self, TestSuite};
use crate::text::printable;
use crate::{Judgement, Kind, Language};

/// The version of the JSON form. Keys may be added without changing it.
const JSON_VERSION: u32 = 1;

/// Every check's result. It displays as the failures, a language-by-engine table and the totals.
#[derive(Debug, Serialize)]
pub struct Report {
    version: u32,
    passed: usize,
    failed: usize,
    checks: Vec<Row>,
}

#[derive(Debug, Serialize)]
struct Row {
    name: String,
    lang: Language,
    kind: Kind,
    engine: String,
    #[serde(flatten)]
    judgement: Judgement,
}

impl Report {
    pub(super) fn new<'a>(results: impl Iterator<Item = (Check<'a>, Judgement)>) -> Report {
        let row = |(check, judgement): (Check, Judgement)| Row {
            name: check.name,
            lang: check.case.language,
            kind: check.case.kind,
            engine: check.column,
            judgement,
        };
        let checks: Vec<Row> = results.map(row).collect();
        let passed = checks.iter().filter(|row| row.judgement.passed()).count();
        Report { version: JSON_VERSION, passed, failed: checks.len() - passed, checks }
    }

    /// Whether every check passed.
    pub fn all_passed(&self) -> bool {
        self.failed == 0
    }

    /// Writes the report as JSON.
    pub fn write_json(&self, out: &mut dyn Write) -> Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        Ok(writeln!(out)?)
    }

    /// Writes the report as JUnit XML, with a `testsuite` for each folder.
    pub fn write_junit(&self, out: &mut dyn Write) -> Result<()> {
        let folders = self.checks.chunk_by(|a, b| (a.lang, a.kind) == (b.lang, b.kind));
        let suites = folders.map(|rows| TestSuite {
            name: format!("{}.{}", rows[0].lang, rows[0].kind),
            tests: rows.iter().map(|row| (row.name.clone(), &row.judgement)).collect(),
        });
        Ok(junit::write(out, "polyc test", &suites.collect::<Vec<_>>())?)
    }

    fn table(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut columns: Vec<&str> = Vec::new();
        for row in &self.checks {
            if !columns.contains(&&*row.engine) {
                columns.push(&row.engine);
            }
        }
        columns.sort_by_key(|&column| column != FRONT_END);
        write!(f, "{:6}", "")?;
        columns.iter().try_for_each(|column| write!(f, "{column:>14}"))?;
        for language in self.checks.iter().map(|row| row.lang).collect::<BTreeSet<_>>() {
            write!(f, "\n{:6}", language.to_string())?;
            columns.iter().try_for_each(|column| write!(f, "{:>14}", self.cell(language, column)))?;
        }
        writeln!(f)
    }

    fn cell(&self, language: Language, column: &str) -> String {
        let rows = self.checks.iter().filter(|row| row.lang == language && row.engine == column);
        match (rows.clone().filter(|row| row.judgement.passed()).count(), rows.count()) {
            (_, 0) => "-".to_owned(),
            (passed, all) => format!("{passed}/{all}"),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for row in self.checks.iter().filter(|row| !row.judgement.passed()) {
            writeln!(f, "FAIL {}: {:#}\n", printable(row.name.as_bytes()), row.judgement)?;
        }
        self.table(f)?;
        writeln!(f, "{} passed, {} failed", self.passed, self.failed)
    }
}
