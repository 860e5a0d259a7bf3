//! Blocks, branches and checks become jumps; block parameters become moves.
//!
//! A comparison that only feeds the next jump is fused with it. Whatever a taken branch must do on
//! its way, moving arguments or trapping, goes in a stub after the function's last block.

use cranelift_entity::{EntityRef, SecondaryMap};
use polyc_abi::Trap;
use polyc_ir::{Block, Cond, Edge, Op, Terminator, Value};
use rustc_hash::FxHashMap;

use super::Translator;
use crate::code::{Address, Instr, Operand, Slot};

type Moves = Vec<(Slot, Operand)>;

/// The jumps whose destinations are not known yet.
#[derive(Default)]
pub(super) struct Labels {
    starts: SecondaryMap<Block, Address>,
    to_blocks: Vec<(Address, Block)>,
    to_stubs: Vec<(Address, Stub)>,
    /// The comparison that was skipped, for the next jump to make.
    fused: Option<Value>,
}

enum Stub {
    Edge(Moves, Block),
    Trap(Trap),
}

impl Translator<'_, '_> {
    pub(super) fn function(mut self) {
        if !self.locals.is_empty() {
            self.emit(Instr::EnterLocals(self.locals.len() as u32));
        }
        for block in self.body.blocks() {
            self.block(block);
        }
        for (jump, stub) in std::mem::take(&mut self.labels.to_stubs) {
            self.line = self.shared.program.lines[jump as usize];
            self.aim(jump, self.here());
            match stub {
                Stub::Edge(moves, target) => self.go(moves, target, None),
                Stub::Trap(trap) => self.emit(Instr::Trap(trap, jump + 1)),
            }
        }
        for (jump, block) in std::mem::take(&mut self.labels.to_blocks) {
            self.aim(jump, self.labels.starts[block]);
        }
    }

    fn block(&mut self, block: Block) {
        let body = self.body;
        let data = &body[block];
        self.labels.starts[block] = self.here();
        for (index, &inst) in data.insts.iter().enumerate() {
            let tested_next = match (data.insts.get(index + 1).map(|&next| &body[next].op), &data.terminator)
            {
                (Some(&(Op::Check { cond, .. } | Op::Select(cond, ..))), _) => cond == inst,
                (None, &Terminator::Branch(cond, _)) => cond == inst,
                _ => false,
            };
            let compares_ints = matches!(body[inst].op, Op::Compare(_, a, _) if !body[a].ty.is_float());
            if tested_next && compares_ints && self.uses[inst] == 1 {
                self.labels.fused = Some(inst);
            } else {
                self.instruction(inst);
            }
        }
        self.line = data.line;
        self.terminator(&data.terminator, Block::new(block.index() + 1));
    }

    fn terminator(&mut self, terminator: &Terminator, next: Block) {
        match terminator {
            Terminator::Jump(edge) => {
                let moves = self.moves(edge);
                self.go(moves, edge.target, Some(next));
            }
            Terminator::Branch(cond, [then, otherwise]) => {
                let jump_if = then.target != next;
                let (taken, passed) = if jump_if { (then, otherwise) } else { (otherwise, then) };
                let jump = self.jump_if(*cond, jump_if);
                match self.moves(taken) {
                    moves if moves.is_empty() => self.labels.to_blocks.push((jump, taken.target)),
                    moves => self.labels.to_stubs.push((jump, Stub::Edge(moves, taken.target))),
                }
                let moves = self.moves(passed);
                self.go(moves, passed.target, Some(next));
            }
            Terminator::Return(result) => {
                if !self.locals.is_empty() {
                    self.emit(Instr::LeaveLocals(self.locals.len() as u32));
                }
                let result = if let Some(result) = *result { self.operand(result) } else { self.constant(0) };
                self.emit(Instr::Return(result));
            }
            Terminator::Unreachable => self.emit(Instr::Unreachable),
        }
    }

    pub(super) fn check(&mut self, cond: Value, trap: Trap) {
        let jump = self.jump_if(cond, false);
        self.labels.to_stubs.push((jump, Stub::Trap(trap)));
    }

    pub(super) fn select(&mut self, to: Slot, cond: Value, if_true: Value, if_false: Value) {
        let (if_true, if_false) = (self.operand(if_true), self.operand(if_false));
        let jump = self.jump_if(cond, false);
        self.emit(Instr::Move(to, if_true));
        self.emit(Instr::Jump(jump + 4));
        self.emit(Instr::Move(to, if_false));
        self.aim(jump, jump + 3);
    }

