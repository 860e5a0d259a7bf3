//! Types. Those made of other types are interned, so that every type is small and compares with `==`.

use cranelift_entity::{EntityRef, entity_impl};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::RecordId;

/// The type of an expression or a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// The type of a mistake that has been reported. It fits everything, so that nothing follows on.
    Error,
    /// No value.
    Void,
    /// The type of the literal `null`.
    Null,
    /// True or false.
    Bool,
    /// A 32-bit integer.
    I32,
    /// A 64-bit integer.
    I64,
    /// An IEEE 754 single.
    F32,
    /// An IEEE 754 double.
    F64,
    /// A string.
    Str,
    /// An array.
    Array(TypeId),
    /// A struct, or an object of a class.
    Record(RecordId),
    /// A reference to a variable.
    Ref(TypeId),
    /// A function.
    Function(SignatureId),
}

impl Type {
    /// Whether this is an integer of either width.
    pub fn is_integer(self) -> bool {
        matches!(self, Type::I32 | Type::I64)
    }

    /// Whether this is an integer or a float.
    pub fn is_number(self) -> bool {
        self.is_integer() || matches!(self, Type::F32 | Type::F64)
    }
}

/// Names the element of an array type, or the target of a reference type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId);

/// Names a [`Signature`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SignatureId(u32);
entity_impl!(SignatureId);

/// What a function takes, apart from a receiver, and what it gives.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// The parameters' types.
    pub parameters: Vec<Type>,
    /// The result's type, or [`Type::Void`].
    pub result: Type,
}

/// The types that other types are made of.
#[derive(Debug, Default)]
pub struct Types {
    parts: IndexSet<Type, FxBuildHasher>,
    signatures: IndexSet<Signature, FxBuildHasher>,
}

impl Types {
    /// The type of arrays of `element`.
    pub fn array_of(&mut self, element: Type) -> Type {
        Type::Array(TypeId::new(self.parts.insert_full(element).0))
    }

    /// The type of references to variables of type `target`.
    pub fn reference_to(&mut self, target: Type) -> Type {
        if target == Type::Error { target } else { Type::Ref(TypeId::new(self.parts.insert_full(target).0)) }
    }

    /// The type of functions with this signature.
    pub fn function(&mut self, signature: Signature) -> Type {
        if signature.result == Type::Error || signature.parameters.contains(&Type::Error) {
            return Type::Error;
        }
        Type::Function(SignatureId::new(self.signatures.insert_full(signature).0))
    }

    /// The element of an array type, or the target of a reference type.
    pub fn part(&self, id: TypeId) -> Type {
        self.parts[id.index()]
    }

    /// The signature of a function type.
    pub fn signature(&self, id: SignatureId) -> &Signature {
        &self.signatures[id.index()]
    }
}

/// How one dialect treats, and speaks of, what the dialects have in common.
#[derive(Clone, Copy, Debug)]
pub struct Conventions {
    /// The type that `int` stands for.
    pub int: Type,
    /// Whether an `int` may stand where a `float` is expected.
    pub int_fits_float: bool,
    /// Whether the language itself promises to check array bounds.
    pub demands_bounds_checks: bool,
    /// The name of [`Type::Bool`].
    pub bool_name: &'static str,
    /// What follows an element type to name an array type.
    pub array_suffix: &'static str,
    /// What comes before a record's name to name its type.
    pub record_prefix: &'static str,
    /// What a record is called: a struct or a class.
    pub record_noun: &'static str,
}

impl Conventions {
    /// What C and its relatives would do.
    pub const LIKE_C: Conventions = Conventions {
        int: Type::I32,
        int_fits_float: false,
        demands_bounds_checks: false,
        bool_name: "bool",
        array_suffix: "[]",
        record_prefix: "struct ",
        record_noun: "struct",
    };
}
