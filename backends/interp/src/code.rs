//! The machine's instructions.
//!
//! Every value is an `i64`. One of 32 bits (an `i32`, an address, the bits of an `f32`) is
//! sign-extended, which keeps both its signed and its unsigned order, so comparisons need no width.
//! Frequent operations have an instruction of their own; the rest share a general one.

use cranelift_entity::EntityRef;
use polyc_abi::Trap;
use polyc_ir::{BinaryOp, Callee, Cond, FuncId, RecordId, UnaryOp};

use crate::fault::Cause;

/// The bits of a value.
pub(crate) type Word = i64;

/// An index into [`Program::code`].
pub(crate) type Address = u32;

/// A register of the current call, counted from the base of its frame.
pub(crate) type Slot = u32;

/// A slot, or an index into [`Program::constants`] with its bits inverted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Operand(pub i32);

impl Operand {
    pub(crate) fn slot(slot: Slot) -> Operand {
        Operand(slot as i32)
    }

    pub(crate) fn constant(index: usize) -> Operand {
        Operand(!(index as i32))
    }
}

/// How an instruction reads its operands' bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Number {
    I32,
    I64,
    F32,
    F64,
}

/// A size in memory. The discriminant is the number of bytes.
#[derive(Clone, Copy)]
pub(crate) enum Width {
    Byte = 1,
    Half = 4,
    Full = 8,
}

impl Width {
    /// The size of so many elements.
    pub(crate) fn times(self, count: Word) -> Word {
        count.wrapping_mul(self as Word)
    }
}

/// An instruction. A destination comes first.
#[derive(Clone, Copy)]
pub(crate) enum Instr {
    Move(Slot, Operand),
    Add32(Slot, Operand, Operand),
    Sub32(Slot, Operand, Operand),
    Mul32(Slot, Operand, Operand),
    Add64(Slot, Operand, Operand),
    Sub64(Slot, Operand, Operand),
    Mul64(Slot, Operand, Operand),
    Binary(BinaryOp, Number, Slot, Operand, Operand),
    /// The operand's kind, then the result's.
    Unary(UnaryOp, Number, Number, Slot, Operand),
    Compare(Cond, Number, Slot, Operand, Operand),

    /// Reads at an address and an offset.
    Load(Width, Slot, Operand, i32),
    /// Writes the first operand at an address and an offset.
    Store(Width, Operand, Operand, i32),
    /// Reads from an array at an index.
    LoadElement(Width, Slot, Operand, Operand),
    /// Writes the first operand to an array at an index.
    StoreElement(Width, Operand, Operand, Operand),
    /// Makes a record of so many bytes.
    New(Slot, u32),
    NewArray(Width, Slot, Operand),
    /// Frees a record of so many bytes.
    Delete(Operand, u32),
    DeleteArray(Width, Operand),
    /// Makes room for so many local records.
    EnterLocals(u32),
    /// Makes the local record that is so far from the latest, with so many bytes.
    Local(Slot, u32, u32),
    /// Frees so many local records.
    LeaveLocals(u32),
    /// Stores in a new record what its methods are dispatched by.
    SetClass(Operand, RecordId),

    Jump(Address),
    JumpEq(Operand, Operand, Address),
    JumpNe(Operand, Operand, Address),
    JumpLt(Operand, Operand, Address),
    JumpLe(Operand, Operand, Address),
    JumpULt(Operand, Operand, Address),
    JumpULe(Operand, Operand, Address),
    /// Makes the call at this index of [`Program::calls`].
    Call(u32),
    Return(Operand),
    /// Stops the program. After [`Trap::MissingResult`] it may go on, at this address.
    Trap(Trap, Address),
    Unreachable,
}

/// What does not fit in an [`Instr::Call`].
pub(crate) struct CallSite {
    pub callee: Callee,
    /// The function value, if the call is indirect.
    pub function: Operand,
    pub args: Box<[Operand]>,
    pub result: Slot,
    pub result_is_used: bool,
    /// The size of the caller's frame, where the callee's begins.
    pub frame_slots: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Routine {
    pub start: Address,
    pub frame_slots: u32,
}

/// A whole module, translated.
#[derive(Default)]
pub(crate) struct Program {
    pub code: Vec<Instr>,
    /// The source line of each instruction.
    pub lines: Vec<u32>,
    pub constants: Vec<Word>,
    pub calls: Vec<CallSite>,
    /// By function, which is also the order of their code.
    pub routines: Vec<Routine>,
    /// By record.
    pub method_tables: Vec<Vec<Routine>>,
}

impl Program {
    /// What a function value calls: one more than the function's number, since zero is null.
    pub(crate) fn function(&self, value: Word) -> Result<Routine, Cause> {
        self.routines.get(value.wrapping_sub(1) as usize).copied().ok_or(Cause::Unchecked)
    }

    /// What a slot of a record's method table calls.
    pub(crate) fn method(&self, record: Word, slot: u32) -> Result<Routine, Cause> {
        let table = self.method_tables.get(record as usize);
        table.and_then(|table| table.get(slot as usize)).copied().ok_or(Cause::Unchecked)
    }

    /// The function and source line that an instruction came from.
    pub(crate) fn origin(&self, address: Address) -> (FuncId, u32) {
        let later = self.routines.partition_point(|routine| routine.start <= address);
        (FuncId::new(later - 1), self.lines[address as usize])
    }
}
