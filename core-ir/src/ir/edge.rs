//! Names for the edges of the control-flow graph (CFG), and what is known along one.

use std::ops::{Index, IndexMut};

use crate::{Block, Body, Cond, Edge, Op, Terminator, Value};

/// Names an edge. Index a [`Body`] with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EdgeId {
    /// The block that it leaves.
    pub from: Block,
    /// Which of that block's edges it is.
    pub index: u8,
}

impl EdgeId {
    /// The only edge of a block that ends in a jump.
    pub(crate) fn of_jump(from: Block) -> EdgeId {
        EdgeId { from, index: 0 }
    }

    /// The edge that a block's branch takes when its condition has this truth.
    pub(crate) fn of_branch(from: Block, truth: bool) -> EdgeId {
        EdgeId { from, index: if truth { 0 } else { 1 } }
    }

    /// For an edge of a branch: the truth of the condition when it is taken.
    pub(crate) fn truth(self) -> bool {
        self == EdgeId::of_branch(self.from, true)
    }

    /// For an edge of a branch: the branch's other edge.
    pub(crate) fn opposite(self) -> EdgeId {
        EdgeId::of_branch(self.from, !self.truth())
    }
}

/// The statement `left cond right`.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    pub(crate) left: Value,
    pub(crate) cond: Cond,
    pub(crate) right: Value,
}

impl Comparison {
    /// The same statement, written from right to left.
    pub(crate) fn swapped(self) -> Comparison {
        Comparison { left: self.right, cond: self.cond.swapped(), right: self.left }
    }

    /// The same statement with `value` on the left, if it is one of the operands.
    pub(crate) fn about(self, value: Value) -> Option<Comparison> {
        if self.left == value {
            Some(self)
        } else if self.right == value {
            Some(self.swapped())
        } else {
            None
        }
    }
}

impl Body {
    pub(crate) fn edges_from(&self, from: Block) -> impl Iterator<Item = EdgeId> + use<> {
        let count = self[from].terminator.edges().len() as u8;
        (0..count).map(move |index| EdgeId { from, index })
    }

    /// The condition of the branch that ends a block, if one does.
    pub(crate) fn branch_condition(&self, block: Block) -> Option<Value> {
        match self[block].terminator {
            Terminator::Branch(cond, _) => Some(cond),
            Terminator::Jump(_) | Terminator::Return(_) | Terminator::Unreachable => None,
        }
    }

    /// The comparison of integers that holds whenever this edge is taken, if a branch tests one.
    pub(crate) fn comparison_on(&self, edge: EdgeId) -> Option<Comparison> {
        let test = self.branch_condition(edge.from)?;
        let Op::Compare(cond, left, right) = self[test].op else { return None };
        // A NaN fails both `<` and `>=`, so the false edge of a float's test proves neither.
        if !self[left].ty.is_int() {
            return None;
        }
        let cond = if edge.truth() { cond } else { cond.negated() };
        Some(Comparison { left, cond, right })
    }
}

impl Index<EdgeId> for Body {
    type Output = Edge;

    fn index(&self, edge: EdgeId) -> &Edge {
        &self[edge.from].terminator.edges()[usize::from(edge.index)]
    }
}

impl IndexMut<EdgeId> for Body {
    fn index_mut(&mut self, edge: EdgeId) -> &mut Edge {
        &mut self[edge.from].terminator.edges_mut()[usize::from(edge.index)]
    }
}
