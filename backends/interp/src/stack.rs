//! The call stack, kept apart from the interpreter's own so that recursion cannot overflow that.

use polyc_abi::Trap;

use crate::code::{Address, Operand, Slot, Word};
use crate::fault::Cause;

/// A gibibyte, as a compiled program has.
const MOST_BYTES: u64 = 1 << 30;
/// There is room for as many calls as would fill the stack with frames of this many slots.
const SLOTS_PER_CALL: usize = 16;

/// A call that has not returned.
#[derive(Clone, Copy)]
pub(crate) struct Caller {
    pub resume: Address,
    pub base: u32,
    pub result: Slot,
    pub result_is_used: bool,
}

/// The program's constants, and then the frame of each active call.
pub(crate) struct Stack {
    pub words: Vec<Word>,
    pub callers: Vec<Caller>,
    pub limits: Limits,
}

/// The slots of the running call. The machine keeps this small view in registers.
pub(crate) struct Frame<'s> {
    pub words: &'s mut [Word],
    pub base: usize,
}

impl Frame<'_> {
    #[inline(always)]
    pub(crate) fn get(&self, Operand(operand): Operand) -> Word {
        self.words[if operand < 0 { !operand as usize } else { self.base + operand as usize }]
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, slot: Slot, value: Word) {
        self.words[self.base + slot as usize] = value;
    }
}

/// How far the stack may grow.
pub(crate) struct Limits {
    slots: usize,
    calls: usize,
}

impl Limits {
    pub(crate) fn within(memory_bytes: u64) -> Limits {
        // A vector doubles, and holds its old memory while it does.
        let bytes = 1 << (memory_bytes / 3).clamp(1, MOST_BYTES).ilog2();
        let slots = bytes / size_of::<Word>();
        Limits { slots, calls: slots / SLOTS_PER_CALL }
    }

    /// Makes `words` at least `length` long.
    #[cold]
    pub(crate) fn grow_words(&self, words: &mut Vec<Word>, length: usize) -> Result<(), Cause> {
        // Growing a little at a time touches only the memory that the program needs.
        let length = length + (1 << 12);
        reserve(words, length, self.slots)?;
        words.resize(length, 0);
        Ok(())
    }

    /// Makes room for one more caller.
    #[cold]
    pub(crate) fn grow_callers(&self, callers: &mut Vec<Caller>) -> Result<(), Cause> {
        reserve(callers, callers.len() + 1, self.calls)
    }
}

fn reserve<T>(items: &mut Vec<T>, length: usize, most: usize) -> Result<(), Cause> {
    let fits = length <= most && items.try_reserve_exact(length.next_power_of_two() - items.len()).is_ok();
    if fits { Ok(()) } else { Err(Trap::StackOverflow.into()) }
}
