//! The tokens of MINI, and the limits on their spelling.

use logos::Logos;
use polyc_dialect::syntax::{self, Class, LexError, block_comment, limit_name};
use polyc_dialect::wording::quoted;
use polyc_dialect::{Code, Context, Diagnostic, Name, Span};

/// The most characters in a name, and in a string between its quotes.
const LONGEST_TEXT: usize = 255;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = LexError)]
#[logos(skip r"[ \t\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub(crate) enum Token {
    #[regex(r"[A-Za-z][A-Za-z0-9]*")]                 Id,
    #[regex(r"[0-9]+")]                               IntVal,
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)[fF]")]       FloatVal,
    #[regex(r#""[^"\n]*""#)]                          StrVal,

    #[token("boolean")] Boolean,  #[token("class")]  Class,   #[token("else")]   Else,    #[token("extends")] Extends,
    #[token("false")]   False,    #[token("float")]  Float,   #[token("if")]     If,      #[token("int")]     Int,
    #[token("length")]  Length,   #[token("main")]   Main,    #[token("new")]    New,     #[token("public")]  Public,
    #[token("return")]  Return,   #[token("static")] Static,  #[token("this")]   This,    #[token("true")]    True,
    #[token("void")]    Void,     #[token("while")]  While,   #[token("String")] String,
    #[token("System.out.println")] Println,

    #[token("=")]  Assign,  #[token("+")]  Plus,      #[token("-")]  Minus,        #[token("*")]  Star,
    #[token("/")]  Slash,   #[token("&&")] And,       #[token("||")] Or,           #[token("!")]  Not,
    #[token("==")] Equal,   #[token("!=")] NotEqual,  #[token("<")]  Less,         #[token("<=")] LessEqual,
    #[token(">")]  Greater, #[token(";")]  Semicolon, #[token(",")]  Comma,        #[token(">=")] GreaterEqual,
    #[token(".")]  Dot,     #[token("(")]  Open,      #[token(")")]  Close,        #[token("[")]  OpenBracket,
    #[token("{")]  OpenBrace,                         #[token("}")]  CloseBrace,   #[token("]")]  CloseBracket,

    /// Never produced: its patterns are skipped, or are errors.
    #[token("/*", block_comment)]
    #[regex(r#""[^"\n]*"#, |_| LexError::UnterminatedString.raise())]
    Nothing,
}

impl syntax::Token for Token {
    const STRAYS: &[(&str, &str)] = &[
        ("_", "a name is made of letters and digits only"),
        ("$", "a name is made of letters and digits only"),
        ("#", "a comment starts with `//`"),
        ("@", "there are no annotations"),
    ];

    fn class(self) -> Class {
        match self {
            Token::Id => Class::Name,
            Token::IntVal => Class::Integer,
            Token::FloatVal => Class::Float,
            Token::StrVal => Class::String,
            _ => Class::Fixed,
        }
    }

    fn vet(self, spelling: Name, context: &mut Context) {
        let error = match self {
            Token::Id => return limit_name(spelling, LONGEST_TEXT, context),
            Token::IntVal => vet_integer(spelling),
            Token::FloatVal => vet_float(spelling),
            Token::StrVal => vet_string(spelling),
            _ => None,
        };
        if let Some(error) = error {
            context.report(error);
        }
    }
}

/// A float literal without its `f`.
pub(crate) fn float_digits(literal: &str) -> &str {
    &literal[..literal.len() - 1]
}

fn vet_integer(literal: Name) -> Option<Diagnostic> {
    literal.text.parse::<i32>().err()?;
    let message = format!("{} does not fit in an `int`", quoted(literal.text));
    Some(
        Diagnostic::new(Code::NumberOutOfRange, literal.span, message)
            .label(format!("the most is {}", i32::MAX)),
    )
}

/// As in Java, a literal may round neither to infinity nor, unless it is zero, to zero.
fn vet_float(literal: Name) -> Option<Diagnostic> {
    let fault = match float_digits(literal.text).parse::<f32>().ok()? {
        f32::INFINITY => "large",
        0.0 if literal.text.contains(|digit| ('1'..='9').contains(&digit)) => "small",
        _ => return None,
    };
    let message = format!("{} is too {fault} for a `float`", quoted(literal.text));
    Some(Diagnostic::new(Code::NumberOutOfRange, literal.span, message))
}

fn vet_string(literal: Name) -> Option<Diagnostic> {
    if let Some((offset, character)) =
        literal.text.char_indices().find(|(_, found)| !(' '..='~').contains(found))
    {
        let start = literal.span.range().start + offset;
        let what = if character == '\t' {
            "a tab".into()
        } else {
            format!("the character U+{:04X}", u32::from(character))
        };
        let span = Span::from(start..start + character.len_utf8());
        return Some(Diagnostic::new(Code::InvalidString, span, format!("a string cannot hold {what}")));
    }
    let length = literal.text.len() - 2;
    (length > LONGEST_TEXT).then(|| {
        let message = format!("this string has {length} characters, but the most allowed is {LONGEST_TEXT}");
        Diagnostic::new(Code::InvalidString, literal.span, message)
    })
}
