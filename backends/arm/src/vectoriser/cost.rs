//! The cost model: whether vectors pay, and how to fit the loop into the registers. A wrong guess costs only speed.

use rustc_hash::FxHashSet;

use super::{CountedLoop, Graph, Node, NodeId, Obstacle, Recurrence, Variable};
use crate::mir::{LANES, VectorOp};
use crate::target::VectorUnit;

/// A loop known to be shorter than this does not repay setting up the vectors, and is better unrolled.
const FEWEST_ITERATIONS: i32 = 12;
/// What a vector instruction costs, in scalar ones. The smaller cores work on half a vector at a time.
const VECTOR_COST: usize = 2;
/// The most operations in an interleaved loop.
const LARGEST_INTERLEAVED: usize = 128;
/// The float registers have room for so many multipliers, on both targets.
const MOST_MULTIPLIERS: usize = 28;

pub(super) fn require_gain(counted: &CountedLoop, graph: &Graph) -> Result<(), Obstacle> {
    if counted.counter.trip_count.is_some_and(|trips| trips < FEWEST_ITERATIONS) {
        return Err(Obstacle::FewIterations);
    }
    // An iteration is taken to run half of what lies between its first block and its last.
    let mut scalar_cost = 0;
    for block in counted.natural.blocks() {
        let length = counted.body[block].insts.len() + 1;
        let always_runs = block == counted.natural.header || block == counted.natural.last;
        scalar_cost += if always_runs { length } else { length / 2 };
    }
    let vector_cost = VECTOR_COST * graph.varying_nodes().count();
    let pays = vector_cost > 0 && vector_cost < scalar_cost * LANES as usize;
    if pays { Ok(()) } else { Err(Obstacle::NoGain) }
}

/// The uniform nodes that the loop reads, each of which holds a register throughout.
fn invariants(graph: &Graph) -> Vec<NodeId> {
    let read: FxHashSet<NodeId> =
        graph.varying_nodes().flat_map(|id| graph.nodes[id].operands()).copied().collect();
    graph.uniform_nodes().filter(|id| read.contains(id)).collect()
}

/// Where invariants would crowd the vector registers, as a convolution's weights do, finds those that can do
/// without one: a multiplication can take a factor from half of a float register.
pub(super) fn multipliers_to_pack(graph: &Graph, unit: &VectorUnit) -> Vec<NodeId> {
    let mut invariants = invariants(graph);
    if invariants.len() <= unit.registers.len() as usize / 2 {
        return Vec::new();
    }
    let is_only_a_factor_of = |id: NodeId, user: NodeId| match &graph.nodes[user] {
        other if !other.operands().contains(&id) => true,
        // The other factor must be a whole vector.
        Node::Compute(VectorOp::Mul, factors) => {
            factors.iter().any(|&factor| !graph.nodes[factor].is_splat())
        }
        Node::Compute(VectorOp::MulAdd, operands) => operands[0] != id,
        _ => false,
    };
    let users = || graph.uniform_nodes().chain(graph.varying_nodes());
    invariants.retain(|&id| graph.nodes[id].is_splat() && users().all(|user| is_only_a_factor_of(id, user)));
    invariants.truncate(MOST_MULTIPLIERS);
    invariants
}

/// How many vectors to work on together. More share the cost of the loop's test, and give the processor independent
/// work while it waits for a result. But they must fit the registers, and span at most `widest` iterations.
pub(super) fn interleave(
    graph: &Graph,
    variables: &[Variable],
    multipliers: usize,
    widest: i32,
    unit: &VectorUnit,
) -> i32 {
    let is_induction = |variable: &&Variable| matches!(variable.recurrence, Recurrence::Induction { .. });
    let steps = variables.iter().filter(is_induction).count();
    let shared = invariants(graph).len() - multipliers + steps;
    let each = most_live(graph, variables);
    let fits = |&copies: &i32| {
        shared + copies as usize * each <= unit.registers.len() as usize
            && copies as usize * graph.varying_nodes().count() <= LARGEST_INTERLEAVED
            && copies * LANES <= widest
    };
    [4, 2].into_iter().find(fits).unwrap_or(1)
}

/// The *register pressure*: the most varying values that are live at once.
fn most_live(graph: &Graph, variables: &[Variable]) -> usize {
    let varying: FxHashSet<NodeId> = graph.varying_nodes().collect();
    let live_at_end = |variable: &Variable| match variable.recurrence {
        Recurrence::Induction { .. } => variable.node,
        Recurrence::Reduction { next, .. } => next,
    };
    let mut live: FxHashSet<NodeId> = variables.iter().map(live_at_end).collect();
    let mut most = live.len();
    for id in graph.varying_nodes().rev() {
        live.remove(&id);
        live.extend(graph.nodes[id].operands().iter().filter(|operand| varying.contains(operand)));
        most = most.max(live.len());
    }
    most
}
