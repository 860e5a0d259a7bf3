//! Where things lie in memory.
//!
//! A record begins with a pointer to its method table, if any record in its hierarchy has one. Its
//! parent's fields come next, so that a reference to it is also a reference to the parent. Its own
//! follow, widest first, which leaves the fewest gaps.

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;
use polyc_abi::HEAP_ALIGNMENT;
use polyc_ir::{Decls, FieldId, RecordId, Type};

use crate::Target;

/// The sizes and offsets of one module's types on one target.
#[derive(Clone, Debug)]
pub struct Layout {
    pointer_bytes: u32,
    offsets: SecondaryMap<FieldId, u32>,
    /// Where each record's last field ends.
    ends: SecondaryMap<RecordId, u32>,
    dispatches: SecondaryMap<RecordId, bool>,
}

impl Layout {
    /// Lays out every record.
    pub fn new(decls: &Decls, target: Target) -> Layout {
        let mut layout = Layout {
            pointer_bytes: target.pointer_bytes(),
            offsets: SecondaryMap::new(),
            ends: SecondaryMap::new(),
            dispatches: SecondaryMap::new(),
        };
        for (id, record) in decls.records().rev() {
            layout.dispatches[id] |= !record.methods.is_empty();
            if let Some(parent) = record.parent {
                layout.dispatches[parent] |= layout.dispatches[id];
            }
        }
        for (id, _) in decls.records() {
            layout.place_fields(decls, id);
        }
        layout
    }

    /// The bytes that a value takes in a field, element or global. It is aligned to the same.
    pub fn size_of(&self, ty: Type) -> u32 {
        match ty {
            Type::Void | Type::Bool => 1,
            Type::I32 | Type::F32 => 4,
            Type::I64 | Type::F64 => 8,
            Type::Str | Type::Record(_) | Type::Array(_) | Type::Func(_) => self.pointer_bytes,
        }
    }

    /// A field's distance from the start of its record.
    pub fn offset(&self, field: FieldId) -> u32 {
        self.offsets[field]
    }

    /// The bytes to allocate for a record: a nonzero multiple of [`HEAP_ALIGNMENT`].
    pub fn record_size(&self, record: RecordId) -> u32 {
        self.ends[record].max(1).next_multiple_of(HEAP_ALIGNMENT)
    }

    /// Whether the record begins with a pointer to a method table. If the record itself has no
    /// methods, nothing reads the pointer, and it may stay null.
    pub fn has_method_table(&self, record: RecordId) -> bool {
        self.dispatches[record]
    }

    fn place_fields(&mut self, decls: &Decls, id: RecordId) {
        let mut end = match decls[id].parent {
            Some(parent) => {
                self.dispatches[id] = self.dispatches[parent];
                self.ends[parent]
            }
            None if self.dispatches[id] => self.pointer_bytes,
            None => 0,
        };
        let mut fields = decls[id].fields.clone();
        fields.sort_by_key(|&field| Reverse(self.size_of(decls[field].ty)));
        for field in fields {
            let size = self.size_of(decls[field].ty);
            self.offsets[field] = end.next_multiple_of(size);
            end = self.offsets[field] + size;
        }
        self.ends[id] = end;
    }
}

#[cfg(test)]
mod tests {
    use polyc_ir::Signature;

    use super::*;

    #[test]
    fn a_method_anywhere_in_a_hierarchy_moves_every_field_in_it() {
        let mut decls = Decls::default();
        let base = decls.add_record("Base", None);
        let [child, sibling] = ["Child", "Sibling"].map(|name| decls.add_record(name, Some(base)));
        let empty = decls.add_record("Empty", None);
        let flag = decls.add_field(base, "flag", Type::Bool);
        let next = decls.add_field(base, "next", Type::Record(base));
        let count = decls.add_field(child, "count", Type::I64);
        let method =
            decls.add_function("m", Signature { params: vec![Type::Record(child)], result: Type::Void });
        decls.set_methods(child, vec![method]);

        for (target, offsets, size) in [(Target::Armv7, [4, 8, 16], 24), (Target::Aarch64, [8, 16, 24], 32)] {
            let layout = Layout::new(&decls, target);
            assert_eq!([next, flag, count].map(|field| layout.offset(field)), offsets);
            assert_eq!([child, empty].map(|record| layout.record_size(record)), [size, 8]);
            assert_eq!(
                [base, sibling, empty].map(|record| layout.has_method_table(record)),
                [true, true, false]
            );
        }
    }
}
