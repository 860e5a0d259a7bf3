//! The program's memory: one span of bytes, in which a reference is a 32-bit offset.
//!
//! Every access is checked against the span, and the allocator keeps its lists outside it. So a
//! dangling reference can confuse the program, but never the interpreter.

use memmap2::{MmapMut, MmapOptions};
use polyc_abi::{HEAP_ALIGNMENT, HEAP_LIMIT_BYTES, LENGTH_OFFSET, NULL_GUARD_BYTES, Trap};
use rustc_hash::FxHashMap;

use crate::code::{Width, Word};
use crate::fault::Cause;
use crate::shadow::{Holds, Shadow};

const ARRAY_HEADER_BYTES: usize = HEAP_ALIGNMENT as usize;
/// A smaller heap is not worth starting with.
const SMALLEST_BYTES: u64 = 2 << 20;

pub(crate) struct Heap {
    bytes: MmapMut,
    /// Where the memory that has never been used begins.
    fresh: usize,
    /// The freed blocks of each size.
    free: FxHashMap<usize, Vec<usize>>,
    /// The local records of the active calls; none until its instruction has run.
    locals: Vec<Option<Local>>,
    /// With a shadow, nothing is reused, so that a stale reference stays recognisable.
    shadow: Option<Shadow>,
}

#[derive(Clone, Copy)]
struct Local {
    start: usize,
    bytes: u32,
    line: u32,
}

impl Heap {
    pub(crate) fn new(sanitize: bool, memory_bytes: u64) -> Result<Heap, Cause> {
        // The shadow is as large as the heap. Half of the machine is left for the stack and the system.
        let share = if sanitize { memory_bytes / 4 } else { memory_bytes / 2 };
        let most = share.clamp(SMALLEST_BYTES, HEAP_LIMIT_BYTES);
        // Under a cap on the address space, take less, and leave as much again for the stack.
        let parts = if sanitize { 3 } else { 2 };
        let sizes = std::iter::successors(Some(most), |size| Some(size / 2));
        let sizes = sizes.take_while(|&size| size >= SMALLEST_BYTES);
        let size = sizes.map(|size| size as usize).find(|size| zeroed(size.saturating_mul(parts)).is_ok());
        let size = size.ok_or(Trap::OutOfMemory)?;
        Ok(Heap {
            bytes: zeroed(size)?,
            fresh: NULL_GUARD_BYTES as usize,
            free: FxHashMap::default(),
            locals: Vec::new(),
            shadow: if sanitize { Some(Shadow::new(zeroed(size)?)) } else { None },
        })
    }

    #[inline(always)]
    pub(crate) fn load<const SANITIZE: bool>(
        &self,
        width: Width,
        base: Word,
        offset: Word,
    ) -> Result<Word, Cause> {
        let at = address(base, offset);
        if SANITIZE && let Some(shadow) = &self.shadow {
            shadow.read(at)?;
        }
        let bytes = self.bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or(Cause::Unchecked)?;
        let word = Word::from_le_bytes(*bytes);
        Ok(match width {
            Width::Byte => word & 0xff,
            Width::Half => (word as i32).into(),
            Width::Full => word,
        })
    }

    #[inline(always)]
    pub(crate) fn store<const SANITIZE: bool>(
        &mut self,
        width: Width,
        base: Word,
        offset: Word,
        value: Word,
    ) -> Result<(), Cause> {
        let at = address(base, offset);
        if SANITIZE && let Some(shadow) = &mut self.shadow {
            shadow.write(at)?;
        }
        let bytes: &mut [u8; 8] =
            self.bytes.get_mut(at..).and_then(<[u8]>::first_chunk_mut).ok_or(Cause::Unchecked)?;
        match width {
            Width::Byte => bytes[0] = value as u8,
            Width::Half => bytes[..4].copy_from_slice(&(value as i32).to_le_bytes()),
            Width::Full => *bytes = value.to_le_bytes(),
        }
        Ok(())
    }

    pub(crate) fn length(&self, array: Word) -> Result<Word, Cause> {
        self.load::<true>(Width::Half, array, LENGTH_OFFSET.into())
    }

    pub(crate) fn string(&self, string: Word) -> Result<&[u8], Cause> {
        let length = if string == 0 { 0 } else { self.length(string)? };
        self.bytes.get(address(string, 0)..address(string, length)).ok_or(Cause::Unchecked)
    }

    pub(crate) fn new_global(&mut self) -> Result<Word, Cause> {
        self.allocate(size_of::<Word>(), Holds::Variable).map(reference)
    }

