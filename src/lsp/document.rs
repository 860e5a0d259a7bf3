//! One open file, in the protocol's terms: lines count from 0, and columns count UTF-16 units.

use anyhow::Result;
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Hover, HoverContents, Location,
    MarkupContent, MarkupKind, NumberOrString, Position, Range, Uri,
};
use polyc_dialect::{Code, Diagnostic, Dialect, Frontend, Index, Occurrence, Source, Span};

pub(super) struct Document {
    uri: Uri,
    dialect: &'static dyn Dialect,
    source: Source,
    /// None while the text does not parse.
    index: Option<Index>,
}

impl Document {
    /// Checks a text, with those of `variants` that its dialect has.
    pub(super) fn check(
        uri: Uri,
        dialect: &'static dyn Dialect,
        variants: &[String],
        text: &str,
    ) -> Result<(Document, Vec<lsp_types::Diagnostic>)> {
        let own = dialect.info().variants.iter().map(|variant| variant.name);
        let chosen: Vec<_> = own.filter(|own| variants.iter().any(|name| name == own)).collect();
        let source = Source::decode(uri.as_str(), text.as_bytes());
        let outcome = Frontend::new(dialect, &chosen)?.index(&source);
        let document = Document { uri, dialect, source, index: outcome.value };
        let (shown, _) = Diagnostic::worth_showing(&outcome.diagnostics);
        let diagnostics = shown.into_iter().map(|diagnostic| document.translate(diagnostic)).collect();
        Ok((document, diagnostics))
    }

    pub(super) fn dialect(&self) -> &'static dyn Dialect {
        self.dialect
    }

    pub(super) fn hover(&self, position: Position) -> Option<Hover> {
        let name = self.name_at(position)?;
        let contents =
            HoverContents::Markup(MarkupContent { kind: MarkupKind::PlainText, value: name.description });
        Some(Hover { contents, range: Some(self.range(name.span)) })
    }

    pub(super) fn definition(&self, position: Position) -> Option<Location> {
        Some(self.location(self.name_at(position)?.declaration))
    }

    fn translate(&self, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
        let Diagnostic { code, message, help, related, span, .. } = diagnostic;
        let rule = self.dialect.info().rule(*code).map(|rule| format!("\nrule: {rule}"));
        let notes: String =
            rule.into_iter().chain(help.iter().map(|help| format!("\nhelp: {help}"))).collect();
        let related = related.iter().map(|(span, message)| DiagnosticRelatedInformation {
            location: self.location(*span),
            message: message.clone(),
        });
        let is_idle = matches!(code, Code::UnusedVariable | Code::UnreachableCode);
        lsp_types::Diagnostic {
            range: self.range(*span),
            severity: Some(if code.is_error() {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: Some(NumberOrString::String(code.to_string())),
            source: Some("polyc".into()),
            message: format!("{message}{notes}"),
            related_information: Some(related.collect()),
            tags: is_idle.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..lsp_types::Diagnostic::default()
        }
    }

    fn name_at(&self, Position { line, character }: Position) -> Option<Occurrence> {
        let line = self.source.line_span(line.saturating_add(1));
        let mut units = 0;
        let before = self.source.slice(line).chars().take_while(|each| {
            units += each.len_utf16() as u32;
            units <= character
        });
        self.index
            .as_ref()?
            .name_at(&self.source, line.start + before.map(char::len_utf8).sum::<usize>() as u32)
    }

    fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.range(span))
    }

    fn range(&self, span: Span) -> Range {
        let [start, end] = [span.start, span.end].map(|offset| {
            let line = self.source.line(Span::at(offset));
            let before = self.source.slice(Span { start: self.source.line_span(line).start, end: offset });
            Position::new(line - 1, before.encode_utf16().count() as u32)
        });
        Range::new(start, end)
    }
}
