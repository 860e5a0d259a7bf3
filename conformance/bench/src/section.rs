//! One part's results, as Markdown that reads well in a terminal too.

use std::fmt;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use polyc_harness::files::write_whole;

/// Tables, the goals that they are held to, and perhaps a chart.
#[derive(Default)]
pub(crate) struct Section {
    /// Names the markers in docs/performance.md between which the section goes.
    name: &'static str,
    tables: Vec<Table>,
    goals: Vec<Goal>,
    pub(crate) chart: Option<String>,
}

/// A header, then rows of as many cells. All columns but the first are figures.
pub(crate) struct Table(pub(crate) Vec<Vec<String>>);

pub(crate) enum Bound {
    AtMost(f64),
    AtLeast(f64),
}

struct Goal {
    what: String,
    measured: f64,
    bound: Bound,
}

impl Section {
    pub(crate) fn new(name: &'static str) -> Section {
        Section { name, ..Section::default() }
    }

    pub(crate) fn add_table(&mut self, table: Table) {
        self.tables.push(table);
    }

    pub(crate) fn add_goal(&mut self, what: String, measured: f64, bound: Bound) {
        self.goals.push(Goal { what, measured, bound });
    }

    pub(crate) fn goals_met(&self) -> bool {
        self.goals.iter().all(Goal::is_met)
    }

    /// Replaces what stands between `<!-- NAME -->` and `<!-- /NAME -->` in the performance page.
    pub(crate) fn write_into(&self, docs: &Path) -> Result<()> {
        let page = docs.join("performance.md");
        let old = fs::read_to_string(&page).with_context(|| format!("cannot read {}", page.display()))?;
        let (open, close) = (format!("<!-- {} -->", self.name), format!("<!-- /{} -->", self.name));
        let around =
            old.split_once(&open).and_then(|(before, rest)| Some((before, rest.split_once(&close)?.1)));
        let (before, after) =
            around.with_context(|| format!("{} lacks {open} and {close}", page.display()))?;
        write_whole(&page, |out| Ok(write!(out, "{before}{open}\n\n{self}{close}{after}")?))?;
        let write_chart = |svg: &String| {
            write_whole(&docs.join("performance.svg"), |out| Ok(out.write_all(svg.as_bytes())?))
        };
        self.chart.iter().try_for_each(write_chart)
    }
}

impl Goal {
    fn is_met(&self) -> bool {
        match self.bound {
            Bound::AtMost(most) => self.measured <= most,
            Bound::AtLeast(least) => self.measured >= least,
        }
    }

    fn row(&self) -> Vec<String> {
        let bound = match self.bound {
            Bound::AtMost(most) => format!("at most {most}"),
            Bound::AtLeast(least) => format!("at least {least}"),
        };
        let result = if self.is_met() { "pass" } else { "FAIL" };
        vec![self.what.clone(), format!("{:.2}", self.measured), bound, result.to_owned()]
    }
}

impl Table {
    pub(crate) fn new(header: impl IntoIterator<Item: Into<String>>) -> Table {
        Table(vec![header.into_iter().map(Into::into).collect()])
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut goals = Table::new(["Goal", "Measured", "Wanted", "Result"]);
        goals.0.extend(self.goals.iter().map(Goal::row));
        self.tables
            .iter()
            .chain([&goals])
            .filter(|table| table.0.len() > 1)
            .try_for_each(|table| writeln!(f, "{table}"))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width =
            |column: usize| self.0.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).max(3);
        let widths: Vec<usize> = (0..self.0[0].len()).map(width).collect();
        let mut rule: Vec<String> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
        rule[0] = "-".repeat(widths[0]);
        for row in self.0[..1].iter().chain([&rule]).chain(&self.0[1..]) {
            write!(f, "| {:1$} |", row[0], widths[0])?;
            row.iter().zip(&widths).skip(1).try_for_each(|(cell, width)| write!(f, " {cell:>width$} |"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}

/// The only mean of ratios that does not depend on which side is the baseline.
pub(crate) fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
