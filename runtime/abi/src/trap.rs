//! The faults that stop a program.

/// A run-time error. The discriminant is the code that compiled programs pass to the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Trap {
    /// An integer was divided by zero.
    DivisionByZero = 0,
    /// A null reference was followed.
    NullReference = 1,
    /// An index lay outside its array.
    IndexOutOfBounds = 2,
    /// An array was asked for with fewer than no elements.
    NegativeArraySize = 3,
    /// The input was not the number asked for.
    BadInput = 4,
    /// Calls nested too deeply.
    StackOverflow = 5,
    /// The heap was exhausted.
    OutOfMemory = 6,
    /// Standard output could not be written, as on a full disk.
    OutputFailed = 7,
    /// A variable was read before it was set. Only a sanitised program checks this.
    UnsetVariable = 8,
    /// A function's result was used, but it returned none. Only a sanitised program checks this.
    MissingResult = 9,
}

impl Trap {
    /// The exit status of a program that a trap stopped.
    pub const EXIT_STATUS: u8 = 70;

    /// Every trap, in the order of their codes.
    pub const ALL: &[Trap] = &[
        Trap::DivisionByZero,
        Trap::NullReference,
        Trap::IndexOutOfBounds,
        Trap::NegativeArraySize,
        Trap::BadInput,
        Trap::StackOverflow,
        Trap::OutOfMemory,
        Trap::OutputFailed,
        Trap::UnsetVariable,
        Trap::MissingResult,
    ];

    /// The name in IR text.
    pub fn name(self) -> &'static str {
        match self {
            Trap::DivisionByZero => "division_by_zero",
            Trap::NullReference => "null_reference",
            Trap::IndexOutOfBounds => "index_out_of_bounds",
            Trap::NegativeArraySize => "negative_array_size",
            Trap::BadInput => "bad_input",
            Trap::StackOverflow => "stack_overflow",
            Trap::OutOfMemory => "out_of_memory",
            Trap::OutputFailed => "output_failed",
            Trap::UnsetVariable => "unset_variable",
            Trap::MissingResult => "missing_result",
        }
    }

    /// What follows `runtime error: ` on standard error.
    pub fn message(self) -> &'static str {
        match self {
            Trap::DivisionByZero => "division by zero",
            Trap::NullReference => "null reference",
            Trap::IndexOutOfBounds => "index out of bounds",
            Trap::NegativeArraySize => "negative array size",
            Trap::BadInput => "input is not the number asked for",
            Trap::StackOverflow => "stack overflow",
            Trap::OutOfMemory => "out of memory",
            Trap::OutputFailed => "cannot write the output",
            Trap::UnsetVariable => "read of an unset variable",
            Trap::MissingResult => "use of a missing result: the function ended without `return`",
        }
    }

    /// Whether the report begins with the file and line. Running out of a resource has no one cause.
    pub fn has_position(self) -> bool {
        !matches!(self, Trap::StackOverflow | Trap::OutOfMemory | Trap::OutputFailed)
    }
}
