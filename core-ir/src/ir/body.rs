//! The code of one function.

use std::ops::{Index, IndexMut};

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use crate::{BinaryOp, Callee, Cond, Const, FuncId, Op, Terminator, Type, UnaryOp};

/// Names an instruction, and the value that it defines.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);
entity_impl!(Value, "v");

/// Names a basic block. Blocks are numbered in the order that [`Body`] describes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "b");

impl Block {
    /// Where every function starts. No edge leads to it.
    pub const ENTRY: Block = Block(0);
}

/// An instruction, a block parameter or a constant.
#[derive(Clone, Debug)]
pub struct Inst {
    /// What it does.
    pub op: Op,
    /// The type of its result, or [`Type::Void`].
    pub ty: Type,
    /// The source line that it came from, or 0.
    pub line: u32,
}

/// A basic block: a straight run of instructions, entered only at the top and left only at the bottom.
#[derive(Clone, Debug, Default)]
pub struct BlockData {
    /// The values that incoming edges supply. Other compilers write these as phi nodes.
    pub params: Vec<Value>,
    /// The instructions, in order.
    pub insts: Vec<Value>,
    /// Where control goes next.
    pub terminator: Terminator,
    /// The terminator's source line, or 0.
    pub line: u32,
    /// Whether it is a fallback that is not expected to run, and so not worth optimising for.
    pub cold: bool,
}

/// The blocks and values of a function. Index it with a [`Block`] or a [`Value`].
///
/// Blocks are kept in an order that makes most analyses a single scan: reverse postorder, with each loop
/// drawn together into one unbroken range. All are reachable, and every edge goes forward unless it is
/// a back edge, to the header of a loop.
#[derive(Clone, Debug, Default)]
pub struct Body {
    pub(crate) blocks: PrimaryMap<Block, BlockData>,
    pub(crate) values: PrimaryMap<Value, Inst>,
    constants: FxHashMap<(Type, Const), Value>,
}

impl Body {
    /// The function's parameters.
    pub fn params(&self) -> &[Value] {
        &self[Block::ENTRY].params
    }

