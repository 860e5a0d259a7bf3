//! Names from earlier releases, kept for the programs that use them.

use crate::Block;
use crate::analysis::Dominators;

impl Dominators {
    /// The immediate dominator.
    #[deprecated(note = "use `idom`")]
    pub fn parent(&self, block: Block) -> Block {
        self.idom(block)
    }

    /// The nearest block that dominates both.
    #[deprecated(note = "use `nearest_common`")]
    pub fn common(&self, a: Block, b: Block) -> Block {
        self.nearest_common(a, b)
    }
}
