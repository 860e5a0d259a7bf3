//! The tokens of Mini.

use logos::Logos;
use polyc_dialect::syntax::{self, Class, LexError, foreign_block_comment};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = LexError)]
#[logos(skip r"[ \t\n\f]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub(crate) enum Token {
    #[regex(r"[A-Za-z][A-Za-z0-9]*")] Name,
    #[regex(r"[0-9]+")]               Number,

    #[token("struct")] Struct,  #[token("int")]    Int,     #[token("bool")]  Bool,   #[token("void")]  Void,
    #[token("fun")]    Fun,     #[token("return")] Return,  #[token("if")]    If,     #[token("else")]  Else,
    #[token("while")]  While,   #[token("print")]  Print,   #[token("endl")]  Endl,   #[token("read")]  Read,
    #[token("new")]    New,     #[token("delete")] Delete,  #[token("true")]  True,   #[token("false")] False,
    #[token("null")]   Null,    #[token("int_array")] IntArray,

    #[token("+")]  Plus,    #[token("-")]  Minus,       #[token("*")]  Star,        #[token("/")]  Slash,
    #[token("<")]  Less,    #[token("<=")] LessEqual,   #[token(">")]  Greater,     #[token(">=")] GreaterEqual,
    #[token("==")] Equal,   #[token("!=")] NotEqual,    #[token("&&")] And,         #[token("||")] Or,
    #[token("!")]  Not,     #[token("=")]  Assign,      #[token(".")]  Dot,         #[token(",")]  Comma,
    #[token("(")]  Open,    #[token(")")]  Close,       #[token("{")]  OpenBrace,   #[token("}")]  CloseBrace,
    #[token(";")]  Semicolon,                           #[token("[")]  OpenBracket, #[token("]")]  CloseBracket,

    /// Never produced: its patterns are errors.
    #[regex(r"//[^\n]*", |_| LexError::ForeignComment.raise(), allow_greedy = true)]
    #[token("/*", foreign_block_comment)]
    Nothing,
}

impl syntax::Token for Token {
    const STRAYS: &[(&str, &str)] = &[
        ("/", "a comment starts with `#` and runs to the end of its line"),
        ("_", "a name is made of letters and digits only"),
        ("\"", "Mini has no strings; `print` writes integers"),
    ];

    fn class(self) -> Class {
        match self {
            Token::Name => Class::Name,
            Token::Number => Class::Integer,
            _ => Class::Fixed,
        }
    }
}