    pub(crate) fn new_record(&mut self, bytes: u32) -> Result<Word, Cause> {
        self.allocate(bytes as usize, Holds::Fields).map(reference)
    }

    pub(crate) fn new_array(&mut self, width: Width, length: Word) -> Result<Word, Cause> {
        let array =
            reference(self.allocate(array_bytes(width, length), Holds::Elements)? + ARRAY_HEADER_BYTES);
        self.store::<true>(Width::Half, array, LENGTH_OFFSET.into(), length)?;
        Ok(array)
    }

    pub(crate) fn new_string(&mut self, text: &[u8]) -> Result<Word, Cause> {
        let string = self.new_array(Width::Byte, text.len() as Word)?;
        self.bytes[address(string, 0)..][..text.len()].copy_from_slice(text);
        Ok(string)
    }

    pub(crate) fn delete(&mut self, record: Word, bytes: u32, line: u32) -> Result<(), Cause> {
        if record == 0 { Ok(()) } else { self.delete_block(address(record, 0), bytes as usize, line) }
    }

    pub(crate) fn delete_array(&mut self, array: Word, width: Width, line: u32) -> Result<(), Cause> {
        if array == 0 {
            return Ok(());
        }
        let length = self.load::<false>(Width::Half, array, LENGTH_OFFSET.into())?;
        self.delete_block(address(array, -(ARRAY_HEADER_BYTES as Word)), array_bytes(width, length), line)
    }

    pub(crate) fn enter_locals(&mut self, count: u32) -> Result<(), Cause> {
        self.locals.try_reserve(count as usize).map_err(|_| Trap::StackOverflow)?;
        self.locals.resize(self.locals.len() + count as usize, None);
        Ok(())
    }

    /// Makes one of the running call's local records, ending the life of its last incarnation.
    pub(crate) fn new_local(&mut self, number: u32, bytes: u32, line: u32) -> Result<Word, Cause> {
        let index = self.locals.len() - 1 - number as usize;
        self.end_local(index);
        let start = self.allocate(bytes as usize, Holds::Variable)?;
        self.locals[index] = Some(Local { start, bytes, line });
        Ok(reference(start))
    }

    pub(crate) fn leave_locals(&mut self, count: u32) {
        let first = self.locals.len() - count as usize;
        (first..self.locals.len()).for_each(|index| self.end_local(index));
        self.locals.truncate(first);
    }

    fn end_local(&mut self, index: usize) {
        let Some(Local { start, bytes, line }) = self.locals[index].take() else { return };
        match &mut self.shadow {
            Some(shadow) => shadow.end_local(start, bytes as usize, line),
            None => self.free.entry(bytes as usize).or_default().push(start),
        }
    }

    fn allocate(&mut self, bytes: usize, holds: Holds) -> Result<usize, Cause> {
        if let Some(start) = self.free.get_mut(&bytes).and_then(Vec::pop) {
            self.bytes[start..start + bytes].fill(0);
            return Ok(start);
        }
        let start = self.fresh;
        // Loads and stores look at a whole word, so the last one stays spare.
        if bytes > self.bytes.len() - size_of::<Word>() - start {
            return Err(Trap::OutOfMemory.into());
        }
        self.fresh += bytes;
        if let Some(shadow) = &mut self.shadow {
            shadow.allocate(start, bytes, holds);
        }
        Ok(start)
    }

    fn delete_block(&mut self, start: usize, bytes: usize, line: u32) -> Result<(), Cause> {
        if start.saturating_add(bytes) > self.fresh {
            return Err(Cause::Unchecked);
        }
        match &mut self.shadow {
            Some(shadow) => shadow.delete(start, bytes, line)?,
            None => self.free.entry(bytes).or_default().push(start),
        }
        Ok(())
    }
}

/// Memory that costs nothing until it is touched.
fn zeroed(bytes: usize) -> Result<MmapMut, Trap> {
    MmapOptions::new().len(bytes).no_reserve_swap().map_anon().map_err(|_| Trap::OutOfMemory)
}

fn array_bytes(width: Width, length: Word) -> usize {
    (ARRAY_HEADER_BYTES + length as u32 as usize * width as usize).next_multiple_of(HEAP_ALIGNMENT as usize)
}

fn address(reference: Word, offset: Word) -> usize {
    (reference as u32 as usize).wrapping_add(offset as usize)
}

fn reference(address: usize) -> Word {
    (address as i32).into()
}
