//! What the sanitiser knows about the heap: which places have been set, and which blocks are gone.
//!
//! As in Valgrind's Memcheck, each byte has a shadow. A place is always reached at its first byte, so
//! only that byte's shadow is consulted.

use memmap2::MmapMut;

use crate::fault::Cause;

/// What a block is for, to name it when it is read too early.
#[derive(Clone, Copy)]
pub(crate) enum Holds {
    Elements,
    Fields,
    Variable,
}

/// Zero, so that the shadow of a huge array costs nothing until it is used.
const UNSET_ELEMENT: u8 = Holds::Elements as u8;
const UNSET_FIELD: u8 = Holds::Fields as u8;
const UNSET_VARIABLE: u8 = Holds::Variable as u8;
const SET: u8 = 3;
const DELETED: u8 = 4;
const DEAD: u8 = 5;

pub(crate) struct Shadow {
    states: MmapMut,
    /// The start of each block that is gone, and the line where it was deleted or declared.
    gone: Vec<(u32, u32)>,
}

impl Shadow {
    /// `states` is zeroed, and as long as the heap.
    pub(crate) fn new(states: MmapMut) -> Shadow {
        Shadow { states, gone: Vec::new() }
    }

    pub(crate) fn allocate(&mut self, start: usize, bytes: usize, holds: Holds) {
        if holds as u8 != UNSET_ELEMENT {
            self.states[start..start + bytes].fill(holds as u8);
        }
    }

    #[inline(always)]
    pub(crate) fn read(&self, at: usize) -> Result<(), Cause> {
        if self.states.get(at) == Some(&SET) { Ok(()) } else { Err(self.misuse(at)) }
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, at: usize) -> Result<(), Cause> {
        let Some(state) = self.states.get_mut(at).filter(|state| **state <= SET) else {
            return Err(self.misuse(at));
        };
        *state = SET;
        Ok(())
    }

    pub(crate) fn delete(&mut self, start: usize, bytes: usize, line: u32) -> Result<(), Cause> {
        if self.states[start] == DELETED {
            return Err(Cause::DeletedTwice(self.line_of(start)));
        }
        self.retire(start, bytes, DELETED, line);
        Ok(())
    }

    pub(crate) fn end_local(&mut self, start: usize, bytes: usize, line: u32) {
        self.retire(start, bytes, DEAD, line);
    }

    fn retire(&mut self, start: usize, bytes: usize, state: u8, line: u32) {
        self.states[start..start + bytes].fill(state);
        self.gone.push((start as u32, line));
    }

    #[cold]
    fn misuse(&self, at: usize) -> Cause {
        match self.states.get(at) {
            Some(&UNSET_ELEMENT) => Cause::UnsetElement,
            Some(&UNSET_FIELD) => Cause::UnsetField,
            Some(&UNSET_VARIABLE) => polyc_abi::Trap::UnsetVariable.into(),
            Some(&DELETED) => Cause::UseAfterDelete(self.line_of(at)),
            Some(&DEAD) => Cause::DeadLocal(self.line_of(at)),
            _ => Cause::Unchecked,
        }
    }

    fn line_of(&self, at: usize) -> u32 {
        self.gone.iter().filter(|&&(start, _)| start as usize <= at).max().map_or(0, |&(_, line)| line)
    }
}
