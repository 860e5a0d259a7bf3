//! Registers, virtual and physical, and sets of physical ones.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// A register class: the file that a register is in. A float register holds a double, or a single in its
/// low half.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Int = 0,
    Float = 1,
    /// No vector is live across a call, so the calling convention has nothing to say of these.
    Vector = 2,
}

/// A register: its number, then two bits for its class. The first 32 numbers are the physical registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Reg(u32);

const PHYSICAL_PER_CLASS: u32 = 32;
const CLASS_BITS: u32 = 2;

impl Reg {
    pub(crate) const fn int(number: u32) -> Reg {
        Reg::physical(Class::Int, number)
    }

    pub(crate) const fn float(number: u32) -> Reg {
        Reg::physical(Class::Float, number)
    }

    pub(crate) const fn vector(number: u32) -> Reg {
        Reg::physical(Class::Vector, number)
    }

    pub(crate) const fn physical(class: Class, number: u32) -> Reg {
        debug_assert!(number < PHYSICAL_PER_CLASS);
        Reg::numbered(class, number)
    }

    pub(crate) fn new_virtual(class: Class, index: usize) -> Reg {
        Reg::numbered(class, index as u32 + PHYSICAL_PER_CLASS)
    }

    const fn numbered(class: Class, number: u32) -> Reg {
        Reg(number << CLASS_BITS | class as u32)
    }

    pub(crate) const fn class(self) -> Class {
        match self.0 % (1 << CLASS_BITS) {
            0 => Class::Int,
            1 => Class::Float,
            _ => Class::Vector,
        }
    }

    /// A physical register's number, as it is encoded.
    pub(crate) fn number(self) -> u32 {
        self.0 >> CLASS_BITS
    }

    /// A virtual register's index, counting from zero; none for a physical register.
    pub(crate) fn virtual_index(self) -> Option<usize> {
        let index = self.number().checked_sub(PHYSICAL_PER_CLASS)?;
        Some(index as usize)
    }
}

/// An operand that the calling convention wants in one physical register: a *precoloured* one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pinned {
    /// Virtual until register allocation, and then the same as `physical`.
    pub(crate) reg: Reg,
    pub(crate) physical: Reg,
}

/// A set of physical registers. A [`Reg`]'s own bits are the number of its bit in the set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RegSet(u128);

impl RegSet {
    pub(crate) const EMPTY: RegSet = RegSet(0);

    /// The registers of one class from `first` to `last`.
    pub(crate) const fn range(first: Reg, last: Reg) -> RegSet {
        let from_first = u128::MAX << first.0;
        let up_to_last = u128::MAX >> (127 - last.0);
        RegSet(from_first & up_to_last).of_class(first.class())
    }

    pub(crate) const fn of_class(self, class: Class) -> RegSet {
        const EVERY_FOURTH_BIT: u128 = 0x1111_1111_1111_1111_1111_1111_1111_1111;
        RegSet(self.0 & EVERY_FOURTH_BIT << class as u32)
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

    pub(crate) fn insert(&mut self, reg: Reg) {
        *self = self.with(reg);
    }

    pub(crate) fn contains(self, reg: Reg) -> bool {
        self.0 >> reg.0 & 1 == 1
    }

    pub(crate) fn overlaps(self, other: RegSet) -> bool {
        !(self & other).is_empty()
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn len(self) -> u32 {
        self.0.count_ones()
    }

    /// The member with the lowest number.
    pub(crate) fn first(self) -> Option<Reg> {
        if self.is_empty() { None } else { Some(Reg(self.0.trailing_zeros())) }
    }

    /// The members, lowest number first.
    pub(crate) fn iter(mut self) -> impl Iterator<Item = Reg> {
        std::iter::from_fn(move || {
            let first = self.first()?;
            self = self.without(first);
            Some(first)
        })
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
