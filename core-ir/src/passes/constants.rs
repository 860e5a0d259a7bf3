//! Sparse conditional constant propagation (Wegman and Zadeck).
//!
//! Every value is assumed to be a constant, and every block unreachable, until shown otherwise. That
//! finds constants which go round loops, and ignores what flows in from branches never taken.

use cranelift_entity::SecondaryMap;

use super::Context;
use super::simplify_cfg::fold_branches;
use crate::ir::edit::Substitution;
use crate::{Block, Body, Const, Op, Terminator, Value};

#[derive(Clone, Copy, Default, PartialEq)]
enum Lattice {
    /// No definition has been reached yet.
    #[default]
    Unseen,
    Constant(Const),
    Varying,
}

impl Lattice {
    fn meet(self, other: Lattice) -> Lattice {
        match (self, other) {
            (Lattice::Unseen, known) | (known, Lattice::Unseen) => known,
            _ if self == other => self,
            _ => Lattice::Varying,
        }
    }
}

/// An instruction, or with none, the terminator of a block.
type User = (Block, Option<Value>);

pub(super) fn run(body: &mut Body, _: &Context) -> bool {
    let states = Solver::new(body).solve();
    let mut substitution = Substitution::default();
    for (value, &state) in states.iter() {
        if let Lattice::Constant(constant) = state {
            substitution.insert(value, body.constant(body[value].ty, constant));
        }
    }
    let changed = substitution.apply(body);
    if fold_branches(body) {
        body.reorder();
        return true;
    }
    changed
}

struct Solver<'a> {
    body: &'a Body,
    /// Each use, sorted by the value used.
    uses: Vec<(Value, User)>,
    states: SecondaryMap<Value, Lattice>,
    reached: SecondaryMap<Block, bool>,
    new_blocks: Vec<Block>,
    lowered: Vec<Value>,
}

impl<'a> Solver<'a> {
    fn new(body: &'a Body) -> Self {
        let mut uses = Vec::new();
        for (block, data) in &body.blocks {
            let mut note = |value: Value, user| {
                uses.extend(body.as_const(value).is_none().then_some((value, (block, user))))
            };
            data.insts
                .iter()
                .for_each(|&inst| body[inst].op.for_each_operand(|value| note(value, Some(inst))));
            data.terminator.for_each_operand(|value| note(value, None));
        }
        uses.sort_unstable_by_key(|&(value, _)| value);
        let (states, reached) = (SecondaryMap::with_capacity(body.value_count()), SecondaryMap::new());
        Solver { body, uses, states, reached, new_blocks: vec![Block::ENTRY], lowered: Vec::new() }
    }

    fn solve(mut self) -> SecondaryMap<Value, Lattice> {
        self.body.params().iter().for_each(|&param| self.states[param] = Lattice::Varying);
        loop {
            if let Some(value) = self.lowered.pop() {
                let first = self.uses.partition_point(|&(used, _)| used < value);
                for index in first..self.uses.partition_point(|&(used, _)| used <= value) {
                    self.visit(self.uses[index].1);
                }
            } else if let Some(block) = self.new_blocks.pop() {
                if !std::mem::replace(&mut self.reached[block], true) {
                    self.body[block].insts.iter().for_each(|&inst| self.visit((block, Some(inst))));
                    self.visit((block, None));
                }
            } else {
                return self.states;
            }
        }
    }

    fn visit(&mut self, (block, inst): User) {
        match inst {
            _ if !self.reached[block] => {}
            Some(inst) => self.lower(inst, self.evaluate(inst)),
            None => self.follow_edges(&self.body[block].terminator),
        }
    }

    fn follow_edges(&mut self, terminator: &Terminator) {
        let edges = match *terminator {
            Terminator::Branch(cond, ref edges) => match self.state(cond) {
                Lattice::Constant(truth) => std::slice::from_ref(&edges[usize::from(truth == Const::Int(0))]),
                Lattice::Varying => edges,
                Lattice::Unseen => &[],
            },
            _ => terminator.edges(),
        };
        for edge in edges {
            for (&param, &arg) in self.body[edge.target].params.iter().zip(&edge.args) {
                self.lower(param, self.state(arg));
            }
            self.new_blocks.push(edge.target);
        }
    }

    fn evaluate(&self, inst: Value) -> Lattice {
        use Lattice::{Constant, Unseen, Varying};
        let ty = self.body[inst].ty;
        let both = |a: Value, b: Value, apply: &dyn Fn(Const, Const) -> Option<Const>| match (
            self.state(a),
            self.state(b),
        ) {
            (Constant(a), Constant(b)) => apply(a, b).map_or(Varying, Constant),
            (Varying, _) | (_, Varying) => Varying,
            _ => Unseen,
        };
        match self.body[inst].op {
            Op::Unary(op, a) => both(a, a, &|a, _| op.eval(ty, a)),
            Op::Binary(op, a, b) => both(a, b, &|a, b| op.eval(ty, a, b)),
            Op::Compare(cond, a, b) => both(a, b, &|a, b| Some(Const::Int(cond.eval(a, b).into()))),
            Op::Select(cond, then, otherwise) => match self.state(cond) {
                Constant(truth) => self.state(if truth == Const::Int(0) { otherwise } else { then }),
                Varying => self.state(then).meet(self.state(otherwise)),
                Unseen => Unseen,
            },
            _ => Varying,
        }
    }

    fn state(&self, value: Value) -> Lattice {
        self.body.as_const(value).map_or(self.states[value], Lattice::Constant)
    }

    fn lower(&mut self, value: Value, state: Lattice) {
        let lowered = self.states[value].meet(state);
        if std::mem::replace(&mut self.states[value], lowered) != lowered {
            self.lowered.push(value);
        }
    }
}
