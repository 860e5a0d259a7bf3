//! Explains a syntax error, then mends the tokens and parses again to find the next one.
//!
//! After Burke and Fisher, "A practical method for LR and LL syntactic error diagnosis and recovery"
//! (1987): small edits are tried at the error, and one that lets the parser go on is both the
//! explanation and the repair. If none does, the whole statement is dropped.

use std::ops::Range;

use super::brackets::{Layout, partner};
use super::expected::Expected;
use super::habit::SHARED_HABITS;
use super::{Arena, Builder, Class, Habit, Lexeme, ParseError, Syntax, Token, stream};
use crate::wording::{quoted, similar_keyword};
use crate::{Code, Context, Diagnostic, Source, Span, limits};

/// How many tokens past an edit must parse for the edit to count as a repair.
const CONFIRMATION: usize = 4;

/// Every trial starts from the first token, so a long file affords fewer errors: this many tokens' worth.
const TOKEN_BUDGET: usize = 4_000_000;

/// What may have been left out, likeliest first.
const INSERTIONS: &[&str] = &[")", "]", ";", ",", "}", "{", "(", ":", "->", "="];

/// Replaces some tokens with at most one other.
struct Edit {
    replaced: Range<usize>,
    with: Option<String>,
}

/// An error, and the edit that gets past it.
type Repair = (Diagnostic, Edit);

/// Where the parser stopped.
struct Stop {
    /// The index of the token that it refused; past the last at the end of the file.
    index: usize,
    expected: Expected,
}

struct Recovery<'a, S: Syntax> {
    source: &'a Source,
    tokens: Vec<Lexeme<S::Token>>,
    inserted: Vec<(u32, String)>,
    /// The index at which tokens were last dropped.
    dropped_at: Option<usize>,
}

pub(super) fn report_errors<S: Syntax>(
    context: &mut Context,
    tokens: Vec<Lexeme<S::Token>>,
    first: ParseError<S::Token>,
) {
    let rounds = (TOKEN_BUDGET / (tokens.len() + 1)).clamp(1, limits::SHOWN_DIAGNOSTICS + 1);
    let mut next = Some(Stop::new(first, &tokens));
    let mut recovery =
        Recovery::<S> { source: context.source, tokens, inserted: Vec::new(), dropped_at: None };
    for round in 0..rounds {
        let Some(stop) = next else { break };
        let (mut diagnostic, edit) = recovery.diagnose(&stop);
        diagnostic.noticed_at = recovery.span_of(stop.index);
        diagnostic.follows_on = recovery.is_echo(&diagnostic, &stop, context.diagnostics());
        // The first is a fact about the source, which a course's format needs even if it is an echo.
        if round == 0 || !diagnostic.follows_on {
            context.report(diagnostic.maybe_help(S::ADVICE));
        }
        if stop.index == recovery.tokens.len() || edit.replaced.is_empty() && edit.with.is_none() {
            break;
        }
        next = recovery.mend(&edit, context);
    }
}

impl Stop {
    fn new<T>(error: ParseError<T>, tokens: &[Lexeme<T>]) -> Stop {
        let index_at = |start, end| tokens.partition_point(|token| token.span < Span { start, end });
        let (index, expected) = match error {
            ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
                (index_at(start, end), expected)
            }
            ParseError::ExtraToken { token: (start, _, end) } => (index_at(start, end), Vec::new()),
            ParseError::UnrecognizedEof { expected, .. } => (tokens.len(), expected),
            ParseError::InvalidToken { location } => (index_at(location, location), Vec::new()),
        };
        Stop { index, expected: Expected::new(&expected) }
    }
}

