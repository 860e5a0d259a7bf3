//! The typed tree: a program once every name is resolved and every expression has its type.
//!
//! All checkers build this one tree, and spell out in it what their language leaves implicit:
//! conversions, receivers, library calls. So what a tree means depends on no dialect, and the
//! warnings, the editor's index and the lowering to IR are each written once.

mod dump;
mod program;
mod tree;
mod types;

pub use dump::{Dump, Row};
pub use program::{
    Field, FieldId, Function, FunctionId, Program, Record, RecordId, Role, Storage, Symbol, Use, Variable,
    VariableId,
};
pub use tree::{Callee, Expr, ExprKind, Stmt, StmtKind};
pub use types::{Conventions, Signature, SignatureId, Type, TypeId, Types};