    /// Emits a jump, not yet aimed, that is taken when `cond` has the value `when`.
    fn jump_if(&mut self, cond: Value, when: bool) -> Address {
        let (test, a, b) = match self.labels.fused.take().map(|compare| &self.body[compare].op) {
            Some(&Op::Compare(test, a, b)) => (test, self.operand(a), self.operand(b)),
            Some(other) => unreachable!("only a comparison is fused, not {other:?}"),
            None => (Cond::Ne, self.operand(cond), self.constant(0)),
        };
        self.emit(match if when { test } else { test.negated() } {
            Cond::Eq => Instr::JumpEq(a, b, 0),
            Cond::Ne => Instr::JumpNe(a, b, 0),
            Cond::Lt => Instr::JumpLt(a, b, 0),
            Cond::Le => Instr::JumpLe(a, b, 0),
            Cond::Gt => Instr::JumpLt(b, a, 0),
            Cond::Ge => Instr::JumpLe(b, a, 0),
            Cond::ULt => Instr::JumpULt(a, b, 0),
            Cond::ULe => Instr::JumpULe(a, b, 0),
            Cond::UGt => Instr::JumpULt(b, a, 0),
            Cond::UGe => Instr::JumpULe(b, a, 0),
        });
        self.here() - 1
    }

    fn go(&mut self, moves: Moves, target: Block, next: Option<Block>) {
        for (to, from) in in_sequence(moves, self.slots.scratch()) {
            self.emit(Instr::Move(to, from));
        }
        if Some(target) != next {
            self.labels.to_blocks.push((self.here(), target));
            self.emit(Instr::Jump(0));
        }
    }

    fn moves(&mut self, edge: &Edge) -> Moves {
        let pairs = self.body[edge.target].params.iter().zip(&edge.args);
        let moves = pairs.map(|(&param, &arg)| (self.slots.of(param), self.operand(arg)));
        moves.filter(|&(to, from)| Operand::slot(to) != from).collect()
    }

    fn here(&self) -> Address {
        self.shared.program.code.len() as Address
    }

    fn aim(&mut self, jump: Address, destination: Address) {
        use Instr::{Jump, JumpEq, JumpLe, JumpLt, JumpNe, JumpULe, JumpULt};
        if let Jump(to)
        | JumpEq(.., to)
        | JumpNe(.., to)
        | JumpLt(.., to)
        | JumpLe(.., to)
        | JumpULt(.., to)
        | JumpULe(.., to) = &mut self.shared.program.code[jump as usize]
        {
            *to = destination;
        }
    }
}

/// Orders moves that are meant to happen at once, so that none overwrites what another has to read.
fn in_sequence(moves: Moves, scratch: Slot) -> Moves {
    let mut readers = FxHashMap::<Operand, u32>::default();
    moves.iter().for_each(|&(_, from)| *readers.entry(from).or_default() += 1);
    let mut waiting: FxHashMap<_, _> =
        moves.iter().map(|&(to, from)| (Operand::slot(to), (to, from))).collect();
    let mut sequence = Vec::with_capacity(moves.len());

    // A move whose destination nothing reads is safe, and making it may free its source in turn.
    for &(first, _) in &moves {
        let mut freed = Operand::slot(first);
        while readers.get(&freed).is_none_or(|&count| count == 0)
            && let Some((to, from)) = waiting.remove(&freed)
        {
            sequence.push((to, from));
            readers.entry(from).and_modify(|count| *count -= 1);
            freed = from;
        }
    }
    // Only cycles are left. Each is opened by setting one value aside.
    for first in moves.iter().map(|&(to, _)| Operand::slot(to)) {
        if waiting.contains_key(&first) {
            sequence.push((scratch, first));
        }
        let mut freed = first;
        while let Some((to, from)) = waiting.remove(&freed) {
            sequence.push((to, if from == first { Operand::slot(scratch) } else { from }));
            freed = from;
        }
    }
    sequence
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_moving_four_slots_at_once_works() {
        for choice in 0..256 {
            let sources = [0, 2, 4, 6].map(|shift| choice >> shift & 3);
            let moves = (0..)
                .zip(sources)
                .filter(|(to, from)| to != from)
                .map(|(to, from)| (to, Operand::slot(from)));
            let mut slots = [0, 1, 2, 3, 99];
            for (to, from) in in_sequence(moves.collect(), 4) {
                slots[to as usize] = slots[from.0 as usize];
            }
            assert_eq!(slots[..4], sources);
        }
    }
}
