//! Loads and stores.

use polyc_backend::LENGTH_OFFSET;
use polyc_ir::{Place, Type, Value};

use super::{Regs, Selector};
use crate::mir::{Access, Address, Op, Storage};

fn storage_of(place: Place) -> Storage {
    match place {
        Place::Global(_) => Storage::Global,
        Place::Field(_, field) => Storage::Field(field),
        Place::Element(..) => Storage::Element,
    }
}

impl Selector<'_> {
    pub(super) fn load(&mut self, inst: Value, place: Place) -> Regs {
        let ty = self.body[inst].ty;
        let address = self.address(place, ty);
        let position = self.insts().len();
        let regs = self.load_from(ty, address);
        self.mark_null_check(inst, position);
        self.mark_storage(storage_of(place), position);
        regs
    }

    pub(super) fn store(&mut self, inst: Value, place: Place, value: Value) {
        let ty = self.body[value].ty;
        let regs = if self.is_pair(ty) { self.regs(value) } else { Regs::One(self.reg_or_zero(value)) };
        let address = self.address(place, ty);
        let position = self.insts().len();
        self.store_to(ty, regs, address);
        self.mark_null_check(inst, position);
        self.mark_storage(storage_of(place), position);
    }

    pub(super) fn length(&mut self, inst: Value, array: Value) -> Regs {
        let address = Address::Offset(self.reg(array), LENGTH_OFFSET);
        let position = self.insts().len();
        let length = self.checking_load(inst, Access::Word, address);
        self.mark_storage(Storage::Length, position);
        Regs::One(length)
    }

    /// Tells the scheduler what the accesses from this position of the block onwards touch.
    fn mark_storage(&mut self, storage: Storage, position: usize) {
        for access in &mut self.insts()[position..] {
            access.storage = Some(storage);
        }
    }

    /// The targets are little-endian, so a pair's low half has the lower address.
    pub(super) fn load_from(&mut self, ty: Type, address: Address) -> Regs {
        let regs = self.new_regs(ty);
        let access = self.access(ty);
        for (part, dst) in (0..).zip(regs.parts()) {
            self.emit(Op::Load { access, dst, address: address.plus(part * access.bytes()) });
        }
        regs
    }

    pub(super) fn store_to(&mut self, ty: Type, regs: Regs, address: Address) {
        let access = self.access(ty);
        for (part, src) in (0..).zip(regs.parts()) {
            self.emit(Op::Store { access, src, address: address.plus(part * access.bytes()) });
        }
    }

    /// The access for each register of a value.
    fn access(&self, ty: Type) -> Access {
        match self.program.layout.size_of(ty) {
            1 => Access::Byte,
            4 => Access::Word,
            8 if self.is_pair(ty) => Access::Word,
            8 => Access::Double,
            bytes => unreachable!("no access moves {bytes} bytes"),
        }
    }
}
