//! Makes and frees records and arrays.

use polyc_backend::symbol;
use polyc_ir::{Type, Value};

use super::calls::{Argument, runtime};
use super::constants::Literal;
use super::{Regs, Selector};
use crate::mir::{Address, Area, Class, Op, Symbol};

impl Selector<'_> {
    pub(super) fn new_record(&mut self, ty: Type) -> Regs {
        let regs = self.call_helper(symbol::NEW, &[Argument::Number(self.allocation_size(ty))], ty);
        self.install_methods(ty, Address::Offset(regs.parts()[0], 0));
        regs
    }

    pub(super) fn local_record(&mut self, inst: Value) -> Regs {
        let (ty, access) = (self.body[inst].ty, self.facts.pointer);
        let (address, size) =
            (Address::Frame(Area::Locals, self.out.local_bytes), self.allocation_size(ty) as i32);
        self.accesses.locals.insert(inst, self.out.local_bytes);
        self.out.local_bytes += size;
        let src = self.facts.zero.unwrap_or_else(|| self.int(access.width(), 0));
        for offset in (0..size).step_by(access.bytes() as usize) {
            self.emit(Op::Store { access, src, address: address.plus(offset) });
        }
        self.install_methods(ty, address);
        Regs::One(self.define(Class::Int, |dst| Op::AddressInFrame { dst, address }))
    }

    fn install_methods(&mut self, ty: Type, address: Address) {
        if let Type::Record(record) = ty
            && !self.program.module.decls[record].methods.is_empty()
        {
            let src = self.literal(Literal::Address(Symbol::Methods(record)));
            self.emit(Op::Store { access: self.facts.pointer, src, address });
        }
    }

    pub(super) fn new_array(&mut self, ty: Type, length: Value) -> Regs {
        let args = [Argument::Value(length), Argument::Number(self.allocation_size(ty))];
        self.call_helper(symbol::NEW_ARRAY, &args, ty)
    }

    pub(super) fn delete(&mut self, reference: Value) -> Option<Regs> {
        let ty = self.body[reference].ty;
        let name = if matches!(ty, Type::Array(_)) { symbol::DELETE_ARRAY } else { symbol::DELETE };
        let args = [Argument::Value(reference), Argument::Number(self.allocation_size(ty))];
        self.emit_call(runtime(name), &args, Vec::new());
        None
    }

    /// The size that the allocator is told: of a record, or of an array's elements.
    fn allocation_size(&self, ty: Type) -> u32 {
        match ty {
            Type::Record(record) => self.program.layout.record_size(record),
            Type::Array(element) => self.program.layout.size_of(self.program.module.decls[element]),
            _ => unreachable!("only records and arrays are allocated"),
        }
    }
}
