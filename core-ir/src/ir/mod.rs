//! The data structures of the IR. Everything is stored in arenas and named by a typed `u32`.

pub(crate) mod body;
pub(crate) mod copy;
pub(crate) mod decls;
pub(crate) mod edit;
mod eval;
pub(crate) mod module;
pub(crate) mod op;
mod order;
pub(crate) mod terminator;
pub(crate) mod types;
