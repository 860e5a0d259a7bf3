//! One walk down the dominator tree, which learns facts on the way in and forgets them on the way out.

use cranelift_entity::SecondaryMap;

use super::facts::{Facts, Mark};
use super::interval::Interval;
use crate::analysis::{Dominators, EdgeId, Predecessors};
use crate::{BinaryOp, Block, Body, Op, Type, Value};

/// Something that a walk has proved.
pub(super) enum Finding {
    /// This instruction always gives this bool, or is a check that always passes.
    Truth(Value, bool),
    /// This select always gives this operand.
    Choice(Value, Value),
    /// A branch always takes this edge.
    AlwaysTaken(EdgeId),
    /// This division's operands are never negative, so it may be this unsigned one.
    Unsigned(Value, Op),
}

pub(super) struct Outcome {
    /// They hold only if nothing was refuted.
    pub(super) findings: Vec<Finding>,
    /// The loop variables that did not stay within their hypotheses.
    pub(super) refuted: Vec<Value>,
}

pub(super) struct Walk<'a> {
    body: &'a Body,
    predecessors: &'a Predecessors,
    facts: Facts<'a>,
    /// What each block parameter has been given so far.
    incoming: SecondaryMap<Value, Interval>,
    may_hypothesise_about: &'a dyn Fn(Value) -> bool,
    /// Loop variables, each with the interval that it is assumed to stay in.
    hypotheses: Vec<(Value, Interval)>,
    findings: Vec<Finding>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        body: &'a Body,
        predecessors: &'a Predecessors,
        may_hypothesise_about: &'a dyn Fn(Value) -> bool,
    ) -> Self {
        Walk {
            body,
            predecessors,
            facts: Facts::new(body),
            incoming: SecondaryMap::with_default(Interval::EMPTY),
            may_hypothesise_about,
            hypotheses: Vec::new(),
            findings: Vec::new(),
        }
    }

    pub(super) fn run(mut self, dominators: &Dominators) -> Outcome {
        // The path from the root of the dominator tree, with what was known before each block.
        let mut path: Vec<(Block, Mark)> = Vec::new();
        for block in dominators.preorder() {
            while let Some(&(above, mark)) = path.last()
                && !dominators.dominates(above, block)
            {
                self.facts.forget_since(mark);
                path.pop();
            }
            path.push((block, self.facts.mark()));
            self.enter(block);
            for &inst in &self.body[block].insts {
                self.visit(inst);
            }
            self.leave(block);
        }

        let mut refuted = Vec::new();
        for (param, hypothesis) in self.hypotheses {
            if !hypothesis.includes(self.incoming[param]) {
                refuted.push(param);
            }
        }
        Outcome { findings: self.findings, refuted }
    }

    fn enter(&mut self, block: Block) {
        if let [only] = *self.predecessors.forward_edges(block) {
            self.assume_taken(only);
        }
        let params = &self.body[block].params;
        let Some(&back_edge) = self.predecessors.back_edges(block).first() else {
            // Every edge into the block has been seen.
            for &param in params {
                self.facts.narrow(param, self.incoming[param]);
            }
            return;
        };
        for (&param, &next) in params.iter().zip(&self.body[back_edge].args) {
            if (self.may_hypothesise_about)(param)
                && let Some(hypothesis) = self.induction_hypothesis(param, next, back_edge)
            {
                self.hypotheses.push((param, hypothesis));
                self.facts.narrow(param, hypothesis);
            }
        }
    }

    /// An interval that a loop's variable may well stay in, given the value `next` that the back edge gives
    /// it. The answer is tested later, so a wrong one costs only time.
    fn induction_hypothesis(&self, param: Value, next: Value, back_edge: EdgeId) -> Option<Interval> {
        let ty = self.body[param].ty;
        // Only the edges into the loop have been seen so far.
        let first = self.incoming[param];
        if !ty.is_int() || first.is_empty() {
            return None;
        }
        match self.body[next].op {
            Op::Binary(BinaryOp::Add, base, step) if base == param => {
                // A running total, whose step is no constant, may go anywhere.
                let step = self.body.as_int(step)?;
                // A counter moves away from where it started, as far as the latch's test lets it.
                let reach = first.union(self.allowed_by_test(next, back_edge));
                if step > 0 {
                    Some(Interval { low: first.low, high: reach.high })
                } else {
                    Some(Interval { low: reach.low, high: first.high })
                }
            }
            // Another variable that starts non-negative often stays so, as the ends of a binary search do.
            _ if first.low >= 0 => Some(Interval { low: 0, ..Interval::of_type(ty) }),
            _ => None,
        }
    }

    /// What a value can be if this edge is taken, going only by the edge's own test.
    fn allowed_by_test(&self, value: Value, edge: EdgeId) -> Interval {
        let anything = Interval::of_type(self.body[value].ty);
        match self.body.comparison_on(edge).and_then(|test| test.about(value)) {
            Some(test) => anything.satisfying(test.cond, self.facts.interval(test.right)),
            None => anything,
        }
    }

    fn visit(&mut self, inst: Value) {
        if let Some(finding) = self.finding_about(inst) {
            self.findings.push(finding);
        }
        self.facts.learn_from(inst);
    }

    fn finding_about(&self, inst: Value) -> Option<Finding> {
        match self.body[inst].op {
            Op::Check { cond, .. } if self.facts.decide(cond) == Some(true) => {
                Some(Finding::Truth(inst, true))
            }
            Op::Compare(..) => Some(Finding::Truth(inst, self.facts.decide(inst)?)),
            Op::Select(cond, if_true, if_false) => {
                let chosen = if self.facts.decide(cond)? { if_true } else { if_false };
                Some(Finding::Choice(inst, chosen))
            }
            Op::Binary(BinaryOp::Div, a, b) if self.is_better_unsigned(a, b) => {
                Some(Finding::Unsigned(inst, Op::Binary(BinaryOp::UDiv, a, b)))
            }
            Op::Binary(BinaryOp::Rem, a, b) if self.is_better_unsigned(a, b) => {
                Some(Finding::Unsigned(inst, Op::Binary(BinaryOp::URem, a, b)))
            }
            _ => None,
        }
    }

    /// Only a constant divisor gains by it, and on a 32-bit machine only a narrow or simple one.
    fn is_better_unsigned(&self, dividend: Value, divisor: Value) -> bool {
        let Some(divisor @ 2..) = self.body.as_int(divisor) else { return false };
        let gains = divisor.count_ones() == 1 || self.body[dividend].ty == Type::I32;
        gains && self.facts.interval(dividend).low >= 0
    }

    fn leave(&mut self, block: Block) {
        if let Some(cond) = self.body.branch_condition(block)
            && let Some(truth) = self.facts.decide(cond)
        {
            let taken = EdgeId::of_branch(block, truth);
            self.findings.push(Finding::AlwaysTaken(taken));
            self.pass_arguments(taken);
        } else {
            for edge in self.body.edges_from(block) {
                self.pass_arguments(edge);
            }
        }
    }

    /// Adds what an edge gives to what its target's parameters have been given.
    fn pass_arguments(&mut self, edge: EdgeId) {
        let args = &self.body[edge].args;
        if args.is_empty() {
            return;
        }
        let mark = self.facts.mark();
        self.assume_taken(edge);
        let params = &self.body[self.body[edge].target].params;
        for (&param, &arg) in params.iter().zip(args) {
            self.incoming[param] = self.incoming[param].union(self.facts.interval(arg));
        }
        self.facts.forget_since(mark);
    }

    fn assume_taken(&mut self, edge: EdgeId) {
        if let Some(cond) = self.body.branch_condition(edge.from) {
            self.facts.assume(cond, edge.truth());
        }
    }
}
