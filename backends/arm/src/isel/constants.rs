//! Gets constants into registers, and chooses where.
//!
//! A constant stands in no block of the IR. Loading it at each use (*rematerialising* it) takes
//! instructions, and loading it once takes a register for longer. So it is loaded outside a loop if that
//! pays, and never so early that a cheap one has to be kept across a call.

use std::ops::Range;

use polyc_ir::analysis::Loop;
use polyc_ir::{self as ir, Const, Value};
use rustc_hash::FxHashMap;

use super::control::machine_block;
use super::register_pairs::{Pair, high_half, low_half};
use super::{Regs, Selector, class_of};
use crate::mir::{Block, Class, Inst, Op, Reg, Symbol, Width};

/// The integers that one instruction loads on every target.
pub(super) const CHEAP_INTEGERS: Range<i64> = -256..0x1_0000;

/// How many dominators are tried as a place for the globals' address.
const MOST_DOMINATORS: usize = 16;
/// How much more often than its use that place may run.
const MOST_EXTRA_LOADS: f32 = 5.0;

/// What one register can be loaded with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Literal {
    Bits(Class, Width, i64),
    Address(Symbol),
}

impl Literal {
    pub(super) fn int(width: Width, value: i64) -> Literal {
        Literal::Bits(Class::Int, width, value)
    }

    fn class(self) -> Class {
        match self {
            Literal::Bits(class, ..) => class,
            Literal::Address(_) => Class::Int,
        }
    }

    fn load_into(self, dst: Reg) -> Op {
        match self {
            Literal::Bits(_, width, bits) => Op::Constant { width, dst, bits },
            Literal::Address(symbol) => Op::AddressOf { dst, symbol },
        }
    }

    fn is_cheap(self) -> bool {
        matches!(self, Literal::Bits(Class::Int, _, value) if CHEAP_INTEGERS.contains(&value))
    }
}

#[derive(Default)]
pub(super) struct Constants {
    /// The literals that are in registers at the end of each block, so far.
    loaded: FxHashMap<(Block, Literal), Reg>,
    /// Those that the current block has loaded since its last call.
    recent: Vec<Literal>,
    /// For each loop's header, the block that runs just before the loop, if there is one way in.
    preheaders: FxHashMap<ir::Block, Block>,
}

impl Constants {
    pub(super) fn start_block(&mut self) {
        self.recent.clear();
    }

    pub(super) fn set_preheader(&mut self, header: ir::Block, preheader: Block) {
        self.preheaders.insert(header, preheader);
    }

    /// After a call, a literal is loaded again rather than kept.
    pub(super) fn forget_at_call(&mut self, block: Block) {
        for literal in self.recent.drain(..) {
            self.loaded.remove(&(block, literal));
        }
    }
}