    /// The blocks, in order.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = Block> + ExactSizeIterator + use<> {
        (0..self.blocks.len()).map(Block::new)
    }

    /// The instructions of all blocks, in order.
    pub fn insts(&self) -> impl Iterator<Item = Value> {
        self.blocks.values().flat_map(|block| block.insts.iter().copied())
    }

    /// The number of instructions, terminators included.
    pub fn size(&self) -> usize {
        self.blocks.values().map(|block| block.insts.len() + 1).sum()
    }

    /// One more than the highest value number, for sizing side tables. Some numbers may be unused.
    pub fn value_count(&self) -> usize {
        self.values.len()
    }

    /// The constant that a value is, if it is one.
    pub fn as_const(&self, value: Value) -> Option<Const> {
        match self[value].op {
            Op::Const(constant) => Some(constant),
            _ => None,
        }
    }

    /// The integer or bool constant that a value is, if it is one.
    pub fn as_int(&self, value: Value) -> Option<i64> {
        match self[value].op {
            Op::Const(Const::Int(int)) => Some(int),
            _ => None,
        }
    }

    /// `x` and `c`, if a value is `x op c` for an integer constant `c`.
    pub(crate) fn as_binary_with_int(&self, op: BinaryOp, value: Value) -> Option<(Value, i64)> {
        match self[value].op {
            Op::Binary(found, x, c) if found == op => Some((x, self.as_int(c)?)),
            _ => None,
        }
    }

    /// The `i32` that a value was widened from, if it is such an `i64`.
    pub(crate) fn as_sign_extension(&self, value: Value) -> Option<Value> {
        let Op::Unary(UnaryOp::Convert, source) = self[value].op else { return None };
        let widens = self[source].ty == Type::I32 && self[value].ty == Type::I64;
        widens.then_some(source)
    }

    /// A value's place among a block's parameters, if it is one of them.
    pub(crate) fn param_position(&self, block: Block, value: Value) -> Option<usize> {
        self[block].params.iter().position(|&param| param == value)
    }

    pub(crate) fn param_types(&self, block: Block) -> Vec<Type> {
        self[block].params.iter().map(|&param| self[param].ty).collect()
    }

    /// Calls `visit` on every use of a value, with the block that the use is in.
    pub(crate) fn for_each_use(&self, mut visit: impl FnMut(Block, Value)) {
        for (block, data) in &self.blocks {
            for &inst in &data.insts {
                self[inst].op.for_each_operand(|operand| visit(block, operand));
            }
            data.terminator.for_each_operand(|operand| visit(block, operand));
        }
    }

    /// Calls `visit` on every function that is called directly or used as a value.
    pub(crate) fn for_each_function(&self, mut visit: impl FnMut(FuncId)) {
        for inst in self.insts() {
            if let Op::Call(Callee::Direct(function), _) = self[inst].op {
                visit(function);
            }
        }
        self.for_each_function_value(|function, _| visit(function));
    }

    /// Calls `visit` on every use of a function as a value, with the value's type.
    pub(crate) fn for_each_function_value(&self, mut visit: impl FnMut(FuncId, Type)) {
        // Few bodies have any, and the table of constants is far shorter than the code.
        if self.constants.keys().any(|(_, constant)| matches!(constant, Const::Func(_))) {
            self.for_each_use(|_, value| {
                if let Some(Const::Func(function)) = self.as_const(value) {
                    visit(function, self[value].ty);
                }
            });
        }
    }

    pub(crate) fn rename_functions(&mut self, rename: impl Fn(FuncId) -> FuncId) {
        let mut renamed_a_constant = false;
        for inst in self.values.values_mut() {
            if let Op::Call(Callee::Direct(function), _) | Op::Const(Const::Func(function)) = &mut inst.op {
                *function = rename(*function);
                renamed_a_constant |= matches!(inst.op, Op::Const(_));
            }
        }
        // The table of constants still has the old names.
        if renamed_a_constant {
            self.rebuild();
        }
    }

    pub(crate) fn has_loops(&self) -> bool {
        self.blocks.iter().any(|(block, data)| data.terminator.successors().any(|next| next <= block))
    }

    /// The one value for this constant.
    pub(crate) fn constant(&mut self, ty: Type, constant: Const) -> Value {
        let values = &mut self.values;
        let make = || values.push(Inst { op: Op::Const(constant), ty, line: 0 });
        *self.constants.entry((ty, constant)).or_insert_with(make)
    }

    pub(crate) fn int(&mut self, ty: Type, int: i64) -> Value {
        self.constant(ty, Const::Int(ty.wrap(int)))
    }

    pub(crate) fn bool(&mut self, truth: bool) -> Value {
        self.constant(Type::Bool, Const::Int(truth.into()))
    }

    pub(crate) fn zero(&mut self, ty: Type) -> Value {
        self.constant(ty, Const::zero(ty))
    }

    pub(crate) fn add_block(&mut self) -> Block {
        self.blocks.push(BlockData::default())
    }

    /// Makes a value that is in no block yet.
    pub(crate) fn add_value(&mut self, op: Op, ty: Type, line: u32) -> Value {
        self.values.push(Inst { op, ty, line })
    }

    pub(crate) fn add_param(&mut self, block: Block, ty: Type) -> Value {
        let param = self.add_value(Op::Param, ty, 0);
        self[block].params.push(param);
        param
    }

    /// Adds an instruction at the end of a block.
    pub(crate) fn append(&mut self, block: Block, op: Op, ty: Type, line: u32) -> Value {
        let value = self.add_value(op, ty, line);
        self[block].insts.push(value);
        value
    }

    pub(crate) fn binary(&mut self, block: Block, op: BinaryOp, a: Value, b: Value) -> Value {
        self.append(block, Op::Binary(op, a, b), self[a].ty, 0)
    }

    /// Appends `a op int`.
    pub(crate) fn binary_with_int(&mut self, block: Block, op: BinaryOp, a: Value, int: i64) -> Value {
        let b = self.int(self[a].ty, int);
        self.binary(block, op, a, b)
    }

    pub(crate) fn compare(&mut self, block: Block, cond: Cond, a: Value, b: Value) -> Value {
        self.append(block, Op::Compare(cond, a, b), Type::Bool, 0)
    }

    pub(crate) fn select(&mut self, block: Block, cond: Value, if_true: Value, if_false: Value) -> Value {
        self.append(block, Op::Select(cond, if_true, if_false), self[if_true].ty, 0)
    }
}

impl Index<Value> for Body {
    type Output = Inst;

    fn index(&self, value: Value) -> &Inst {
        &self.values[value]
    }
}

impl IndexMut<Value> for Body {
    fn index_mut(&mut self, value: Value) -> &mut Inst {
        &mut self.values[value]
    }
}

impl Index<Block> for Body {
    type Output = BlockData;

    fn index(&self, block: Block) -> &BlockData {
        &self.blocks[block]
    }
}

impl IndexMut<Block> for Body {
    fn index_mut(&mut self, block: Block) -> &mut BlockData {
        &mut self.blocks[block]
    }
}
