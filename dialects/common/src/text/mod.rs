//! A program's text, and places in it.

mod decode;
mod source;
mod span;

pub use source::{Position, Source};
pub use span::{Name, Span, Spanned};
