//! Runs a module without compiling it. What it does is the reference for every other back end.
//!
//! The IR is first translated to the `code` of a register machine, with `slots` for registers, and the
//! `machine` then runs that. Calls and the `heap` live in memory that the machine checks, so no
//! verified module can crash it, whatever checks were dropped.
//!
//! For a module that was lowered for the sanitiser, the machine also watches for overflow, and the
//! heap keeps a `shadow` of what has been set and freed.

mod arithmetic;
mod builtins;
mod code;
mod fault;
mod heap;
mod machine;
mod shadow;
mod slots;
mod stack;
mod translate;

pub use fault::Fault;
use polyc_ir::Module;
pub use polyc_runtime::{Library, memory_bytes};

/// What the sanitiser makes of integer overflow. Without the sanitiser, it always wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    /// It is allowed, as polyc promises.
    Wraps,
    /// It is reported, since the courses promise nothing.
    Stops,
}

/// Runs a verified module to its end, and gives its exit status. Output is flushed either way.
pub fn run(module: &Module, library: &mut Library, overflow: Overflow) -> Result<u8, Fault> {
    run_within(module, library, overflow, u64::MAX)
}

/// As [`run`], on a machine with so many bytes of memory, such as [`memory_bytes`] gives. The program
/// stops with a run-time error before it could use them up.
pub fn run_within(
    module: &Module,
    library: &mut Library,
    overflow: Overflow,
    memory: u64,
) -> Result<u8, Fault> {
    let result = match (module.sanitize, overflow) {
        (false, _) => machine::run::<false, false>(module, library, memory),
        (true, Overflow::Wraps) => machine::run::<true, false>(module, library, memory),
        (true, Overflow::Stops) => machine::run::<true, true>(module, library, memory),
    };
    let flushed = library.flush().map_err(|stop| Fault::new(module, stop.into(), []));
    result.and_then(|status| flushed.map(|()| status))
}
