//! Machine operations. Most become one real instruction; the comments name those that do not.

use polyc_ir::Trap;

use super::{Access, Address, Cc, Direction, Operand, Pinned, Reg, Symbol, Test, VectorOp, Width};

#[derive(Clone, Debug, PartialEq)]
#[rustfmt::skip]
pub(crate) enum Op {
    // ---- Moves and constants ----

    /// Defines the parameters, in the registers that they arrive in. No code.
    Parameters(Box<[Pinned]>),
    /// Copies a whole register.
    Move { dst: Reg, src: Reg },
    /// Loads any bits into a register of either class; up to six instructions.
    Constant { width: Width, dst: Reg, bits: i64 },
    /// Loads a symbol's address; up to two instructions.
    AddressOf { dst: Reg, symbol: Symbol },
    /// Computes an address in the frame.
    AddressInFrame { dst: Reg, address: Address },

    // ---- Arithmetic ----

    /// Copies a shifted or extended register.
    Copy { width: Width, dst: Reg, src: Operand },
    Alu { op: AluOp, width: Width, flags: Flags, dst: Reg, a: Reg, b: Operand },
    /// Sets the flags as `op` would, and keeps no result: `cmp`, `cmn` or `tst`.
    Compare { op: AluOp, width: Width, a: Reg, b: Operand },
    /// Negates an integer or a float.
    Negate { width: Width, dst: Reg, src: Reg },
    Mul { op: MulOp, width: Width, dst: Reg, a: Reg, b: Reg },
    /// `c + a * b`, or `c - a * b`. For floats it rounds twice, and `dst` is the same register as `c`.
    MulAdd { op: Accumulate, width: Width, dst: Reg, a: Reg, b: Reg, c: Reg },
    /// The unsigned product of two 32-bit registers, in two more.
    MulPair { low: Reg, high: Reg, a: Reg, b: Reg },

    // ---- Choices without a branch ----

    /// `cset`: 1 if the condition holds, else 0.
    SetBool { cc: Cc, dst: Reg },
    /// `csel`.
    Select { cc: Cc, width: Width, dst: Reg, then: Reg, otherwise: Reg },
    /// `csinc`: the second choice is one more than `otherwise`.
    SelectOrIncrement { cc: Cc, width: Width, dst: Reg, then: Reg, otherwise: Reg },
    /// A predicated instruction in SSA form, which defines its result either way: as `update` computes it
    /// if the condition holds, and else as `old`. Once the two share a register, only `update` is left.
    Predicated { cc: Cc, old: Reg, update: Box<Op> },

    // ---- Floats ----

    Float { op: FloatOp, width: Width, dst: Reg, a: Reg, b: Reg },
    /// Compares floats, with zero if `b` is none; two instructions on ARMv7.
    FloatCompare { width: Width, a: Reg, b: Option<Reg> },
    /// Converts an integer or a float to a float; an integer takes two instructions on ARMv7.
    Convert { to: Width, from: Width, dst: Reg, src: Reg },
    /// Puts two singles in one register, to pass them: `dst` is `low`, with `high` in its top half.
    PackSingles { dst: Reg, low: Reg, high: Reg },
    /// The single in the top half of a register.
    HighSingle { dst: Reg, src: Reg },

    // ---- Vectors ----

    Vector { op: VectorOp, dst: Reg, sources: Box<[Reg]> },
    /// Loads the vector at `base`. `next` is the address after it, in the same register as `base`.
    LoadNextVector { dst: Reg, base: Reg, next: Reg },
    StoreNextVector { src: Reg, base: Reg, next: Reg },

    // ---- Memory ----

    Load { access: Access, dst: Reg, address: Address },
    Store { access: Access, src: Reg, address: Address },
    /// Two loads; the second is from the address just above the first.
    LoadPair { access: Access, dst: [Reg; 2], base: Reg, offset: i32 },
    StorePair { access: Access, src: [Reg; 2], base: Reg, offset: i32 },
    /// An access at `base`, which then grows by `bytes`. It exists only once registers are allocated.
    PostIndexed { transfer: Transfer, base: Reg, bytes: i32 },

