//! The driver's one way into the LLVM back end.
//!
//! LLVM registers its options in some 600 static constructors, which would take longer than
//! all the rest of a `polyc check`. So the executable puts them off until LLVM is first used.

use std::sync::{Once, OnceLock};

use anyhow::Result;
use polyc_backend::Options;
use polyc_ir::Module;

/// Unset in a program that was linked in the usual way, where they have run already.
static RUN_CONSTRUCTORS: OnceLock<fn()> = OnceLock::new();

pub(crate) fn put_off(run_constructors: fn()) {
    _ = RUN_CONSTRUCTORS.set(run_constructors);
}

pub(crate) fn generate(module: &Module, options: &Options) -> Result<Vec<u8>> {
    static STARTED: Once = Once::new();
    if let Some(run_constructors) = RUN_CONSTRUCTORS.get() {
        STARTED.call_once(run_constructors);
    }
    compile(module, options)
}

#[cfg(feature = "llvm")]
fn compile(module: &Module, options: &Options) -> Result<Vec<u8>> {
    Ok(polyc_llvm::generate(module, options))
}

#[cfg(not(feature = "llvm"))]
fn compile(_: &Module, _: &Options) -> Result<Vec<u8>> {
    anyhow::bail!("this polyc was built without LLVM")
}
