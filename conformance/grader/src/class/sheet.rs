//! A CSV file that has been through a spreadsheet.
//!
//! Its encoding, separator, letter case and any rows above the header make no difference. What could
//! be read in two ways is an error that names the line, since a guess would move someone's marks.

use std::fmt::Display;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::encoding;
use crate::wording::one_line;

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// How the files of Excel and LibreOffice themselves begin.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

pub(super) struct Sheet {
    name: String,
    separator: u8,
    pub(super) header: Vec<String>,
    /// Those below the header that hold anything. Each is as wide as the header.
    pub(super) rows: Vec<Row>,
    /// Says so, if the encoding had to be guessed.
    pub(super) warning: Option<String>,
}

pub(super) struct Row {
    pub(super) line: usize,
    pub(super) cells: Vec<String>,
}

impl Sheet {
    /// Reads a file whose header has each of the `required` columns, under one of its names.
    /// `advice` says where such a file comes from.
    pub(super) fn read(path: &Path, required: &[&[&str]], advice: &str) -> Result<Sheet> {
        let name = path.display().to_string();
        let bytes = fs::read(path).with_context(|| format!("cannot read {name}"))?;
        ensure!(
            !WORKBOOKS.iter().any(|start| bytes.starts_with(start)),
            "{name} is a workbook: save it as CSV"
        );
        let (text, encoding, _) = encoding::guess(&bytes).decode(&bytes);
        let warning = (![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding)).then(|| {
            format!(
                "{name} is not in UTF-8, and was read as {}. If accents look wrong, save it as CSV UTF-8",
                encoding.name()
            )
        });
        let text = text.replace("\r\n", "\n").replace('\r', "\n");

        for separator in SEPARATORS {
            let mut rows = split(&text, separator)?;
            let is_header = |row: &Row| required.iter().all(|names| position(&row.cells, names).is_some());
            let Some(start) = rows.iter().position(is_header) else { continue };
            let below = rows.split_off(start + 1);
            let header = rows.remove(start).cells;
            let mut sheet = Sheet { name, separator, header, rows: Vec::new(), warning };
            sheet.check_columns(required)?;
            sheet.take(below, &text)?;
            return Ok(sheet);
        }
        let columns: Vec<String> = required.iter().map(|names| format!("`{}`", names[0])).collect();
        bail!("{name} has no header row with the columns {}. {advice}", columns.join(", "))
    }

    /// The column that has one of these names, the earlier names being preferred.
    pub(super) fn column(&self, names: &[&str]) -> Option<usize> {
        position(&self.header, names)
    }

    pub(super) fn mistake(&self, row: &Row, message: impl Display) -> anyhow::Error {
        anyhow!("{}:{}: {}", self.name, row.line, one_line(format!("{message:#}").as_bytes()))
    }

    /// Reads a number written with a decimal point or a decimal comma.
    pub(super) fn number(&self, row: &Row, column: usize) -> Result<f64> {
        let cell = &row.cells[column];
        let mut text = unquoted(cell).replace(['\u{2212}', '\u{2013}'], "-");
        // An accountant's minus.
        if let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            text = format!("-{inner}");
        }
        // Where cells are parted by semicolons, a point may group thousands; anywhere, a comma may.
        let groupers: &[char] = if self.separator == b';' { &[',', '.'] } else { &[','] };
        if let Some((whole, fraction)) = text.split_once(groupers)
            && fraction.len() == 3
            && !whole.trim_start_matches(['+', '-', '0']).is_empty()
        {
            return Err(self.mistake(
                row,
                format!("`{cell}` could be thousands or a fraction: give it two decimals at most"),
            ));
        }
        let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.,eE".contains(&byte));
        let number =
            text.replace(',', ".").parse::<f64>().ok().filter(|number| is_plain && number.abs() <= 1e9);
        number.ok_or_else(|| {
            self.mistake(row, format!("`{cell}` under `{}` is not a number", self.header[column]))
        })
    }

    /// Reads an id, which a spreadsheet may have taken for a number.
    pub(super) fn id(&self, row: &Row, column: usize) -> Result<String> {
        let cell = unquoted(&row.cells[column]);
        if cell.is_empty() {
            return Err(self.mistake(
                row,
                format!("this row has no `{}`: fill it in, or delete the row", self.header[column]),
            ));
        }
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        match cell.split_once(['.', ',']) {
            Some((whole, rest)) if is_number(whole) && matches!(rest, "0" | "00") => Ok(whole.to_owned()),
            Some((whole, rest)) if is_number(whole) && (is_number(rest) || rest.contains("E+")) => Err(self
                .mistake(
                    row,
                    format!("the id `{cell}` has been formatted as a number: make its column text"),
                )),
            _ => Ok(one_line(cell.as_bytes())),
        }
    }

    fn check_columns(&self, required: &[&[&str]]) -> Result<()> {
        for column in required.iter().filter_map(|names| self.column(names)) {
            let title = &self.header[column];
            let times = self.header.iter().filter(|other| normal(other) == normal(title)).count();
            ensure!(times == 1, "{} has {times} columns called `{title}`", self.name);
        }
        Ok(())
    }

    fn take(&mut self, rows: Vec<Row>, text: &str) -> Result<()> {
        // A quotation mark that is never closed swallows the rest of the file.
        if let Some(last) = rows.last()
            && last.cells.iter().any(|cell| cell.contains('\n'))
            && text.lines().skip(last.line - 1).map(|line| line.matches('"').count()).sum::<usize>() % 2 == 1
        {
            return Err(self.mistake(last, "a quotation mark is not closed"));
        }
        while self.header.last().is_some_and(String::is_empty) {
            self.header.pop();
        }
        let width = self.header.len();
        for mut row in rows {
            if row.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
                let advice =
                    format!("put quotation marks around a cell that holds `{}`", char::from(self.separator));
                return Err(self.mistake(&row, format!("this row has more cells than the header: {advice}")));
            }
            row.cells.resize(width, String::new());
            if row.cells != self.header && row.cells.iter().any(|cell| !cell.is_empty()) {
                self.rows.push(row);
            }
        }
        Ok(())
    }
}

fn split(text: &str, separator: u8) -> Result<Vec<Row>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let mut rows = Vec::new();
    for record in builder.from_reader(text.as_bytes()).records() {
        let record = record?;
        // The reader puts a record's start before any blank lines that lead up to it.
        let (line, start) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let blank_lines = text.bytes().skip(start).take_while(|&byte| byte == b'\n').count();
        let cells = record.iter().map(|cell| cell.trim_matches(is_invisible).to_owned()).collect();
        rows.push(Row { line: line + blank_lines, cells });
    }
    Ok(rows)
}

fn is_invisible(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// A cell without the marks by which a spreadsheet is told to leave it alone: `'007` and `="007"`.
fn unquoted(cell: &str) -> &str {
    let formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    formula.unwrap_or(cell).trim_start_matches('\'')
}

fn position(cells: &[String], names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| cells.iter().position(|cell| normal(cell) == normal(name)))
}

/// A title without its case, spacing and punctuation.
pub(super) fn normal(title: &str) -> String {
    title.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
