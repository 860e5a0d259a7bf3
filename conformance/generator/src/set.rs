//! A set of the cases of a small enum, with one bit for each.

use std::marker::PhantomData;

/// An enum of at most 64 cases.
pub(crate) trait Member: Copy {
    fn position(self) -> u32;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Set<T> {
    bits: u64,
    members: PhantomData<T>,
}

impl<T: Member> Set<T> {
    pub(crate) fn contains(self, member: T) -> bool {
        self.bits & (1 << member.position()) != 0
    }

    pub(crate) fn insert(&mut self, member: T) {
        self.bits |= 1 << member.position();
    }

    pub(crate) fn remove(&mut self, member: T) {
        self.bits &= !(1 << member.position());
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Set { bits: 0, members: PhantomData }
    }
}

impl<T: Member> Extend<T> for Set<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, members: I) {
        for member in members {
            self.insert(member);
        }
    }
}

impl<T: Member> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let mut set = Set::default();
        set.extend(members);
        set
    }
}
