//! If-conversion: where a branch only chooses between values that are cheap to compute, computes both
//! and selects one.
//!
//! ```text
//!     branch negative, flip, join(a)            minus = neg a
//! flip:                                   =>    chosen = select negative, minus, a
//!     minus = neg a                             jump join(chosen)
//!     jump join(minus)
//! ```
//!
//! Both arms now always run. That is sound because they hold only what is safe to speculate.

use super::Context;
use crate::analysis::{Predecessors, Speculation};
use crate::{BinaryOp, Block, Body, Edge, Op, Terminator, Type, Value};

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    let predecessors = Predecessors::of(body);
    let mut changed = false;
    for block in body.blocks().rev() {
        if let Some(diamond) = Diamond::below(body, &predecessors, block)
            && diamond.is_profitable(body)
            && diamond.insts(body).all(|inst| context.speculation(body, inst) == Speculation::Safe)
        {
            diamond.convert(body, block);
            changed = true;
        }
    }
    if changed {
        body.reorder();
    }
    changed
}

/// A branch whose two sides meet again at once. Each side has one block of its own, or none.
struct Diamond {
    cond: Value,
    arms: Vec<Block>,
    join: Block,
    /// For each of the join's parameters: what it is given if the condition is true, and if it is false.
    choices: Vec<(Value, Value)>,
}

impl Diamond {
    fn below(body: &Body, predecessors: &Predecessors, block: Block) -> Option<Diamond> {
        let Terminator::Branch(cond, [ref if_true, ref if_false]) = body[block].terminator else {
            return None;
        };
        let (true_arm, true_exit) = follow_side(body, predecessors, if_true);
        let (false_arm, false_exit) = follow_side(body, predecessors, if_false);
        if true_exit.target != false_exit.target {
            return None;
        }
        Some(Diamond {
            cond,
            arms: true_arm.into_iter().chain(false_arm).collect(),
            join: true_exit.target,
            choices: true_exit.args.iter().copied().zip(false_exit.args.iter().copied()).collect(),
        })
    }

    fn insts(&self, body: &Body) -> impl Iterator<Item = Value> {
        self.arms.iter().flat_map(|&arm| body[arm].insts.iter().copied())
    }

    fn is_profitable(&self, body: &Body) -> bool {
        let mut cost = self.insts(body).count();
        for &(a, b) in self.choices.iter().filter(|(a, b)| a != b) {
            // A bool that is computed is better left to steer branches than held in a register.
            let both_constant = body.as_const(a).is_some() && body.as_const(b).is_some();
            if body[a].ty == Type::Bool && !both_constant {
                return false;
            }
            cost += 1;
        }
        // A branch costs one instruction and skips half the work; with two arms it also costs half a jump.
        let budget = if self.arms.len() == 2 { 3 } else { 2 };
        cost <= budget && self.insts(body).all(|inst| is_cheap(&body[inst].op))
    }

    fn convert(self, body: &mut Body, block: Block) {
        let insts: Vec<Value> = self.insts(body).collect();
        body[block].insts.extend(insts);
        let line = body[block].line;
        let mut args = Vec::new();
        for ((a, b), ty) in self.choices.into_iter().zip(body.param_types(self.join)) {
            args.push(if a == b { a } else { body.append(block, Op::Select(self.cond, a, b), ty, line) });
        }
        body[block].terminator = Terminator::Jump(Edge { target: self.join, args });
    }
}

/// The block that belongs to one side of a branch alone, if there is one, and the edge that leads on.
fn follow_side<'a>(body: &'a Body, predecessors: &Predecessors, edge: &'a Edge) -> (Option<Block>, &'a Edge) {
    let is_own_block = predecessors.only(edge.target).is_some() && edge.args.is_empty();
    match &body[edge.target].terminator {
        Terminator::Jump(onward) if is_own_block => (Some(edge.target), onward),
        _ => (None, edge),
    }
}

fn is_cheap(op: &Op) -> bool {
    match *op {
        Op::Binary(op, ..) => !op.divides() && op != BinaryOp::Mul,
        Op::Unary(..) => true,
        _ => false,
    }
}
