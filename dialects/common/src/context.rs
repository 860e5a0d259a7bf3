//! What every stage of a front end works with: the source, the variants and the diagnostics so far.

use rustc_hash::FxHashSet;

use crate::{Diagnostic, Info, Source, Span, Variant, limits};

/// The state of one run of a front end over one source.
pub struct Context<'a> {
    /// The program's text.
    pub source: &'a Source,
    /// The language that it is read as.
    pub language: &'static Info,
    /// Whether the program is to be built, and not only checked.
    pub building: bool,
    /// Whether to explain a syntax error and look for more, or only to stop.
    pub(crate) recovers: bool,
    /// Whether the source has been found to parse.
    pub(crate) parsed: bool,
    variants: &'a [&'static Variant],
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    /// The words that an error has been shown for, and its code.
    blamed: FxHashSet<(&'static str, Box<str>)>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(source: &'a Source, language: &'static Info, variants: &'a [&'static Variant]) -> Self {
        Context {
            source,
            language,
            building: false,
            recovers: true,
            parsed: false,
            variants,
            diagnostics: Vec::new(),
            errors: 0,
            blamed: FxHashSet::default(),
        }
    }

    /// Whether `-X` chose this variant.
    pub fn has(&self, variant: &Variant) -> bool {
        self.variants.iter().any(|chosen| chosen.name == variant.name)
    }

    /// Records an error or a warning.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_error = diagnostic.code.is_error();
        let kept = if is_error { self.errors } else { self.diagnostics.len() - self.errors };
        if kept < limits::KEPT_DIAGNOSTICS {
            self.errors += usize::from(is_error);
            self.diagnostics.push(diagnostic);
        }
    }

    /// Records an error in a word that is wrong wherever it is written. Only the first place is shown.
    pub fn report_once_for(&mut self, word: &str, mut error: Diagnostic) {
        if self.errors < limits::KEPT_DIAGNOSTICS {
            let is_first = self.blamed.insert((error.code.as_str(), word.into()));
            error.follows_on |= !is_first;
            self.report(error);
        }
    }

    /// How many errors have been recorded.
    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// What has been recorded, in the order in which it was found.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn latest_at(&mut self, span: Span) -> Option<&mut Diagnostic> {
        self.diagnostics.iter_mut().rev().find(|diagnostic| diagnostic.span == span)
    }

    /// What has been recorded, in the order of the source.
    pub(crate) fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.noticed_at.start);
        // One type can serve several declarations, and be found wrong in each.
        self.diagnostics
            .dedup_by(|later, first| (later.span, &later.message) == (first.span, &first.message));
        self.diagnostics
    }
}
