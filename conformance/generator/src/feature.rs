//! The ways in which the dialects differ in what they can say, and in what it means.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Feature {
    /// Integers have 64 bits rather than 32.
    WideInts,
    Remainder,
    /// There are variables of type bool.
    Bools,
    /// Bools can be compared for equality, and printed.
    FirstClassBools,
    /// Ints and bools stand for each other.
    IntsAsBools,
    /// `&&` and `||` always evaluate both operands.
    EagerLogic,
    /// Single-precision floats, which can be printed.
    Floats,
    /// Double-precision floats, which cannot.
    Doubles,
    /// An int may stand for a float.
    Widening,
    Reciprocal,
    Strings,

    /// Records with `null` and `delete`.
    Structs,
    /// Records with inheritance, methods and field initialisers.
    Classes,
    DynamicDispatch,
    /// `==` takes records.
    Identity,
    /// Arrays of ints, with computed lengths, `{...}` lists and printing.
    IntArrays,
    /// Arrays of ints, floats and bools, with literal lengths.
    FixedArrays,
    /// Only a chain of names may come before `.` or `[`, and `new` only after `=`.
    PathsOnly,

    Globals,
    /// Routines outside any class.
    Functions,
    /// Routines with no result.
    Procedures,
    /// Reference variables, parameters and results.
    References,
    FunctionValues,
    NestedFunctions,
    /// `main` gives the exit status.
    ExitStatus,

    /// `if` and `while`.
    Control,
    Break,
    Continue,
    Conditionals,
    /// An assignment is an expression.
    AssignmentValues,
    Escapes,
}
