//! The IR as text, described in `docs/ir.md`. Printing what was parsed from printed text gives that
//! text again.

mod graphviz;
mod lexer;
mod names;
mod parse;
mod parse_body;
mod print;

pub use graphviz::graphviz;
pub use parse::{ParseError, parse};
pub(crate) use print::describe;
pub use print::print;

/// The number in the first line of IR text.
const VERSION: i64 = 1;
