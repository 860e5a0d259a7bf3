//! Machine instructions. Most become one real instruction; the comments name those that do not.

use std::fmt;

use polyc_ir::{FuncId, RecordId, StringId, Trap};

use super::{Cc, Reg, Test};

/// An operation, when it runs, and where it came from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Inst {
    pub(crate) op: Op,
    /// ARMv7 can make any instruction conditional.
    pub(crate) when: Cc,
    pub(crate) line: u32,
    /// For a memory access that doubles as a null check, the line to report when it faults.
    pub(crate) null_check: Option<u32>,
    /// For a call, a trap or an access to the heap, its place in the program's order.
    pub(crate) rank: Option<Rank>,
}

/// The place of an IR instruction. An access that doubles as a null check has the place of the check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rank {
    pub(crate) block: polyc_ir::Block,
    pub(crate) index: u32,
}

impl Inst {
    pub(crate) fn new(op: Op, line: u32) -> Inst {
        Inst { op, when: Cc::Always, line, null_check: None, rank: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Op {
    /// Defines the parameters, in the registers that they arrive in. No code.
    Parameters(Box<[(Reg, Reg)]>),
    /// Copies a whole register.
    Move {
        dst: Reg,
        src: Reg,
    },
    /// Loads any bits into a register of either class; up to six instructions.
    Constant {
        width: Width,
        dst: Reg,
        bits: i64,
    },
    /// Loads a symbol's address; up to two instructions.
    AddressOf {
        dst: Reg,
        symbol: Symbol,
    },
    /// Computes an address in the frame.
    AddressInFrame {
        dst: Reg,
        address: Address,
    },
    /// Copies a shifted or extended register.
    Copy {
        width: Width,
        dst: Reg,
        src: Operand,
    },
    Alu {
        op: AluOp,
        width: Width,
        set_flags: bool,
        dst: Reg,
        a: Reg,
        b: Operand,
    },
    /// Sets the flags as `op` would: `cmp`, `cmn` or `tst`.
    Compare {
        op: AluOp,
        width: Width,
        a: Reg,
        b: Operand,
    },
    Negate {
        width: Width,
        dst: Reg,
        src: Reg,
    },
    Mul {
        op: MulOp,
        width: Width,
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    /// `c + a * b`, or `c - a * b`. On ARMv7 it also takes floats, rounding twice, with `dst` as `c`.
    MulAdd {
        subtract: bool,
        width: Width,
        dst: Reg,
        a: Reg,
        b: Reg,
        c: Reg,
    },
    /// ARMv7's unsigned 64-bit product.
    MulPair {
        low: Reg,
        high: Reg,
        a: Reg,
        b: Reg,
    },
    /// AArch64's `cset`: 1 if the condition holds, else 0.
    SetBool {
        cc: Cc,
        dst: Reg,
    },
    /// AArch64's `csel`. With `increment`, the second choice is one more than `otherwise`.
    Select {
        cc: Cc,
        width: Width,
        dst: Reg,
        then: Reg,
        otherwise: Reg,
        increment: bool,
    },
    /// ARMv7's select: `dst` is `old`, and `update`, which writes it, runs if the condition holds.
    Update {
        cc: Cc,
        old: Reg,
        update: Box<Op>,
    },
    Float {
        op: FloatOp,
        width: Width,
        dst: Reg,
        a: Reg,
        b: Reg,
    },
    /// Compares floats, with zero if `b` is none; two instructions on ARMv7.
    FloatCompare {
        width: Width,
        a: Reg,
        b: Option<Reg>,
    },
    /// Converts an integer or a float to a float; an integer takes two instructions on ARMv7.
    Convert {
        to: Width,
        from: Width,
        dst: Reg,
        src: Reg,
    },
    /// ARMv7 passes singles in both halves of a register: `dst` is `low`, with `high` in its top half.
    PackSingles {
        dst: Reg,
        low: Reg,
        high: Reg,
    },
    /// The single in the top half of an ARMv7 register.
    HighSingle {
        dst: Reg,
        src: Reg,
    },
    Load {
        access: Access,
        dst: Reg,
        address: Address,
    },
    Store {
        access: Access,
        src: Reg,
        address: Address,
    },
    LoadPair {
        access: Access,
        dst: [Reg; 2],
        base: Reg,
        offset: i32,
    },
    StorePair {
        access: Access,
        src: [Reg; 2],
        base: Reg,
        offset: i32,
    },
    Call(Box<Call>),
    /// Branches to code that reports a run-time error.
    TrapIf {
        test: Test,
        trap: Trap,
    },
    /// Builds the frame.
    Prologue,
}

/// Whether an operation works on 32 or 64 bits: integers, or singles and doubles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Width {
    W32,
    W64,
}

impl Width {
    pub(crate) fn bits(self) -> u32 {
        32 << self as u32
    }

    /// The low bits of `value`, as an unsigned number.
    pub(crate) fn unsigned(self, value: i64) -> u64 {
        value as u64 & (u64::MAX >> (64 - self.bits()))
    }
}

/// The flexible second operand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operand {
    /// Selection has made sure that the instruction can encode it.
    Imm(i64),
    Reg(Reg),
    /// The amount is between 1 and the width, exclusive.
    Shifted(Reg, Shift, u32),
    /// AArch64: a 32-bit register, sign-extended and then shifted left by up to 4.
    Extended(Reg, u32),
}

/// The discriminant is the encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shift {
    Left = 0,
    Right = 1,
    Arithmetic = 2,
}

impl Shift {
    pub(crate) fn mnemonic(self) -> &'static str {
        ["lsl", "lsr", "asr"][self as usize]
    }
}

