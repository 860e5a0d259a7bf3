//! The symbols and numbers that compiled code and the runtime rely on, apart from the library.
//!
//! `runtime/c/polyc.h` gives each symbol's C type and meaning.

/// Names that the linker sees.
pub mod symbol {
    /// Where the process begins.
    pub const START: &str = "_start";

    /// Defined by the program: runs it and gives its exit status.
    pub const MAIN: &str = "polyc_main";
    /// Defined by the program: the NUL-terminated name of its source file.
    pub const SOURCE_NAME: &str = "polyc_source_name";
    /// May be defined by the program: the accesses that stand in for null checks.
    pub const FAULT_TABLE: &str = "polyc_fault_table";

    /// Allocates a record.
    pub const NEW: &str = "polyc_new";
    /// Frees a record.
    pub const DELETE: &str = "polyc_delete";
    /// Allocates an array.
    pub const NEW_ARRAY: &str = "polyc_new_array";
    /// Frees an array.
    pub const DELETE_ARRAY: &str = "polyc_delete_array";
    /// The allocator's state: a bump pointer, its limit, and the free lists of small records.
    pub const HEAP: &str = "polyc_heap";
    /// Reports a run-time error and exits.
    pub const TRAP: &str = "polyc_trap";

    /// ARMv7 only: wrapping 64-bit quotient.
    pub const DIV_I64: &str = "polyc_div_i64";
    /// ARMv7 only: 64-bit remainder.
    pub const REM_I64: &str = "polyc_rem_i64";
    /// ARMv7 only: the nearest `float` to a 64-bit integer.
    pub const I64_TO_F32: &str = "polyc_i64_to_f32";
    /// ARMv7 only: the nearest `double` to a 64-bit integer.
    pub const I64_TO_F64: &str = "polyc_i64_to_f64";
}

/// Where an array's or string's 32-bit length lies, from its first element.
pub const LENGTH_OFFSET: i32 = -4;

/// Every heap object is aligned to this, and a record's size is a nonzero multiple of it.
pub const HEAP_ALIGNMENT: u32 = 8;

/// Each size of record up to this has a free list, whose head lies that many bytes into [`symbol::HEAP`].
/// A free block begins with the address of the next.
pub const SMALL_RECORD_BYTES: u32 = 256;

/// [`symbol::HEAP`] starts a page, so that one instruction loads its address on AArch64.
pub const HEAP_STATE_ALIGNMENT: u32 = 4096;

/// Where [`symbol::HEAP`] holds the bump pointer: the address of zeroed memory that has never been used.
pub const HEAP_NEXT_OFFSET: i32 = 0;

/// Where [`symbol::HEAP`] holds the end of that memory.
pub const HEAP_END_OFFSET: i32 = (SMALL_RECORD_BYTES + HEAP_ALIGNMENT) as i32;

/// A program that needs more heap than this is out of memory, before the kernel has to kill it.
pub const HEAP_LIMIT_BYTES: u64 = 4 << 30;

/// The unmapped span below the stack. A larger frame must touch its pages on the way down.
pub const STACK_GUARD_BYTES: u32 = 1 << 20;

/// An access less than this far from null, on either side, is sure to fault.
pub const NULL_GUARD_BYTES: u32 = 4096;