impl Selector<'_> {
    /// The number that an integer, bool or null constant is.
    pub(super) fn immediate(&self, value: Value) -> Option<i64> {
        match self.body.as_const(value)? {
            Const::Int(int) => Some(int),
            Const::Null => Some(0),
            Const::F32(_) | Const::F64(_) | Const::Str(_) | Const::Func(_) => None,
        }
    }

    pub(super) fn is_zero(&self, value: Value) -> bool {
        self.immediate(value) == Some(0)
    }

    /// As `reg`, but the zero register stands for a zero, if the target has one.
    pub(super) fn reg_or_zero(&mut self, value: Value) -> Reg {
        match self.target.zero {
            Some(zero) if self.is_zero(value) => zero,
            _ => self.reg(value),
        }
    }

    /// The registers for an argument or a result. A constant gets its own, so that the allocator can load
    /// it straight into the register that it is passed in.
    pub(super) fn regs_to_pass(&mut self, value: Value) -> Regs {
        match self.regs[value] {
            Some(regs) => regs,
            None => self.load_constant(value, Self::fresh_literal),
        }
    }

    /// The registers for a constant, which other uses may share.
    pub(super) fn shared_constant(&mut self, value: Value) -> Regs {
        self.load_constant(value, Self::shared_literal)
    }

    fn load_constant(&mut self, value: Value, load: fn(&mut Self, Literal) -> Reg) -> Regs {
        let ty = self.body[value].ty;
        let bits_literal = |bits: i64| Literal::Bits(class_of(ty), self.width(ty), bits);
        let literal = match self.body.as_const(value).expect("a value is defined before it is used") {
            Const::Int(int) if self.is_pair(ty) => {
                let low = load(self, Literal::int(Width::W32, low_half(int)));
                let high = load(self, Literal::int(Width::W32, high_half(int)));
                return Regs::Pair(Pair { low, high });
            }
            Const::Int(int) => bits_literal(int),
            Const::F32(bits) => bits_literal(bits.into()),
            Const::F64(bits) => bits_literal(bits as i64),
            Const::Null => bits_literal(0),
            Const::Str(string) => Literal::Address(Symbol::String(string)),
            Const::Func(function) => Literal::Address(Symbol::Function(function)),
        };
        Regs::One(load(self, literal))
    }

    /// Loads a literal here and now.
    pub(super) fn fresh_literal(&mut self, literal: Literal) -> Reg {
        self.define(literal.class(), |dst| literal.load_into(dst))
    }

    /// A register that holds the literal, loaded in the best block that dominates this one.
    pub(super) fn shared_literal(&mut self, literal: Literal) -> Reg {
        let earlier = self.preheader_for(literal).or_else(|| self.dominator_for(literal));
        let block = earlier.unwrap_or(self.block);
        if let Some(&reg) = self.constants.loaded.get(&(block, literal)) {
            return reg;
        }
        let reg = self.out.new_reg(literal.class());
        if block == self.block {
            self.emit(literal.load_into(reg));
            self.constants.recent.push(literal);
        } else {
            // Up there it belongs to no line of the source.
            self.out.blocks[block].insts.push(Inst::new(literal.load_into(reg), 0));
        }
        self.constants.loaded.insert((block, literal), reg);
        reg
    }

    pub(super) fn int(&mut self, width: Width, value: i64) -> Reg {
        self.shared_literal(Literal::int(width, value))
    }

    /// The current block is about to jump to `target`. Notes whether that is the one way into a loop.
    pub(super) fn note_if_preheader(&mut self, target: ir::Block) {
        // Predecessors come in order, so if the second is a back edge then all but the first are.
        let second = self.predecessors.blocks(target).nth(1);
        let has_one_way_in = second.is_some_and(|second| second >= target);
        if self.ir_block < target && has_one_way_in {
            self.constants.preheaders.insert(target, self.block);
        }
    }

    /// The preheader of the loop around this block, or of the loop around that, if loading there pays.
    fn preheader_for(&self, literal: Literal) -> Option<Block> {
        let inner = self.loops.around(self.ir_block)?;
        let near = self.preheader_that_pays(inner, literal)?;
        if let Some(outer) = self.loops.parent(inner)
            && !self.usually_calls(outer)
            && let Some(far) = self.preheader_that_pays(outer, literal)
        {
            return Some(far);
        }
        Some(near)
    }

    fn preheader_that_pays(&self, around: &Loop, literal: Literal) -> Option<Block> {
        let preheader = *self.constants.preheaders.get(&around.header)?;
        let runs_less_often = self.out.blocks[preheader].frequency < self.out.blocks[self.block].frequency;
        let is_cheaper_to_reload = literal.is_cheap() && self.usually_calls(around);
        if runs_less_often && !is_cheaper_to_reload { Some(preheader) } else { None }
    }

    /// Whether a good share of a loop's iterations make a call.
    pub(super) fn usually_calls(&self, around: &Loop) -> bool {
        self.call_sites.are_usual_in(around, &self.frequencies)
    }

    /// The globals' address is wanted on most paths, so it is loaded once for a run of call-free blocks.
    fn dominator_for(&self, literal: Literal) -> Option<Block> {
        if literal != Literal::Address(Symbol::Globals) || self.block_has_called {
            return None;
        }
        let highest_frequency = MOST_EXTRA_LOADS * self.frequencies.of(self.ir_block);
        let mut block = self.ir_block;
        for _ in 0..MOST_DOMINATORS {
            if block == ir::Block::ENTRY || self.loops.headed_by(block).is_some() {
                break;
            }
            let above = self.dominators.idom(block);
            if self.loops.around(above) != self.loops.around(block)
                || self.call_sites.any_between(above, self.ir_block)
                || self.frequencies.of(above) > highest_frequency
            {
                break;
            }
            block = above;
        }
        if block == self.ir_block { None } else { Some(machine_block(block)) }
    }
}
