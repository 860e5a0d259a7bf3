//! What compiled programs and the runtime agree on: the functions that a program can call, and the
//! faults that can stop it.
//!
//! Front ends name these, the IR types them, the interpreter implements them in Rust and the C
//! runtime implements them for each target.

mod builtin;
mod trap;

pub use builtin::{AbiType, Builtin, BuiltinInfo};
pub use trap::Trap;
