//! The words of the syntax errors that no habit explains.

use super::draft::Edit;
use super::explain::{Explainer, INSERTIONS, Repair};
use crate::syntax::Syntax;
use crate::wording::quoted;
use crate::{Code, Diagnostic, Span};

// A dialect's own rule for an unexpected token gives the order of a program's parts, which has no
// bearing on these.
const EXPRESSION_RULE: &str =
    "An expression stands wherever a value is needed, and every operator has its operands.";
const FORM_RULE: &str = "Each kind of declaration, statement and expression has a fixed form.";
const SPELLING_RULE: &str = "A keyword has one spelling, and capitals count.";
const RESERVED_RULE: &str = "A keyword is not a name.";
const TYPE_RULE: &str = "A declaration starts with its type.";

impl<S: Syntax> Explainer<'_, '_, S> {
    /// The explanation for an edit that the search found. Many edits parse, so only one of punctuation
    /// or of order is likely enough to be what the writer meant, and to be suggested.
    pub(super) fn by_edit(&self, edit: Edit) -> Repair {
        let first = edit.replaced.start;
        let is_at_stop = first == self.stop.index;
        let is_punctuation = |text: &str| INSERTIONS.contains(&text);
        let written = self.text(first);
        let error = match (edit.replaced.len(), edit.with.as_slice()) {
            (0, [new]) if is_at_stop && first > 0 && is_punctuation(new) && self.may_be_missing(new) => {
                self.missing(new)
            }
            (1, [new]) if is_at_stop && is_punctuation(new) && is_punctuation(written) => {
                self.unexpected().help(format!("did you mean `{new}`?"))
            }
            (1, []) if is_at_stop && is_punctuation(written) => {
                self.unexpected().help(format!("remove this `{written}`"))
            }
            (1, []) if written == "}" => self
                .unexpected()
                .related(self.draft.span_of(first), "this `}` is one too many, or lacks its `{`"),
            (2, [second, first]) => {
                self.unexpected().help(format!("{} and {} may be swapped", quoted(first), quoted(second)))
            }
            _ => self.unexpected(),
        };
        Repair::new(error, edit)
    }

    /// "Expected this, found that."
    pub(super) fn unexpected(&self) -> Diagnostic {
        let index = self.stop.index;
        let (found, span) = if self.draft.is_end(index) {
            ("the end of the file".into(), Span::at(self.draft.span_of(index).end))
        } else {
            (quoted(self.text(index)), self.draft.span_of(index))
        };
        let message = format!("expected {}, found {found}", self.stop.expected.describe());
        let error = Diagnostic::new(Code::UnexpectedToken, span, message);
        if self.draft.layout().statement_start(index) == index {
            error
        } else if self.stop.expected.is_expression() {
            error.under_rule(EXPRESSION_RULE)
        } else {
            error.under_rule(FORM_RULE)
        }
    }

    /// A token is missing just before the one that was refused, which is not the first.
    pub(super) fn missing(&self, missing: &str) -> Diagnostic {
        let previous = self.stop.index - 1;
        let gap = Span::at(self.draft.span_of(previous).end);
        let is_closer = [")", "]", "}"].contains(&missing);
        let opener = if is_closer { self.draft.layout().unclosed(missing, self.stop.index) } else { None };
        let message = format!("missing `{missing}` after {}", quoted(self.text(previous)));
        let error = Diagnostic::new(Code::MissingToken, gap, message).label(format!("add `{missing}` here"));
        match opener {
            Some(brace) if missing == "}" => {
                Diagnostic::new(Code::UnclosedBracket, brace, "this `{` is never closed")
                    .related(gap, "a `}` is missing by this point")
            }
            Some(opener) => error.related(opener, "to close this"),
            None => error,
        }
    }

    pub(super) fn not_a_keyword(&self, index: usize, keyword: &str) -> Diagnostic {
        let message = format!("{} is not a keyword", quoted(self.text(index)));
        Diagnostic::new(Code::UnexpectedToken, self.draft.span_of(index), message)
            .under_rule(SPELLING_RULE)
            .help(format!("did you mean `{keyword}`?"))
    }

    pub(super) fn reserved(&self) -> Diagnostic {
        let help =
            format!("`{}` is a reserved word, so it cannot be used as a name", self.text(self.stop.index));
        self.unexpected().under_rule(RESERVED_RULE).help(help)
    }

    /// The name at `index` starts what seems to be a declaration.
    pub(super) fn has_no_type(&self, index: usize) -> Diagnostic {
        let name = quoted(self.text(index));
        let message = format!("{name} has no type before it, so this is not a declaration");
        let error = Diagnostic::new(Code::MissingToken, self.draft.span_of(index), message)
            .under_rule(TYPE_RULE)
            .help(format!("to declare {name}, write its type first"));
        let refused = self.draft.layout().statement_start(self.stop.index);
        if refused == index {
            return error;
        }
        error
            .related(self.draft.span_of(refused), "and this declaration cannot follow a statement")
            .help("if it is meant as a statement, move it below the declarations")
    }
}
