//! How a basic block ends.

use crate::{Block, Value};

/// A transfer of control that gives the target its parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// Where control goes.
    pub target: Block,
    /// One value for each of the target's parameters. They are assigned all at once.
    pub args: Vec<Value>,
}

impl From<Block> for Edge {
    fn from(target: Block) -> Edge {
        Edge { target, args: Vec::new() }
    }
}

/// The last instruction of a block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Terminator {
    /// Takes the edge.
    Jump(Edge),
    /// Takes the first edge if the bool is true, else the second.
    Branch(Value, [Edge; 2]),
    /// Leaves the function.
    Return(Option<Value>),
    /// Is never reached, since a check before it always fails.
    #[default]
    Unreachable,
}

impl Terminator {
    /// The edges that leave the block.
    pub fn edges(&self) -> &[Edge] {
        match self {
            Terminator::Jump(edge) => std::slice::from_ref(edge),
            Terminator::Branch(_, edges) => edges,
            Terminator::Return(_) | Terminator::Unreachable => &[],
        }
    }

    pub(crate) fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Terminator::Jump(edge) => std::slice::from_mut(edge),
            Terminator::Branch(_, edges) => edges,
            Terminator::Return(_) | Terminator::Unreachable => &mut [],
        }
    }

    /// The blocks that control may go to.
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = Block> {
        self.edges().iter().map(|edge| edge.target)
    }

    /// The condition or the result: the one operand that is no edge's argument.
    pub(crate) fn own_operand(&self) -> Option<Value> {
        match *self {
            Terminator::Branch(value, _) | Terminator::Return(Some(value)) => Some(value),
            Terminator::Jump(_) | Terminator::Return(None) | Terminator::Unreachable => None,
        }
    }

    /// Calls `visit` on each operand, edge arguments included.
    pub fn for_each_operand(&self, visit: impl FnMut(Value)) {
        let args = self.edges().iter().flat_map(|edge| edge.args.iter().copied());
        self.own_operand().into_iter().chain(args).for_each(visit);
    }

    pub(crate) fn any_operand(&self, mut test: impl FnMut(Value) -> bool) -> bool {
        let mut found = false;
        self.for_each_operand(|operand| found |= test(operand));
        found
    }

    /// Replaces each operand with what `map` gives for it.
    pub(crate) fn map_operands(&mut self, mut map: impl FnMut(Value) -> Value) {
        if let Terminator::Branch(value, _) | Terminator::Return(Some(value)) = self {
            *value = map(*value);
        }
        for arg in self.edges_mut().iter_mut().flat_map(|edge| &mut edge.args) {
            *arg = map(*arg);
        }
    }
}
