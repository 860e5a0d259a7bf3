//! Explains a syntax error, then mends the tokens and parses again to find the next one.
//!
//! After Burke and Fisher, "A practical method for LR and LL syntactic error diagnosis and recovery"
//! (1987). A repair is a small edit of the tokens, and the best lets the parser go furthest. Take
//!
//! ```text
//! while (n < 9) { n = n + 1 {  print n; }
//! ```
//!
//! where the parser stops at the second `{`. The likeliest guess ([`explain`]) is a missing `;`, but with
//! that the parser stops again, for want of a `}`. So the other edits of one token are tried
//! ([`search`]). With `;` in place of the `{` the whole file parses, and one slip has earned one error.

mod draft;
mod explain;
mod numbers;
mod search;
mod wording;

use self::draft::{Draft, Edit, Reach, Stop};
use self::explain::{Basis, Explainer, Repair};
use self::search::Search;
use super::{Lexeme, ParseError, Syntax};
use crate::{Code, Context, Diagnostic, limits};

/// Every trial starts from the first token, so a long file affords fewer errors: this many tokens' worth.
const TOKEN_BUDGET: usize = 4_000_000;

struct Recovery<'a, S: Syntax> {
    draft: Draft<'a, S>,
    search: Search,
    /// The index at which a statement was last dropped.
    dropped_at: Option<usize>,
    /// What was said of the error before this one.
    last_message: String,
}

/// Reports the `first` error in the tokens, and then as many more as can be found.
pub(super) fn report_errors<S: Syntax>(
    context: &mut Context,
    tokens: Vec<Lexeme<S::Token>>,
    first: ParseError<S::Token>,
) {
    let parses_afforded = TOKEN_BUDGET / (tokens.len() + 1);
    let rounds = parses_afforded.clamp(1, limits::SHOWN_DIAGNOSTICS + 1);
    let mut stop = Stop::new(first, &tokens);
    let mut recovery = Recovery::<S> {
        draft: Draft::new(context.source, tokens),
        search: Search::with_trials(parses_afforded),
        dropped_at: None,
        last_message: String::new(),
    };
    for round in 0..rounds {
        let repair = recovery.choose_repair(&stop);
        let follows_on = recovery.is_echo(&repair, &stop, context.diagnostics());
        let Repair { mut error, edit, .. } = repair;
        error.noticed_at = recovery.draft.span_of(stop.index);
        error.follows_on = follows_on;
        recovery.last_message.clone_from(&error.message);
        // The first is a fact about the source, which a course's format needs even if it is an echo.
        if round == 0 || !follows_on {
            context.report(error.maybe_help(S::ADVICE));
        }

        if recovery.draft.is_end(stop.index) || edit.changes_nothing() {
            return;
        }
        if edit.with.is_empty() {
            recovery.dropped_at = Some(edit.replaced.start);
        }
        match recovery.draft.mend(&edit, context) {
            Some(next) => stop = next,
            None => return,
        }
    }
}

impl<S: Syntax> Recovery<'_, S> {
    /// The likeliest repair, unless another gets the parser further.
    fn choose_repair(&mut self, stop: &Stop) -> Repair {
        let explainer = Explainer { draft: &self.draft, stop };
        let likeliest = explainer.likeliest();
        if self.draft.is_end(stop.index) {
            return likeliest;
        }
        let reach = self.draft.reach(&likeliest.edit);
        if reach == Reach::WholeFile {
            return likeliest;
        }
        let mut rivals = self.search.edits_near(&self.draft, stop);
        if likeliest.basis != Basis::Misplaced {
            rivals.extend(self.restore_opening(stop));
        }
        let Some(edit) = self.search.furthest(&self.draft, stop, rivals, reach) else { return likeliest };
        match likeliest.basis {
            // What a habit says is true however the parser goes on.
            Basis::Habit | Basis::Misplaced => Repair { edit, ..likeliest },
            Basis::Edit => explainer.by_edit(edit),
        }
    }

    /// For an error before the first `{`, the edit that writes what every program has there.
    fn restore_opening(&self, stop: &Stop) -> Option<Edit> {
        let opening = S::OPENING?;
        let layout = self.draft.layout();
        let brace = (0..layout.tokens.len()).find(|&index| layout.text(index) == "{")?;
        let with = opening.split_whitespace().map(String::from).collect();
        (stop.index <= brace).then_some(Edit { replaced: 0..brace, with })
    }

    /// Whether an error is likely to come from one that is known, or from recovery itself.
    fn is_echo(&self, repair: &Repair, stop: &Stop, known: &[Diagnostic]) -> bool {
        let at_end = self.draft.is_end(stop.index);
        let statement = self.draft.layout().statement_start(stop.index);
        if let Some(dropped_at) = self.dropped_at {
            let misses_what_was_dropped = at_end || (stop.index == dropped_at && repair.basis == Basis::Edit);
            // Declarations that are out of place together are one mistake.
            let continues_a_run = repair.basis == Basis::Misplaced
                && statement == dropped_at
                && repair.error.message == self.last_message;
            if misses_what_was_dropped || continues_a_run {
                return true;
            }
        }

        let source = self.draft.source;
        let lines = source.line(self.draft.span_of(statement))..=source.line(repair.error.span);
        known.iter().any(|earlier| match earlier.code {
            Code::UnterminatedComment => at_end,
            Code::NeedsVariant => false,
            _ => lines.contains(&source.line(earlier.span)),
        })
    }
}
