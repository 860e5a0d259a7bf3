//! What a conditional instruction can test.

use std::fmt;

use polyc_ir::Cond;

use super::{Reg, Width};

/// A condition code: a test of the flags. The discriminant is its encoding, the same on both targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cc {
    Eq = 0,
    Ne = 1,
    /// Unsigned higher or same.
    Hs = 2,
    /// Unsigned lower.
    Lo = 3,
    /// Minus: the result was negative.
    Mi = 4,
    /// Plus: the result was positive or zero.
    Pl = 5,
    /// Unsigned higher.
    Hi = 8,
    /// Unsigned lower or same.
    Ls = 9,
    Ge = 10,
    Lt = 11,
    Gt = 12,
    Le = 13,
    Always = 14,
}

impl Cc {
    /// What holds after comparing integers that are related by `cond`.
    pub(crate) fn for_ints(cond: Cond) -> Cc {
        match cond {
            Cond::Eq => Cc::Eq,
            Cond::Ne => Cc::Ne,
            Cond::Lt => Cc::Lt,
            Cond::Le => Cc::Le,
            Cond::Gt => Cc::Gt,
            Cond::Ge => Cc::Ge,
            Cond::ULt => Cc::Lo,
            Cond::ULe => Cc::Ls,
            Cond::UGt => Cc::Hi,
            Cond::UGe => Cc::Hs,
        }
    }

    /// The same for floats. A NaN sets the flags so that `lt` and `le` would hold, so they are avoided.
    pub(crate) fn for_floats(cond: Cond) -> Cc {
        match cond {
            Cond::Eq => Cc::Eq,
            Cond::Ne => Cc::Ne,
            Cond::Lt => Cc::Mi,
            Cond::Le => Cc::Ls,
            Cond::Gt => Cc::Gt,
            Cond::Ge => Cc::Ge,
            Cond::ULt | Cond::ULe | Cond::UGt | Cond::UGe => unreachable!("floats are never unsigned"),
        }
    }

    /// The condition that holds exactly when this one does not.
    pub(crate) fn inverted(self) -> Cc {
        match self {
            Cc::Eq => Cc::Ne,
            Cc::Ne => Cc::Eq,
            Cc::Hs => Cc::Lo,
            Cc::Lo => Cc::Hs,
            Cc::Mi => Cc::Pl,
            Cc::Pl => Cc::Mi,
            Cc::Hi => Cc::Ls,
            Cc::Ls => Cc::Hi,
            Cc::Ge => Cc::Lt,
            Cc::Lt => Cc::Ge,
            Cc::Gt => Cc::Le,
            Cc::Le => Cc::Gt,
            Cc::Always => unreachable!("there is no condition that never holds"),
        }
    }
}

/// The suffix of a mnemonic.
impl fmt::Display for Cc {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Cc::Eq => "eq",
            Cc::Ne => "ne",
            Cc::Hs => "hs",
            Cc::Lo => "lo",
            Cc::Mi => "mi",
            Cc::Pl => "pl",
            Cc::Hi => "hi",
            Cc::Ls => "ls",
            Cc::Ge => "ge",
            Cc::Lt => "lt",
            Cc::Gt => "gt",
            Cc::Le => "le",
            Cc::Always => "",
        })
    }
}

/// What a conditional branch tests. All but the flags need a target that has register branches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Test {
    Flags(Cc),
    /// `cbz`.
    Zero(Width, Reg),
    /// `cbnz`.
    NotZero(Width, Reg),
    /// `tbz`, of the bit with this number.
    BitClear(Reg, u32),
    /// `tbnz`.
    BitSet(Reg, u32),
}

impl Test {
    /// Makes a branch a jump.
    pub(crate) const ALWAYS: Test = Test::Flags(Cc::Always);

    /// The test that holds exactly when this one does not.
    pub(crate) fn inverted(self) -> Test {
        match self {
            Test::Flags(cc) => Test::Flags(cc.inverted()),
            Test::Zero(width, reg) => Test::NotZero(width, reg),
            Test::NotZero(width, reg) => Test::Zero(width, reg),
            Test::BitClear(reg, bit) => Test::BitSet(reg, bit),
            Test::BitSet(reg, bit) => Test::BitClear(reg, bit),
        }
    }

    pub(crate) fn reads_flags(self) -> bool {
        matches!(self, Test::Flags(_))
    }
}
