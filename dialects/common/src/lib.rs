//! What polyc's front ends share.
//!
//! ```text
//! bytes -> Source -> tokens -> syntax tree -> typed tree -> IR
//!          text      syntax    syntax         check, flow   lower
//! ```
//!
//! A [`Dialect`] supplies a lexer, a grammar and a checker, and builds them from [`syntax`],
//! [`check`] and [`typed`]. The driver needs only [`Frontend`], [`Source`] and [`Format`].
//! Nothing here does I/O or knows any one dialect.

mod advice;
pub mod check;
mod context;
mod diagnostic;
mod dialect;
mod flow;
mod frontend;
mod index;
pub mod limits;
mod lower;
pub mod syntax;
mod text;
pub mod typed;
pub mod wording;

pub use context::Context;
pub use diagnostic::{Code, Diagnostic, Format, Mismatch};
pub use dialect::{Dialect, Info, Variant};
pub use frontend::{Frontend, Outcome, UnknownVariant};
pub use index::{Index, Occurrence};
pub use polyc_ir::Builtin;
pub use text::{Name, Position, Source, Span, Spanned};
