//! Turns finished functions into bytes, and the whole program into an object file or a listing.

mod annotations;
mod data;
mod dwarf;
mod elf;
mod encode;
mod listing;

pub(crate) use elf::elf;
pub(crate) use encode::encode;
pub(crate) use listing::listing;
