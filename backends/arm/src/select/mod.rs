//! Instruction selection: SSA IR in, machine IR over virtual registers out.
//!
//! One pass visits the instructions in order. A pattern may look through an operand to the instruction
//! that defines it, and fold that in: a shift, a product, a comparison, an index. The folded
//! instruction has been selected on its own account too; a sweep at the end removes it if nothing
//! else wanted it.

mod allocation;
mod arithmetic;
mod calls;
mod conditions;
mod constants;
mod convention;
mod division;
mod frequency;
mod memory;
mod pairs;
mod sweep;

use cranelift_entity::{EntityRef, SecondaryMap};
use polyc_ir::analysis::{Dominators, Loops, Predecessors};
use polyc_ir::{self as ir, FuncId, Terminator, Type, UnaryOp, Value};
use rustc_hash::FxHashMap;

use self::constants::Constants;
use self::frequency::Frequencies;
use self::memory::Accesses;
use crate::isa::Facts;
use crate::mir::{Block, BlockData, Class, Exit, Function, Inst, MulOp, Op, Rank, Reg, Width};
use crate::program::Program;

/// The share of a loop's trips below which a block is off its usual path.
const ASIDE: f32 = 0.3;

/// Selects one function's instructions.
pub(crate) fn select(program: &Program, function: FuncId) -> Function {
    let mut selector = Selector::new(program, function);
    selector.select_blocks();
    sweep::remove_dead_code(&mut selector.out);
    selector.out
}

/// The registers that hold a value: one, or the low and high halves of an `i64` on ARMv7.
#[derive(Clone, Copy, Debug)]
enum Regs {
    One(Reg),
    Pair([Reg; 2]),
}

impl Regs {
    fn parts(&self) -> &[Reg] {
        match self {
            Regs::One(reg) => std::slice::from_ref(reg),
            Regs::Pair(pair) => pair,
        }
    }
}

struct Selector<'a> {
    program: &'a Program<'a>,
    facts: &'static Facts,
    function: FuncId,
    body: &'a ir::Body,
    predecessors: Predecessors,
    dominators: Dominators,
    loops: Loops,
    frequencies: Frequencies,
    homes: SecondaryMap<Value, ir::Block>,
    use_counts: SecondaryMap<Value, u32>,
    regs: SecondaryMap<Value, Option<Regs>>,
    constants: Constants,
    accesses: Accesses,
    /// The multiplications and divisions made so far, and where.
    products: FxHashMap<(MulOp, Width, Reg, Reg), (ir::Block, Reg)>,
    out: Function,
    /// The block being read, the block being written, and the source line.
    source: ir::Block,
    block: Block,
    line: u32,
    /// The place of the instruction being read, if a null check may not move past it.
    rank: Option<Rank>,
}

/// The machine block for an IR block. Blocks that split edges are numbered after these.
fn counterpart(block: ir::Block) -> Block {
    Block::new(block.index())
}

impl<'a> Selector<'a> {
    fn new(program: &'a Program<'a>, function: FuncId) -> Self {
        let body = &program.module.bodies[function];
        let (predecessors, loops) = (Predecessors::of(body), Loops::of(body));
        let frequencies = Frequencies::guess(body, &loops);
        Selector {
            program,
            facts: program.isa.facts(),
            function,
            body,
            dominators: Dominators::of(body, &predecessors),
            predecessors,
            loops,
            homes: body.defining_blocks(),
            use_counts: body.use_counts(),
            regs: SecondaryMap::with_capacity(body.value_count()),
            constants: Constants::new(body, &frequencies),
            frequencies,
            accesses: Accesses::new(body),
            products: FxHashMap::default(),
            out: Function::default(),
            source: ir::Block::ENTRY,
            block: Block::ENTRY,
            line: 0,
            rank: None,
        }
    }

    fn select_blocks(&mut self) {
        let body = self.body;
        for block in body.blocks() {
            let frequency = self.frequencies.of(block);
            // Told that a call is off a loop's usual path, the allocator spills around it and not in the loop.
            let aside = self
                .loops
                .around(block)
                .is_some_and(|around| frequency < ASIDE * self.frequencies.of(around.header));
            let cold =
                body[block].cold || aside && body[block].insts.iter().any(|&inst| body[inst].op.is_call());
            self.out.blocks.push(BlockData { frequency, cold, ..BlockData::default() });
        }
        for block in body.blocks() {
            self.source = block;
            self.start_block(counterpart(block));
            self.plan_accesses();
            if block == ir::Block::ENTRY {
                self.receive_parameters();
            } else {
                for &param in &body[block].params {
                    let regs = self.new_regs(body[param].ty);
                    self.out.blocks[self.block].params.extend(regs.parts());
                    self.regs[param] = Some(regs);
                }
            }
            for (index, &inst) in (0..).zip(&body[block].insts) {
                self.line = body[inst].line;
                self.rank = memory::is_ordered(body, inst).then_some(Rank { block, index });
                self.regs[inst] = self.select_inst(inst);
            }
            self.rank = None;
            self.line = body[block].line;
            self.select_terminator(&body[block].terminator);
        }
    }

