//! One open file, in the protocol's terms: lines count from 0, and columns count UTF-16 units.

use anyhow::Result;
use lsp_types::{DiagnosticSeverity, DiagnosticTag, MarkupKind, Position, Range};
use polyc_dialect::{Code, Diagnostic, Dialect, Frontend, Index, Occurrence, Source, Span};
use serde_json::{Value, json};

const BYTE_ORDER_MARK: char = '\u{feff}';

pub(super) struct Document {
    uri: String,
    dialect: &'static dyn Dialect,
    source: Source,
    /// How many byte-order marks start the editor's text. It counts them as columns, but the source has none.
    marks: u32,
    /// None while the text does not parse.
    index: Option<Index>,
}

impl Document {
    /// Checks a text, with those of `variants` that its dialect has. Gives its diagnostics too.
    pub(super) fn check(
        uri: String,
        dialect: &'static dyn Dialect,
        variants: &[String],
        text: &str,
    ) -> Result<(Document, Vec<Value>)> {
        let own = dialect.info().variants.iter().map(|variant| variant.name);
        let chosen: Vec<_> = own.filter(|own| variants.iter().any(|name| name == own)).collect();
        let source = Source::decode(&uri, text.as_bytes());
        let marks = text.chars().take_while(|&character| character == BYTE_ORDER_MARK).count() as u32;
        let outcome = Frontend::new(dialect, &chosen)?.index(&source);
        let document = Document { uri, dialect, source, marks, index: outcome.value };
        let (shown, _) = Diagnostic::worth_showing(&outcome.diagnostics);
        let diagnostics = shown.into_iter().map(|diagnostic| document.translate(diagnostic)).collect();
        Ok((document, diagnostics))
    }

    pub(super) fn dialect(&self) -> &'static dyn Dialect {
        self.dialect
    }

    pub(super) fn hover(&self, position: Position) -> Option<Value> {
        let name = self.name_at(position)?;
        let contents = json!({ "kind": MarkupKind::PlainText, "value": name.description });
        Some(json!({ "contents": contents, "range": self.range(name.span) }))
    }

    pub(super) fn definition(&self, position: Position) -> Option<Value> {
        Some(self.location(self.name_at(position)?.declaration))
    }

    fn translate(&self, diagnostic: &Diagnostic) -> Value {
        let mut message = diagnostic.message.clone();
        if let Some(rule) = diagnostic.rule(self.dialect.info()) {
            message += &format!("\nrule: {rule}");
        }
        for help in &diagnostic.help {
            message += &format!("\nhelp: {help}");
        }
        let related: Vec<_> = (diagnostic.related.iter())
            .map(|(span, message)| json!({ "location": self.location(*span), "message": message }))
            .collect();
        let code = diagnostic.code;
        let severity = if code.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
        let mut translated = json!({
            "range": self.range(diagnostic.span),
            "severity": severity,
            "code": code.as_str(),
            "source": "polyc",
            "message": message,
            "relatedInformation": related,
        });
        if matches!(code, Code::UnusedVariable | Code::UnreachableCode) {
            translated["tags"] = json!([DiagnosticTag::UNNECESSARY]);
        }
        translated
    }

    fn name_at(&self, position: Position) -> Option<Occurrence> {
        self.index.as_ref()?.name_at(&self.source, self.offset(position))
    }

    fn location(&self, span: Span) -> Value {
        json!({ "uri": self.uri, "range": self.range(span) })
    }

    fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    fn position(&self, offset: u32) -> Position {
        let number = self.source.line(Span::at(offset));
        let before = self.source.slice(Span { start: self.source.line_span(number).start, end: offset });
        let line = number - 1;
        Position::new(line, self.first_column(line) + before.encode_utf16().count() as u32)
    }

    /// The offset of a position; past the end of its line, of that end.
    fn offset(&self, position: Position) -> u32 {
        let line = self.source.line_span(position.line.saturating_add(1));
        let mut column = self.first_column(position.line);
        for (offset, character) in self.source.slice(line).char_indices() {
            column += character.len_utf16() as u32;
            if column > position.character {
                return line.start + offset as u32;
            }
        }
        line.end
    }

    /// The editor's column for the first character that the source has on a line.
    fn first_column(&self, line: u32) -> u32 {
        if line == 0 { self.marks } else { 0 }
    }
}
