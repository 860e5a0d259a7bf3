//! The machine IR that both targets share.
//!
//! A32 and A64 have much the same shape: three-operand arithmetic with a shifted operand, flags, and
//! loads with an offset or a scaled index. So one instruction type serves both; what differs is which
//! immediates are legal and how the bits are laid out. Before register allocation a function is in SSA
//! form over virtual registers. The flags are implicit: nothing that the allocator inserts changes them.

mod condition;
mod function;
mod inst;
mod operands;
mod reg;

pub(crate) use condition::Cc;
pub(crate) use function::{Block, BlockData, Exit, Function, Test};
pub(crate) use inst::{
    Access, Address, AluOp, Area, Call, CallTarget, FloatOp, Inst, MulOp, Op, Operand, Rank, Shift, Symbol,
    Width,
};
pub(crate) use operands::Role;
pub(crate) use reg::{Class, Reg, RegSet};
