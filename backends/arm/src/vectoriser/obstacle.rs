//! The reasons for which a loop stays scalar.

/// Each message finishes the sentence "It is not vectorised, because...".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("vectorising needs -O2, without --no-neon")]
    SwitchedOff,
    #[error("it holds another loop")]
    NotInnermost,
    #[error("it only runs when a check may fail")]
    Fallback,
    #[error("it is too long")]
    TooLong,
    #[error("it can be left or restarted from the middle")]
    EarlyExit,
    #[error("it does not count by one towards a fixed bound")]
    NotCounted,
    #[error("it makes a call")]
    Call,
    #[error("it has a run-time check that could not be made beforehand")]
    Check,
    #[error("it accesses a field, a global variable or an array that changes")]
    OtherMemory,
    #[error("it does not go through consecutive elements, all in one direction")]
    NotConsecutive,
    #[error("an element that it accesses only under a condition may have been deleted")]
    ConditionalAccess,
    #[error("it works on values other than 32-bit numbers")]
    ElementType,
    #[error("this target's vectors do not compute floats exactly")]
    InexactFloats,
    #[error("it divides integers by something other than a positive constant")]
    Division,
    #[error("reordering its operations on floats would change the result")]
    FloatReduction,
    #[error("an iteration needs a value from the one before, other than a sum, minimum or maximum")]
    CarriedValue,
    #[error("nearby iterations write and use the same element")]
    Dependence,
    #[error("it would need too many tests beforehand")]
    TooManyTests,
    #[error("it has too few iterations")]
    FewIterations,
    #[error("vectors would save too little")]
    NoGain,
}
