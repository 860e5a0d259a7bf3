//! The tokens of Decaf 22.

use logos::Logos;
use polyc_dialect::syntax::{self, Class, LexError, block_comment, limit_name};
use polyc_dialect::{Context, Name};

pub(crate) const LONGEST_NAME: usize = 31;

/// The course's dump of tokens prints these names, after `T_`.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = LexError)]
#[logos(skip r"[ \t\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub(crate) enum Token {
    #[regex(r"[A-Za-z][A-Za-z0-9_]*")]              Identifier,
    #[regex(r"[0-9]+")]                             IntConstant,
    #[regex(r"[0-9]+\.[0-9]*([eE][+-]?[0-9]+)?")]   DoubleConstant,
    #[regex(r#""[^"\n]*""#)]                        StringConstant,
    #[token("true")] #[token("false")]              BoolConstant,

    #[token("void")]   Void,     #[token("int")]    Int,      #[token("double")] Double,
    #[token("bool")]   Bool,     #[token("string")] String,   #[token("null")]   Null,
    #[token("for")]    For,      #[token("while")]  While,    #[token("break")]  Break,
    #[token("if")]     If,       #[token("else")]   Else,     #[token("return")] Return,
    #[token("Print")]  Print,    #[token("ReadInteger")] ReadInteger,   #[token("ReadLine")] ReadLine,

    #[token("+")]  Plus,    #[token("-")]  Minus,       #[token("*")]  Star,      #[token("/")]  Slash,
    #[token("<")]  Less,    #[token("<=")] LessEqual,   #[token(">")]  Greater,   #[token(">=")] GreaterEqual,
    #[token("==")] Equal,   #[token("!=")] NotEqual,    #[token("&&")] And,       #[token("||")] Or,
    #[token("%")]  Percent, #[token("!")]  Not,         #[token("=")]  Assign,    #[token(".")]  Dot,
    #[token("(")]  Open,    #[token(")")]  Close,       #[token("{")]  OpenBrace, #[token("}")]  CloseBrace,
    #[token(",")]  Comma,   #[token(";")]  Semicolon,

    /// Never produced: its patterns are skipped, or are errors.
    #[token("/*", block_comment)]
    #[regex(r#""[^"\n]*"#, |_| LexError::UnterminatedString.raise())]
    #[regex(r"#[^\n]*", |_| LexError::Directive.raise(), allow_greedy = true)]
    Nothing,
}

impl syntax::Token for Token {
    const STRAYS: &[(&str, &str)] = &[
        ("[", "Decaf 22 has no arrays"),
        ("]", "Decaf 22 has no arrays"),
        ("'", "there are no character literals; a string goes in double quotes"),
        ("_", "a name starts with a letter"),
    ];

    fn class(self) -> Class {
        match self {
            Token::Identifier => Class::Name,
            Token::IntConstant => Class::Integer,
            Token::DoubleConstant => Class::Float,
            Token::StringConstant => Class::String,
            _ => Class::Fixed,
        }
    }

    fn vet(self, spelling: Name, context: &mut Context) {
        if self == Token::Identifier {
            limit_name(spelling, LONGEST_NAME, context);
        }
    }
}
