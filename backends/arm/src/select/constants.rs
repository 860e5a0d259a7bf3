//! Gets constants into registers, and chooses where: outside loops if that pays, and never so early
//! that a cheap constant has to be kept across a call.

use cranelift_entity::EntityRef;
use polyc_ir::analysis::Loop;
use polyc_ir::{self as ir, Const, Value};
use rustc_hash::FxHashMap;

use super::frequency::Frequencies;
use super::{ASIDE, Regs, Selector, class, counterpart};
use crate::mir::{Block, Class, Inst, Op, Reg, Symbol, Width};

/// What one register can be loaded with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Literal {
    Bits(Class, Width, i64),
    Address(Symbol),
}

impl Literal {
    fn class(self) -> Class {
        if let Literal::Bits(class, ..) = self { class } else { Class::Int }
    }

    fn op(self, dst: Reg) -> Op {
        match self {
            Literal::Bits(_, width, bits) => Op::Constant { width, dst, bits },
            Literal::Address(symbol) => Op::AddressOf { dst, symbol },
        }
    }

    /// Whether one instruction surely loads it.
    fn is_cheap(self) -> bool {
        matches!(self, Literal::Bits(Class::Int, _, -256..0x1_0000))
    }
}

pub(super) struct Constants {
    /// The constants that are in registers at the end of each block, so far.
    loaded: FxHashMap<(Block, Literal), Reg>,
    /// Those of the current block.
    recent: Vec<Literal>,
    pub(super) called_in_block: bool,
    /// The block that runs just before each loop, if there is one way in.
    landings: FxHashMap<ir::Block, Block>,
    /// For the blocks before each one that make a call: how many they are, and how often they run.
    calls_before: Vec<(u32, f64)>,
    frequencies: Vec<f32>,
}

impl Constants {
    pub(super) fn new(body: &ir::Body, frequencies: &Frequencies) -> Constants {
        let frequencies: Vec<f32> = body.blocks().map(|block| frequencies.of(block)).collect();
        let mut calls_before = vec![(0, 0.0)];
        for (block, &frequency) in body.blocks().zip(&frequencies) {
            let (count, total) = calls_before[block.index()];
            let calls = body[block].insts.iter().any(|&inst| body[inst].op.is_call());
            calls_before.push(if calls { (count + 1, total + f64::from(frequency)) } else { (count, total) });
        }
        let (loaded, landings) = (FxHashMap::default(), FxHashMap::default());
        Constants { loaded, recent: Vec::new(), called_in_block: false, landings, calls_before, frequencies }
    }

    pub(super) fn start_block(&mut self) {
        self.recent.clear();
        self.called_in_block = false;
    }

    pub(super) fn forget_at_call(&mut self, block: Block) {
        for literal in self.recent.drain(..) {
            self.loaded.remove(&(block, literal));
        }
        self.called_in_block = true;
    }

    fn any_call_in(&self, blocks: std::ops::Range<usize>) -> bool {
        self.calls_before[blocks.start].0 != self.calls_before[blocks.end].0
    }

    /// Whether a good share of a loop's trips make a call.
    pub(super) fn loop_calls(&self, around: &Loop) -> bool {
        let (header, end) = (around.header.index(), around.last.index() + 1);
        self.calls_before[end].1 - self.calls_before[header].1 > f64::from(ASIDE * self.frequencies[header])
    }
}

