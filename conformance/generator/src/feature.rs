//! What a generated program may contain, piece by piece.

use std::fmt;

use clap::ValueEnum;

use crate::set::Member;

/// Something that programs can be made with or without. A language that lacks it is not affected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Feature {
    /// Integer literals that need more than 32 bits
    WideLiterals,
    /// `%` on integers
    Remainder,
    /// `&&` and `||`
    Logic,
    /// Variables, parameters and results of type bool
    Bools,
    /// Floats and doubles
    Floats,
    /// `%` on doubles
    DoubleRemainder,
    /// The prefix `/`
    Reciprocals,
    /// Strings, apart from the newline that is printed
    Strings,
    /// `? :`
    Conditionals,
    /// Assignments inside expressions
    AssignmentValues,
    /// Statements inside expressions
    Escapes,
    /// `while` and `for`
    Loops,
    /// `break`
    Break,
    /// `continue`
    Continue,
    /// Global variables
    Globals,
    /// Functions and methods, apart from `main`
    Functions,
    /// Functions that call themselves
    Recursion,
    /// More than four parameters
    ManyArguments,
    /// Reference variables, parameters and results
    References,
    /// Functions as values
    FunctionValues,
    /// Functions inside functions
    NestedFunctions,
    /// Structs and classes
    Records,
    /// Subclasses
    Inheritance,
    /// `delete`
    Delete,
    /// Arrays
    Arrays,

    /// Integers read from standard input
    Input,
    /// Records with up to thousands of fields
    LargeRecords,
    /// Functions with hundreds of variables or parameters
    LargeFrames,
    /// A loop of up to 100,000 iterations
    LongLoops,
    /// Integers that overflow, and wrap
    Overflow,
    /// A run-time error, which ends the program
    Traps,
    /// Fields, elements and references that are read before they are set, and are zero or null
    ZeroDefaults,
    /// Recursion up to a million calls deep
    DeepRecursion,
    /// Among the run-time errors, an array too large for the heap
    OutOfMemory,
    /// `-X` variants, drawn at random
    Variants,
}

impl Feature {
    /// Every feature. Each comes after the one that it needs.
    pub fn all() -> impl Iterator<Item = Feature> {
        Feature::value_variants().iter().copied()
    }

    /// Whether programs have it unless told otherwise.
    pub(crate) fn is_usual(self) -> bool {
        use Feature::{Input, LargeFrames, LargeRecords, LongLoops, Overflow, Traps};
        !matches!(self, Input | LargeRecords | LargeFrames | LongLoops | Overflow | Traps)
            && !self.is_polyc_only()
    }

    /// Whether it is unfair to expect of another compiler without being asked.
    pub(crate) fn is_polyc_only(self) -> bool {
        use Feature::{DeepRecursion, OutOfMemory, Variants, ZeroDefaults};
        matches!(self, ZeroDefaults | DeepRecursion | OutOfMemory | Variants)
    }

    /// The feature without which this one cannot be written.
    pub(crate) fn needs(self) -> Option<Feature> {
        use Feature::*;
        match self {
            DoubleRemainder => Some(Floats),
            // An array is filled by a loop.
            Break | Continue | Arrays | LongLoops => Some(Loops),
            Recursion | ManyArguments | FunctionValues | NestedFunctions => Some(Functions),
            Inheritance | Delete | LargeRecords => Some(Records),
            DeepRecursion => Some(Recursion),
            OutOfMemory => Some(Traps),
            _ => None,
        }
    }
}

impl Member for Feature {
    fn position(self) -> u32 {
        self as u32
    }
}

/// Its name on the command line.
impl fmt::Display for Feature {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
