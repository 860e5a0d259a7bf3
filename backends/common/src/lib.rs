//! What the back ends share, so that they agree with each other and with the runtime.
//!
//! A compiling back end turns a module into one relocatable ELF object for a [`Target`]. It lays out
//! memory as [`Layout`] says, names things as [`mangle`] says, and reaches the runtime through the
//! names in [`symbol`]. [`link()`] then makes an executable of it. `docs/runtime.md` is the contract.

mod effort;
mod layout;
mod link;
pub mod mangle;
mod options;
mod target;

pub use effort::Effort;
pub use layout::Layout;
pub use link::{LinkError, link};
pub use options::{Form, Options, PART_LIMITS};
pub use polyc_abi::{
    HEAP_ALIGNMENT, HEAP_END_OFFSET, HEAP_LIMIT_BYTES, HEAP_NEXT_OFFSET, LENGTH_OFFSET, NULL_GUARD_BYTES,
    SMALL_RECORD_BYTES, STACK_GUARD_BYTES, symbol,
};
pub use target::{Target, UnknownTarget};
