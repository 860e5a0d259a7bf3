//! Condition codes, which are the same on both targets.

use std::fmt;

use polyc_ir::Cond;

/// A test of the flags. The discriminant is its encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cc {
    Eq = 0,
    Ne = 1,
    Hs = 2,
    Lo = 3,
    Mi = 4,
    Pl = 5,
    Hi = 8,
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
            Cond::Lt => Cc::Mi,
            Cond::Le => Cc::Ls,
            _ => Cc::for_ints(cond),
        }
    }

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
        const NAMES: [&str; 15] =
            ["eq", "ne", "hs", "lo", "mi", "pl", "vs", "vc", "hi", "ls", "ge", "lt", "gt", "le", ""];
        out.write_str(NAMES[*self as usize])
    }
}
