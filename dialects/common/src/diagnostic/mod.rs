//! Errors and warnings: what they hold, and the four ways to print them.
//!
//! A diagnostic says what is wrong (its message), where (its labels), why (the dialect's rule for
//! its code) and what to try (its help).

mod code;
mod human;
mod json;
mod render;
mod rules;

pub use code::Code;
pub use render::Format;
pub(crate) use render::{first_error_line, render};
pub(crate) use rules::find_rule;

use crate::{Span, Variant, limits};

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
    /// The names and types that the message mentions, for a course that words it differently.
    pub facts: Vec<String>,
    /// Where a course's compiler notices the mistake. A missing `;` is noticed at the next token.
    pub noticed_at: Span,
    /// Whether this probably follows from an earlier error. Only a course's format shows it.
    pub follows_on: bool,
    /// The variant under which this is no error.
    pub(crate) cure: Option<&'static Variant>,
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
            facts: Vec::new(),
            noticed_at: span,
            follows_on: false,
            cure: None,
        }
    }

    /// Those of `all` that a reader is shown, and how many more there are past the cap.
    pub fn worth_showing(all: &[Diagnostic]) -> (Vec<&Diagnostic>, usize) {
        let (mut errors, mut warnings) = (0, 0);
        let (shown, omitted): (Vec<_>, Vec<_>) =
            all.iter().filter(|each| !each.follows_on).partition(|each| {
                let count = if each.code.is_error() { &mut errors } else { &mut warnings };
                *count += 1;
                *count <= limits::SHOWN_DIAGNOSTICS
            });
        (shown, omitted.len())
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

    /// Records the names and types that the message mentions.
    pub fn facts<const N: usize>(mut self, facts: [&str; N]) -> Diagnostic {
        self.facts = facts.map(String::from).into();
        self
    }
}
