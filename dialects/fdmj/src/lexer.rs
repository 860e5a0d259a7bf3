//! The tokens of FDMJ2023.

use logos::Logos;
use polyc_dialect::syntax::{self, Class, LexError, block_comment};
use polyc_dialect::{Code, Context, Diagnostic, Name, Span};

use crate::EDITION_2026;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = LexError)]
#[logos(skip r"[ \t\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub(crate) enum Token {
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex(r"[0-9]+")]                 Integer,

    #[token("public")] Public,  #[token("class")]  Class,   #[token("extends")]  Extends,   #[token("main")] Main,
    #[token("int")]    Int,     #[token("new")]    New,     #[token("this")]     This,      #[token("length")] Length,
    #[token("if")]     If,      #[token("else")]   Else,    #[token("while")]    While,     #[token("return")] Return,
    #[token("true")]   True,    #[token("false")]  False,   #[token("continue")] Continue,  #[token("break")] Break,
    #[token("putint")] PutInt,  #[token("putch")]  PutCh,   #[token("putarray")] PutArray,  #[token("starttime")] StartTime,
    #[token("getint")] GetInt,  #[token("getch")]  GetCh,   #[token("getarray")] GetArray,  #[token("stoptime")] StopTime,

    #[token("+")] Plus,     #[token("-")] Minus,        #[token("*")] Star,         #[token("/")] Slash,
    #[token("&&")] And,     #[token("||")] Or,          #[token("==")] Equal,       #[token("!=")] NotEqual,
    #[token("<")] Less,     #[token("<=")] LessEqual,   #[token(">")] Greater,      #[token(">=")] GreaterEqual,
    #[token("=")] Assign,   #[token("!")] Not,          #[token(",")] Comma,        #[token(";")] Semicolon,
    #[token("(")] Open,     #[token(")")] Close,        #[token("[")] OpenBracket,  #[token("]")] CloseBracket,
    #[token(".")] Dot,                                  #[token("{")] OpenBrace,    #[token("}")] CloseBrace,

    /// Never produced: its pattern is skipped, or is an error.
    #[token("/*", block_comment)]
    Nothing,
}

impl syntax::Token for Token {
    const STRAYS: &[(&str, &str)] = &[
        ("'", "there are no character literals; give `putch` the character's code, such as 10 for a newline"),
        ("\"", "there are no strings; write text one character at a time, with `putch`"),
        ("#", "a comment starts with `//`"),
    ];

    fn class(self) -> Class {
        match self {
            Token::Name => Class::Name,
            Token::Integer => Class::Integer,
            _ => Class::Fixed,
        }
    }

    fn vet(self, spelling: Name, context: &mut Context) {
        if spelling.text.starts_with('_') && !context.has(&EDITION_2026) {
            let underscore = Span { start: spelling.span.start, end: spelling.span.start + 1 };
            let error = Diagnostic::new(Code::UnknownCharacter, underscore, "a name cannot start with `_`");
            context
                .report_once_for(spelling.text, error.help("start it with a letter").cured_by(&EDITION_2026));
        }
    }
}
