//! Block layout: orders the blocks so that the fewest jumps run (Pettis and Hansen, "Profile guided code
//! positioning"). Edges become *fall-throughs* greedily, the most valuable first.
//!
//! ```text
//! b0: branch eq, b1, b2          b0: branch eq, b1, b2
//! b1: ...       ; seldom         b2: ...
//!     jump b3                        jump b3       ; falls through
//! b2: ...                  =>    b3: return
//!     jump b3                    b1: ...
//! b3: return                         jump b3
//! ```
//!
//! Every exit names all of its successors, so any order is right that has the entry first. The encoder leaves
//! out a jump to the next block.

use cranelift_entity::SecondaryMap;

use crate::mir::{Block, Exit, Function};

pub(crate) fn run(function: &mut Function) -> bool {
    let mut edges = candidate_edges(function);
    edges.sort_by(|a, b| b.saving.total_cmp(&a.saving));
    let mut chains = Chains::default();
    for edge in edges {
        chains.try_to_join(edge.from, edge.to);
    }

    let mut order = Vec::with_capacity(function.order.len());
    for &block in &function.order {
        if !chains.has_previous[block] {
            order.extend(chains.starting_at(block));
        }
    }
    let changed = order != function.order;
    function.order = order;
    changed
}

/// An edge that could fall through.
struct Edge {
    from: Block,
    to: Block,
    /// How many jumps that would save in each call of the function.
    saving: f32,
}

fn candidate_edges(function: &Function) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut is_earlier: SecondaryMap<Block, bool> = SecondaryMap::new();
    for &from in &function.order {
        is_earlier[from] = true;
        let frequency = function.blocks[from].frequency;
        match function.blocks[from].exit {
            Exit::Jump(to, _) => edges.push(Edge { from, to, saving: frequency }),
            Exit::Branch(branch) => {
                // If neither side falls through, the rarer one needs a jump. Either side saves just that.
                let saving = frequency * branch.probability.min(1.0 - branch.probability);
                for side in [branch, branch.inverted()] {
                    // A loop's back edge is left to be the branch that is taken.
                    if !is_earlier[side.if_true] {
                        edges.push(Edge { from, to: side.if_true, saving: saving * bias(side.probability) });
                    }
                }
            }
            Exit::Return(_) | Exit::TailCall(_) | Exit::Unreachable => {}
        }
    }
    edges
}

/// A factor a little under one, which breaks the tie between a branch's sides in favour of the likelier.
fn bias(probability: f32) -> f32 {
    0.9 + probability / 10.0
}

/// Runs of blocks that fall through into one another. Each block starts as a chain of its own.
#[derive(Default)]
struct Chains {
    next: SecondaryMap<Block, Option<Block>>,
    has_previous: SecondaryMap<Block, bool>,
    /// For the first and last blocks of a longer chain, each other. This shows a cycle without a walk.
    other_end: SecondaryMap<Block, Option<Block>>,
}

impl Chains {
    /// Makes `to` follow `from`, if `from` ends one chain and `to` begins another.
    fn try_to_join(&mut self, from: Block, to: Block) {
        if self.next[from].is_some() || self.has_previous[to] {
            return;
        }
        let first = self.other_end[from].unwrap_or(from);
        let last = self.other_end[to].unwrap_or(to);
        if first == to {
            return;
        }
        self.next[from] = Some(to);
        self.has_previous[to] = true;
        self.other_end[first] = Some(last);
        self.other_end[last] = Some(first);
    }

    fn starting_at(&self, first: Block) -> impl Iterator<Item = Block> {
        std::iter::successors(Some(first), |&block| self.next[block])
    }
}
