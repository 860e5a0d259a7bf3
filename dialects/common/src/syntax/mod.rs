//! From text to a syntax tree: scanning, parsing, and explaining what does not parse.
//!
//! A dialect supplies a `logos` lexer ([`Token`]) and a `lalrpop` grammar ([`Syntax`]). The grammar
//! has no error productions, so it reads like the specification's. Recovery lives here instead: it
//! edits the tokens and parses again.

mod brackets;
mod builder;
mod characters;
mod expected;
mod habit;
mod operator;
mod outline;
mod pattern;
mod recover;
mod scan;

pub use builder::Builder;
pub use bumpalo::Bump as Arena;
pub use habit::Habit;
pub use operator::{BinaryOp, Family, UnaryOp};
pub(crate) use outline::DEEPEST_INDENT;
pub use outline::{Outline, dump_tokens, integer_value};
pub use scan::{Class, LexError, Lexeme, Token, block_comment, foreign_block_comment, limit_name, scan};

use crate::Context;

/// The tokens as `lalrpop` takes them: each between the offsets of its start and its end.
pub type Stream<'t, T> = std::iter::Map<std::slice::Iter<'t, Lexeme<T>>, fn(&Lexeme<T>) -> (u32, T, u32)>;

/// Where a grammar stopped, and what it would have accepted there.
pub type ParseError<T> = lalrpop_util::ParseError<u32, T, std::convert::Infallible>;

/// A grammar, and the mistakes that people are known to make in it.
pub trait Syntax {
    /// The lexer.
    type Token: Token;
    /// The syntax tree of a whole program.
    type Tree<'a>;

    /// Syntax that people bring from other languages.
    const HABITS: &[Habit];

    /// Help for every syntax error.
    const ADVICE: Option<&str> = None;

    /// The tokens before the first `{`, with spaces between them, if they are the same in every program.
    const OPENING: Option<&str> = None;

    /// Runs the grammar.
    fn parse<'a>(
        builder: &mut Builder<'a>,
        tokens: Stream<Self::Token>,
    ) -> Result<Self::Tree<'a>, ParseError<Self::Token>>;
}

/// Declares the module `grammar`, which a dialect's build script generates from its `grammar.lalrpop`.
#[macro_export]
macro_rules! generated_parser {
    () => {
        lalrpop_util::lalrpop_mod!(
            #[allow(clippy::all, clippy::unwrap_used, unreachable_pub, reason = "the code is generated")]
            grammar
        );
    };
}

/// Scans and parses the source. There is a tree only if there is no error.
pub fn parse<'a, 's: 'a, S: Syntax>(context: &mut Context<'s>, arena: &'a Arena) -> Option<S::Tree<'a>> {
    let tokens = scan(context);
    let mut builder = Builder::new(arena, context.source.text());
    let result = S::parse(&mut builder, stream(&tokens));
    builder.report_to(context);
    match result {
        Ok(tree) => {
            context.parsed = context.error_count() == 0;
            context.parsed.then_some(tree)
        }
        Err(error) => {
            if context.recovers {
                recover::report_errors::<S>(context, tokens, error);
            }
            None
        }
    }
}

fn stream<T: Copy>(tokens: &[Lexeme<T>]) -> Stream<'_, T> {
    tokens.iter().map(|lexeme| (lexeme.span.start, lexeme.kind, lexeme.span.end))
}
