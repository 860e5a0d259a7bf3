//! What instructions work on, besides plain registers: widths, shifted operands, addresses and symbols.

use std::fmt::{self, Display};

use polyc_backend::mangle;
use polyc_ir::{FuncId, Module, RecordId, StringId};

use super::Reg;

/// Whether an operation works on 32 or 64 bits: integers, or singles and doubles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Width {
    W32,
    W64,
}

impl Width {
    pub(crate) fn bits(self) -> u32 {
        match self {
            Width::W32 => 32,
            Width::W64 => 64,
        }
    }

    /// The number of an integer's top bit.
    pub(crate) fn sign_bit(self) -> u32 {
        self.bits() - 1
    }

    /// The low bits of `value`, as an unsigned number.
    pub(crate) fn unsigned(self, value: i64) -> u64 {
        match self {
            Width::W32 => u64::from(value as u32),
            Width::W64 => value as u64,
        }
    }

    /// The float that has these bits.
    pub(crate) fn float(self, bits: i64) -> f64 {
        match self {
            Width::W32 => f64::from(f32::from_bits(bits as u32)),
            Width::W64 => f64::from_bits(bits as u64),
        }
    }
}

/// ARM's *flexible second operand*, which can do some work of its own at no cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operand {
    /// An immediate. Selection has made sure that the instruction can encode it.
    Imm(i64),
    Reg(Reg),
    /// The amount is between 0 and the width, exclusive.
    Shifted(Reg, Shift, u32),
    /// A 32-bit register, sign-extended to 64 bits and then shifted left by up to 4.
    Extended(Reg, u32),
}

impl Operand {
    /// A register shifted by any amount below its width, even by nothing.
    pub(crate) fn shifted(reg: Reg, shift: Shift, amount: u32) -> Operand {
        if amount == 0 { Operand::Reg(reg) } else { Operand::Shifted(reg, shift, amount) }
    }
}

/// The discriminant is the encoding, the same on both targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shift {
    Left = 0,
    /// Fills with zeros.
    LogicalRight = 1,
    /// Fills with copies of the sign.
    ArithmeticRight = 2,
}

impl Shift {
    pub(crate) fn mnemonic(self) -> &'static str {
        match self {
            Shift::Left => "lsl",
            Shift::LogicalRight => "lsr",
            Shift::ArithmeticRight => "asr",
        }
    }
}

impl Display for Shift {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.mnemonic())
    }
}

/// Which way an access moves its data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Load,
    Store,
}

/// How much a load or store moves. The register's class says whether it is a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Byte,
    Word,
    Double,
    /// A whole vector.
    Quad,
}

impl Access {
    pub(crate) fn bytes(self) -> i32 {
        match self {
            Access::Byte => 1,
            Access::Word => 4,
            Access::Double => 8,
            Access::Quad => 16,
        }
    }

    pub(crate) fn bits(self) -> i32 {
        self.bytes() * 8
    }

    /// The shift that turns an index into an offset.
    pub(crate) fn scale(self) -> u32 {
        self.bytes().ilog2()
    }

    /// The width of the register that it fills.
    pub(crate) fn width(self) -> Width {
        match self {
            Access::Byte | Access::Word => Width::W32,
            Access::Double => Width::W64,
            Access::Quad => unreachable!("a vector has no scalar width"),
        }
    }
}

/// An addressing mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Address {
    /// A base plus any offset. One too large to encode goes through the scratch register.
    Offset(Reg, i32),
    /// A base plus a signed 32-bit index times the size of the access.
    Indexed(Reg, Reg),
    /// An offset into a part of the frame, until the frame is laid out.
    Frame(Area, i32),
}

impl Address {
    pub(crate) fn plus(self, bytes: i32) -> Address {
        match self {
            Address::Offset(base, offset) => Address::Offset(base, offset + bytes),
            Address::Frame(area, offset) => Address::Frame(area, offset + bytes),
            Address::Indexed(..) => {
                assert_eq!(bytes, 0, "an indexed address has no room for an offset");
                self
            }
        }
    }
}

/// A part of the stack frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Area {
    /// The arguments that this function passes on the stack.
    Outgoing,
    /// The values for which the allocator found no register.
    Spills,
    /// The records that `local` makes.
    Locals,
    /// The arguments that the caller passed on the stack.
    Incoming,
}

/// Something that the linker gives an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Function(FuncId),
    /// A name that the program and the runtime share.
    Runtime(&'static str),
    String(StringId),
    /// A record's method table, or *vtable*.
    Methods(RecordId),
    /// The one block that holds every global variable.
    Globals,
}

impl Symbol {
    /// Its name in the object file.
    pub(crate) fn name(self, module: &Module) -> impl Display + use<'_> {
        fmt::from_fn(move |out| match self {
            Symbol::Function(function) => out.write_str(&mangle::function(module, function)),
            Symbol::Runtime(name) => out.write_str(name),
            Symbol::String(string) => out.write_str(&mangle::string(string)),
            Symbol::Methods(record) => out.write_str(&mangle::method_table(&module.decls, record)),
            Symbol::Globals => out.write_str("vars.all"),
        })
    }
}
