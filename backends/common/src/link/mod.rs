//! A static linker for exactly two objects: a program and the runtime.
//!
//! It takes the steps in Levine's *Linkers and Loaders*, a file for each: read the objects and bind
//! their symbols, keep what the entry point can reach and give it addresses, patch in those
//! addresses, and write the executable.

mod input;
mod place;
mod relocate;
mod write;

use crate::{Target, symbol};

/// Why an object could not be linked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The program's code or data is too large for one part to address another.
    #[error("the program is too large for this target: a reference to `{0}` is out of reach")]
    OutOfRange(String),
    /// Something is used that nothing defines.
    #[error("nothing defines the symbol `{0}`")]
    Undefined(String),
    /// The object is not one that a back end should have made.
    #[error("cannot link the object: {0}")]
    BadObject(String),
}

impl From<object::read::Error> for LinkError {
    fn from(error: object::read::Error) -> LinkError {
        LinkError::BadObject(error.to_string())
    }
}

impl From<object::write::Error> for LinkError {
    fn from(error: object::write::Error) -> LinkError {
        LinkError::BadObject(error.to_string())
    }
}

/// Links a relocatable ELF object with the target's runtime, giving a static executable.
pub fn link(program: &[u8], target: Target) -> Result<Vec<u8>, LinkError> {
    let inputs = input::Inputs::read(&[program, target.runtime()], target)?;
    let start = inputs.global(symbol::START)?;
    let mut image = place::Image::new(&inputs, start)?;
    relocate::apply_all(&inputs, &mut image)?;
    write::executable(&inputs, &image, start, target)
}
