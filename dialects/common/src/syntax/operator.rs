//! The operators that the dialects have in common.

/// An operator between two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `%`
    Remainder,
    /// `<`
    Less,
    /// `<=`
    LessEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterEqual,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// Logical and.
    And,
    /// Logical or.
    Or,
}

/// An operator before one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    /// `-`
    Negate,
    /// Logical not.
    Not,
}

/// A group of binary operators that every dialect types alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// `+ - * / %`
    Arithmetic,
    /// `< <= > >=`
    Ordering,
    /// `== !=`
    Equality,
    /// And, or.
    Logical,
}

impl BinaryOp {
    /// The group that this operator is in.
    pub fn family(self) -> Family {
        use BinaryOp::*;
        match self {
            Add | Subtract | Multiply | Divide | Remainder => Family::Arithmetic,
            Less | LessEqual | Greater | GreaterEqual => Family::Ordering,
            Equal | NotEqual => Family::Equality,
            And | Or => Family::Logical,
        }
    }
}
