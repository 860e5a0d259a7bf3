//! Instruction selection: SSA IR in, machine IR over virtual registers out.
//!
//! ```text
//! v3: i32 = mul v1, 8                 %2 = copy.32 %1 lsl 3        ; left for `machine-dce`
//! v4: i32 = add v0, v3          =>    %3 = add.32 %0, %1 lsl 3
//! v5: bool = lt v4, 100               cmp.32 %3, #100
//! branch v5, b1, b2                   branch lt, b1, b2
//! ```
//!
//! One scan visits the instructions in order, and covers each with the largest pattern that fits
//! (*maximal munch*). A pattern may look through an operand to the instruction that defines it, and *fold*
//! that in: a shift, a product, a comparison, an index. That is sound because such an instruction is pure,
//! and in SSA form its operands still have their values. The folded instruction has been selected on its own
//! account too, so the scan never has to ask whether anything else will want it.
//!
//! | File | Selects |
//! |---|---|
//! | `control` | Blocks, jumps and branches |
//! | `arithmetic`, `multiplication`, `division`, `conversions` | Operations on one register |
//! | `register_pairs` | 64-bit integers on a 32-bit target |
//! | `comparisons`, `selects` | Tests, and choices without a branch |
//! | `memory`, `addresses`, `null_checks`, `heap`, `inline_allocation` | Loads, stores and allocation |
//! | `calls`, `convention` | Calls, parameters and returns |
//! | `vector_loops` | The loops that the vectoriser has a plan for |
//! | `constants` | Constants, and where to load them |
//! | `frequency`, `call_sites` | Nothing: they are the guesses that the others go by |

mod addresses;
mod arithmetic;
mod call_sites;
mod calls;
mod comparisons;
mod constants;
mod control;
mod convention;
mod conversions;
mod division;
mod frequency;
mod heap;
mod inline_allocation;
mod memory;
mod multiplication;
mod null_checks;
mod register_pairs;
mod selects;
mod vector_loops;

use cranelift_entity::SecondaryMap;
use polyc_ir::analysis::{Dominators, Loops, Predecessors};
use polyc_ir::{self as ir, FuncId, Type, UnaryOp, Value};
use rustc_hash::FxHashMap;

use self::addresses::Elements;
use self::call_sites::CallSites;
use self::constants::Constants;
use self::frequency::Frequencies;
use self::multiplication::Products;
use self::null_checks::NullChecks;
use self::register_pairs::Pair;
use self::vector_loops::Remainder;
use crate::mir::{Block, Class, Function, Inst, Kind, Op, Rank, Reg, Width};
use crate::program::Program;
use crate::target::TargetInfo;

/// Selects one function's instructions.
pub(crate) fn run(program: &Program, function: FuncId) -> Function {
    let mut selector = Selector::new(program, function);
    selector.select_blocks();
    selector.out
}

/// The registers that hold a value.
#[derive(Clone, Copy, Debug)]
enum Regs {
    One(Reg),
    Pair(Pair),
}

impl Regs {
    /// The only register, or the low half.
    fn low(self) -> Reg {
        match self {
            Regs::One(reg) => reg,
            Regs::Pair(pair) => pair.low,
        }
    }

    /// Each register, the low half first.
    fn parts(self) -> impl Iterator<Item = Reg> {
        let high = match self {
            Regs::One(_) => None,
            Regs::Pair(pair) => Some(pair.high),
        };
        std::iter::once(self.low()).chain(high)
    }
}

struct Selector<'a> {
    program: &'a Program<'a>,
    target: &'static TargetInfo,
    function: FuncId,
    body: &'a ir::Body,

    // What is known about the IR.
    predecessors: Predecessors,
    dominators: Dominators,
    loops: Loops,
    frequencies: Frequencies,
    call_sites: CallSites,
    defining_blocks: SecondaryMap<Value, ir::Block>,
    use_counts: SecondaryMap<Value, u32>,

    // What has been selected so far.
    out: Function,
    regs: SecondaryMap<Value, Option<Regs>>,
    /// The place of each record that lives in the frame.
    locals: FxHashMap<Value, i32>,
    /// For each record, the first block that has used one of its fields.
    accessed_in: FxHashMap<Value, ir::Block>,
    constants: Constants,
    elements: Elements,
    null_checks: NullChecks,
    products: Products,

    // Where the scan has got to.
    /// The block being read.
    ir_block: ir::Block,
    /// The position in it of the instruction being read.
    position: usize,
    /// The block being written.
    block: Block,
    /// Whether a call has been written in it.
    block_has_called: bool,
    /// The loop that it is in, if that has been vectorised.
    remainder: Option<Remainder>,
    line: u32,
    /// The place of the instruction being read, if a null check may not move past it.
    rank: Option<Rank>,
}

