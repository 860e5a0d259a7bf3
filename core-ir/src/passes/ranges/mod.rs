//! Decides comparisons from what earlier branches and checks have shown. This is what removes null,
//! bounds and zero checks that cannot fail. It also makes a division unsigned where that is the same.
//!
//! A loop's variables need a guess, such as "this never falls below its first value". The walk makes the
//! guesses, and tests them on each edge back; if one fails, it starts again without that one.

mod facts;
mod interval;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use self::facts::Facts;
use self::interval::Interval;
use super::Context;
use super::simplify_cfg::fold_branches;
use crate::analysis::{Dominators, EdgeId, Predecessors};
use crate::ir::edit::Substitution;
use crate::{BinaryOp, Block, Body, Op, Terminator, Type, Value};

/// After this many walks with a wrong guess, the last makes none.
const HOPEFUL_WALKS: usize = 3;

/// Something that a walk has proved.
enum Finding {
    /// This instruction always gives this bool, or is a check that always passes.
    Truth(Value, bool),
    /// This select always gives this operand.
    Choice(Value, Value),
    Branch(Block, bool),
    /// This division's operands are never negative.
    Unsigned(Value),
}

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    let findings = prove(body);
    let mut substitution = Substitution::default();
    for finding in &findings {
        match *finding {
            Finding::Truth(inst, truth) => substitution.insert(inst, body.bool(truth)),
            Finding::Choice(inst, operand) => substitution.insert(inst, operand),
            Finding::Branch(block, truth) => {
                let taken = body[block].terminator.edges()[usize::from(!truth)].clone();
                body[block].terminator = Terminator::Jump(taken);
            }
            Finding::Unsigned(inst) => {
                if let Op::Binary(op, ..) = &mut body[inst].op {
                    *op = if *op == BinaryOp::Div { BinaryOp::UDiv } else { BinaryOp::URem };
                }
            }
        }
    }
    substitution.apply(body);
    if fold_branches(body) || findings.iter().any(|finding| matches!(finding, Finding::Branch(..))) {
        body.reorder();
    }
    !findings.is_empty()
}

fn prove(body: &Body) -> Vec<Finding> {
    let predecessors = Predecessors::of(body);
    let dominators = Dominators::of(body, &predecessors);
    let mut unguessable = FxHashSet::default();
    for attempt in 0.. {
        let mut walk = Walk {
            body,
            predecessors: &predecessors,
            facts: Facts::new(body),
            incoming: SecondaryMap::with_default(Interval::EMPTY),
            may_guess: &|param| attempt < HOPEFUL_WALKS && !unguessable.contains(&param),
            guesses: FxHashMap::default(),
            findings: Vec::new(),
        };
        walk.visit_all(&dominators);
        let Walk { findings, guesses, incoming, .. } = walk;
        let wrong: Vec<_> =
            guesses.into_iter().filter(|&(param, guess)| guess.union(incoming[param]) != guess).collect();
        if wrong.is_empty() {
            return findings;
        }
        unguessable.extend(wrong.into_iter().map(|(param, _)| param));
    }
    unreachable!("a walk without guesses has no wrong one")
}

struct Walk<'a> {
    body: &'a Body,
    predecessors: &'a Predecessors,
    facts: Facts<'a>,
    /// What each block parameter has been given so far.
    incoming: SecondaryMap<Value, Interval>,
    may_guess: &'a dyn Fn(Value) -> bool,
    guesses: FxHashMap<Value, Interval>,
    findings: Vec<Finding>,
}

