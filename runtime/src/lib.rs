//! What a program needs while it runs: a heap, input and output, and run-time errors.
//!
//! The runtime exists twice. `c/` holds it as freestanding C, which the build script compiles into
//! one [`object`] for each target. [`Library`] is the same library in Rust, for the interpreter.
//! The two share no code, only the tables in `polyc-abi`, so each is a check on the other.

mod input;
mod library;
mod machine;
mod timer;

pub use library::{Library, Stop};
pub use machine::memory_bytes;
pub use polyc_abi::float_text;

/// The C runtime as relocatable ELF objects.
pub mod object {
    /// For x86-64.
    pub static X86_64: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/x86_64.o"));
    /// For ARMv7: A32 code with VFPv3, hardware divide and the hard-float calling convention.
    pub static ARMV7: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/armv7.o"));
    /// For AArch64.
    pub static AARCH64: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/aarch64.o"));
}