impl<S: Syntax> Recovery<'_, S> {
    /// The likeliest explanation of an error, and the edit that gets past it.
    fn diagnose(&self, stop: &Stop) -> Repair {
        self.misspelled_keyword(stop)
            .or_else(|| self.habit(S::HABITS, stop))
            .or_else(|| self.unended_line(stop))
            .or_else(|| self.habit(SHARED_HABITS, stop))
            .or_else(|| self.missing_token(stop))
            .or_else(|| self.reserved_word(stop))
            .or_else(|| self.extra_token(stop))
            .unwrap_or_else(|| (self.unexpected(stop), self.drop_statement(stop)))
    }

    fn habit(&self, habits: &[Habit], stop: &Stop) -> Option<Repair> {
        let recognise =
            |habit: &Habit| Some(habit.diagnostic(self.span_of(habit.find(&self.layout(), stop.index)?)));
        Some((habits.iter().find_map(recognise)?, self.drop_statement(stop)))
    }

    fn drop_statement(&self, stop: &Stop) -> Edit {
        Edit { replaced: self.layout().statement(stop.index), with: None }
    }

    /// A `;` missing at the end of a line is likely enough that the next line need only begin well.
    fn unended_line(&self, stop: &Stop) -> Option<Repair> {
        let layout = self.layout();
        let at_break = layout.line(stop.index.checked_sub(1)?)? < layout.line(stop.index)?;
        let mends = || self.parses_to(&Edit::insert(stop.index, ";"), stop.index + 1);
        (at_break && stop.expected.has(";") && mends()).then(|| self.missing(";", stop.index))
    }

    /// Whether an error is likely to come from one that is known, or from recovery itself.
    fn is_echo(&self, error: &Diagnostic, stop: &Stop, known: &[Diagnostic]) -> bool {
        let at_end = stop.index == self.tokens.len();
        let statement = self.span_of(self.layout().statement_start(stop.index));
        let lines = self.source.line(statement)..=self.source.line(error.span);
        let is_cause = |known: &Diagnostic| match known.code {
            Code::UnterminatedComment => at_end,
            Code::NeedsVariant => false,
            _ => lines.contains(&self.source.line(known.span)),
        };
        let after_drop = |index| at_end || index == stop.index && error.code != Code::ForeignSyntax;
        self.dropped_at.is_some_and(after_drop) || known.iter().any(is_cause)
    }

    /// A name that was meant as a keyword parses as a name, so the error may come some tokens later.
    fn misspelled_keyword(&self, stop: &Stop) -> Option<Repair> {
        let suspects = [self.layout().statement_start(stop.index), stop.index.saturating_sub(1), stop.index];
        suspects.into_iter().filter(|&index| self.class_of(index) == Some(Class::Name)).find_map(|index| {
            // No grammar takes `==` where it takes a name, so this asks what else could stand there.
            let there = self.stop_after(&Edit::replace(index, "=="), index + 1)?;
            let written = self.layout().text(index);
            let keyword = similar_keyword(written, there.expected.keywords())?;
            let edit = Edit::replace(index, keyword);
            let message = format!("{} is not a keyword", quoted(written));
            let error = Diagnostic::new(Code::UnexpectedToken, self.span_of(index), message);
            self.repairs(&edit, stop).then(|| (error.help(format!("did you mean `{keyword}`?")), edit))
        })
    }

    fn missing_token(&self, stop: &Stop) -> Option<Repair> {
        let (layout, index) = (self.layout(), stop.index);
        let is_plausible = |text: &str| match text {
            // Where any operator would do, `=` is no better a guess than the others.
            "=" => !stop.expected.has("*"),
            "(" | ")" | "]" => layout.lacks(text) || layout.only(layout.statement(index)).lacks(text),
            "{" | "}" => layout.lacks(text),
            _ => true,
        };
        let mends = |text| {
            text == "}" && index == self.tokens.len() || self.repairs(&Edit::insert(index, text), stop)
        };
        let missing = INSERTIONS
            .iter()
            .find(|&&text| index > 0 && stop.expected.has(text) && is_plausible(text) && mends(text))?;
        Some(self.missing(missing, index))
    }

    fn missing(&self, missing: &str, index: usize) -> Repair {
        let (layout, previous) = (self.layout(), index - 1);
        let opener = [")", "]", "}"].contains(&missing).then(|| layout.unclosed(missing, index)).flatten();
        let gap = Span::at(self.span_of(previous).end);
        let error = match (missing, opener) {
            ("}", Some(opener)) => Diagnostic::new(Code::UnclosedBracket, opener, "this `{` is never closed")
                .related(gap, "a `}` is missing by this point"),
            _ => {
                let message = format!("missing `{missing}` after {}", quoted(layout.text(previous)));
                let error =
                    Diagnostic::new(Code::MissingToken, gap, message).label(format!("add `{missing}` here"));
                opener.into_iter().fold(error, |error, opener| error.related(opener, "to close this"))
            }
        };
        (error, Edit::insert(index, missing))
    }

    fn reserved_word(&self, stop: &Stop) -> Option<Repair> {
        let (word, edit) = (self.layout().text(stop.index), Edit::replace(stop.index, "name"));
        let is_keyword = self.class_of(stop.index)? == Class::Fixed && word.starts_with(char::is_alphabetic);
        let help = format!("`{word}` is a reserved word, so it cannot be used as a name");
        (is_keyword && self.repairs(&edit, stop)).then(|| (self.unexpected(stop).help(help), edit))
    }

    fn extra_token(&self, stop: &Stop) -> Option<Repair> {
        let (layout, edit) = (self.layout(), Edit { replaced: stop.index..stop.index + 1, with: None });
        let text = layout.text(stop.index);
        let help = match partner(text) {
            Some(partner) if layout.lacks(partner) => format!("this `{text}` has no `{partner}` to match it"),
            None if [";", ","].contains(&text) => format!("remove this `{text}`"),
            _ => return None,
        };
        self.repairs(&edit, stop).then(|| (self.unexpected(stop).help(help), edit))
    }

    fn unexpected(&self, stop: &Stop) -> Diagnostic {
        let expected = stop.expected.describe();
        let (found, span) = match self.tokens.get(stop.index) {
            Some(token) => (quoted(self.layout().text(stop.index)), token.span),
            None => ("the end of the file".into(), Span::at(self.span_of(stop.index).end)),
        };
        Diagnostic::new(Code::UnexpectedToken, span, format!("expected {expected}, found {found}"))
    }

    /// Whether the parser gets well past `stop`, or to the end of its statement, once `edit` is made.
    fn repairs(&self, edit: &Edit, stop: &Stop) -> bool {
        let enough = (2..CONFIRMATION).find(|count| self.layout().text(stop.index + count - 2) == ";");
        let end = (stop.index + enough.unwrap_or(CONFIRMATION)).min(self.tokens.len());
        if stop.index == self.tokens.len() {
            self.stop_after(edit, end).is_none()
        } else {
            self.parses_to(edit, end)
        }
    }

    /// Whether the tokens before `end` are the start of some program once `edit` is made.
    fn parses_to(&self, edit: &Edit, end: usize) -> bool {
        let length = end - edit.replaced.len() + usize::from(edit.with.is_some());
        self.stop_after(edit, end).is_none_or(|later| later.index == length)
    }

    /// Where the parser stops in the tokens before `end` once `edit` is made.
    fn stop_after(&self, edit: &Edit, end: usize) -> Option<Stop> {
        let mut tokens = self.tokens[..end].to_vec();
        edit.apply(&mut tokens);
        Self::parse(&mut Builder::new(&Arena::new(), self.source.text()), &tokens)
    }

    /// Makes `edit` for good, and parses again.
    fn mend(&mut self, edit: &Edit, context: &mut Context) -> Option<Stop> {
        edit.apply(&mut self.tokens);
        let start = edit.replaced.start;
        match &edit.with {
            Some(text) => self.inserted.push((self.tokens[start].span.start, text.clone())),
            None => self.dropped_at = Some(start),
        }
        let arena = Arena::new();
        let mut builder = Builder::new(&arena, self.source.text());
        let stop = Self::parse(&mut builder, &self.tokens);
        builder.report_to(context);
        stop
    }

    fn parse(builder: &mut Builder, tokens: &[Lexeme<S::Token>]) -> Option<Stop> {
        S::parse(builder, stream(tokens)).err().map(|error| Stop::new(error, tokens))
    }

    fn layout(&self) -> Layout<'_, S::Token> {
        Layout { source: self.source, tokens: &self.tokens, inserted: &self.inserted }
    }

    fn class_of(&self, index: usize) -> Option<Class> {
        self.tokens.get(index).map(|token| token.kind.class())
    }

    /// The span of a token; past the end, of the last.
    fn span_of(&self, index: usize) -> Span {
        self.tokens.get(index).or(self.tokens.last()).map_or_else(Span::default, |token| token.span)
    }
}

impl Edit {
    fn insert(index: usize, text: &str) -> Edit {
        Edit { replaced: index..index, with: Some(text.into()) }
    }

    fn replace(index: usize, with: &str) -> Edit {
        Edit { replaced: index..index + 1, with: Some(with.into()) }
    }

    /// A new token takes the span of the one that it replaces, or an empty one after the one before.
    fn apply<T: Token>(&self, tokens: &mut Vec<Lexeme<T>>) {
        let before = tokens[..self.replaced.start].last().map_or(0, |token| token.span.end);
        let span = tokens[self.replaced.clone()].first().map_or(Span::at(before), |token| token.span);
        let kind = self.with.as_deref().and_then(|text| T::lexer(text).next()?.ok());
        tokens.splice(self.replaced.clone(), kind.map(|kind| Lexeme { kind, span }));
    }
}
