//! Facts about a body. Each is computed afresh by whoever needs it, and is stale after an edit.

mod call_graph;
mod dominators;
mod effects;
mod frame_size;
mod heat;
mod loops;
mod non_null;
mod predecessors;
mod safety;

pub use call_graph::CallGraph;
pub use dominators::Dominators;
pub(crate) use effects::{Effect, Effects, Location, Locations};
pub(crate) use frame_size::FrameSize;
pub(crate) use heat::Heat;
pub use loops::{Loop, Loops};
pub(crate) use non_null::NonNull;
pub use predecessors::{EdgeId, Predecessors};
pub(crate) use safety::{Safety, Speculation};
