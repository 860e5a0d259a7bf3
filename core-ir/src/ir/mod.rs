//! The data structures of the IR. Everything is stored in arenas and named by a typed `u32`.
//!
//! This is the crate's lowest layer: it uses no analysis and no pass.

pub(crate) mod body;
pub(crate) mod copy;
pub(crate) mod decls;
pub(crate) mod edge;
pub(crate) mod edit;
mod eval;
pub(crate) mod module;
pub(crate) mod op;
mod order;
pub(crate) mod predecessors;
pub(crate) mod preorder;
pub(crate) mod terminator;
pub(crate) mod types;
