//! Where a back end's slowest work is worth doing. Most of a large program runs seldom, if at all.

use polyc_ir::analysis::{CallGraph, Heat};
use polyc_ir::{FuncId, Module};

/// A program of up to so many IR instructions, some 4,000 lines, compiles quickly however hard the back end tries.
const SMALL_PROGRAM: usize = 15_000;

/// Which of a module's functions get a back end's full effort.
#[non_exhaustive]
pub struct Effort {
    /// Only a large program needs this.
    heat: Option<Heat>,
}

impl Effort {
    /// Decides for a module.
    pub fn of(module: &Module, calls: &CallGraph) -> Effort {
        Effort { heat: (module.size() > SMALL_PROGRAM).then(|| Heat::of(module, calls)) }
    }

    /// Whether the program is so large that only its hottest functions do.
    pub fn is_rationed(&self) -> bool {
        self.heat.is_some()
    }

    /// Whether this function does.
    pub fn is_full_for(&self, function: FuncId) -> bool {
        self.heat.as_ref().is_none_or(|heat| heat.favours(function))
    }
}