impl fmt::Display for Shift {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.mnemonic())
    }
}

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
    ReverseSub,
    AddCarry,
    SubCarry,
    ReverseSubCarry,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
}

/// How much a load or store moves. The register's class says whether it is a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Byte = 0,
    Word = 2,
    Double = 3,
}

impl Access {
    pub(crate) fn log2(self) -> u32 {
        self as u32
    }

    pub(crate) fn bytes(self) -> i32 {
        1 << self.log2()
    }

    /// The width of the register that it fills.
    pub(crate) fn width(self) -> Width {
        if self == Access::Double { Width::W64 } else { Width::W32 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Address {
    /// Any offset: one too large to encode goes through the scratch register.
    Offset(Reg, i32),
    /// A base plus a signed 32-bit index times the size of the access.
    Indexed(Reg, Reg),
    /// An offset into a part of the frame, which is laid out last.
    Frame(Area, i32),
}

impl Address {
    pub(crate) fn plus(self, bytes: i32) -> Address {
        match self {
            Address::Offset(base, offset) => Address::Offset(base, offset + bytes),
            Address::Frame(area, offset) => Address::Frame(area, offset + bytes),
            Address::Indexed(..) if bytes == 0 => self,
            Address::Indexed(..) => unreachable!("an indexed address has no room for an offset"),
        }
    }
}

/// A part of the stack frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Area {
    Outgoing,
    Spills,
    Locals,
    Incoming,
}

/// Something that the linker gives an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Function(FuncId),
    Runtime(&'static str),
    String(StringId),
    Methods(RecordId),
    /// The one block that holds every global variable.
    Globals,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Call {
    pub(crate) target: CallTarget,
    /// Each argument, and the physical register that it must be in.
    pub(crate) args: Vec<(Reg, Reg)>,
    /// Each part of the result, and the physical register that it comes in.
    pub(crate) results: Vec<(Reg, Reg)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CallTarget {
    Direct(Symbol),
    Indirect(Reg),
}

impl Inst {
    pub(crate) fn reads_flags(&self) -> bool {
        use AluOp::{AddCarry, ReverseSubCarry, SubCarry};
        self.when != Cc::Always
            || matches!(
                self.op,
                Op::SetBool { .. }
                    | Op::Select { .. }
                    | Op::Update { .. }
                    | Op::TrapIf { test: Test::Flags(_), .. }
                    | Op::Alu { op: AddCarry | SubCarry | ReverseSubCarry, .. }
                    | Op::Compare { op: AddCarry | SubCarry | ReverseSubCarry, .. }
            )
    }

    pub(crate) fn writes_flags(&self) -> bool {
        matches!(
            self.op,
            Op::Alu { set_flags: true, .. } | Op::Compare { .. } | Op::FloatCompare { .. } | Op::Call(_)
        )
    }

    /// Whether it must run even if no register or flag that it sets is read.
    pub(crate) fn has_effect(&self) -> bool {
        self.null_check.is_some()
            || matches!(
                self.op,
                Op::Parameters(_)
                    | Op::Store { .. }
                    | Op::StorePair { .. }
                    | Op::Call(_)
                    | Op::TrapIf { .. }
                    | Op::Prologue
            )
    }
}

impl Op {
    /// The address of a load or store, or one that is being computed.
    pub(crate) fn address_mut(&mut self) -> Option<&mut Address> {
        match self {
            Op::Load { address, .. } | Op::Store { address, .. } | Op::AddressInFrame { address, .. } => {
                Some(address)
            }
            _ => None,
        }
    }
}
