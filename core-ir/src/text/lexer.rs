//! The tokens of IR text, and a cursor over them.

use std::ops::Range;

use logos::Logos;

use super::ParseError;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
pub(super) enum Kind {
    #[regex(r"[A-Za-z_][A-Za-z0-9_.]*")]
    Word,
    #[regex(r"@[A-Za-z0-9_.]+")]
    Function,
    #[regex(r"%[A-Za-z0-9_.]+")]
    Record,
    #[regex(r"\$[A-Za-z0-9_.]+")]
    Global,
    #[regex(r"-?[0-9]+(i64)?")]
    Int,
    #[regex(r"-?([0-9]+(\.[0-9]+)?(e-?[0-9]+)?|inf|NaN)f(32|64)", priority = 10)]
    Float,
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    String,
    #[regex(r"[()\[\]{},:=]|::|->")]
    Symbol,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub(super) kind: Kind,
    pub(super) text: &'t str,
    start: usize,
}

impl Token<'_> {
    pub(super) fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub(super) fn error<T>(self, message: impl Into<String>) -> Result<T, ParseError> {
        Err(ParseError { message: message.into(), span: self.span() })
    }

    pub(super) fn unexpected<T>(self, wanted: &str) -> Result<T, ParseError> {
        match self.kind {
            Kind::End => self.error(format!("expected {wanted}, but the file ends")),
            _ => self.error(format!("expected {wanted}")),
        }
    }

    /// The bytes that a string token stands for.
    pub(super) fn unescaped(self) -> Result<Vec<u8>, ParseError> {
        let mut rest = self.text[1..self.text.len() - 1].bytes();
        let mut bytes = Vec::new();
        while let Some(byte) = rest.next() {
            let meant = if byte == b'\\' { escape(&mut rest) } else { Some(byte) };
            let Some(meant) = meant else { return self.error("this string has an unknown escape") };
            bytes.push(meant);
        }
        Ok(bytes)
    }
}

fn escape(rest: &mut impl Iterator<Item = u8>) -> Option<u8> {
    match rest.next()? {
        b'n' => Some(b'\n'),
        b'r' => Some(b'\r'),
        b't' => Some(b'\t'),
        b'x' => {
            let mut digit = || char::from(rest.next()?).to_digit(16);
            Some((digit()? * 16 + digit()?) as u8)
        }
        quoted @ (b'\\' | b'"' | b'\'') => Some(quoted),
        _ => None,
    }
}

/// All of a file's tokens, ending in [`Kind::End`], and a position among them.
pub(super) struct Tokens<'t> {
    tokens: Vec<Token<'t>>,
    pub(super) position: usize,
}

impl<'t> Tokens<'t> {
    pub(super) fn scan(text: &'t str) -> Result<Self, ParseError> {
        let mut tokens = Vec::new();
        for (kind, span) in Kind::lexer(text).spanned() {
            let Ok(kind) = kind else {
                return Err(ParseError { message: "this is not a token of the IR".into(), span });
            };
            tokens.push(Token { kind, start: span.start, text: &text[span] });
        }
        tokens.push(Token { kind: Kind::End, text: "", start: text.len() });
        Ok(Tokens { tokens, position: 0 })
    }

    pub(super) fn ahead(&self, distance: usize) -> Token<'t> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub(super) fn peek(&self) -> Token<'t> {
        self.ahead(0)
    }

    pub(super) fn next(&mut self) -> Token<'t> {
        self.position += 1;
        self.tokens[(self.position - 1).min(self.tokens.len() - 1)]
    }

    /// Takes the next token if it is spelled `text`.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.position += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<(), ParseError> {
        if self.eat(text) { Ok(()) } else { self.peek().unexpected(&format!("`{text}`")) }
    }

    pub(super) fn take(&mut self, kind: Kind, wanted: &str) -> Result<Token<'t>, ParseError> {
        if self.peek().kind == kind { Ok(self.next()) } else { self.peek().unexpected(wanted) }
    }

    pub(super) fn number(&mut self, wanted: &str) -> Result<u32, ParseError> {
        let token = self.next();
        token.text.parse().or_else(|_| token.unexpected(wanted))
    }
}