impl<'a> Selector<'a> {
    fn new(program: &'a Program<'a>, function: FuncId) -> Self {
        let body = &program.module.bodies[function];
        let predecessors = Predecessors::of(body);
        let loops = Loops::of(body);
        let frequencies = Frequencies::guess(body, &loops);
        Selector {
            program,
            target: program.target,
            function,
            body,
            dominators: Dominators::of(body, &predecessors),
            predecessors,
            loops,
            call_sites: CallSites::of(body, &frequencies),
            frequencies,
            defining_blocks: body.defining_blocks(),
            use_counts: body.use_counts(),
            out: Function::default(),
            regs: SecondaryMap::with_capacity(body.value_count()),
            locals: FxHashMap::default(),
            accessed_in: FxHashMap::default(),
            constants: Constants::default(),
            elements: Elements::of(body),
            null_checks: NullChecks::default(),
            products: Products::default(),
            ir_block: ir::Block::ENTRY,
            position: 0,
            block: Block::ENTRY,
            block_has_called: false,
            remainder: None,
            line: 0,
            rank: None,
        }
    }

    /// Selects an instruction, and gives the registers of its result if it has one.
    fn select_inst(&mut self, inst: Value) -> Option<Regs> {
        let ty = self.body[inst].ty;
        match self.body[inst].op {
            ir::Op::Param | ir::Op::Const(_) => unreachable!("these stand in no block"),
            ir::Op::Unary(UnaryOp::Neg, a) => Some(self.negate(a)),
            ir::Op::Unary(UnaryOp::Not, a) => Some(self.not(a)),
            ir::Op::Unary(UnaryOp::Convert, a) => Some(self.convert(a, ty)),
            ir::Op::Binary(op, a, b) => Some(self.binary(op, a, b)),
            ir::Op::Compare(relation, a, b) => Some(self.comparison_as_bool(relation, a, b)),
            ir::Op::Select(cond, a, b) => Some(self.select(cond, a, b)),
            ir::Op::Load(place) => Some(self.load(inst, place)),
            ir::Op::Length(array) => Some(self.length(inst, array)),
            ir::Op::New => Some(self.new_record(inst)),
            ir::Op::Local => Some(self.local_record(inst)),
            ir::Op::NewArray(length) => Some(self.new_array(ty, length)),
            ir::Op::Call(callee, ref args) => self.call(inst, callee, args),
            ir::Op::Store(place, value) => {
                self.store(inst, place, value);
                None
            }
            ir::Op::Delete(reference) => {
                self.delete(reference);
                None
            }
            ir::Op::Check { cond, trap, .. } => {
                self.check(inst, cond, trap);
                None
            }
        }
    }

    /// The instructions of the block being written.
    fn insts(&mut self) -> &mut Vec<Inst> {
        &mut self.out.blocks[self.block].insts
    }

    fn emit(&mut self, op: Op) {
        let rank = if op.kind() == Kind::Pure { None } else { self.rank };
        let inst = Inst { rank, ..Inst::new(op, self.line) };
        self.insts().push(inst);
    }

    /// Emits an operation that writes a new register, and gives that register.
    fn define(&mut self, class: Class, make: impl FnOnce(Reg) -> Op) -> Reg {
        let dst = self.out.new_reg(class);
        self.emit(make(dst));
        dst
    }

    fn new_regs(&mut self, ty: Type) -> Regs {
        if self.is_pair(ty) { Regs::Pair(self.new_pair()) } else { Regs::One(self.out.new_reg(class_of(ty))) }
    }

    /// The registers of a value. A constant is loaded when it is first asked for.
    fn regs(&mut self, value: Value) -> Regs {
        match self.regs[value] {
            Some(regs) => regs,
            None => self.shared_constant(value),
        }
    }

    /// The register of a value, or of its low half.
    fn reg(&mut self, value: Value) -> Reg {
        self.regs(value).low()
    }

    /// Whether a value of this type takes two registers.
    fn is_pair(&self, ty: Type) -> bool {
        ty == Type::I64 && !self.target.has.wide_registers
    }

    /// The width of each register that holds a value of this type.
    fn width(&self, ty: Type) -> Width {
        match ty {
            Type::Bool | Type::I32 | Type::F32 => Width::W32,
            Type::I64 if self.is_pair(ty) => Width::W32,
            Type::I64 | Type::F64 => Width::W64,
            Type::Str | Type::Record(_) | Type::Array(_) | Type::Func(_) => self.target.pointer.width(),
            Type::Void => unreachable!("no register holds nothing"),
        }
    }

    fn width_of(&self, value: Value) -> Width {
        self.width(self.body[value].ty)
    }

    /// The operation behind a value, if folding it costs nothing: this is its only use, and it is in this
    /// block, so it is neither repeated nor pulled into a loop.
    fn foldable(&self, value: Value) -> Option<&'a ir::Op> {
        let is_free = self.use_counts[value] == 1 && self.defining_blocks[value] == self.ir_block;
        if is_free { Some(&self.body[value].op) } else { None }
    }
}

fn class_of(ty: Type) -> Class {
    match ty {
        Type::F32 | Type::F64 => Class::Float,
        Type::Bool | Type::I32 | Type::I64 => Class::Int,
        Type::Str | Type::Record(_) | Type::Array(_) | Type::Func(_) => Class::Int,
        Type::Void => unreachable!("no register holds nothing"),
    }
}
