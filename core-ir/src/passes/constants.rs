//! Sparse conditional constant propagation (Wegman and Zadeck).
//!
//! Every value is assumed to be a constant, and every block unreachable, until shown otherwise. That
//! finds constants which go round loops, and ignores what flows in from branches never taken.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use super::Context;
use super::simplify_cfg::fold_branches;
use crate::ir::edit::Substitution;
use crate::{Block, Body, Const, Edge, Op, Terminator, Value};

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

/// What in a block uses a value.
#[derive(Clone, Copy)]
enum User {
    Inst(Value),
    Condition,
    /// The argument at a position on one of its edges.
    Argument {
        edge: u8,
        position: u32,
    },
}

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
    uses: Vec<(Value, Block, User)>,
    states: SecondaryMap<Value, Lattice>,
    reached: SecondaryMap<Block, bool>,
    new_blocks: Vec<Block>,
    lowered: Vec<Value>,
}

impl<'a> Solver<'a> {
    fn new(body: &'a Body) -> Self {
        let mut uses = Vec::new();
        for (block, data) in &body.blocks {
            let mut note =
                |value, user| uses.extend(body.as_const(value).is_none().then_some((value, block, user)));
            for &inst in &data.insts {
                body[inst].op.for_each_operand(|value| note(value, User::Inst(inst)));
            }
            if let Terminator::Branch(cond, _) = data.terminator {
                note(cond, User::Condition);
            }
            for (edge, Edge { args, .. }) in (0..).zip(data.terminator.edges()) {
                (0..).zip(args).for_each(|(position, &arg)| note(arg, User::Argument { edge, position }));
            }
        }
        uses.sort_unstable_by_key(|&(value, ..)| value);
        let (states, reached) = (SecondaryMap::with_capacity(body.value_count()), SecondaryMap::new());
        Solver { body, uses, states, reached, new_blocks: vec![Block::ENTRY], lowered: Vec::new() }
    }

    fn solve(mut self) -> SecondaryMap<Value, Lattice> {
        self.body.params().iter().for_each(|&param| self.states[param] = Lattice::Varying);
        loop {
            if let Some(value) = self.lowered.pop() {
                let first = self.uses.partition_point(|&(used, ..)| used < value);
                for index in first..self.uses.partition_point(|&(used, ..)| used <= value) {
                    let (_, block, user) = self.uses[index];
                    self.visit(block, user);
                }
            } else if let Some(block) = self.new_blocks.pop() {
                if !std::mem::replace(&mut self.reached[block], true) {
                    self.body[block].insts.iter().for_each(|&inst| self.visit(block, User::Inst(inst)));
                    self.visit(block, User::Condition);
                }
            } else {
                return self.states;
            }
        }
    }

    fn visit(&mut self, block: Block, user: User) {
        let terminator = &self.body[block].terminator;
        match user {
            _ if !self.reached[block] => {}
            User::Inst(inst) => self.lower(inst, self.evaluate(inst)),
            User::Argument { edge, position } if self.taken(terminator).contains(&edge.into()) => {
                self.pass(&terminator.edges()[usize::from(edge)], position as usize);
            }
            User::Argument { .. } => {}
            User::Condition => {
                for edge in &terminator.edges()[self.taken(terminator)] {
                    (0..edge.args.len()).for_each(|position| self.pass(edge, position));
                    self.new_blocks.push(edge.target);
                }
            }
        }
    }

    /// Which of a terminator's edges are known to be taken.
    fn taken(&self, terminator: &Terminator) -> Range<usize> {
        let Terminator::Branch(cond, _) = *terminator else { return 0..terminator.edges().len() };
        match self.state(cond) {
            Lattice::Unseen => 0..0,
            Lattice::Constant(Const::Int(0)) => 1..2,
            Lattice::Constant(_) => 0..1,
            Lattice::Varying => 0..2,
        }
    }

    fn pass(&mut self, edge: &Edge, position: usize) {
        self.lower(self.body[edge.target].params[position], self.state(edge.args[position]));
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
