//! Carries out the [vectoriser](crate::vectoriser)'s plan for a loop. The code goes in front of the scalar loop:
//!
//! ```text
//! header:       count iterations; test bounds and overlaps ---+  if a test fails
//!               compute the invariants                        |
//!               the main loop: several vectors at a time      |
//!               a second loop: one vector at a time           |
//!      +------- fold the reductions; advance the counters     |
//! none |  scalar loop:  the iterations that remain  <---------+
//! left +-> exit
//! ```
//!
//! The way past the scalar loop exists only if later code uses none of that loop's values. Otherwise it is always
//! left one iteration at least, in which to define them.
//!
//! This file has the control flow, `guards` the tests, `loops` the two loops and `operations` their work.

mod guards;
mod loops;
mod operations;

use cranelift_entity::SecondaryMap;
use polyc_ir::{self as ir, Value};
use rustc_hash::FxHashMap;

use super::Selector;
use super::arithmetic::exact_log2;
use super::constants::Literal;
use crate::mir::{
    AluOp, Block, BlockData, Branch, Cc, Class, Exit, LANES, MulOp, Op, Operand, Reg, Shift, Test, VectorOp,
    Width,
};
use crate::vectoriser::{NodeId, Plan, StreamId};

/// The guessed probability of leaving the usual path through the vector code.
const SELDOM: f32 = 0.1;

/// The scalar loop that is being selected, when vector code stands before it.
pub(super) struct Remainder {
    ir_header: ir::Block,
    ir_latch: ir::Block,
    /// Where its back edge goes, since the IR header's own block leads into the vector code.
    header: Block,
    /// Where its exit meets the way past it, if there is one.
    exit: Option<Block>,
}

impl Remainder {
    /// The block that an edge from inside the loop really leads to, if it is the back edge.
    pub(super) fn header_for(&self, edge: &ir::Edge) -> Option<Block> {
        (edge.target == self.ir_header).then_some(self.header)
    }

    /// The block that an edge must pass through, if it is the exit and others join it.
    pub(super) fn exit_for(&self, from: ir::Block, edge: &ir::Edge) -> Option<Block> {
        self.exit.filter(|_| from == self.ir_latch && edge.target != self.ir_header)
    }

    pub(super) fn ends_with(&self, block: ir::Block) -> bool {
        block == self.ir_latch
    }
}

impl Selector<'_> {
    /// If the current block heads a loop that can be vectorised, writes the vector code, and starts a new block
    /// for the scalar loop's header.
    pub(super) fn try_vector_loop(&mut self) {
        let Some(natural) = self.loops.headed_by(self.ir_block).copied() else { return };
        let Ok(plan) = Plan::for_loop(self.program, self.body, &self.predecessors, &natural) else { return };
        self.out.has_vectors = true;
        self.line = self.body[natural.last].line;
        let frequency = self.frequencies.of_entry(natural.header);
        self.out.blocks[self.block].frequency = frequency;

        let scalar_entry = self.out.blocks.push(BlockData { frequency, ..BlockData::default() });
        let exit = VectorLoop::new(self, &plan, scalar_entry).select();

        let frequency = self.frequencies.of(natural.header);
        let header = self.out.blocks.push(BlockData { frequency, ..BlockData::default() });
        self.start_block(scalar_entry);
        let args = self.renew_params(plan.counted.params());
        self.constants.set_preheader(natural.header, scalar_entry);
        self.end_block(Exit::Jump(header, args));
        self.start_block(header);
        self.renew_params(plan.counted.params());
        self.remainder = Some(Remainder { ir_header: natural.header, ir_latch: natural.last, header, exit });
    }

    /// Makes these values parameters of the current block, in new registers.
    fn renew_params(&mut self, params: &[Value]) -> Vec<Reg> {
        let mut regs = Vec::new();
        for &param in params {
            let new = self.new_regs(self.body[param].ty);
            self.regs[param] = Some(new);
            regs.extend(new.parts());
        }
        self.out.blocks[self.block].params.clone_from(&regs);
        regs
    }
}

/// A number that the vector code needs, and its value if that is known already.
#[derive(Clone, Copy)]
struct Count {
    reg: Reg,
    known: Option<i32>,
}

struct VectorLoop<'s, 'a> {
    selector: &'s mut Selector<'a>,
    plan: &'s Plan<'a>,
    /// How often the loop is entered.
    frequency: f32,
    /// The way into the scalar loop. It takes a value for each of the header's parameters.
    scalar_entry: Block,
    /// The address of each stream in the first iteration.
    starts: SecondaryMap<StreamId, Option<Reg>>,
    /// The vector for each uniform node.
    uniforms: FxHashMap<NodeId, Reg>,
    /// The float register that has each packed multiplier, and which half of it.
    multipliers: FxHashMap<NodeId, (Reg, u32)>,
}

impl<'s, 'a> VectorLoop<'s, 'a> {
    fn new(selector: &'s mut Selector<'a>, plan: &'s Plan<'a>, scalar_entry: Block) -> Self {
        VectorLoop {
            frequency: selector.out.blocks[scalar_entry].frequency,
            selector,
            plan,
            scalar_entry,
            starts: SecondaryMap::new(),
            uniforms: FxHashMap::default(),
            multipliers: FxHashMap::default(),
        }
    }