impl Walk<'_> {
    fn visit_all(&mut self, dominators: &Dominators) {
        let mut open: Vec<(Block, usize)> = Vec::new();
        for block in dominators.preorder() {
            while let Some((_, mark)) = open.pop_if(|&mut (outer, _)| !dominators.dominates(outer, block)) {
                self.facts.forget_since(mark);
            }
            open.push((block, self.facts.mark()));
            self.enter(block);
            self.body[block].insts.iter().for_each(|&inst| self.visit(inst));
            self.leave(block);
        }
    }

    fn enter(&mut self, block: Block) {
        let edges = self.predecessors.edges(block);
        let (forward, back) = edges.split_at(edges.partition_point(|edge| edge.from < block));
        if let [only] = *forward {
            self.assume_taken(only);
        }
        for (position, &param) in self.body[block].params.iter().enumerate() {
            if back.is_empty() {
                self.facts.narrow(param, self.incoming[param]);
            } else if let Some(guess) = self.guess(param, position, back[0]) {
                self.guesses.insert(param, guess);
                self.facts.narrow(param, guess);
            }
        }
    }

    /// An interval that a loop's variable may well stay in.
    fn guess(&self, param: Value, position: usize, back: EdgeId) -> Option<Interval> {
        let (first, next, ty) = (self.incoming[param], self.body[back].args[position], self.body[param].ty);
        if !ty.is_int() || first.is_empty() || !(self.may_guess)(param) {
            return None;
        }
        let all = Interval::of_type(ty);
        let step = match self.body[next].op {
            // A running total may go anywhere.
            Op::Binary(BinaryOp::Add, from, step) if from == param => self.body.as_int(step)?,
            _ => return (first.low >= 0).then_some(Interval { low: 0, ..all }),
        };
        let allowed = match self.body[back.from].terminator {
            Terminator::Branch(test, _)
                if let Op::Compare(cond, a, b) = self.body[test].op
                    && (a == next || b == next) =>
            {
                let cond = if back.index == 0 { cond } else { cond.negated() };
                if a == next {
                    all.satisfying(cond, self.facts.interval(b))
                } else {
                    all.satisfying(cond.swapped(), self.facts.interval(a))
                }
            }
            _ => all,
        };
        let reach = first.union(allowed);
        Some(if step > 0 {
            Interval { low: first.low, ..reach }
        } else {
            Interval { high: first.high, ..reach }
        })
    }

    fn visit(&mut self, inst: Value) {
        let finding = match self.body[inst].op {
            Op::Check { cond, .. } => {
                self.facts.decide(cond).filter(|&passes| passes).map(|_| Finding::Truth(inst, true))
            }
            Op::Compare(..) => self.facts.decide(inst).map(|truth| Finding::Truth(inst, truth)),
            Op::Select(cond, a, b) => {
                self.facts.decide(cond).map(|truth| Finding::Choice(inst, if truth { a } else { b }))
            }
            // Only a constant divisor gains by it, and on a 32-bit machine only a narrow or simple one.
            Op::Binary(BinaryOp::Div | BinaryOp::Rem, a, b)
                if let Some(divisor @ 2..) = self.body.as_int(b) =>
            {
                let gains = divisor.count_ones() == 1 || self.body[inst].ty == Type::I32;
                (gains && self.facts.interval(a).low >= 0).then_some(Finding::Unsigned(inst))
            }
            _ => None,
        };
        self.findings.extend(finding);
        self.facts.learn_from(inst);
    }

    fn leave(&mut self, block: Block) {
        let decided = match self.body[block].terminator {
            Terminator::Branch(cond, _) => self.facts.decide(cond),
            _ => None,
        };
        self.findings.extend(decided.map(|truth| Finding::Branch(block, truth)));
        for edge in self.body.edges_from(block) {
            if self.body[edge].args.is_empty() || decided == Some(edge.index == 1) {
                continue;
            }
            let mark = self.facts.mark();
            self.assume_taken(edge);
            for (&param, &arg) in self.body[self.body[edge].target].params.iter().zip(&self.body[edge].args) {
                self.incoming[param] = self.incoming[param].union(self.facts.interval(arg));
            }
            self.facts.forget_since(mark);
        }
    }

    fn assume_taken(&mut self, edge: EdgeId) {
        if let Terminator::Branch(cond, _) = self.body[edge.from].terminator {
            self.facts.assume(cond, edge.index == 0);
        }
    }
}
