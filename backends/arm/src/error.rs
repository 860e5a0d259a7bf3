//! What can go wrong.

use polyc_backend::Target;

/// Why a module cannot be compiled.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The target is not an ARM one.
    #[error("the native back end compiles for armv7 and aarch64, not for {0}")]
    Target(Target),
    /// A branch cannot cross the function.
    #[error("the function `{0}` has more code than a branch can cross; split it")]
    FunctionTooLarge(String),
}