    /// Writes all the vector code. Gives the block, yet to be written, by which it may skip the scalar loop.
    fn select(mut self) -> Option<Block> {
        // A loop up to and including the greatest integer never ends, and must still not. One that stores
        // cannot be such a loop, since it would run off its array.
        let may_skip_scalar_loop = self.plan.memory.has_stores() && !self.has_values_used_later();
        let iterations = self.count_iterations(may_skip_scalar_loop);
        let vectors = self.quotient(iterations, LANES);
        self.require_some(vectors);
        self.find_starts(iterations);
        self.rule_out_overlaps(iterations);
        self.compute_uniforms();

        let finished = self.run_loops(vectors);

        let left_over = self.remainder(iterations, LANES);
        let mut exit = None;
        if may_skip_scalar_loop && left_over.known.is_none_or(|left| left == 0) {
            let block = self.new_block(self.frequency);
            self.compare(Width::W32, left_over.reg, Operand::Imm(0));
            let probability = if left_over.known.is_some() { 1.0 - SELDOM } else { 1.0 / LANES as f32 };
            self.jump_if(Cc::Eq, probability, block, Vec::new());
            exit = Some(block);
        }
        let args = self.scalar_values(&finished, vectors);
        self.selector.end_block(Exit::Jump(self.scalar_entry, args));
        exit
    }

    /// Whether the code after the loop reads a value that the loop defines.
    fn has_values_used_later(&self) -> bool {
        let counted = &self.plan.counted;
        let body = counted.body;
        let mut uses_inside = 0;
        let mut note = |value: Value| uses_inside += u32::from(counted.inside.contains(&value));
        for block in counted.natural.blocks() {
            body[block].insts.iter().for_each(|&inst| body[inst].op.for_each_operand(&mut note));
            if let ir::Terminator::Branch(cond, _) = body[block].terminator {
                note(cond);
            }
            for edge in
                body[block].terminator.edges().iter().filter(|edge| counted.natural.contains(edge.target))
            {
                edge.args.iter().copied().for_each(&mut note);
            }
        }
        counted.inside.iter().map(|&value| self.selector.use_counts[value]).sum::<u32>() > uses_inside
    }

    fn new_block(&mut self, frequency: f32) -> Block {
        self.selector.out.blocks.push(BlockData { frequency, ..BlockData::default() })
    }

    /// Jumps to `target` if the flags say so, and otherwise goes on in a new block. The jump has a block of its
    /// own, so that no edge is critical.
    fn jump_if(&mut self, cc: Cc, probability: f32, target: Block, args: Vec<Reg>) {
        let frequency = self.selector.out.blocks[self.selector.block].frequency;
        let if_true = self.new_block(frequency * probability);
        let if_false = self.new_block(self.frequency);
        self.selector.end_block(Exit::Branch(Branch {
            test: Test::Flags(cc),
            if_true,
            if_false,
            probability,
        }));
        self.selector.start_block(if_true);
        self.selector.end_block(Exit::Jump(target, args));
        self.selector.start_block(if_false);
    }

    fn compare(&mut self, width: Width, a: Reg, b: Operand) {
        self.selector.emit(Op::Compare { op: AluOp::Sub, width, a, b });
    }

    fn int(&mut self, value: i32) -> Reg {
        self.selector.fresh_literal(Literal::int(Width::W32, value.into()))
    }

    fn known(&mut self, value: i32) -> Count {
        Count { reg: self.int(value), known: Some(value) }
    }

    /// A count divided by a power of two.
    fn quotient(&mut self, count: Count, divisor: i32) -> Count {
        if let Some(known) = count.known {
            return self.known(known / divisor);
        }
        let reg = self.selector.shift(Width::W32, count.reg, Shift::LogicalRight, divisor.ilog2());
        Count { reg, known: None }
    }

    /// What that division leaves.
    fn remainder(&mut self, count: Count, divisor: i32) -> Count {
        if let Some(known) = count.known {
            return self.known(known % divisor);
        }
        let reg = self.selector.alu_immediate(AluOp::And, Width::W32, count.reg, (divisor - 1).into());
        Count { reg, known: None }
    }

    /// `reg + amount`, at a width.
    fn plus(&mut self, width: Width, reg: Reg, amount: i32) -> Reg {
        if amount == 0 { reg } else { self.selector.alu_immediate(AluOp::Add, width, reg, amount.into()) }
    }

    /// `sum + factor * reg`, in 32 bits.
    fn plus_multiple(&mut self, sum: Reg, factor: i32, reg: Reg) -> Reg {
        let (op, addend) = match factor {
            1 => (AluOp::Add, Operand::Reg(reg)),
            -1 => (AluOp::Sub, Operand::Reg(reg)),
            _ => (AluOp::Add, self.multiple(factor, reg)),
        };
        self.selector.alu(op, Width::W32, sum, addend)
    }

    fn multiple(&mut self, factor: i32, reg: Reg) -> Operand {
        if let Some(amount) = exact_log2(factor.into()) {
            return Operand::shifted(reg, Shift::Left, amount);
        }
        let factor = self.int(factor);
        let op = MulOp::Mul;
        Operand::Reg(self.selector.define(Class::Int, |dst| Op::Mul {
            op,
            width: Width::W32,
            dst,
            a: reg,
            b: factor,
        }))
    }

    /// Emits a vector operation, and gives its result.
    fn vector(&mut self, op: VectorOp, sources: &[Reg]) -> Reg {
        let class = match op {
            VectorOp::FirstLane => Class::Int,
            VectorOp::PackMultipliers => Class::Float,
            _ => Class::Vector,
        };
        self.selector.define(class, |dst| Op::Vector { op, dst, sources: sources.into() })
    }

    fn splat_constant(&mut self, value: i32) -> Reg {
        let scalar = self.int(value);
        self.vector(VectorOp::Splat, &[scalar])
    }
}
