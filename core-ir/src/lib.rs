//! The typed SSA intermediate representation that every dialect lowers to and every back end reads.
//!
//! A [`Module`] holds declarations ([`Decls`]) and one [`Body`] per function. A body is a control-flow
//! graph (CFG) of basic blocks, whose parameters do the work of phi nodes. Each instruction is an [`Op`]
//! and is named by the [`Value`] it defines.
//!
//! - Front ends make bodies with a [`FunctionBuilder`].
//! - [`verify()`] states and checks the invariants that everything else relies on.
//! - [`text`] prints and parses modules.
//! - [`passes`] is the optimiser, and [`analysis`] is what it shares with the back ends.

pub mod analysis;
mod builder;
mod compatibility;
mod divide;
mod ir;
pub mod passes;
#[cfg(test)]
mod random_cfg;
mod ssa;
pub mod text;
mod verify;

pub use builder::FunctionBuilder;
pub use divide::{PartLimits, divide_huge_functions};
pub use ir::body::{Block, BlockData, Body, Inst, Value};
pub use ir::decls::{
    Decls, Field, FieldId, FuncId, Function, Global, GlobalId, Record, RecordId, SigId, StringId, TypeId,
};
pub use ir::module::Module;
pub use ir::op::{BinaryOp, Callee, Cond, Const, Op, Place, UnaryOp};
pub use ir::terminator::{Edge, Terminator};
pub use ir::types::{Signature, Type};
pub use polyc_abi::{Builtin, Trap};
pub use ssa::Variable;
pub use verify::{VerifyError, verify};
