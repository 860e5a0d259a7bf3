//! Makes and frees records and arrays.

use polyc_backend::symbol;
use polyc_ir::{Type, Value};

use super::calls::Argument;
use super::constants::Literal;
use super::{Regs, Selector};
use crate::mir::{Address, Area, CallTarget, Class, Op, Symbol};

impl Selector<'_> {
    pub(super) fn new_record(&mut self, inst: Value) -> Regs {
        let ty = self.body[inst].ty;
        let record = if self.allocates_inline(ty) {
            Regs::One(self.new_inline(inst))
        } else {
            self.call_runtime(symbol::NEW, &[Argument::Number(self.allocation_size(ty))], ty)
        };
        self.install_method_table(ty, Address::Offset(record.low(), 0));
        record
    }

    /// Gives a record its own place in the frame, and clears it.
    pub(super) fn local_record(&mut self, inst: Value) -> Regs {
        let ty = self.body[inst].ty;
        let size = self.allocation_size(ty) as i32;
        let start = self.out.local_bytes;
        self.out.local_bytes += size;
        self.locals.insert(inst, start);

        let address = Address::Frame(Area::Locals, start);
        let access = self.target.pointer;
        let zero = self.target.zero.unwrap_or_else(|| self.int(access.width(), 0));
        for offset in (0..size).step_by(access.bytes() as usize) {
            self.emit(Op::Store { access, src: zero, address: address.plus(offset) });
        }
        self.install_method_table(ty, address);
        Regs::One(self.define(Class::Int, |dst| Op::AddressInFrame { dst, address }))
    }

    /// A record with methods begins with a pointer to its vtable.
    fn install_method_table(&mut self, ty: Type, address: Address) {
        if let Some(table) = self.method_table(ty) {
            let table = self.shared_literal(Literal::Address(table));
            self.emit(Op::Store { access: self.target.pointer, src: table, address });
        }
    }

    pub(super) fn method_table(&self, ty: Type) -> Option<Symbol> {
        let Type::Record(record) = ty else { return None };
        if self.program.module.decls[record].methods.is_empty() {
            None
        } else {
            Some(Symbol::Methods(record))
        }
    }

    pub(super) fn new_array(&mut self, ty: Type, length: Value) -> Regs {
        let args = [Argument::Value(length), Argument::Number(self.allocation_size(ty))];
        self.call_runtime(symbol::NEW_ARRAY, &args, ty)
    }

    pub(super) fn delete(&mut self, reference: Value) {
        let ty = self.body[reference].ty;
        if self.allocates_inline(ty) {
            return self.delete_inline(reference);
        }
        let routine = if matches!(ty, Type::Array(_)) { symbol::DELETE_ARRAY } else { symbol::DELETE };
        let args = [Argument::Value(reference), Argument::Number(self.allocation_size(ty))];
        self.emit_call(CallTarget::runtime(routine), &args, Vec::new());
    }

    /// The size that the allocator is told: of a record, or of an array's elements.
    pub(super) fn allocation_size(&self, ty: Type) -> u32 {
        match ty {
            Type::Record(record) => self.program.layout.record_size(record),
            Type::Array(element) => self.program.layout.size_of(self.program.module.decls[element]),
            other => unreachable!("only records and arrays are allocated, not {other:?}"),
        }
    }
}
