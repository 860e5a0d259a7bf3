//! What compiled programs and the runtime agree on: the functions that a program can call, and the
//! faults that can stop it.
//!
//! Front ends name these, the IR types them, the interpreter implements them in Rust and the C
//! runtime implements them for each target.

mod builtin;
mod contract;
mod float_text;
mod trap;

pub use builtin::{AbiType, Builtin, BuiltinInfo};
pub use contract::{
    HEAP_ALIGNMENT, HEAP_END_OFFSET, HEAP_LIMIT_BYTES, HEAP_NEXT_OFFSET, HEAP_STATE_ALIGNMENT, LENGTH_OFFSET,
    NULL_GUARD_BYTES, SMALL_RECORD_BYTES, STACK_GUARD_BYTES, symbol,
};
pub use float_text::float_text;
pub use trap::Trap;
