//! Facts about a body or a module. Each is computed afresh by whoever needs it, and is stale after an
//! edit. Nothing here changes the IR.

mod affine;
mod alias;
mod call_graph;
mod canonical_loop;
mod dominators;
mod effects;
mod escape;
mod frame_size;
mod heat;
mod induction;
mod loops;
mod non_null;
mod safety;
#[cfg(test)]
mod tests;

pub(crate) use affine::Affine;
pub(crate) use alias::{AliasClass, AliasSet, base_and_offset, may_alias};
pub use call_graph::CallGraph;
pub(crate) use canonical_loop::CanonicalLoop;
pub use dominators::Dominators;
pub(crate) use effects::{Effect, Effects};
pub(crate) use escape::{endless_allocations, non_escaping_records};
pub(crate) use frame_size::FrameSize;
pub use heat::Heat;
pub(crate) use induction::{Counter, Direction, Induction, InductionVariable};
pub use loops::{Loop, Loops};
pub(crate) use non_null::NonNull;
pub(crate) use safety::{Safety, Speculation};

pub use crate::ir::edge::EdgeId;
pub use crate::ir::predecessors::Predecessors;
