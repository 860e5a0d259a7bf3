//! Errors and warnings: what they hold, and the four ways to print them.
//!
//! A diagnostic says what is wrong (its message), where (its labels), why (the dialect's rule for
//! its code) and what to try (its help).

mod code;
mod compatibility;
mod human;
mod json;
mod mismatch;
mod render;
mod rules;

pub use code::Code;
pub use mismatch::Mismatch;
pub use render::Format;
pub(crate) use render::{first_error_line, render};
pub(crate) use rules::find_rule;

use crate::{Info, Span, Variant, limits};

/// One error or warning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of mistake.
    pub code: Code,
    /// What is wrong, as a sentence without a full stop.
    pub message: String,
    /// Where the mistake is.
    pub span: Span,
    /// A few words to print under `span`; may be empty.
    pub label: String,
    /// Other places that explain the mistake.
    pub related: Vec<(Span, String)>,
    /// What to try.
    pub help: Vec<String>,
    /// What a type error compares, for a course that words it differently.
    pub mismatch: Option<Mismatch>,
    /// Where a course's compiler notices the mistake. A missing `;` is noticed at the next token.
    pub noticed_at: Span,
    /// Whether this probably follows from an earlier error. Only a course's format shows it.
    pub follows_on: bool,
    /// The variant under which this is no error.
    pub(crate) cure: Option<&'static Variant>,
    /// The rule that is broken, if one fits better than the dialect's rule for the code.
    own_rule: Option<&'static str>,
    /// The parts of `mismatch`, as text.
    #[deprecated(note = "match on `mismatch`")]
    pub facts: Vec<String>,
}

impl Diagnostic {
    /// A diagnostic with only a message.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            message: message.into(),
            span,
            label: String::new(),
            related: Vec::new(),
            help: Vec::new(),
            mismatch: None,
            noticed_at: span,
            follows_on: false,
            cure: None,
            own_rule: None,
            #[expect(deprecated)]
            facts: Vec::new(),
        }
    }

    /// Those of `all` that a reader is shown, and how many more there are past the cap.
    pub fn worth_showing(all: &[Diagnostic]) -> (Vec<&Diagnostic>, usize) {
        let mut shown = Vec::new();
        let mut omitted = 0;
        let mut errors = 0;
        let mut warnings = 0;
        for diagnostic in all.iter().filter(|each| !each.follows_on) {
            let count = if diagnostic.code.is_error() { &mut errors } else { &mut warnings };
            *count += 1;
            if *count <= limits::SHOWN_DIAGNOSTICS {
                shown.push(diagnostic);
            } else {
                omitted += 1;
            }
        }
        (shown, omitted)
    }

    /// The rule of `language` that is broken.
    pub fn rule(&self, language: &Info) -> Option<String> {
        self.own_rule.map(String::from).or_else(|| language.rule(self.code))
    }

    /// Sets the words under the mistake.
    pub fn label(mut self, text: impl Into<String>) -> Diagnostic {
        self.label = text.into();
        self
    }

    /// Points at another place.
    pub fn related(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.related.push((span, text.into()));
        self
    }

    /// Adds something to try.
    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.help.push(text.into());
        self
    }

    /// Adds something to try, if there is anything.
    pub fn maybe_help(mut self, text: Option<impl Into<String>>) -> Diagnostic {
        self.help.extend(text.map(Into::into));
        self
    }

    /// Says that this is no error under `variant`. The reader is told so if the file parses under it.
    pub fn cured_by(mut self, variant: &'static Variant) -> Diagnostic {
        self.cure = Some(variant);
        self
    }

    /// Records what a type error compares.
    pub fn mismatch(mut self, mismatch: Mismatch) -> Diagnostic {
        self.mirror_in_facts(&mismatch);
        self.mismatch = Some(mismatch);
        self
    }

    /// Quotes this rule in place of the dialect's rule for the code.
    pub(crate) fn under_rule(mut self, rule: &'static str) -> Diagnostic {
        self.own_rule = Some(rule);
        self
    }
}
