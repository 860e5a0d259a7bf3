//! NEON's operations. A vector register holds four *lanes* of 32 bits, and most operations treat each alike.

use super::Shift;

/// How many values a vector holds.
pub(crate) const LANES: i32 = 4;
/// The size of each.
pub(crate) const LANE_BYTES: i32 = 4;

/// What an [`Op::Vector`](super::Op::Vector) does with its sources `a`, `b` and `c`.
///
/// A comparison gives a *mask*: a lane is all ones where it holds, and all zeros elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum VectorOp {
    // ---- Integers, which wrap ----
    Add,
    Sub,
    Mul,
    /// `a + b * c`.
    MulAdd,
    /// `a - b * c`.
    MulSub,
    Negate,
    Min,
    Max,
    /// By an amount between 0 and 32, exclusive.
    Shift(Shift, u32),
    /// The top half of `2 * a * b`, signed. It saturates only if both are the least integer.
    DoubledHighProduct,
    /// `(a + b) / 2`, unsigned, and with no overflow.
    UnsignedAverage,
    Equal,
    Greater,
    GreaterOrEqual,
    UnsignedGreater,
    UnsignedGreaterOrEqual,

    // ---- Bits ----
    And,
    Or,
    Xor,
    Not,
    /// `b` where the mask `a` is set, and `c` elsewhere.
    Select,

    // ---- Singles, on a target that computes them exactly ----
    Float(FloatLanes),

    // ---- Between vectors and other registers ----
    /// An integer or a single, in every lane.
    Splat,
    /// `a`, with the integer `b` in this lane.
    SetLane(u32),
    /// The integer in the first lane.
    FirstLane,
    /// Moves each value down by so many lanes; the lowest come round to the top.
    Rotate(u32),
    /// Puts two integers in the halves of a float register, as multipliers. Two instructions on AArch64.
    PackMultipliers,
    /// `a` times this half of the float register `b`.
    MulByHalf(u32),
    /// `a`, plus `b` times this half of the float register `c`.
    MulAddByHalf(u32),
}

/// An operation on four singles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FloatLanes {
    Add,
    Sub,
    Mul,
    Div,
    Negate,
    FromInt,
    Equal,
    Greater,
    GreaterOrEqual,
}

impl VectorOp {
    /// Whether the result must be in the same register as the first source.
    pub(crate) fn overwrites_first_source(self) -> bool {
        use VectorOp::{MulAdd, MulAddByHalf, MulSub, Select, SetLane};
        matches!(self, MulAdd | MulSub | MulAddByHalf(_) | Select | SetLane(_))
    }
}