    // ---- Control ----

    Call(Box<Call>),
    /// Branches to code that reports a run-time error.
    TrapIf { test: Test, trap: Trap },
    /// Builds the frame; several instructions.
    Prologue,
}

/// What a load or store moves: one register, or a pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transfer {
    pub(crate) direction: Direction,
    pub(crate) access: Access,
    pub(crate) first: Reg,
    pub(crate) second: Option<Reg>,
}

impl Op {
    /// What this moves, if it is a load or store that leaves its base alone.
    pub(crate) fn transfer(&self) -> Option<Transfer> {
        let (direction, access, first, second) = match *self {
            Op::Load { access, dst, .. } => (Direction::Load, access, dst, None),
            Op::Store { access, src, .. } => (Direction::Store, access, src, None),
            Op::LoadPair { access, dst, .. } => (Direction::Load, access, dst[0], Some(dst[1])),
            Op::StorePair { access, src, .. } => (Direction::Store, access, src[0], Some(src[1])),
            _ => return None,
        };
        Some(Transfer { direction, access, first, second })
    }

    /// The address of a single load or store, or one that is being computed.
    pub(crate) fn address(&self) -> Option<Address> {
        match *self {
            Op::Load { address, .. } | Op::Store { address, .. } => Some(address),
            Op::AddressInFrame { address, .. } => Some(address),
            _ => None,
        }
    }

    pub(crate) fn address_mut(&mut self) -> Option<&mut Address> {
        match self {
            Op::Load { address, .. } | Op::Store { address, .. } => Some(address),
            Op::AddressInFrame { address, .. } => Some(address),
            _ => None,
        }
    }
}

/// An operation of the arithmetic and logic unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AluOp {
    Add,
    Sub,
    And,
    Or,
    Xor,
    // The rest are only used on ARMv7.
    /// `a & !b`.
    Clear,
    /// `b - a`.
    ReverseSub,
    /// The high half of an addition, which takes the low half's carry from the flags.
    AddCarry,
    SubCarry,
    ReverseSubCarry,
}

impl AluOp {
    pub(crate) fn reads_carry(self) -> bool {
        matches!(self, AluOp::AddCarry | AluOp::SubCarry | AluOp::ReverseSubCarry)
    }

    /// Whether both targets have a form that sets the flags and keeps no result.
    pub(crate) fn has_comparison(self) -> bool {
        matches!(self, AluOp::Add | AluOp::Sub | AluOp::And)
    }

    /// Its name, the same on both targets.
    pub(crate) fn mnemonic(self) -> &'static str {
        match self {
            AluOp::Add => "add",
            AluOp::Sub => "sub",
            AluOp::And => "and",
            AluOp::Or => "orr",
            AluOp::Xor => "eor",
            AluOp::Clear => "bic",
            AluOp::ReverseSub => "rsb",
            AluOp::AddCarry => "adc",
            AluOp::SubCarry => "sbc",
            AluOp::ReverseSubCarry => "rsc",
        }
    }
}

/// What an arithmetic instruction does to the flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flags {
    Keep,
    Set,
}

impl Flags {
    /// What is added to the mnemonic.
    pub(crate) fn suffix(self) -> &'static str {
        match self {
            Flags::Keep => "",
            Flags::Set => "s",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MulOp {
    Mul,
    Div,
    UDiv,
    /// The top half of a signed product, at the register's full width.
    High,
    // The rest are only used on AArch64.
    UHigh,
    /// The 64-bit product of signed 32-bit operands.
    Widening,
    UWidening,
}

/// What a multiply-accumulate does with its product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Accumulate {
    Add,
    Sub,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Call {
    pub(crate) target: CallTarget,
    /// The arguments that go in registers. The others have been stored already.
    pub(crate) args: Vec<Pinned>,
    /// The parts of the result.
    pub(crate) results: Vec<Pinned>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CallTarget {
    Direct(Symbol),
    Indirect(Reg),
}

impl CallTarget {
    /// A function of the runtime.
    pub(crate) fn runtime(name: &'static str) -> CallTarget {
        CallTarget::Direct(Symbol::Runtime(name))
    }
}
