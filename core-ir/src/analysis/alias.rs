//! Alias analysis: whether two accesses may touch the same memory.
//!
//! These languages have no casts and no pointers into things, so the analysis is type-based: two
//! accesses overlap only if they name the same global, the same field, or elements of the same type.
//! Within one such class, [`may_alias`] looks at where the references and the indices come from.

use std::ops::BitOrAssign;

use cranelift_entity::EntityRef;

use crate::{BinaryOp, Body, FieldId, GlobalId, Op, Place, Type, TypeId, Value};

/// A class of places, none of which overlaps a place of another class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum AliasClass {
    Global(GlobalId),
    Field(FieldId),
    /// The elements of arrays of this type.
    Elements(TypeId),
}

impl AliasClass {
    pub(crate) fn of(body: &Body, place: Place) -> AliasClass {
        match place {
            Place::Global(global) => AliasClass::Global(global),
            Place::Field(_, field) => AliasClass::Field(field),
            Place::Element(array, _) => {
                let Type::Array(ty) = body[array].ty else { unreachable!("only arrays have elements") };
                AliasClass::Elements(ty)
            }
        }
    }
}

/// How the bits of an [`AliasSet`] are shared out.
const GLOBAL_BITS: usize = 104;
const FIELD_BITS: usize = 120;
const ELEMENT_BITS: usize = 32;
const WORD_BITS: usize = u64::BITS as usize;
const WORDS: usize = (GLOBAL_BITS + FIELD_BITS + ELEMENT_BITS) / WORD_BITS;

/// A set of alias classes in constant space. In a large program some share a bit, so the set may seem to
/// hold a class that it does not. That errs on the safe side.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct AliasSet([u64; WORDS]);

impl AliasSet {
    fn bit(class: AliasClass) -> usize {
        match class {
            AliasClass::Global(global) => global.index() % GLOBAL_BITS,
            AliasClass::Field(field) => GLOBAL_BITS + field.index() % FIELD_BITS,
            AliasClass::Elements(array) => GLOBAL_BITS + FIELD_BITS + array.index() % ELEMENT_BITS,
        }
    }

    pub(crate) fn insert(&mut self, class: AliasClass) {
        let bit = Self::bit(class);
        self.0[bit / WORD_BITS] |= 1 << (bit % WORD_BITS);
    }

    pub(crate) fn contains(&self, class: AliasClass) -> bool {
        let bit = Self::bit(class);
        self.0[bit / WORD_BITS] & (1 << (bit % WORD_BITS)) != 0
    }

    pub(crate) fn overlaps(&self, other: &AliasSet) -> bool {
        self.0.iter().zip(other.0).any(|(word, other)| word & other != 0)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0 == [0; WORDS]
    }
}

impl BitOrAssign for AliasSet {
    fn bitor_assign(&mut self, other: AliasSet) {
        for (word, more) in self.0.iter_mut().zip(other.0) {
            *word |= more;
        }
    }
}

/// Whether two places may be the same, given the values that their operands have at one moment.
pub(crate) fn may_alias(body: &Body, a: Place, b: Place) -> bool {
    if AliasClass::of(body, a) != AliasClass::of(body, b) {
        return false;
    }
    match (a, b) {
        (Place::Field(x, _), Place::Field(y, _)) => !are_distinct_objects(body, x, y),
        (Place::Element(x, i), Place::Element(y, j)) => {
            !are_distinct_objects(body, x, y) && !are_distinct_indices(body, i, j)
        }
        _ => true,
    }
}

/// What an instruction allocates is not what another allocates, nor what the function was given.
fn are_distinct_objects(body: &Body, x: Value, y: Value) -> bool {
    let is_argument = |value: Value| body[value].op == Op::Param && body.params().contains(&value);
    match (body[x].op.is_allocation(), body[y].op.is_allocation()) {
        (true, true) => x != y,
        (true, false) => is_argument(y),
        (false, true) => is_argument(x),
        (false, false) => false,
    }
}

/// Whether two indices differ by a constant other than zero, as `i` and `i + 1` do.
fn are_distinct_indices(body: &Body, i: Value, j: Value) -> bool {
    let (i_base, i_offset) = base_and_offset(body, i);
    let (j_base, j_offset) = base_and_offset(body, j);
    i_base == j_base && i_offset != j_offset
}

/// An index as `base + offset`. A constant has no base.
pub(crate) fn base_and_offset(body: &Body, index: Value) -> (Option<Value>, i64) {
    if let Some((base, offset)) = body.as_binary_with_int(BinaryOp::Add, index) {
        (Some(base), offset)
    } else if let Some(offset) = body.as_int(index) {
        (None, offset)
    } else {
        (Some(index), 0)
    }
}
