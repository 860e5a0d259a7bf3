//! Diagnostics for tools: one JSON object per file, on one line.

use serde_json::{Value, json};

use super::{Diagnostic, render::Report};
use crate::{Source, Span};

/// Keys may be added within a version, but none is removed or changes its meaning.
const VERSION: u32 = 1;

pub(super) fn render(report: &Report) -> String {
    let diagnostics: Vec<_> = report.shown.iter().map(|diagnostic| describe(report, diagnostic)).collect();
    let file = json!({
        "version": VERSION,
        "file": report.source.name(),
        "language": report.language.name,
        "diagnostics": diagnostics,
        "omitted": report.omitted,
    });
    format!("{file}\n")
}

fn describe(report: &Report, diagnostic: &Diagnostic) -> Value {
    let related = diagnostic.related.iter().map(|(span, text)| located(report.source, *span, text));
    let mut object = located(report.source, diagnostic.span, &diagnostic.message);
    object["severity"] = diagnostic.code.severity().into();
    object["code"] = diagnostic.code.as_str().into();
    object["labels"] = related.collect();
    object["rule"] = diagnostic.rule(report.language).into();
    object["help"] = diagnostic.help.as_slice().into();
    object
}

fn located(source: &Source, span: Span, message: &str) -> Value {
    let start = source.position(span.start);
    let end = source.position(span.end);
    json!({
        "message": message,
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
    })
}
