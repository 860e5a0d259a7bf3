//! List scheduling: reorders a block so that other work fills the wait for a slow result.
//!
//! ```text
//! %2 = load [%0]                 %2 = load [%0]
//! %3 = add %2, #1          =>    %4 = load [%1]
//! %4 = load [%1]                 %3 = add %2, #1
//! %5 = mul %3, %4                %5 = mul %3, %4
//! ```
//!
//! An instruction is *ready* once all that it depends on has been placed, so the new order computes what the
//! old one did. `dependences` says what those are. Of the ready instructions, the next is the one that `machine`
//! could issue soonest, and then the one with the longest chain of work behind it: the *critical path*.
//!
//! The pass runs twice. Before register allocation it has the most freedom, but an early start keeps a value
//! in a register for longer, which `pressure` watches. Afterwards it places the reloads, and the code of blocks
//! that have been merged.

mod dependences;
mod machine;
mod pressure;

use std::cmp::Reverse;

use self::dependences::{Graph, GraphBuilder, NodeSet};
use self::machine::Pipeline;
use self::pressure::{Lifetimes, Pressure};
use crate::mir::{Function, Inst, Kind, Op};
use crate::target::TargetInfo;

/// With fewer instructions than this, there is nothing to fill a wait with.
const SHORTEST_REGION: usize = 3;

pub(crate) fn run(function: &mut Function, target: &TargetInfo) -> bool {
    let mut builder = GraphBuilder::new(function, target);
    let mut lifetimes = Lifetimes::of(function, target);
    let mut changed = false;
    for &block in &function.order {
        if function.blocks[block].cold {
            continue;
        }
        // A long region is cut into pieces, which keeps the time linear.
        let regions = function.blocks[block].insts.split_mut(is_barrier).map(without_last_constants);
        for region in regions.flat_map(|region| region.chunks_mut(NodeSet::CAPACITY)) {
            if region.len() < SHORTEST_REGION || !region.iter().any(machine::is_slow) {
                continue;
            }
            let mut pressure = lifetimes.pressure_in(block, region);
            let order = schedule(region, builder.build(region), &mut pressure);
            if !order.is_sorted() && !pressure.was_exceeded() {
                reorder(region, &order);
                changed = true;
            }
        }
    }
    changed
}

/// Nothing moves past such an instruction. What lies between two of them is a *region*.
fn is_barrier(inst: &Inst) -> bool {
    match inst.op.kind() {
        Kind::Pure | Kind::Load | Kind::Store => false,
        Kind::Control => !matches!(inst.op, Op::TrapIf { .. }),
        Kind::Entry => true,
    }
}

/// Constants at the end are arguments. Loaded early, they would find their registers taken, and need a move.
fn without_last_constants(region: &mut [Inst]) -> &mut [Inst] {
    let last_other = region.iter().rposition(|inst| !matches!(inst.op, Op::Constant { .. }));
    &mut region[..last_other.map_or(0, |position| position + 1)]
}

/// The positions of a region's instructions, in the order that they should run.
fn schedule(region: &[Inst], graph: &Graph, pressure: &mut Pressure) -> Vec<usize> {
    let mut order = Vec::with_capacity(region.len());
    let mut pipeline = Pipeline::default();
    let mut operands_arrive = [0; NodeSet::CAPACITY];
    let mut placed = NodeSet::default();
    let mut ready: NodeSet = (0..region.len()).filter(|&node| graph[node].predecessors.is_empty()).collect();

    while let Some(oldest) = ready.iter().next() {
        let urgency = |&node: &usize| {
            let cycle = pipeline.first_chance(graph[node].unit, operands_arrive[node]);
            (cycle, Reverse(graph[node].critical_path))
        };
        // Where registers have run out, the original order is the one known to free them.
        let affordable = ready.iter().filter(|&node| node == oldest || pressure.allows(&region[node]));
        let next = affordable.min_by_key(urgency).unwrap_or(oldest);

        order.push(next);
        ready.remove(next);
        placed.insert(next);
        pressure.place(&region[next]);
        let result_arrives = pipeline.issue(graph[next].unit, operands_arrive[next]) + graph[next].latency;
        for user in graph[next].users.iter() {
            operands_arrive[user] = operands_arrive[user].max(result_arrives);
        }
        for successor in graph[next].successors.iter() {
            if placed.includes(graph[successor].predecessors) {
                ready.insert(successor);
            }
        }
    }
    order
}

fn reorder(region: &mut [Inst], order: &[usize]) {
    let original = region.to_vec();
    for (inst, &position) in region.iter_mut().zip(order) {
        inst.clone_from(&original[position]);
    }
}
