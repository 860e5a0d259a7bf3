//! The machine IR, which both targets share.
//!
//! A32 and A64 have much the same shape: three-operand arithmetic with a shifted operand, condition
//! flags, and loads with an offset or a scaled index. So one instruction type serves both, and a target's
//! [capabilities](crate::target::Capabilities) say which instructions may be chosen for it.
//!
//! Before register allocation a function is in SSA form over virtual registers. The flags are not a
//! register: a comparison is in the same block as its reader, and nothing that the allocator inserts between
//! them changes the flags.

mod condition;
mod function;
mod inst;
mod op;
mod operand;
mod reg;
mod roles;
mod vector;

pub(crate) use condition::{Cc, Test};
pub(crate) use function::{Block, BlockData, Branch, Exit, Frame, FrameState, Function};
pub(crate) use inst::{Inst, Kind, Rank, Storage};
pub(crate) use op::{Accumulate, AluOp, Call, CallTarget, Flags, FloatOp, MulOp, Op, Transfer};
pub(crate) use operand::{Access, Address, Area, Direction, Operand, Shift, Symbol, Width};
pub(crate) use reg::{Class, Pinned, Reg, RegSet};
pub(crate) use roles::Role;
pub(crate) use vector::{FloatLanes, LANE_BYTES, LANES, VectorOp};
