//! Turns finished functions into bytes, and the whole program into an object file or a listing.

mod assembler;
mod data;
mod dwarf;
mod elf;
mod emit;
mod listing;

pub(crate) use assembler::{Assembler, Code, Label, Style};
pub(crate) use elf::elf;
pub(crate) use emit::emit;
pub(crate) use listing::listing;
