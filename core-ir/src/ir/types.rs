//! The types of values.

use polyc_abi::AbiType;

use crate::{Decls, RecordId, SigId, TypeId};

/// The type of a value. No type has a size: layout is the back ends' business.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    /// The type of an instruction, or the result of a function, that gives no value.
    Void,
    /// True or false.
    Bool,
    /// A 32-bit two's-complement integer.
    I32,
    /// A 64-bit two's-complement integer.
    I64,
    /// An IEEE 754 single.
    F32,
    /// An IEEE 754 double.
    F64,
    /// A reference to immutable bytes. Null is the empty string.
    Str,
    /// A reference to a record of this type or of a descendant, or null.
    Record(RecordId),
    /// A reference to an array with elements of this type, or null.
    Array(TypeId),
    /// A function with this signature, or null.
    Func(SigId),
}

impl Type {
    /// Whether this is `i32` or `i64`.
    pub fn is_int(self) -> bool {
        matches!(self, Type::I32 | Type::I64)
    }

    /// Whether this is `f32` or `f64`.
    pub fn is_float(self) -> bool {
        matches!(self, Type::F32 | Type::F64)
    }

    /// Whether values of this type are addresses, and so may be null.
    pub fn is_reference(self) -> bool {
        matches!(self, Type::Str | Type::Record(_) | Type::Array(_) | Type::Func(_))
    }

    /// The IR type for a type in the runtime's table.
    pub fn from_abi(ty: AbiType) -> Type {
        match ty {
            AbiType::Bool => Type::Bool,
            AbiType::I32 => Type::I32,
            AbiType::I64 => Type::I64,
            AbiType::F32 => Type::F32,
            AbiType::F64 => Type::F64,
            AbiType::Str => Type::Str,
            AbiType::I32Array => Decls::I32_ARRAY,
        }
    }

    /// The least and greatest values of this integer type.
    pub(crate) fn int_limits(self) -> (i64, i64) {
        match self {
            Type::I32 => (i32::MIN.into(), i32::MAX.into()),
            Type::I64 => (i64::MIN, i64::MAX),
            other => unreachable!("{other:?} is not an integer type"),
        }
    }

    /// `value` in the form that this type's constants have: an integer is wrapped to its width and then
    /// sign-extended, and a bool is 0 or 1 already.
    pub(crate) fn wrap(self, value: i64) -> i64 {
        match self {
            Type::I32 => i64::from(value as i32),
            Type::I64 | Type::Bool => value,
            other => unreachable!("{other:?} has no integer constants"),
        }
    }

    /// The bits of `value` at this integer type's width, read as an unsigned number.
    pub(crate) fn unsigned(self, value: i64) -> u64 {
        match self {
            Type::I32 => u64::from(value as u32),
            Type::I64 => value as u64,
            other => unreachable!("{other:?} is not an integer type"),
        }
    }
}

/// What a function takes and gives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// The parameters; a method's first is its receiver.
    pub params: Vec<Type>,
    /// The result, or [`Type::Void`].
    pub result: Type,
}
