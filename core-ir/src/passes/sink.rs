//! Code sinking: moves each computation down to the last block that dominates all its uses, so that paths
//! which do not need it skip it. This is the late half of Click's global code motion.
//!
//! ```text
//!     x = mul a, a                         branch c, yes, no
//!     branch c, yes, no          =>    yes:
//! yes:                                     x = mul a, a
//!     return x                             return x
//! ```
//!
//! That is sound because only arithmetic moves, which has no effect and reads no memory. It stays in its
//! own loop, so it never runs more often.
//!
//! Within a block, what only the terminator needs goes last. A loop's `i + 1` then follows every use
//! of `i`, and the two can share a register.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::Context;
use super::loops::canonicalise;
use crate::analysis::{Dominators, Loops, Predecessors};
use crate::{BinaryOp, Block, Body, Op, Value};

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    // What only a loop needs can sink into its preheader.
    let mut changed = canonicalise(body).added_blocks;
    changed |= split_edges_with_arguments(body);
    changed |= Sinker::new(body).sink(body);
    for block in body.blocks() {
        changed |= schedule_increments_last(body, block);
    }
    changed
}

/// An argument computed for one side of a branch needs a block on that side to sink into. Such an edge is
/// usually a critical edge, and has none.
fn split_edges_with_arguments(body: &mut Body) -> bool {
    let use_counts = body.use_counts();
    let loops = Loops::of(body);
    let mut changed = false;
    for block in body.blocks() {
        if body.branch_condition(block).is_none() {
            continue;
        }
        for edge in body.edges_from(block) {
            let target = body[edge].target;
            let stays_in_iteration = target > block && loops.around(target) == loops.around(block);
            let is_only_for_edge = |&arg: &Value| use_counts[arg] == 1 && body[arg].op.is_pure();
            if stays_in_iteration && body[edge].args.iter().any(is_only_for_edge) {
                body.split_edge(edge);
                changed = true;
            }
        }
    }
    if changed {
        body.reorder();
    }
    changed
}

struct Sinker {
    predecessors: Predecessors,
    dominators: Dominators,
    loops: Loops,
    /// The nearest block that dominates all the uses seen so far.
    needed_in: SecondaryMap<Value, Option<Block>>,
}

impl Sinker {
    fn new(body: &Body) -> Sinker {
        let predecessors = Predecessors::of(body);
        Sinker {
            dominators: Dominators::of(body, &predecessors),
            predecessors,
            loops: Loops::of(body),
            needed_in: SecondaryMap::with_capacity(body.value_count()),
        }
    }

    /// Goes backwards, so that each instruction's users have been placed before it is.
    fn sink(mut self, body: &mut Body) -> bool {
        // Each block's instructions, last first. Those that sink into it are seen later, so they lead.
        let mut reversed: SecondaryMap<Block, Vec<Value>> = SecondaryMap::with_capacity(body.blocks.len());
        let mut changed = false;
        for block in body.blocks().rev() {
            body[block].terminator.for_each_operand(|operand| self.note_use(body, operand, block));
            reversed[block].reserve(body[block].insts.len());
            for &inst in body[block].insts.iter().rev() {
                let destination = self.destination(body, inst, block);
                reversed[destination].push(inst);
                changed |= destination != block;
                body[inst].op.for_each_operand(|operand| self.note_use(body, operand, destination));
            }
        }
        for block in body.blocks() {
            body[block].insts = std::mem::take(&mut reversed[block]);
            body[block].insts.reverse();
        }
        changed
    }

    fn destination(&self, body: &Body, inst: Value, block: Block) -> Block {
        let op = &body[inst].op;
        let Some(lower) = self.needed_in[inst] else { return block };
        let is_arithmetic = matches!(op, Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Select(..));
        // Keeping two operands alive instead of one result only pays on the way into a branch's arm.
        let registers = op.count_operands(|operand| body.as_const(operand).is_none());
        let pays = registers < 2 || self.predecessors.only(lower).is_some();
        let is_same_loop = self.loops.around(lower) == self.loops.around(block);
        if is_arithmetic && pays && is_same_loop { lower } else { block }
    }

    fn note_use(&mut self, body: &Body, value: Value, user: Block) {
        if body.as_const(value).is_some() {
            return;
        }
        self.needed_in[value] = Some(match self.needed_in[value] {
            None => user,
            // This test is quicker than climbing the tree.
            Some(known) if self.dominators.dominates(known, user) => known,
            Some(known) => self.dominators.nearest_common(known, user),
        });
    }
}

/// Moves a block's increments, and the comparison for its branch, after everything that does not need them.
fn schedule_increments_last(body: &mut Body, block: Block) -> bool {
    let mut needed_early = FxHashSet::default();
    let mut early = Vec::new();
    let mut late = Vec::new();
    for &inst in body[block].insts.iter().rev() {
        let is_increment = match body[inst].op {
            Op::Binary(BinaryOp::Add, base, step) => {
                body[base].op == Op::Param && body.as_const(step).is_some()
            }
            _ => false,
        };
        let is_final_test =
            body[block].terminator.own_operand() == Some(inst) && matches!(body[inst].op, Op::Compare(..));
        if (is_increment || is_final_test) && !needed_early.contains(&inst) {
            late.push(inst);
        } else {
            early.push(inst);
            body[inst].op.for_each_operand(|operand| {
                needed_early.insert(operand);
            });
        }
    }
    let scheduled: Vec<Value> = early.into_iter().rev().chain(late.into_iter().rev()).collect();
    let changed = scheduled != body[block].insts;
    body[block].insts = scheduled;
    changed
}
