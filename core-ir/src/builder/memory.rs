//! The builder's records, arrays and globals, with the checks that reaching them needs.

use polyc_abi::Trap;

use super::FunctionBuilder;
use crate::{Cond, FieldId, Op, Place, RecordId, Type, Value};

impl FunctionBuilder<'_> {
    /// A new zeroed record on the heap.
    pub fn new_record(&mut self, record: RecordId) -> Value {
        self.emit(Op::New, Type::Record(record))
    }

    /// A new zeroed record in the function's frame: a variable that can be referred to.
    pub fn local_record(&mut self, record: RecordId) -> Value {
        self.emit(Op::Local, Type::Record(record))
    }

    /// A new zeroed array, checking its length, which is an integer of either width.
    pub fn new_array(&mut self, element: Type, length: Value) -> Value {
        self.check_against_zero(Cond::Ge, length, Trap::NegativeArraySize);
        if self.type_of(length) == Type::I64 {
            let most = self.int(Type::I64, i32::MAX.into());
            let fits = self.compare(Cond::Le, length, most);
            self.with_required_checks(|builder| builder.check(fits, Trap::OutOfMemory));
        }
        let length = self.convert(length, Type::I32);
        let ty = self.module.decls.array_of(element);
        self.emit(Op::NewArray(length), ty)
    }

    /// Frees a record or an array; null is allowed.
    pub fn delete(&mut self, reference: Value) {
        self.emit(Op::Delete(reference), Type::Void);
    }

    /// Stops the program if a reference is null.
    pub fn check_null(&mut self, reference: Value) {
        if !self.body[reference].op.is_allocation() {
            self.check_against_zero(Cond::Ne, reference, Trap::NullReference);
        }
    }

    /// A field's place, checking the record now. Where it cannot be null, [`Place::Field`] is enough.
    pub fn field(&mut self, record: Value, field: FieldId) -> Place {
        self.check_null(record);
        Place::Field(record, field)
    }

    /// An element's place, checking the array and the index now. The index has either width.
    pub fn element(&mut self, array: Value, index: Value) -> Place {
        let length = self.length(array);
        let length = self.convert(length, self.type_of(index));
        // Read as unsigned, a negative index is past every length.
        let within = self.compare(Cond::ULt, index, length);
        self.check(within, Trap::IndexOutOfBounds);
        Place::Element(array, self.convert(index, Type::I32))
    }

    /// An array's length as an `i32`, checking the array.
    pub fn length(&mut self, array: Value) -> Value {
        self.check_null(array);
        self.emit(Op::Length(array), Type::I32)
    }

    /// Reads a place.
    pub fn load(&mut self, place: Place) -> Value {
        let ty = place.content_type(&self.module.decls, &self.body);
        self.emit(Op::Load(place), ty)
    }

    /// Writes a place.
    pub fn store(&mut self, place: Place, value: Value) {
        self.emit(Op::Store(place, value), Type::Void);
    }
}
