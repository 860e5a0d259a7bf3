//! Facts about a body. Each is computed afresh by whoever needs it, and is stale after an edit.

mod call_graph;
mod dominators;
mod loops;
mod predecessors;

pub use call_graph::CallGraph;
pub use dominators::Dominators;
pub use loops::{Loop, Loops};
pub use predecessors::{EdgeId, Predecessors};