impl Selector<'_> {
    /// Notes that the current block jumps to `target`, which may be how a loop is entered.
    pub(super) fn note_edge(&mut self, target: ir::Block) {
        let only_way_in = self.predecessors.blocks(target).nth(1).is_some_and(|second| second >= target);
        if self.source < target && only_way_in {
            self.constants.landings.insert(target, self.block);
        }
    }

    /// A register that holds the literal, perhaps shared with other uses.
    pub(super) fn literal(&mut self, literal: Literal) -> Reg {
        let home = self.landing_for(literal).or_else(|| self.dominator_for(literal)).unwrap_or(self.block);
        if let Some(&reg) = self.constants.loaded.get(&(home, literal)) {
            return reg;
        }
        let (reg, local) = (self.out.new_reg(literal.class()), home == self.block);
        self.out.blocks[home].insts.push(Inst::new(literal.op(reg), if local { self.line } else { 0 }));
        self.constants.loaded.insert((home, literal), reg);
        if local {
            self.constants.recent.push(literal);
        }
        reg
    }

    /// A register of its own for a literal that is about to be handed on.
    pub(super) fn fresh_literal(&mut self, literal: Literal) -> Reg {
        self.define(literal.class(), |dst| literal.op(dst))
    }

    pub(super) fn int(&mut self, width: Width, value: i64) -> Reg {
        self.literal(Literal::Bits(Class::Int, width, value))
    }

    pub(super) fn constant_regs(&mut self, value: Value) -> Regs {
        self.load_constant(value, Self::literal)
    }

    /// The registers for an argument or result.
    pub(super) fn regs_to_give(&mut self, value: Value) -> Regs {
        self.regs[value].unwrap_or_else(|| self.load_constant(value, Self::fresh_literal))
    }

    /// As `reg`, but AArch64's zero register may stand for a zero.
    pub(super) fn reg_or_zero(&mut self, value: Value) -> Reg {
        self.facts.zero.filter(|_| self.immediate(value) == Some(0)).unwrap_or_else(|| self.reg(value))
    }

    /// The number that an integer, bool or null constant is.
    pub(super) fn immediate(&self, value: Value) -> Option<i64> {
        self.body.as_int(value).or((self.body.as_const(value)? == Const::Null).then_some(0))
    }

    fn load_constant(&mut self, value: Value, load: fn(&mut Self, Literal) -> Reg) -> Regs {
        let ty = self.body[value].ty;
        let bits = match self.body.as_const(value).expect("a value is defined before it is used") {
            Const::Int(int) => int,
            Const::F32(bits) => bits.into(),
            Const::F64(bits) => bits as i64,
            Const::Null => 0,
            Const::Str(string) => return Regs::One(load(self, Literal::Address(Symbol::String(string)))),
            Const::Func(callee) => return Regs::One(load(self, Literal::Address(Symbol::Function(callee)))),
        };
        if self.is_pair(ty) {
            Regs::Pair(
                super::pairs::halves(bits)
                    .map(|half| load(self, Literal::Bits(Class::Int, Width::W32, half))),
            )
        } else {
            Regs::One(load(self, Literal::Bits(class(ty), self.width(ty), bits)))
        }
    }

    /// The way into the loop around this block, or into the loop around that.
    fn landing_for(&self, literal: Literal) -> Option<Block> {
        let inner = self.loops.around(self.source)?;
        let landing = |around: &Loop| {
            let block = *self.constants.landings.get(&around.header)?;
            let saves = self.out.blocks[block].frequency < self.out.blocks[self.block].frequency;
            (saves && !(literal.is_cheap() && self.constants.loop_calls(around))).then_some(block)
        };
        let outer = self.loops.parent(inner).filter(|outer| !self.constants.loop_calls(outer));
        landing(inner).map(|near| outer.and_then(landing).unwrap_or(near))
    }

    /// The globals' address is wanted on most paths, so it is loaded once for a run of call-free blocks.
    fn dominator_for(&self, literal: Literal) -> Option<Block> {
        const FARTHEST: usize = 16;
        if literal != Literal::Address(Symbol::Globals) || self.constants.called_in_block {
            return None;
        }
        let limit = 5.0 * self.frequencies.of(self.source);
        let climb = |&block: &ir::Block| {
            let above = self.dominators.parent(block);
            let clear = block != ir::Block::ENTRY
                && self.loops.headed_by(block).is_none()
                && self.loops.around(above) == self.loops.around(block)
                && !self.constants.any_call_in(above.index() + 1..self.source.index());
            (clear && self.frequencies.of(above) <= limit).then_some(above)
        };
        std::iter::successors(climb(&self.source), climb).take(FARTHEST).last().map(counterpart)
    }
}
