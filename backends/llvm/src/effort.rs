//! How much work LLVM is given. It takes many times as long over a function as all of polyc does, and finds
//! little in one that polyc's passes have cleaned up. So in a large program it optimises only the hot functions.

use polyc_backend::PART_LIMITS;
use polyc_ir::analysis::{CallGraph, Heat};
use polyc_ir::passes::Level;
use polyc_ir::{Body, FuncId, Module};

/// LLVM optimises this many instructions in about a second, and a program of that size is optimised whole.
const SMALL_PROGRAM: usize = 15_000;
const LONG_BLOCK: usize = 4_000;
const LONG_PROGRAM: usize = 500_000;

/// Several of LLVM's passes take quadratic time in a function's or a block's size, and all are slow. A program far
/// beyond what people write is left with polyc's own optimisations, rather than taking hours.
pub(crate) fn affordable_level(module: &Module, wanted: Level) -> Level {
    let is_long = |body: &Body| {
        body.size() > PART_LIMITS.size || body.blocks().any(|block| body[block].insts.len() > LONG_BLOCK)
    };
    if module.functions().any(|(_, body)| is_long(body)) || module.size() > LONG_PROGRAM {
        Level::O0
    } else {
        wanted
    }
}

/// The functions that LLVM should translate as they stand, with its quick instruction selector.
pub(crate) fn cold_functions(module: &Module, calls: &CallGraph) -> Vec<FuncId> {
    if module.size() <= SMALL_PROGRAM {
        return Vec::new();
    }
    let heat = Heat::of(module, calls);
    module.functions().map(|(id, _)| id).filter(|&id| !heat.favours(id)).collect()
}
