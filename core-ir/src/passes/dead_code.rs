//! Aggressive dead-code removal (Cytron et al.): everything is dead until an effect is shown to need
//! it, through its operands or through the branches that decide whether it runs.
//!
//! Going round a loop counts as an effect, since a loop may never end. `dead-loops` removes those
//! that do.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Context;
use super::scalarise::endless_allocations;
use crate::analysis::Predecessors;
use crate::{Block, Body, Op, Terminator, Value};

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    let joins = post_dominators(body);
    let mut marker = Marker::new(body, &joins);
    for block in body.blocks() {
        for &inst in &body[block].insts {
            if !matches!(body[inst].op, Op::New | Op::Local) && !context.effect(body, inst).is_removable() {
                marker.work.push(Item::Value(inst));
            }
        }
        if joins[block].is_none() {
            marker.work.push(Item::Exit(block));
        }
    }
    marker.work.extend(endless_allocations(body).into_iter().map(Item::Value));
    let (live, live_exits) = marker.finish();

    let mut changed = body.retain_insts(|inst, _| live[inst]);
    if body.blocks.values().skip(1).any(|block| block.params.iter().any(|&param| !live[param])) {
        body.retain_params(|param| live[param]);
        changed = true;
    }
    let mut rerouted = false;
    for block in body.blocks() {
        if let (Terminator::Branch(..), Some(join), false) =
            (&body[block].terminator, joins[block], live_exits[block])
        {
            body[block].terminator = Terminator::Jump(join.into());
            rerouted = true;
        }
    }
    if rerouted {
        body.reorder();
    }
    body.compact();
    changed || rerouted
}

/// The first block that every path from each block goes through; none if some path first returns,
/// stops, or goes back round a loop.
fn post_dominators(body: &Body) -> SecondaryMap<Block, Option<Block>> {
    let mut joins: SecondaryMap<Block, Option<Block>> = SecondaryMap::with_capacity(body.blocks.len());
    for block in body.blocks().rev() {
        let common = |a: Option<Block>, b: Option<Block>| {
            let (mut a, mut b) = (a?, b?);
            while a != b {
                if a < b { a = joins[a]? } else { b = joins[b]? }
            }
            Some(a)
        };
        let forward = body[block].terminator.successors().map(|next| (next > block).then_some(next));
        joins[block] = forward.reduce(common).flatten();
    }
    joins
}

enum Item {
    Value(Value),
    /// It matters whether the block runs.
    Block(Block),
    /// It matters which way the block is left.
    Exit(Block),
}

struct Marker<'a> {
    body: &'a Body,
    predecessors: Predecessors,
    homes: SecondaryMap<Value, Block>,
    /// Each parameter's place among its block's.
    positions: SecondaryMap<Value, u32>,
    /// The branches that decide whether each block runs.
    deciders: Vec<Vec<Block>>,
    work: Vec<Item>,
}

impl<'a> Marker<'a> {
    fn new(body: &'a Body, joins: &SecondaryMap<Block, Option<Block>>) -> Self {
        let mut deciders = vec![Vec::new(); body.blocks.len()];
        let mut positions = SecondaryMap::new();
        for block in body.blocks() {
            (0..).zip(&body[block].params).for_each(|(position, &param)| positions[param] = position);
            // A branch with no join is live anyway.
            for next in body[block].terminator.successors().filter(|_| joins[block].is_some()) {
                let decided = std::iter::successors(Some(next), |&later| joins[later]);
                decided
                    .take_while(|&later| Some(later) != joins[block])
                    .for_each(|later| deciders[later.index()].push(block));
            }
        }
        let (predecessors, homes) = (Predecessors::of(body), body.defining_blocks());
        Marker { body, predecessors, homes, positions, deciders, work: Vec::new() }
    }

    /// The live values, and the blocks whose terminators are live.
    fn finish(mut self) -> (SecondaryMap<Value, bool>, SecondaryMap<Block, bool>) {
        let (mut values, mut exits) =
            (SecondaryMap::with_capacity(self.body.value_count()), SecondaryMap::new());
        while let Some(item) = self.work.pop() {
            match item {
                Item::Value(value) if !std::mem::replace(&mut values[value], true) => self.mark_inputs(value),
                Item::Exit(block) if !std::mem::replace(&mut exits[block], true) => {
                    self.work.push(Item::Block(block));
                    self.work.extend(self.body[block].terminator.own_operand().map(Item::Value));
                }
                Item::Block(block) => {
                    self.work.extend(self.deciders[block.index()].drain(..).map(Item::Exit))
                }
                _ => {}
            }
        }
        (values, exits)
    }

    fn mark_inputs(&mut self, value: Value) {
        let block = self.homes[value];
        self.work.push(Item::Block(block));
        self.body[value].op.for_each_operand(|operand| self.work.push(Item::Value(operand)));
        if self.body[value].op == Op::Param {
            for &edge in self.predecessors.edges(block) {
                let arg = self.body[edge].args[self.positions[value] as usize];
                self.work.extend([Item::Value(arg), Item::Exit(edge.from)]);
            }
        }
    }
}
