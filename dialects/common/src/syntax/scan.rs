//! Runs a dialect's lexer over the whole source, going on after every error.

use logos::{FilterResult, Lexer, Logos};

use super::characters;
use crate::{Code, Context, Diagnostic, Name, Span, Spanned, limits};

/// A token and where it is. Its text stays in the source.
pub type Lexeme<T> = Spanned<T>;

/// A dialect's tokens.
pub trait Token:
    for<'s> Logos<'s, Source = str, Error = LexError, Extras = ()> + Copy + std::fmt::Debug
{
    /// Advice about text that starts no token but is usual in other languages, by how it begins.
    const STRAYS: &[(&str, &str)];

    /// What sort of token this is.
    fn class(self) -> Class;

    /// Checks the limits that the language sets on one token's spelling.
    fn vet(self, _spelling: Name, _context: &mut Context) {}

    /// Settles the tokens whose meaning depends on the tokens around them.
    fn settle(_tokens: &mut [Lexeme<Self>]) {}

    /// Changes the tokens to which a chosen variant gives another meaning.
    fn apply_variants(_tokens: &mut [Lexeme<Self>], _context: &Context) {}
}

/// The sorts of token that every dialect has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// An identifier.
    Name,
    /// An integer literal.
    Integer,
    /// A floating-point literal.
    Float,
    /// A string literal.
    String,
    /// A keyword, an operator or a punctuation mark.
    Fixed,
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LexError {
    /// No token starts with this character.
    #[default]
    Stray,
    /// The line ends inside a string.
    UnterminatedString,
    /// The file ends inside a comment.
    UnterminatedComment,
    /// A line for C's preprocessor.
    Directive,
    /// A comment in another language's style.
    ForeignComment,
}

impl LexError {
    /// What a `logos` callback gives for text that is this error.
    pub fn raise(self) -> Result<(), LexError> {
        Err(self)
    }
}

/// The tokens of the source. Text that is no token is reported and left out.
pub fn scan<T: Token>(context: &mut Context) -> Vec<Lexeme<T>> {
    let source = context.source;
    let mut tokens = Vec::with_capacity(source.text().len() / 4);
    let mut last_stray_line = 0;
    for (result, range) in T::lexer(source.text()).spanned() {
        let span = Span::from(range);
        match result {
            Ok(kind) => {
                kind.vet(Name { text: source.slice(span), span }, context);
                tokens.push(Lexeme { kind, span });
            }
            Err(_) if context.error_count() == limits::KEPT_DIAGNOSTICS => break,
            Err(error) => {
                let mut diagnostic = describe::<T>(error, span, context);
                let line = source.line(span);
                diagnostic.follows_on = line == last_stray_line;
                last_stray_line = line;
                match characters::name_around(source.text(), span) {
                    Some(name) => context.report_once_for(name, diagnostic),
                    None => context.report(diagnostic),
                }
            }
        }
    }
    T::settle(&mut tokens);
    T::apply_variants(&mut tokens, context);
    tokens
}

fn describe<T: Token>(error: LexError, span: Span, context: &Context) -> Diagnostic {
    let language = context.language.title;
    let rest = &context.source.text()[span.range().start..];
    let advice = T::STRAYS.iter().find(|(start, _)| rest.starts_with(start)).map(|(_, advice)| *advice);
    let opening = Span { start: span.start, end: span.end.min(span.start + 2) };
    match error {
        LexError::Stray => characters::describe_stray(rest, span, language, advice),
        LexError::UnterminatedString => {
            Diagnostic::new(Code::UnterminatedString, span, "this string has no closing quote")
                .label("the line ends inside it")
                .help(characters::advise_on_open_string(context.source.slice(span)))
        }
        LexError::UnterminatedComment => {
            Diagnostic::new(Code::UnterminatedComment, opening, "this comment is never closed")
                .label("it runs from here to the end of the file")
                .help("end it with `*/`")
        }
        LexError::Directive => {
            Diagnostic::new(Code::Directive, span, format!("{language} has no `#` directives"))
                .help("remove this line, or start it with `//` if it is meant as a comment")
        }
        LexError::ForeignComment => {
            let message =
                format!("`{}` does not start a comment in {language}", context.source.slice(opening));
            Diagnostic::new(Code::ForeignSyntax, opening, message).maybe_help(advice)
        }
    }
}

/// The `logos` callback for `/*`: skips to the first `*/`.
pub fn block_comment<T: Token>(lexer: &mut Lexer<T>) -> FilterResult<(), LexError> {
    let rest = lexer.remainder();
    match rest.find("*/") {
        Some(length) => {
            lexer.bump(length + "*/".len());
            FilterResult::Skip
        }
        None => {
            lexer.bump(rest.len());
            FilterResult::Error(LexError::UnterminatedComment)
        }
    }
}

/// The `logos` callback for `/*` in a language that has no such comments.
pub fn foreign_block_comment<T: Token>(lexer: &mut Lexer<T>) -> Result<(), LexError> {
    block_comment(lexer);
    LexError::ForeignComment.raise()
}

/// Reports an identifier of more than `limit` characters.
pub fn limit_name(name: Name, limit: usize, context: &mut Context) {
    let length = name.text.len();
    if length > limit {
        let message = format!("this name has {length} characters, but the most allowed is {limit}");
        let error = Diagnostic::new(Code::NameTooLong, name.span, message).help("choose a shorter name");
        context.report_once_for(name.text, error);
    }
}
