//! Registers, virtual and physical, and sets of physical ones.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// Which register file. A float register is a double, with a single in its low half.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Int,
    Float,
}

/// A register. The low bit is its class; the first 32 numbers of each class are physical.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Reg(u32);

const PHYSICAL_PER_CLASS: u32 = 32;

impl Reg {
    pub(crate) const fn int(number: u32) -> Reg {
        Reg(number << 1)
    }

    pub(crate) const fn float(number: u32) -> Reg {
        Reg(number << 1 | 1)
    }

    pub(crate) fn physical(class: Class, number: u32) -> Reg {
        Reg(number << 1 | class as u32)
    }

    pub(crate) fn virtual_numbered(class: Class, index: usize) -> Reg {
        Reg::physical(class, index as u32 + PHYSICAL_PER_CLASS)
    }

    pub(crate) fn class(self) -> Class {
        if self.0 & 1 == 0 { Class::Int } else { Class::Float }
    }

    /// A physical register's number, as it is encoded.
    pub(crate) fn number(self) -> u32 {
        self.0 >> 1
    }

    pub(crate) fn virtual_index(self) -> Option<usize> {
        self.number().checked_sub(PHYSICAL_PER_CLASS).map(|index| index as usize)
    }
}

/// A set of physical registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RegSet(u64);

impl RegSet {
    pub(crate) const EMPTY: RegSet = RegSet(0);

    /// The registers of one class from `first` to `last`.
    pub(crate) const fn range(first: Reg, last: Reg) -> RegSet {
        let class = 0x5555_5555_5555_5555 << (first.0 & 1);
        RegSet(class & (u64::MAX << first.0) & (u64::MAX >> (63 - last.0)))
    }

    pub(crate) const fn union(self, other: RegSet) -> RegSet {
        RegSet(self.0 | other.0)
    }

    pub(crate) const fn with(self, reg: Reg) -> RegSet {
        RegSet(self.0 | 1 << reg.0)
    }

    pub(crate) fn without(self, reg: Reg) -> RegSet {
        RegSet(self.0 & !(1 << reg.0))
    }

    pub(crate) fn contains(self, reg: Reg) -> bool {
        self.0 >> reg.0 & 1 == 1
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn len(self) -> u32 {
        self.0.count_ones()
    }

    pub(crate) fn of_class(self, class: Class) -> RegSet {
        self & RegSet::range(Reg::physical(class, 0), Reg::physical(class, PHYSICAL_PER_CLASS - 1))
    }

    /// The members, lowest number first.
    pub(crate) fn iter(self) -> impl Iterator<Item = Reg> + Clone {
        let nonempty = |bits: u64| (bits != 0).then_some(bits);
        std::iter::successors(nonempty(self.0), move |bits| nonempty(bits & (bits - 1)))
            .map(|bits| Reg(bits.trailing_zeros()))
    }
}

impl BitOr for RegSet {
    type Output = RegSet;

    fn bitor(self, other: RegSet) -> RegSet {
        self.union(other)
    }
}

impl BitOrAssign for RegSet {
    fn bitor_assign(&mut self, other: RegSet) {
        *self = self.union(other);
    }
}

impl BitAnd for RegSet {
    type Output = RegSet;

    fn bitand(self, other: RegSet) -> RegSet {
        RegSet(self.0 & other.0)
    }
}

impl Sub for RegSet {
    type Output = RegSet;

    fn sub(self, other: RegSet) -> RegSet {
        RegSet(self.0 & !other.0)
    }
}

impl FromIterator<Reg> for RegSet {
    fn from_iter<I: IntoIterator<Item = Reg>>(regs: I) -> RegSet {
        regs.into_iter().fold(RegSet::EMPTY, RegSet::with)
    }
}
