//! The parts of a type error, so that a course's format can put them in its own sentence.

/// What did not fit. Types and operators are spelled as the dialect spells them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mismatch {
    /// The operands of a binary operator, or the two sides of an assignment.
    Operands {
        /// The type on the left.
        left: String,
        /// The operator.
        operator: String,
        /// The type on the right.
        right: String,
    },
    /// The operand of a unary operator.
    Operand {
        /// The operator.
        operator: String,
        /// The operand's type.
        operand: String,
    },
    /// The number of a call's arguments.
    ArgumentCount {
        /// How many it has.
        given: usize,
        /// How many it should have.
        wanted: usize,
    },
    /// One argument of a call.
    Argument {
        /// Which, counting from 1.
        number: usize,
        /// Its type.
        given: String,
        /// The type that it should have.
        wanted: String,
    },
    /// What a `return` gives.
    Return {
        /// Its type, or `void`.
        given: String,
        /// The function's result type.
        wanted: String,
    },
}
