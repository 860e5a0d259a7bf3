//! Sparse conditional constant propagation (SCCP; Wegman and Zadeck).
//!
//! ```text
//!     jump head(1)                              jump head
//! head(x):                                  head:
//!     differs = ne x, 1                         jump latch
//!     branch differs, bump, latch(x)        latch:
//! bump:                               =>        branch go, head, done
//!     more = add x, 1                       done:
//!     jump latch(more)                          return 1
//! latch(next):
//!     branch go, head(next), done
//! done:
//!     return next
//! ```
//!
//! Every value is assumed to be a constant, and every block unreachable, until shown otherwise. That
//! finds constants which go round loops, and ignores what flows in from branches never taken. It is sound
//! because nothing is rewritten until no assumption is contradicted. That moment comes, since a value
//! can move down the lattice only twice.

use cranelift_entity::SecondaryMap;

use super::Context;
use super::simplify_cfg::fold_branches;
use crate::analysis::EdgeId;
use crate::ir::edit::Substitution;
use crate::{Block, Body, Const, Edge, Op, Terminator, Value};

/// What is known about a value, from the top of the lattice to its bottom.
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
    Terminator,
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
    /// The def-use chains: each use, sorted by the value used.
    uses: Vec<(Value, Block, User)>,
    states: SecondaryMap<Value, Lattice>,
    executable: SecondaryMap<Block, bool>,
    /// The targets of edges that have been found executable.
    block_worklist: Vec<Block>,
    /// The values that have moved down the lattice since their users were visited.
    value_worklist: Vec<Value>,
}

impl<'a> Solver<'a> {
    fn new(body: &'a Body) -> Self {
        let mut uses = Vec::new();
        for (block, data) in &body.blocks {
            let mut note = |value: Value, user: User| {
                if body.as_const(value).is_none() {
                    uses.push((value, block, user));
                }
            };
            for &inst in &data.insts {
                body[inst].op.for_each_operand(|value| note(value, User::Inst(inst)));
            }
            if let Terminator::Branch(cond, _) = data.terminator {
                note(cond, User::Terminator);
            }
            for (edge, Edge { args, .. }) in (0..).zip(data.terminator.edges()) {
                for (position, &arg) in (0..).zip(args) {
                    note(arg, User::Argument { edge, position });
                }
            }
        }
        uses.sort_unstable_by_key(|&(value, ..)| value);
        Solver {
            body,
            uses,
            states: SecondaryMap::with_capacity(body.value_count()),
            executable: SecondaryMap::new(),
            block_worklist: vec![Block::ENTRY],
            value_worklist: Vec::new(),
        }
    }

    fn solve(mut self) -> SecondaryMap<Value, Lattice> {
        for &param in self.body.params() {
            self.states[param] = Lattice::Varying;
        }
        loop {
            if let Some(value) = self.value_worklist.pop() {
                self.visit_users(value);
            } else if let Some(block) = self.block_worklist.pop() {
                self.visit_block(block);
            } else {
                return self.states;
            }
        }
    }

    fn visit_users(&mut self, value: Value) {
        let start = self.uses.partition_point(|&(used, ..)| used < value);
        let end = self.uses.partition_point(|&(used, ..)| used <= value);
        for index in start..end {
            let (_, block, user) = self.uses[index];
            if !self.executable[block] {
                continue;
            }
            match user {
                User::Inst(inst) => self.lower(inst, self.evaluate(inst)),
                User::Terminator => self.visit_terminator(block),
                User::Argument { edge, position } => {
                    let edge = EdgeId { from: block, index: edge };
                    if self.may_be_taken(edge) {
                        self.pass_argument(edge, position as usize);
                    }
                }
            }
        }
    }

    fn visit_block(&mut self, block: Block) {
        if self.executable[block] {
            return;
        }
        self.executable[block] = true;
        for &inst in &self.body[block].insts {
            self.lower(inst, self.evaluate(inst));
        }
        self.visit_terminator(block);
    }

    fn visit_terminator(&mut self, block: Block) {
        for edge in self.body.edges_from(block) {
            if self.may_be_taken(edge) {
                for position in 0..self.body[edge].args.len() {
                    self.pass_argument(edge, position);
                }
                self.block_worklist.push(self.body[edge].target);
            }
        }
    }

    /// Whether an edge of an executable block is executable too.
    fn may_be_taken(&self, edge: EdgeId) -> bool {
        let Some(cond) = self.body.branch_condition(edge.from) else { return true };
        match self.state(cond) {
            Lattice::Unseen => false,
            Lattice::Constant(truth) => edge.truth() == truth.is_true(),
            Lattice::Varying => true,
        }
    }

    fn pass_argument(&mut self, edge: EdgeId, position: usize) {
        let Edge { target, ref args } = self.body[edge];
        self.lower(self.body[target].params[position], self.state(args[position]));
    }

    fn evaluate(&self, inst: Value) -> Lattice {
        use Lattice::{Constant, Unseen, Varying};
        let ty = self.body[inst].ty;
        match self.body[inst].op {
            Op::Unary(op, a) => match self.state(a) {
                Constant(a) => op.eval(ty, a).map_or(Varying, Constant),
                unknown => unknown,
            },
            Op::Binary(op, a, b) => self.fold(a, b, |a, b| op.eval(ty, a, b)),
            Op::Compare(cond, a, b) => self.fold(a, b, |a, b| Some(Const::bool(cond.eval(a, b)))),
            Op::Select(cond, if_true, if_false) => match self.state(cond) {
                Constant(truth) => self.state(if truth.is_true() { if_true } else { if_false }),
                Varying => self.state(if_true).meet(self.state(if_false)),
                Unseen => Unseen,
            },
            _ => Varying,
        }
    }

    fn fold(&self, a: Value, b: Value, eval: impl Fn(Const, Const) -> Option<Const>) -> Lattice {
        use Lattice::{Constant, Unseen, Varying};
        match (self.state(a), self.state(b)) {
            (Constant(a), Constant(b)) => eval(a, b).map_or(Varying, Constant),
            (Varying, _) | (_, Varying) => Varying,
            (Unseen, _) | (_, Unseen) => Unseen,
        }
    }

    fn state(&self, value: Value) -> Lattice {
        self.body.as_const(value).map_or(self.states[value], Lattice::Constant)
    }

    fn lower(&mut self, value: Value, state: Lattice) {
        let lowered = self.states[value].meet(state);
        if lowered != self.states[value] {
            self.states[value] = lowered;
            self.value_worklist.push(value);
        }
    }
}
