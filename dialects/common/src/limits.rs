//! How large a program may be. Past a limit, polyc refuses the program at once and says why.

/// The largest source file, in bytes.
pub const SOURCE_BYTES: usize = 32 << 20;

/// The deepest syntax tree. A statement with a block for its body takes two levels, and each
/// operator in a chain such as `1 + 1 + 1` takes one.
pub const TREE_DEPTH: u32 = 50_000;

/// The stack that a thread needs to walk the deepest tree. Only the pages in use take memory.
pub const STACK_BYTES: usize = 512 << 20;

/// The most errors shown for one file, and likewise the most warnings. A course's own format is
/// exempt, since it is compared with `diff`.
pub const SHOWN_DIAGNOSTICS: usize = 50;

/// The most errors that are looked for in one file, and likewise the most warnings.
pub(crate) const KEPT_DIAGNOSTICS: usize = 10_000;

/// The most text in a course's format. Some grow with the square of the source, and are cut off here.
pub const COURSE_TEXT_BYTES: usize = 1 << 30;
