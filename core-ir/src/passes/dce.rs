//! Aggressive dead-code elimination (DCE; Cytron et al.): everything is dead until an effect is shown to
//! need it, through its operands or through the branches that decide whether it runs.
//!
//! ```text
//!     branch c, square, join(a)                jump join
//! square:                                  join:
//!     x = mul a, a                   =>        return a
//!     jump join(x)
//! join(unused):
//!     return a
//! ```
//!
//! That is sound because whatever writes memory, does input or output, or may stop the program is live
//! from the start. So is a back edge, since a loop may never end: `dead-loops` removes those that do.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Context;
use crate::analysis::{Predecessors, endless_allocations};
use crate::{Block, Body, Op, Terminator, Value};

/// Each block's immediate post-dominator: the first block that every path from it goes through. There is
/// none if some path first returns, stops, or takes a back edge.
type PostDominators = SecondaryMap<Block, Option<Block>>;

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    let post_dominators = post_dominators(body);
    let mut marker = Marker::new(body, &post_dominators);
    marker.add_roots(context, &post_dominators);
    let live = marker.finish();
    let changed = sweep(body, &live, &post_dominators);
    body.compact();
    changed
}

fn sweep(body: &mut Body, live: &Live, post_dominators: &PostDominators) -> bool {
    let removed_insts = body.retain_insts(|inst, _| live.values[inst]);

    let mut block_params = body.blocks.values().skip(1).flat_map(|block| &block.params);
    let has_dead_params = block_params.any(|&param| !live.values[param]);
    if has_dead_params {
        body.retain_params(|param| live.values[param]);
    }

    // Nothing live lies between a dead branch and the block where its paths meet.
    let mut removed_branches = false;
    for block in body.blocks() {
        if body.branch_condition(block).is_some()
            && !live.terminators[block]
            && let Some(join) = post_dominators[block]
        {
            body[block].terminator = Terminator::Jump(join.into());
            removed_branches = true;
        }
    }
    if removed_branches {
        body.reorder();
    }
    removed_insts || has_dead_params || removed_branches
}

/// The mirror image of finding dominators: from the last block up, and along successors.
fn post_dominators(body: &Body) -> PostDominators {
    let mut tree = PostDominators::with_capacity(body.blocks.len());
    for block in body.blocks().rev() {
        let terminator = &body[block].terminator;
        if terminator.successors().any(|next| next <= block) {
            continue;
        }
        let mut successors = terminator.successors();
        let Some(first) = successors.next() else { continue };
        tree[block] = successors.try_fold(first, |a, b| nearest_common(&tree, a, b));
    }
    tree
}

fn nearest_common(tree: &PostDominators, mut a: Block, mut b: Block) -> Option<Block> {
    while a != b {
        if a < b {
            a = tree[a]?;
        } else {
            b = tree[b]?;
        }
    }
    Some(a)
}

struct Live {
    values: SecondaryMap<Value, bool>,
    terminators: SecondaryMap<Block, bool>,
}

/// Something that has been found to matter.
enum Needed {
    Value(Value),
    /// Whether the block runs.
    Block(Block),
    /// Which way the block is left.
    Terminator(Block),
}

struct Marker<'a> {
    body: &'a Body,
    predecessors: Predecessors,
    defined_in: SecondaryMap<Value, Block>,
    /// Each parameter's place among its block's.
    positions: SecondaryMap<Value, u32>,
    /// For each block, the blocks whose branches decide whether it runs.
    control_dependences: Vec<Vec<Block>>,
    worklist: Vec<Needed>,
}

impl<'a> Marker<'a> {
    fn new(body: &'a Body, post_dominators: &PostDominators) -> Self {
        let mut positions = SecondaryMap::new();
        for block in body.blocks.values() {
            for (position, &param) in (0..).zip(&block.params) {
                positions[param] = position;
            }
        }
        Marker {
            body,
            predecessors: Predecessors::of(body),
            defined_in: body.defining_blocks(),
            positions,
            control_dependences: control_dependences(body, post_dominators),
            worklist: Vec::new(),
        }
    }

    fn add_roots(&mut self, context: &Context, post_dominators: &PostDominators) {
        for inst in self.body.insts() {
            // A record that nothing uses need not be made.
            let makes_record = matches!(self.body[inst].op, Op::New | Op::Local);
            if !makes_record && !context.effect(self.body, inst).is_removable() {
                self.worklist.push(Needed::Value(inst));
            }
        }
        for inst in endless_allocations(self.body) {
            self.worklist.push(Needed::Value(inst));
        }
        for block in self.body.blocks().filter(|&block| post_dominators[block].is_none()) {
            self.worklist.push(Needed::Terminator(block));
        }
    }

    fn finish(mut self) -> Live {
        let mut live = Live {
            values: SecondaryMap::with_capacity(self.body.value_count()),
            terminators: SecondaryMap::new(),
        };
        while let Some(needed) = self.worklist.pop() {
            match needed {
                Needed::Value(value) if !live.values[value] => {
                    live.values[value] = true;
                    self.need_inputs(value);
                }
                Needed::Terminator(block) if !live.terminators[block] => {
                    live.terminators[block] = true;
                    self.worklist.push(Needed::Block(block));
                    if let Some(operand) = self.body[block].terminator.own_operand() {
                        self.worklist.push(Needed::Value(operand));
                    }
                }
                // Draining the list makes a second visit free.
                Needed::Block(block) => {
                    for decider in self.control_dependences[block.index()].drain(..) {
                        self.worklist.push(Needed::Terminator(decider));
                    }
                }
                Needed::Value(_) | Needed::Terminator(_) => {}
            }
        }
        live
    }

    fn need_inputs(&mut self, value: Value) {
        let block = self.defined_in[value];
        self.worklist.push(Needed::Block(block));
        self.body[value].op.for_each_operand(|operand| self.worklist.push(Needed::Value(operand)));
        // A parameter depends on its arguments, and on which edge was taken.
        if self.body[value].op == Op::Param {
            for &edge in self.predecessors.edges(block) {
                let arg = self.body[edge].args[self.positions[value] as usize];
                self.worklist.extend([Needed::Value(arg), Needed::Terminator(edge.from)]);
            }
        }
    }
}

/// A branch decides the blocks that post-dominate one of its successors, but not the branch itself.
fn control_dependences(body: &Body, post_dominators: &PostDominators) -> Vec<Vec<Block>> {
    let mut dependences = vec![Vec::new(); body.blocks.len()];
    for block in body.blocks() {
        // A branch whose paths do not meet is live anyway.
        let Some(join) = post_dominators[block] else { continue };
        for mut decided in body[block].terminator.successors() {
            while decided != join {
                dependences[decided.index()].push(block);
                decided = post_dominators[decided].expect("every path leads on to the join");
            }
        }
    }
    dependences
}
