//! Classifies the values that one iteration hands to the next.
//!
//! An induction variable's lanes can be computed directly. A *reduction* folds every iteration's contribution
//! into one value, with an operation that is associative and commutative. So each lane can keep a partial result,
//! and the lanes are folded together after the loop. Nothing else in the loop may look at such a value, since it
//! would see only a part.

use cranelift_entity::SecondaryMap;
use polyc_ir::{Type, Value};

use super::{CountedLoop, Graph, Node, NodeId, Obstacle};
use crate::mir::VectorOp;

/// A parameter of the header, as a vector.
pub(crate) struct Variable {
    pub(crate) param: Value,
    pub(crate) node: NodeId,
    pub(crate) recurrence: Recurrence,
}

/// How a variable gets its next value.
#[derive(Clone, Copy)]
pub(crate) enum Recurrence {
    Induction {
        step: i32,
    },
    /// `fold` is `Add`, `Min` or `Max`.
    Reduction {
        fold: VectorOp,
        next: NodeId,
    },
}

/// The variables that the vector loop needs. `results` has the next value of each of the header's parameters.
pub(super) fn classify(
    counted: &CountedLoop,
    graph: &mut Graph,
    results: &[NodeId],
) -> Result<Vec<Variable>, Obstacle> {
    let params = || counted.params().iter().copied().zip(results.iter().copied());
    let carried = || params().filter(|(param, _)| !counted.steps.contains_key(param));
    graph.count_uses(carried().map(|(_, next)| next));

    let mut variables = Vec::new();
    for (param, next) in params() {
        let node = graph.add(Node::Variable(param));
        if let Some(&step) = counted.steps.get(&param) {
            // One that only serves in indices needs no vector.
            if graph.is_used(node) {
                variables.push(Variable { param, node, recurrence: Recurrence::Induction { step } });
            }
            continue;
        }
        match counted.body[param].ty {
            Type::I32 => {}
            Type::F32 => return Err(Obstacle::FloatReduction),
            _ => return Err(Obstacle::CarriedValue),
        }
        let others: Vec<NodeId> =
            carried().filter(|&(other, _)| other != param).map(|(_, next)| next).collect();
        let mut folds = [VectorOp::Add, VectorOp::Min, VectorOp::Max].into_iter();
        let fold = folds.find(|&fold| is_reduction(graph, node, fold, next, &others));
        let fold = fold.ok_or(Obstacle::CarriedValue)?;
        variables.push(Variable { param, node, recurrence: Recurrence::Reduction { fold, next } });
    }
    Ok(variables)
}

/// Whether `next` is the variable with more folded in, and neither a store nor another result depends on it.
fn is_reduction(graph: &Graph, variable: NodeId, fold: VectorOp, next: NodeId, others: &[NodeId]) -> bool {
    // The nodes that are the variable, with some contributions or none.
    let mut is_partial: SecondaryMap<NodeId, bool> = SecondaryMap::new();
    is_partial[variable] = true;
    for id in graph.varying_nodes() {
        let partial: Vec<bool> =
            graph.nodes[id].operands().iter().map(|&operand| is_partial[operand]).collect();
        if !partial.contains(&true) {
            continue;
        }
        is_partial[id] = match (&graph.nodes[id], &partial[..]) {
            (&Node::Compute(op, _), [true, false] | [false, true]) if op == fold => true,
            (Node::Compute(VectorOp::Sub, _), [true, false]) => fold == VectorOp::Add,
            (Node::Compute(VectorOp::Select, _), [false, true, true]) => true,
            _ => false,
        };
        if !is_partial[id] {
            return false;
        }
    }
    is_partial[next] && !others.iter().any(|&other| is_partial[other])
}
