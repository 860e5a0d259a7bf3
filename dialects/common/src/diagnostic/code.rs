//! The stable codes of errors and warnings.
//!
//! A code names a kind of mistake and means the same in every dialect. Each dialect states the rule
//! behind it in its own `rules.md`. A code is never renumbered or reused.

use std::fmt;

macro_rules! codes {
    ($($variant:ident = $code:literal, $title:literal;)*) => {
        /// A kind of error or warning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Code { $(#[doc = $title] $variant),* }

        impl Code {
            /// Every code, in order.
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            /// The code as it is printed: `E0301`.
            pub fn as_str(self) -> &'static str {
                match self { $(Code::$variant => $code),* }
            }

            /// What the code stands for, in a few words.
            pub fn title(self) -> &'static str {
                match self { $(Code::$variant => $title),* }
            }
        }
    };
}

codes! {
    SourceTooLarge = "E0001", "The file is too large";
    NestingTooDeep = "E0002", "The program is nested too deeply";

    UnknownCharacter = "E0101", "A character that the language does not use";
    PastedCharacter = "E0102", "A character that only looks like the right one";
    UnterminatedString = "E0103", "A string with no closing quote";
    UnterminatedComment = "E0104", "A comment that is never closed";
    NameTooLong = "E0105", "A name that is too long";
    NumberOutOfRange = "E0106", "A number that does not fit its type";
    InvalidString = "E0107", "A string that the language does not allow";
    Directive = "E0108", "A preprocessor directive";

    UnexpectedToken = "E0201", "A token that cannot stand here";
    MissingToken = "E0202", "A missing token";
    UnclosedBracket = "E0203", "A bracket that is never closed";
    ForeignSyntax = "E0204", "Syntax from another language";
    NeedsVariant = "E0205", "Syntax from another variant of the language";

    UndeclaredVariable = "E0301", "An undeclared variable";
    UndeclaredFunction = "E0302", "An undeclared function";
    UndeclaredType = "E0303", "An undeclared struct or class";
    NoSuchField = "E0304", "An unknown field";
    NoSuchMethod = "E0305", "An unknown method";
    Redeclared = "E0306", "A name declared twice";
    UsedBeforeDefinition = "E0307", "A name used before its definition";
    MissingMain = "E0308", "No main";
    InvalidMain = "E0309", "A main of the wrong form";

    Operands = "E0401", "Operands of the wrong types";
    Operand = "E0402", "An operand of the wrong type";
    AssignedType = "E0403", "A value that does not fit where it is stored";
    ConditionType = "E0404", "A condition of the wrong type";
    ArgumentCount = "E0405", "The wrong number of arguments";
    ArgumentType = "E0406", "An argument of the wrong type";
    ReturnType = "E0407", "A return that does not fit the result type";
    NotARecord = "E0408", "Not a struct or object";
    NotAnArray = "E0409", "Not an array";
    IndexType = "E0410", "An index or size that is not an integer";
    NotAssignable = "E0411", "A value where a variable is needed";
    NotCallable = "E0412", "A call of something that is not a function";
    NoValue = "E0413", "A call with no result, used as a value";
    Unprintable = "E0414", "A value that cannot be printed";
    ArmsDiffer = "E0415", "A conditional whose arms differ in type";
    InvalidType = "E0416", "A type that cannot be formed";

    OutsideLoop = "E0501", "A jump with no loop around it";
    MissingReturn = "E0502", "A missing return";
    ReturnInMain = "E0503", "A return in main";
    DanglingReference = "E0504", "A reference that outlives its variable";
    EscapingFunction = "E0505", "A local function that could outlive the variables it uses";

    InheritanceCycle = "E0601", "A class that inherits from itself";
    InvalidOverride = "E0602", "An override with another signature";
    ThisInMain = "E0603", "`this` where there is no object";
    MainClassMisused = "E0604", "A main class with fields or objects";

    ReadBeforeAssignment = "W0001", "A variable read before it is assigned";
    UnreachableCode = "W0002", "Code that can never run";
    FallsOff = "W0003", "A function that can end without its result";
    UnusedVariable = "W0004", "A local variable that is never used";
    OnlyCompares = "W0005", "A comparison that looks like an assignment";
    DroppedArguments = "W0006", "Arguments that no constructor receives";
    LegacyBytes = "W0007", "A string that is not UTF-8";
    DroppedByEdition = "W0008", "Something that the chosen edition no longer has";
    AssignmentAsCondition = "W0009", "An assignment that looks like a comparison";
}

impl Code {
    /// The code with this spelling, in either letter case.
    pub fn parse(text: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.as_str().eq_ignore_ascii_case(text))
    }

    /// Whether this is an error. A warning never changes the verdict.
    pub fn is_error(self) -> bool {
        self.as_str().starts_with('E')
    }

    /// `error` or `warning`.
    pub fn severity(self) -> &'static str {
        if self.is_error() { "error" } else { "warning" }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}
