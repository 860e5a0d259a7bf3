//! The typed SSA IR.
