//! The work of a vector loop, as a data-flow graph. Each node stands for four iterations' values.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use polyc_ir::Value;

use super::{AccessId, Recurrence, Variable};
use crate::mir::{Shift, VectorOp};

/// Nodes are numbered in the order that they run, so each comes after its operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(u32);
entity_impl!(NodeId);

#[derive(Clone, PartialEq)]
pub(crate) enum Node {
    /// These bits in every lane.
    Constant(i32),
    /// A value from before the loop, in every lane.
    Invariant(Value),
    /// An element that the loop does not change, in every lane.
    FixedElement(AccessId),
    /// A parameter of the loop's header.
    Variable(Value),
    Load(AccessId),
    Store(AccessId, NodeId),
    Compute(VectorOp, Vec<NodeId>),
}

impl Node {
    pub(crate) fn operands(&self) -> &[NodeId] {
        match self {
            Node::Store(_, value) => std::slice::from_ref(value),
            Node::Compute(_, operands) => operands,
            Node::Constant(_) | Node::Invariant(_) | Node::FixedElement(_) => &[],
            Node::Variable(_) | Node::Load(_) => &[],
        }
    }

    /// Whether it is one scalar, copied to every lane.
    pub(super) fn is_splat(&self) -> bool {
        matches!(self, Node::Constant(_) | Node::Invariant(_) | Node::FixedElement(_))
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) nodes: PrimaryMap<NodeId, Node>,
    /// Whether a node is the same in every iteration, and so can be computed before the loop.
    is_uniform: SecondaryMap<NodeId, bool>,
    /// How often each node is needed, as of the last `count_uses`. A store needs itself.
    uses: SecondaryMap<NodeId, u32>,
    /// The stores that later ones have made needless.
    is_cancelled: SecondaryMap<NodeId, bool>,
}

impl Graph {
    /// Adds a node, unless an equal one will do. Each access has a number of its own, so none is merged.
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        if let Some((equal, _)) = self.nodes.iter().find(|(_, old)| **old == node) {
            return equal;
        }
        let is_uniform = match &node {
            Node::Compute(_, operands) => operands.iter().all(|&operand| self.is_uniform[operand]),
            other => other.is_splat(),
        };
        let id = self.nodes.push(node);
        self.is_uniform[id] = is_uniform;
        id
    }

    pub(super) fn compute(&mut self, op: VectorOp, operands: &[NodeId]) -> NodeId {
        self.add(Node::Compute(op, operands.to_vec()))
    }

    pub(super) fn constant(&mut self, bits: i32) -> NodeId {
        self.add(Node::Constant(bits))
    }

    pub(super) fn shift(&mut self, value: NodeId, shift: Shift, amount: u32) -> NodeId {
        if amount == 0 { value } else { self.compute(VectorOp::Shift(shift, amount), &[value]) }
    }

    /// The operands of a node, if it is this operation.
    pub(super) fn operands_of(&self, op: VectorOp, id: NodeId) -> Option<&[NodeId]> {
        match &self.nodes[id] {
            Node::Compute(found, operands) if *found == op => Some(operands),
            _ => None,
        }
    }

    pub(super) fn cancel(&mut self, store: NodeId) {
        self.is_cancelled[store] = true;
    }

    pub(super) fn is_used(&self, id: NodeId) -> bool {
        self.uses[id] > 0
    }

    /// The nodes to compute once, before the loop.
    pub(crate) fn uniform_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.nodes.keys().filter(|&id| self.is_used(id) && self.is_uniform[id])
    }

    /// The nodes to compute in the loop.
    pub(crate) fn varying_nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> {
        self.nodes.keys().filter(|&id| self.is_used(id) && !self.is_uniform[id])
    }

    /// Finds what the stores and these results need. The rest, such as the arithmetic of indices, is dead.
    pub(super) fn count_uses(&mut self, results: impl Iterator<Item = NodeId>) {
        self.uses.clear();
        for result in results {
            self.uses[result] += 1;
        }
        for (id, node) in self.nodes.iter().rev() {
            if matches!(node, Node::Store(..)) && !self.is_cancelled[id] {
                self.uses[id] = 1;
            }
            if self.uses[id] > 0 {
                for &operand in node.operands() {
                    self.uses[operand] += 1;
                }
            }
        }
    }

    /// Folds each integer product into the sum or difference that is its only use.
    pub(super) fn fuse_multiplications(&mut self, variables: &[Variable]) {
        for id in self.nodes.keys() {
            let Node::Compute(op, operands) = &self.nodes[id] else { continue };
            let fused = match (op, &operands[..]) {
                (VectorOp::Add, &[a, b]) => {
                    self.fused(VectorOp::MulAdd, a, b).or_else(|| self.fused(VectorOp::MulAdd, b, a))
                }
                (VectorOp::Sub, &[a, b]) => self.fused(VectorOp::MulSub, a, b),
                _ => None,
            };
            if let Some(fused) = fused {
                self.nodes[id] = fused;
            }
        }
        self.count_uses(variables.iter().filter_map(|variable| match variable.recurrence {
            Recurrence::Reduction { next, .. } => Some(next),
            Recurrence::Induction { .. } => None,
        }));
    }

    fn fused(&self, op: VectorOp, addend: NodeId, product: NodeId) -> Option<Node> {
        let factors = self.operands_of(VectorOp::Mul, product)?;
        // The addend is overwritten, so an invariant one would have to be copied first.
        let saves_work = self.uses[product] == 1 && !self.is_uniform[product] && !self.is_uniform[addend];
        saves_work.then(|| Node::Compute(op, vec![addend, factors[0], factors[1]]))
    }
}
