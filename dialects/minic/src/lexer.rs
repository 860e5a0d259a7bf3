//! The tokens of MiniC, in both the course's spelling and the specification's.

use logos::Logos;
use polyc_dialect::Context;
use polyc_dialect::syntax::{self, Class, LexError, Lexeme, foreign_block_comment};

use crate::EQUALS_COMPARES;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = LexError)]
#[logos(skip r"[ \t\n\f]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub(crate) enum Token {
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]             Name,
    #[regex(r"[0-9]+|0x[0-9A-Fa-f]+|0b[01]+")]      Integer,
    #[regex(r"[0-9]+\.[0-9]+([eE][+-]?[0-9]+)?")]   Real,

    #[token("var")]   Var,    #[token("ref")]   Ref,    #[token("fun")]   Fun,    #[token("return")]   Return,
    #[token("bool")]  Bool,   #[token("int")]   Int,    #[token("float")] Float,  #[token("continue")] Continue,
    #[token("if")]    If,     #[token("then")]  Then,   #[token("else")]  Else,   #[token("break")]    Break,
    #[token("while")] While,  #[token("do")]    Do,     #[token("true")]  True,   #[token("false")]    False,
    #[token("and")]   And,    #[token("or")]    Or,     #[token("not")]   Not,    #[token("div")]      Div,

    #[token("<=")] #[token("≤")]   LessEqual,     #[token("<")]  Less,      #[token("+")] Plus,
    #[token(">=")] #[token("≥")]   GreaterEqual,  #[token(">")]  Greater,   #[token("-")] Minus,
    #[token("!=")] #[token("≠")]   NotEqual,      #[token("==")] Equal,     #[token("*")] Star,
    #[token("%")]  #[token("rem")] Remainder,     #[token("=")]  Assign,    #[token("/")] Slash,
    #[token("->")] #[token("→")]   Arrow,         #[token("←")]  Gets,      #[token("?")] Question,
    #[token("(")] Open,       #[token(")")] Close,       #[token(":")] Colon,   #[token(",")] Comma,
    #[token("{")] OpenBrace,  #[token("}")] CloseBrace,  #[token(";")] Semicolon,

    /// An `if` that has a `then`.
    IfThen,
    /// A `while` that has a `do`.
    WhileDo,

    /// Never produced: its pattern is an error.
    #[token("/*", foreign_block_comment)]
    Nothing,
}

impl syntax::Token for Token {
    const STRAYS: &[(&str, &str)] = &[
        ("/", COMMENTS),
        ("&", "logical and is written `and`; a reference is declared with `ref`"),
        ("|", "logical or is written `or`"),
        ("!", "logical not is written `not`"),
        (".", "a float has digits on both sides of its point, as in `0.5` and `1.0`"),
        ("[", "MiniC has no arrays"),
        ("\"", "MiniC has no strings"),
    ];

    fn class(self) -> Class {
        match self {
            Token::Name => Class::Name,
            Token::Integer => Class::Integer,
            Token::Real => Class::Float,
            _ => Class::Fixed,
        }
    }

    /// `if (a) - b` may go on as `if (a) - b; else` or as `if (a) - b then`, and no fixed look-ahead can
    /// tell. So each `then` or `do` marks its own keyword: the nearest open one within the same parentheses.
    fn settle(tokens: &mut [Lexeme<Token>]) {
        let mut open = Vec::new();
        for index in 0..tokens.len() {
            match tokens[index].kind {
                Token::If | Token::While | Token::Open => open.push(index),
                Token::Close => while open.pop().is_some_and(|inner| tokens[inner].kind != Token::Open) {},
                Token::Semicolon | Token::OpenBrace | Token::CloseBrace => open.clear(),
                partner @ (Token::Then | Token::Do) => {
                    let (plain, marked) = if partner == Token::Then {
                        (Token::If, Token::IfThen)
                    } else {
                        (Token::While, Token::WhileDo)
                    };
                    if let Some(keyword) = open.pop_if(|keyword| tokens[*keyword].kind == plain) {
                        tokens[keyword].kind = marked;
                    }
                }
                _ => {}
            }
        }
    }

    /// The `=` of a definition stays as it is. It follows a type, and every type, but no expression,
    /// ends in `bool`, `int` or `float`.
    fn apply_variants(tokens: &mut [Lexeme<Token>], context: &Context) {
        if !context.has(&EQUALS_COMPARES) {
            return;
        }
        let mut follows_type = false;
        for token in tokens {
            if token.kind == Token::Assign && !follows_type {
                token.kind = Token::Equal;
            }
            follows_type = matches!(token.kind, Token::Bool | Token::Int | Token::Float);
        }
    }
}

pub(crate) const COMMENTS: &str = "a comment starts with `#` and runs to the end of its line";
