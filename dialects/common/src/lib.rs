//! What polyc's front ends share.
//!
//! The driver needs only [`Frontend`], [`Source`] and [`Format`]. Nothing here does I/O or knows
//! any one dialect.

mod context;
mod diagnostic;
mod dialect;
mod frontend;
pub mod limits;
mod text;

pub use context::Context;
pub use diagnostic::{Code, Diagnostic, Format, Rule};
pub use dialect::{Dialect, Info, Variant};
pub use frontend::{Frontend, Outcome, UnknownVariant};
pub use text::{Name, Position, Source, Span, Spanned};
