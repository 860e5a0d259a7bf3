//! Chooses an addressing mode for each place.
//!
//! ```text
//! load a[i]                 [a + i * 4]          alone
//!
//! load a[i - 1]             p = a + (i - 1) * 4
//! load a[i]           =>    [p], [p + 4], [p + 8]
//! load a[i + 1]                                  as neighbours, whose indices need not be computed
//! ```
//!
//! The first of the neighbours is within the array, so small distances from it cannot wrap round.

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use polyc_ir::{self as ir, BinaryOp, Place, Type, Value};
use rustc_hash::FxHashMap;

use super::Selector;
use super::constants::Literal;
use crate::mir::{Address, AluOp, Area, Reg, Symbol};

/// Offsets between indices this far on either side of their root fit every load and store.
const NEAR_ELEMENTS: i64 = 30;
/// The constant indices that become offsets. None can overflow when it is scaled.
const CONSTANT_INDICES: Range<i64> = 0..0x1_0000;
/// A shared address takes an instruction, so it must save more than one.
const LEAST_SAVING: u32 = 2;

/// What selection knows about the accesses to arrays.
pub(super) struct Elements {
    /// How often each value is used as an index.
    index_uses: SecondaryMap<Value, u32>,
    /// This block's accesses, by their array and the root of their index.
    neighbours: FxHashMap<(Value, Value), Neighbours>,
}

/// An index as a root plus a small constant.
#[derive(Clone, Copy)]
struct SplitIndex {
    root: Value,
    distance: i64,
}

/// Accesses such as `a[i]`, `a[i + 1]` and `a[i + 2]`, which can share one address.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    /// How many additions to the index sharing would save.
    saving: u32,
    /// The address of the first, once it exists, and that one's distance from the root.
    shared: Option<(Reg, i64)>,
}

impl Elements {
    pub(super) fn of(body: &ir::Body) -> Elements {
        let mut index_uses = SecondaryMap::new();
        for inst in body.insts() {
            if let Some((_, index)) = as_element_access(body, inst) {
                index_uses[index] += 1;
            }
        }
        Elements { index_uses, neighbours: FxHashMap::default() }
    }
}

/// The array and index that an instruction loads or stores.
fn as_element_access(body: &ir::Body, inst: Value) -> Option<(Value, Value)> {
    match body[inst].op {
        ir::Op::Load(Place::Element(array, index)) => Some((array, index)),
        ir::Op::Store(Place::Element(array, index), _) => Some((array, index)),
        _ => None,
    }
}

fn split_index(body: &ir::Body, index: Value) -> SplitIndex {
    if let ir::Op::Binary(BinaryOp::Add, root, distance) = body[index].op
        && let Some(distance) = body.as_int(distance)
        && distance.abs() <= NEAR_ELEMENTS
    {
        return SplitIndex { root, distance };
    }
    SplitIndex { root: index, distance: 0 }
}

impl Selector<'_> {
    /// Groups the accesses of the block that is about to be selected.
    pub(super) fn plan_element_addresses(&mut self) {
        self.elements.neighbours = FxHashMap::default();
        for &inst in &self.body[self.ir_block].insts {
            let Some((array, index)) = as_element_access(self.body, inst) else { continue };
            let SplitIndex { root, distance } = split_index(self.body, index);
            let is_only_an_index = self.elements.index_uses[index] == self.use_counts[index];
            let neighbours = self.elements.neighbours.entry((array, root)).or_default();
            if distance != 0 && is_only_an_index {
                neighbours.saving += 1;
            }
        }
    }

    /// The address of a place that holds a value of this type.
    pub(super) fn address(&mut self, place: Place, ty: Type) -> Address {
        match place {
            Place::Global(global) => {
                let globals = self.shared_literal(Literal::Address(Symbol::Globals));
                Address::Offset(globals, self.program.globals.offsets[global])
            }
            Place::Field(record, field) => {
                self.accessed_in.entry(record).or_insert(self.ir_block);
                let offset = self.program.layout.offset(field) as i32;
                match self.locals.get(&record) {
                    Some(&start) => Address::Frame(Area::Locals, start + offset),
                    None => Address::Offset(self.reg(record), offset),
                }
            }
            Place::Element(array, index) => self.element_address(array, index, ty),
        }
    }

    fn element_address(&mut self, array: Value, index: Value, ty: Type) -> Address {
        let base = self.reg(array);
        let size = self.program.layout.size_of(ty);
        let bytes = |elements: i64| elements as i32 * size as i32;
        if let Some(index) = self.body.as_int(index)
            && CONSTANT_INDICES.contains(&index)
        {
            return Address::Offset(base, bytes(index));
        }

        let SplitIndex { root, distance } = split_index(self.body, index);
        let neighbours = self.elements.neighbours[&(array, root)];
        if let Some((first, first_distance)) = neighbours.shared {
            return Address::Offset(first, bytes(distance - first_distance));
        }

        let index = self.reg(index);
        if self.has_indexed_access(ty) && neighbours.saving < LEAST_SAVING {
            return Address::Indexed(base, index);
        }
        let offset = self.target.scaled_index(index, size.ilog2());
        let first = self.alu(AluOp::Add, self.target.pointer.width(), base, offset);
        let shared = Some((first, distance));
        self.elements.neighbours.insert((array, root), Neighbours { shared, ..neighbours });
        Address::Offset(first, 0)
    }

    fn has_indexed_access(&self, ty: Type) -> bool {
        // A pair's high half would need an offset as well as the index.
        !self.is_pair(ty) && (!ty.is_float() || self.target.has.indexed_floats)
    }
}
