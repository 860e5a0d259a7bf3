//! The tokens as recovery has mended them so far, and how far the parser gets in them after an edit.

use std::borrow::Cow;
use std::ops::Range;

use crate::syntax::brackets::Layout;
use crate::syntax::expected::Expected;
use crate::syntax::{Arena, Builder, Class, Lexeme, ParseError, Syntax, Token, stream};
use crate::{Context, Source, Span};

/// How many tokens must parse, from the one that was refused, before an edit is believed.
const CONFIRMATION: usize = 4;

pub(super) struct Draft<'a, S: Syntax> {
    pub(super) source: &'a Source,
    tokens: Vec<Lexeme<S::Token>>,
    /// The spelling of each token. One that an edit wrote is not in the source.
    spellings: Vec<Cow<'a, str>>,
}

/// Replaces some tokens, or none, with others, or none.
pub(super) struct Edit {
    pub(super) replaced: Range<usize>,
    pub(super) with: Vec<String>,
}

/// Where the parser stopped.
pub(super) struct Stop {
    /// The index of the token that it refused; past the last at the end of the file.
    pub(super) index: usize,
    pub(super) expected: Expected,
}

/// How far the parser gets. Further is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// It takes every token before this index, which counts the tokens as they were before the edit.
    Before(usize),
    WholeFile,
}

impl<'a, S: Syntax> Draft<'a, S> {
    pub(super) fn new(source: &'a Source, tokens: Vec<Lexeme<S::Token>>) -> Self {
        let spellings = tokens.iter().map(|token| source.slice(token.span).into()).collect();
        Draft { source, tokens, spellings }
    }

    /// How far the parser would get after `edit`.
    pub(super) fn reach(&self, edit: &Edit) -> Reach {
        let mut tokens = self.tokens.clone();
        edit.apply(&mut tokens);
        let Some(stop) = self.try_parsing(&tokens) else { return Reach::WholeFile };
        let end_of_new_tokens = edit.replaced.start + edit.with.len();
        match stop.index.checked_sub(end_of_new_tokens) {
            Some(further) => Reach::Before(edit.replaced.end + further),
            None => Reach::Before(stop.index.min(edit.replaced.start)),
        }
    }

    /// Whether `edit` gets the parser well past `stop`.
    pub(super) fn is_repair(&self, edit: &Edit, stop: &Stop) -> bool {
        self.reach(edit) >= self.reach_of_a_repair(stop)
    }

    /// The least reach that shows an edit to be more than luck.
    pub(super) fn reach_of_a_repair(&self, stop: &Stop) -> Reach {
        if self.is_end(stop.index) {
            return Reach::WholeFile;
        }
        let mut end = stop.index + CONFIRMATION;
        // The next statement may have an error of its own, so only its first token need parse.
        if let Some(semicolon) = (stop.index..end).find(|&index| self.layout().text(index) == ";") {
            let next_statement = semicolon + 1;
            end = end.min(next_statement + 1);
        }
        Reach::Before(end.min(self.tokens.len()))
    }

    /// What the parser would take at `index`, which is not past the error.
    pub(super) fn expected_at(&self, index: usize) -> Expected {
        let mut tokens = self.tokens[..index].to_vec();
        let stop = self.try_parsing(&tokens).or_else(|| {
            // Those tokens are a whole program, so provoke an error: nothing new begins with `==`.
            Edit::insert(index, "==").apply(&mut tokens);
            self.try_parsing(&tokens)
        });
        stop.map_or_else(Expected::default, |stop| stop.expected)
    }

    /// Makes `edit` for good, and parses again.
    pub(super) fn mend(&mut self, edit: &Edit, context: &mut Context) -> Option<Stop> {
        edit.apply(&mut self.tokens);
        self.spellings.splice(edit.replaced.clone(), edit.with.iter().cloned().map(Cow::from));
        let arena = Arena::new();
        let mut builder = Builder::new(&arena, self.source.text());
        let error = S::parse(&mut builder, stream(&self.tokens)).err();
        builder.report_to(context);
        error.map(|error| Stop::new(error, &self.tokens))
    }

    pub(super) fn layout(&self) -> Layout<'_, S::Token> {
        Layout { source: self.source, tokens: &self.tokens, spellings: &self.spellings }
    }

    /// Whether `index` is past the last token.
    pub(super) fn is_end(&self, index: usize) -> bool {
        index >= self.tokens.len()
    }

    pub(super) fn class_of(&self, index: usize) -> Option<Class> {
        self.tokens.get(index).map(|token| token.kind.class())
    }

    /// The span of a token; past the end, of the last.
    pub(super) fn span_of(&self, index: usize) -> Span {
        self.tokens.get(index).or(self.tokens.last()).map_or_else(Span::default, |token| token.span)
    }

    fn try_parsing(&self, tokens: &[Lexeme<S::Token>]) -> Option<Stop> {
        let arena = Arena::new();
        let error = S::parse(&mut Builder::new(&arena, self.source.text()), stream(tokens)).err()?;
        Some(Stop::new(error, tokens))
    }
}

impl Stop {
    pub(super) fn new<T>(error: ParseError<T>, tokens: &[Lexeme<T>]) -> Stop {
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

impl Edit {
    pub(super) fn insert(index: usize, text: &str) -> Edit {
        Edit { replaced: index..index, with: vec![text.into()] }
    }

    pub(super) fn replace(index: usize, text: &str) -> Edit {
        Edit { replaced: index..index + 1, with: vec![text.into()] }
    }

    pub(super) fn delete(index: usize) -> Edit {
        Edit { replaced: index..index + 1, with: Vec::new() }
    }

    pub(super) fn changes_nothing(&self) -> bool {
        self.replaced.is_empty() && self.with.is_empty()
    }

    /// The parser's errors give spans, so those must stay in order. A new token takes the span of
    /// one that it replaces, or else an empty one at the end of the token before.
    fn apply<T: Token>(&self, tokens: &mut Vec<Lexeme<T>>) {
        let mut old_spans = tokens[self.replaced.clone()].iter().map(|token| token.span);
        let mut previous_end = tokens[..self.replaced.start].last().map_or(0, |token| token.span.end);
        let mut new_tokens = Vec::new();
        for text in &self.with {
            let kind = one_token(text).expect("an edit writes only the dialect's own tokens");
            let span = old_spans.next().unwrap_or(Span::at(previous_end));
            previous_end = span.end;
            new_tokens.push(Lexeme { kind, span });
        }
        tokens.splice(self.replaced.clone(), new_tokens);
    }
}

/// The token that is spelled as the whole of `text`, if there is one.
pub(super) fn one_token<T: Token>(text: &str) -> Option<T> {
    let mut lexer = T::lexer(text);
    let token = lexer.next()?.ok()?;
    lexer.remainder().is_empty().then_some(token)
}
