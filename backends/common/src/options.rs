//! What a compiling back end is asked for.

use polyc_ir::PartLimits;
use polyc_ir::passes::Level;

use crate::Target;

/// Far beyond what people write. A back end's time and memory stay in proportion to the program if
/// [`polyc_ir::divide_huge_functions`] has been given these first.
pub const PART_LIMITS: PartLimits = PartLimits { size: 20_000, nesting: 64 };

/// The form that the code is wanted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A relocatable ELF object.
    Object,
    /// Text for an assembler.
    Assembly,
    /// The text of LLVM's IR. Only the LLVM back end has it.
    LlvmIr,
}

/// The second argument of a back end's `generate`; the first is the module.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// The machine to compile for.
    pub target: Target,
    /// What to produce.
    pub form: Form,
    /// How much effort to spend.
    pub level: Level,
    /// Asks for debugging information, and names the folder that the source's name is relative to.
    pub debug_folder: Option<&'a str>,
    /// The source, whose lines assembly quotes in comments. It may be empty.
    pub source_text: &'a str,
    /// Whether the code may use NEON, ARM's vector instructions.
    pub neon: bool,
    /// Whether optimised native code may make and free small records without calling the runtime.
    pub inline_allocation: bool,
    /// The names of the native back end's optional steps that are left out.
    pub skipped_steps: &'a [&'a str],
}

impl Options<'_> {
    /// Options with no debugging information and no source.
    pub fn new(target: Target, form: Form, level: Level) -> Self {
        Options {
            target,
            form,
            level,
            debug_folder: None,
            source_text: "",
            neon: true,
            inline_allocation: true,
            skipped_steps: &[],
        }
    }
}
