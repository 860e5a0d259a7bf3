//! Makes and frees small records without a call. The runtime's routine is the slow path.
//!
//! ```text
//!                        b0: %1 = load [heap + 16]           ; the free list for 16 bytes
//!                            branch zero %1, b2, b1
//!                        b1: %2 = load [%1]                  ; unlink its first block, and clear it
//!                            store %2, [heap + 16]
//!                            ...
//! v1: %P = new     =>        jump b5(%1)
//!                        b2: %3 = load [heap + next]         ; or else move the bump pointer
//!                            %4 = add %3, #16
//!                            ...
//!                            branch hi, b4, b3
//!                        b3: store %4, [heap + next]
//!                            jump b5(%3)
//!                        b4: %5 = call polyc_new(16)         ; or else ask for more memory
//!                            jump b5(%5)
//! ```
//!
//! These are the runtime's own steps on the runtime's own state, and a program has one thread. So either side
//! may free what the other has made.

use std::ops::Range;

use polyc_backend::{HEAP_END_OFFSET, HEAP_NEXT_OFFSET, symbol};
use polyc_ir::passes::Level;
use polyc_ir::{self as ir, FieldId, Place, Type, Value};

use super::Selector;
use super::calls::Argument;
use super::constants::Literal;
use super::frequency::NEGLIGIBLE;
use crate::mir::{Address, AluOp, Block, BlockData, Branch, Cc, Class, Exit, Op, Operand, Reg, Symbol, Test};

/// A larger record takes so long to clear that the call hardly counts.
const LARGEST_INLINE: u32 = 128;
const _: () = assert!(LARGEST_INLINE <= polyc_backend::SMALL_RECORD_BYTES);

/// How many instructions after a `new` are searched for the stores that fill it in.
const WINDOW: usize = 32;
/// The guessed probability that a free list is empty, or that null is deleted.
const SELDOM: f32 = 0.2;