    fn select_inst(&mut self, inst: Value) -> Option<Regs> {
        let ty = self.body[inst].ty;
        Some(match self.body[inst].op {
            ir::Op::Param | ir::Op::Const(_) => unreachable!("these stand in no block"),
            ir::Op::Unary(UnaryOp::Neg, a) => self.negate(a),
            ir::Op::Unary(UnaryOp::Not, a) => self.not(a),
            ir::Op::Unary(UnaryOp::Convert, a) => self.convert(a, ty),
            ir::Op::Binary(op, a, b) => self.binary(op, a, b),
            ir::Op::Compare(cond, a, b) => self.comparison_as_bool(cond, a, b),
            ir::Op::Select(cond, a, b) => self.choose(cond, a, b),
            ir::Op::Load(place) => self.load(inst, place),
            ir::Op::Length(array) => self.length(inst, array),
            ir::Op::New => self.new_record(ty),
            ir::Op::Local => self.local_record(inst),
            ir::Op::NewArray(length) => self.new_array(ty, length),
            ir::Op::Call(callee, ref args) => return self.call(inst, callee, args),
            ir::Op::Store(place, value) => return self.store(inst, place, value),
            ir::Op::Delete(reference) => return self.delete(reference),
            ir::Op::Check { cond, trap, .. } => return self.check(inst, cond, trap),
        })
    }

    fn select_terminator(&mut self, terminator: &Terminator) {
        match *terminator {
            Terminator::Jump(ref edge) => self.jump(edge),
            Terminator::Branch(cond, ref edges) => self.branch(cond, edges),
            Terminator::Return(result) => self.ret(result),
            Terminator::Unreachable => self.end_block(Exit::Unreachable),
        }
    }

    fn jump(&mut self, edge: &ir::Edge) {
        let mut args = Vec::with_capacity(edge.args.len());
        for &arg in &edge.args {
            args.extend(self.regs_to_give(arg).parts());
        }
        self.note_edge(edge.target);
        self.end_block(Exit::Jump(counterpart(edge.target), args));
    }

    /// The allocator needs somewhere to put an edge's moves, so an edge into a join gets a block.
    fn branch(&mut self, cond: Value, edges: &[ir::Edge; 2]) {
        let test = self.test(cond);
        let (from, chance) = (self.block, self.frequencies.chance_of_first_edge(self.source));
        let mut targets = edges.each_ref().map(|edge| counterpart(edge.target));
        // A back edge goes first, which keeps the loop's blocks together.
        let order = if edges[1].target <= self.source { [1, 0] } else { [0, 1] };
        for index in order {
            let edge = &edges[index];
            if !edge.args.is_empty() || self.predecessors.only(edge.target).is_none() {
                let frequency = self.frequencies.of(self.source) * [chance, 1.0 - chance][index];
                let cold = self.body[self.source].cold || self.body[edge.target].cold;
                targets[index] = self.out.blocks.push(BlockData { frequency, cold, ..BlockData::default() });
                self.start_block(targets[index]);
                self.jump(edge);
            }
        }
        self.block = from;
        self.end_block(Exit::Branch(test, targets, chance));
    }

    fn start_block(&mut self, block: Block) {
        self.block = block;
        self.out.order.push(block);
        self.constants.start_block();
    }

    fn end_block(&mut self, exit: Exit) {
        let block = &mut self.out.blocks[self.block];
        (block.exit, block.exit_line) = (exit, self.line);
    }

    fn emit(&mut self, op: Op) {
        let can_fault_or_be_seen =
            matches!(op, Op::Load { .. } | Op::Store { .. } | Op::Call(_) | Op::TrapIf { .. });
        let rank = self.rank.filter(|_| can_fault_or_be_seen);
        self.out.blocks[self.block].insts.push(Inst { rank, ..Inst::new(op, self.line) });
    }

    /// Emits an operation that writes a new register.
    fn define(&mut self, class: Class, make: impl FnOnce(Reg) -> Op) -> Reg {
        let dst = self.out.new_reg(class);
        self.emit(make(dst));
        dst
    }

    fn new_regs(&mut self, ty: Type) -> Regs {
        if self.is_pair(ty) {
            Regs::Pair([self.out.new_reg(Class::Int), self.out.new_reg(Class::Int)])
        } else {
            Regs::One(self.out.new_reg(class(ty)))
        }
    }

    fn regs(&mut self, value: Value) -> Regs {
        self.regs[value].unwrap_or_else(|| self.constant_regs(value))
    }

    /// The register of a value, or of its low half.
    fn reg(&mut self, value: Value) -> Reg {
        self.regs(value).parts()[0]
    }

    fn is_pair(&self, ty: Type) -> bool {
        ty == Type::I64 && !self.facts.is_64_bit()
    }

    /// The width of each register that holds a value of this type.
    fn width(&self, ty: Type) -> Width {
        match ty {
            Type::F64 => Width::W64,
            Type::Bool | Type::I32 | Type::F32 => Width::W32,
            _ => self.facts.pointer.width(),
        }
    }

    /// The operation behind a value whose only use is in its own block, so that folding it costs nothing.
    fn foldable(&self, value: Value) -> Option<&'a ir::Op> {
        (self.use_counts[value] == 1 && self.homes[value] == self.source).then(|| &self.body[value].op)
    }
}

fn class(ty: Type) -> Class {
    if ty.is_float() { Class::Float } else { Class::Int }
}