impl Selector<'_> {
    /// Whether to make or free something of this type here without a call.
    pub(super) fn allocates_inline(&self, ty: Type) -> bool {
        let options = self.program.options;
        let is_small = matches!(ty, Type::Record(_)) && self.allocation_size(ty) <= LARGEST_INLINE;
        is_small && options.inline_allocation && options.level != Level::O0 && !self.body[self.ir_block].cold
    }

    pub(super) fn new_inline(&mut self, inst: Value) -> Reg {
        let ty = self.body[inst].ty;
        let size = self.allocation_size(ty);
        let heap = self.heap_address();
        let join = self.block_with_share(1.0);
        // If no record of this size is ever deleted, its list is not worth a look.
        if self.program.deleted_sizes.contains(&size) {
            self.try_free_list(inst, heap, join);
        }
        self.try_bump_pointer(size, heap, join);
        let made = self.call_runtime(symbol::NEW, &[Argument::Number(size)], ty);
        self.end_block(Exit::Jump(join, vec![made.low()]));

        self.resume_in(join);
        let record = self.out.new_reg(Class::Int);
        self.out.blocks[join].params.push(record);
        record
    }

    /// Goes to `join` with a block from the free list. Selection goes on where the list is empty.
    fn try_free_list(&mut self, inst: Value, heap: Reg, join: Block) {
        let size = self.allocation_size(self.body[inst].ty);
        let list = Address::Offset(heap, size as i32);
        let first = self.load_pointer(list);
        let is_empty = self.test_for_null(first);
        let if_empty = self.branch_aside(is_empty, SELDOM);

        let second = self.load_pointer(Address::Offset(first, 0));
        self.store_pointer(second, list);
        self.clear(inst, first);
        self.end_block(Exit::Jump(join, vec![first]));
        self.start_block(if_empty);
    }

    /// Goes to `join` with fresh memory, which is zero already. Selection goes on where there is none left.
    fn try_bump_pointer(&mut self, size: u32, heap: Reg, join: Block) {
        let width = self.target.pointer.width();
        let fresh = self.load_pointer(Address::Offset(heap, HEAP_NEXT_OFFSET));
        let end = self.load_pointer(Address::Offset(heap, HEAP_END_OFFSET));
        let next = self.alu_immediate(AluOp::Add, width, fresh, size.into());
        self.emit(Op::Compare { op: AluOp::Sub, width, a: next, b: Operand::Reg(end) });
        let if_full = self.branch_aside(Test::Flags(Cc::Hi), NEGLIGIBLE);
        self.out.blocks[if_full].cold = true;

        self.store_pointer(next, Address::Offset(heap, HEAP_NEXT_OFFSET));
        self.end_block(Exit::Jump(join, vec![fresh]));
        self.start_block(if_full);
    }

    /// Zeroes a reused block, but for the words that are about to be overwritten.
    fn clear(&mut self, inst: Value, record: Reg) {
        let size = self.allocation_size(self.body[inst].ty);
        let word = self.target.pointer;
        let overwritten = self.overwritten_bytes(inst);
        for offset in (0..size).step_by(word.bytes() as usize) {
            let mut bytes = offset..offset + word.bytes() as u32;
            if !bytes.all(|byte| overwritten.iter().any(|range| range.contains(&byte))) {
                let zero = self.target.zero.unwrap_or_else(|| self.int(word.width(), 0));
                self.store_pointer(zero, Address::Offset(record, offset as i32));
            }
        }
    }

    /// The parts of a new record that are sure to be written before anything can read them.
    fn overwritten_bytes(&self, new: Value) -> Vec<Range<u32>> {
        let (body, layout) = (self.body, &self.program.layout);
        let mut overwritten = Vec::new();
        if self.method_table(body[new].ty).is_some() {
            overwritten.push(0..self.target.pointer.bytes() as u32);
        }
        // A load through any reference counts, since that may be a copy of the new one.
        let mut read: Vec<FieldId> = Vec::new();
        for &inst in body[self.ir_block].insts[self.position..].iter().take(WINDOW) {
            match body[inst].op {
                ir::Op::Call(..) => break,
                ir::Op::Load(Place::Field(_, field)) => read.push(field),
                ir::Op::Store(Place::Field(record, field), value)
                    if record == new && !read.contains(&field) =>
                {
                    let start = layout.offset(field);
                    overwritten.push(start..start + layout.size_of(body[value].ty));
                }
                _ => {}
            }
        }
        overwritten
    }

    pub(super) fn delete_inline(&mut self, reference: Value) {
        let size = self.allocation_size(self.body[reference].ty);
        let record = self.reg(reference);
        if self.has_been_accessed(reference) {
            return self.put_on_free_list(record, size);
        }
        let join = self.block_with_share(1.0);
        let is_null = self.test_for_null(record);
        let if_null = self.branch_aside(is_null, SELDOM);
        self.put_on_free_list(record, size);
        self.end_block(Exit::jump(join));
        self.start_block(if_null);
        self.end_block(Exit::jump(join));
        self.resume_in(join);
    }

    fn put_on_free_list(&mut self, record: Reg, size: u32) {
        let list = Address::Offset(self.heap_address(), size as i32);
        let first = self.load_pointer(list);
        self.store_pointer(first, Address::Offset(record, 0));
        self.store_pointer(record, list);
    }

    /// Whether every path here has used one of the record's fields, so that it cannot be null.
    fn has_been_accessed(&self, record: Value) -> bool {
        self.accessed_in.get(&record).is_some_and(|&block| self.dominators.dominates(block, self.ir_block))
    }

    fn heap_address(&mut self) -> Reg {
        self.shared_literal(Literal::Address(Symbol::Runtime(symbol::HEAP)))
    }

    fn load_pointer(&mut self, address: Address) -> Reg {
        let access = self.target.pointer;
        self.define(Class::Int, |dst| Op::Load { access, dst, address })
    }

    fn store_pointer(&mut self, src: Reg, address: Address) {
        self.emit(Op::Store { access: self.target.pointer, src, address });
    }

    fn test_for_null(&mut self, reference: Reg) -> Test {
        let width = self.target.pointer.width();
        if self.target.has.register_branches {
            return Test::Zero(width, reference);
        }
        self.emit(Op::Compare { op: AluOp::Sub, width, a: reference, b: Operand::Imm(0) });
        Test::Flags(Cc::Eq)
    }

    /// A block that runs this share of the times that the current one does.
    fn block_with_share(&mut self, share: f32) -> Block {
        let frequency = self.out.blocks[self.block].frequency * share;
        let cold = self.out.blocks[self.block].cold;
        self.out.blocks.push(BlockData { frequency, cold, ..BlockData::default() })
    }

    /// Branches to a new block if the test holds, and gives that block. Selection goes on in the other side.
    fn branch_aside(&mut self, test: Test, probability: f32) -> Block {
        let if_true = self.block_with_share(probability);
        let if_false = self.block_with_share(1.0 - probability);
        self.end_block(Exit::Branch(Branch { test, if_true, if_false, probability }));
        self.start_block(if_false);
        if_true
    }

    /// Goes on with the rest of the IR's block, which may have made a call by now.
    fn resume_in(&mut self, join: Block) {
        self.start_block(join);
        self.block_has_called = true;
    }
}
