//! Loads and stores.
//!
//! A null check usually costs nothing: the access after it is left to fault, and is listed in a table
//! from which the runtime's signal handler reports the error.

use cranelift_entity::SecondaryMap;
use polyc_backend::LENGTH_OFFSET;
use polyc_ir::{self as ir, BinaryOp, Callee, Cond, Const, Place, Type, UnaryOp, Value};
use rustc_hash::FxHashMap;

use super::arithmetic::shifted;
use super::constants::Literal;
use super::{Regs, Selector, class};
use crate::isa::NEAR_OFFSET;
use crate::mir::{Access, Address, AluOp, Area, Class, Op, Operand, Rank, Reg, Shift, Symbol};

/// Offsets up to this many elements fit every load and store.
const NEAR_ELEMENTS: i64 = 30;

/// What selection has worked out about memory accesses.
pub(super) struct Accesses {
    /// How often each value is used as an element's index.
    index_uses: SecondaryMap<Value, u32>,
    /// The place of each record that lives in the frame.
    pub(super) locals: FxHashMap<Value, i32>,
    /// For each null check in this block that needs no code, the access that does its work.
    absorbed: FxHashMap<Value, Value>,
    /// The line and place of the check that each of those accesses makes.
    reports: FxHashMap<Value, (u32, Option<Rank>)>,
    /// This block's accesses to each array near each root index.
    neighbours: FxHashMap<(Value, Value), Neighbours>,
}

/// Accesses such as `a[i]`, `a[i + 1]` and `a[i + 2]`, which can share one address.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    /// How many of them would no longer need their index computed.
    gains: u32,
    /// The address of the first, once it exists, and that one's distance from the root.
    shared: Option<(Reg, i64)>,
}

impl Accesses {
    pub(super) fn new(body: &ir::Body) -> Accesses {
        let mut index_uses = SecondaryMap::new();
        for (_, index) in body.insts().filter_map(|inst| element(body, inst)) {
            index_uses[index] += 1;
        }
        let (locals, absorbed, reports, neighbours) = Default::default();
        Accesses { index_uses, locals, absorbed, reports, neighbours }
    }
}

/// The array and index that an instruction loads or stores.
fn element(body: &ir::Body, inst: Value) -> Option<(Value, Value)> {
    match body[inst].op {
        ir::Op::Load(Place::Element(array, index)) | ir::Op::Store(Place::Element(array, index), _) => {
            Some((array, index))
        }
        _ => None,
    }
}

/// Whether a null check must keep its place before or after an instruction: one that could be seen,
/// stop the program, or fault through the same null.
pub(super) fn is_ordered(body: &ir::Body, inst: Value) -> bool {
    match body[inst].op {
        ir::Op::Load(place) | ir::Op::Store(place, _) => match place {
            Place::Global(_) => false,
            Place::Field(record, _) => body[record].op != ir::Op::Local,
            Place::Element(..) => true,
        },
        ir::Op::Length(_) | ir::Op::Check { .. } | ir::Op::Call(..) => true,
        ir::Op::New | ir::Op::NewArray(_) | ir::Op::Delete(_) => true,
        ir::Op::Param | ir::Op::Const(_) | ir::Op::Local => false,
        ir::Op::Unary(..) | ir::Op::Binary(..) | ir::Op::Compare(..) | ir::Op::Select(..) => false,
    }
}

/// A reference as it was before any downcasts, which leave its address alone.
fn before_casts(body: &ir::Body, mut reference: Value) -> Value {
    while let ir::Op::Unary(UnaryOp::Convert, original) = body[reference].op {
        reference = original;
    }
    reference
}

impl Selector<'_> {
    /// Looks over the block that is about to be selected.
    pub(super) fn plan_accesses(&mut self) {
        self.accesses.absorbed = FxHashMap::default();
        self.accesses.neighbours = FxHashMap::default();
        let mut waiting = None;
        for &inst in &self.body[self.source].insts {
            if let Some((array, index)) = element(self.body, inst) {
                let (root, distance) = self.split_index(index);
                let gains = distance != 0 && self.accesses.index_uses[index] == self.use_counts[index];
                self.accesses.neighbours.entry((array, root)).or_default().gains += u32::from(gains);
            }
            if !is_ordered(self.body, inst) {
                continue;
            }
            // Only the very next ordered instruction can stand for a check.
            if let Some((check, reference)) = waiting.take()
                && let Some(base) = self.faults_on(inst)
                && before_casts(self.body, base) == before_casts(self.body, reference)
            {
                self.accesses.absorbed.insert(check, inst);
            }
            if let ir::Op::Check { cond, .. } = self.body[inst].op {
                waiting = self.as_null_test(cond).map(|reference| (inst, reference));
            }
        }
    }

    /// Makes an access do a null check's work, if one can.
    pub(super) fn check_null_by_access(&mut self, check: Value, cond: Value) -> bool {
        if let Some(&access) = self.accesses.absorbed.get(&check) {
            self.accesses.reports.insert(access, (self.line, self.rank));
            return true;
        }
        // On ARMv7 even a load made for the purpose is shorter than a comparison and a branch.
        let Some(reference) = self.as_null_test(cond).filter(|_| !self.facts.is_64_bit()) else {
            return false;
        };
        let offset = if matches!(self.body[reference].ty, Type::Array(_)) { LENGTH_OFFSET } else { 0 };
        self.accesses.reports.insert(check, (self.line, self.rank));
        let address = Address::Offset(self.reg(reference), offset);
        self.checked_load(check, Access::Word, address);
        true
    }

    fn as_null_test(&self, cond: Value) -> Option<Value> {
        let ir::Op::Compare(Cond::Ne, reference, null) = self.body[cond].op else { return None };
        let in_memory = matches!(self.body[reference].ty, Type::Record(_) | Type::Array(_));
        (in_memory && self.body.as_const(null) == Some(Const::Null)).then_some(reference)
    }

    /// The reference that makes an instruction fault, close to address zero, by being null.
    fn faults_on(&self, inst: Value) -> Option<Value> {
        match self.body[inst].op {
            ir::Op::Load(Place::Field(record, field)) | ir::Op::Store(Place::Field(record, field), _) => {
                // A farther field may need an addition first, which would not be what faults.
                (self.program.layout.offset(field) as i32 <= NEAR_OFFSET).then_some(record)
            }
            ir::Op::Length(array) => Some(array),
            ir::Op::Call(Callee::Method(_), ref args) => Some(args[0]),
            _ => None,
        }
    }

    pub(super) fn load(&mut self, inst: Value, place: Place) -> Regs {
        let ty = self.body[inst].ty;
        let address = self.address(place, ty);
        self.checking(inst, |selector| selector.load_from(ty, address))
    }

    pub(super) fn store(&mut self, inst: Value, place: Place, value: Value) -> Option<Regs> {
        let ty = self.body[value].ty;
        let regs = if self.facts.is_64_bit() { Regs::One(self.reg_or_zero(value)) } else { self.regs(value) };
        let address = self.address(place, ty);
        self.checking(inst, |selector| selector.store_to(ty, regs, address));
        None
    }

    pub(super) fn length(&mut self, inst: Value, array: Value) -> Regs {
        let address = Address::Offset(self.reg(array), LENGTH_OFFSET);
        Regs::One(self.checked_load(inst, Access::Word, address))
    }

    pub(super) fn checked_load(&mut self, inst: Value, access: Access, address: Address) -> Reg {
        self.checking(inst, |selector| selector.define(Class::Int, |dst| Op::Load { access, dst, address }))
    }

    /// Runs `emit`, whose first instruction is an access, and marks that as a null check if it is one.
    fn checking<T>(&mut self, inst: Value, emit: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.out.blocks[self.block].insts.len();
        let result = emit(self);
        if let Some((line, rank)) = self.accesses.reports.remove(&inst) {
            let access = &mut self.out.blocks[self.block].insts[first];
            access.null_check = Some(line);
            access.rank = rank;
            self.out.implicit_null_checks += 1;
        }
        result
    }

    pub(super) fn load_from(&mut self, ty: Type, address: Address) -> Regs {
        let (regs, access) = (self.new_regs(ty), self.access(ty));
        for (&dst, offset) in regs.parts().iter().zip([0, 4]) {
            self.emit(Op::Load { access, dst, address: address.plus(offset) });
        }
        regs
    }

    pub(super) fn store_to(&mut self, ty: Type, regs: Regs, address: Address) {
        let access = self.access(ty);
        for (&src, offset) in regs.parts().iter().zip([0, 4]) {
            self.emit(Op::Store { access, src, address: address.plus(offset) });
        }
    }

    /// The access for each register of a value.
    fn access(&self, ty: Type) -> Access {
        match self.program.layout.size_of(ty) {
            1 => Access::Byte,
            8 if !self.is_pair(ty) => Access::Double,
            _ => Access::Word,
        }
    }

    fn address(&mut self, place: Place, ty: Type) -> Address {
        match place {
            Place::Global(global) => Address::Offset(
                self.literal(Literal::Address(Symbol::Globals)),
                self.program.global_offsets[global],
            ),
            Place::Field(record, field) => {
                let offset = self.program.layout.offset(field) as i32;
                match self.accesses.locals.get(&record) {
                    Some(&start) => Address::Frame(Area::Locals, start + offset),
                    None => Address::Offset(self.reg(record), offset),
                }
            }
            Place::Element(array, index) => self.element_address(array, index, ty),
        }
    }

    fn element_address(&mut self, array: Value, index: Value, ty: Type) -> Address {
        let (base, size) = (self.reg(array), self.program.layout.size_of(ty));
        if let Some(index) = self.body.as_int(index).filter(|index| (0..0x1_0000).contains(index)) {
            return Address::Offset(base, index as i32 * size as i32);
        }
        // The first access is within the array, so distances from it cannot wrap round.
        let (root, distance) = self.split_index(index);
        let Neighbours { gains, shared } = self.accesses.neighbours[&(array, root)];
        if let Some((first, first_distance)) = shared {
            return Address::Offset(first, (distance - first_distance) as i32 * size as i32);
        }
        let index = self.reg(index);
        let scales = self.facts.is_64_bit() || class(ty) == Class::Int && !self.is_pair(ty);
        if scales && gains < 2 {
            return Address::Indexed(base, index);
        }
        let amount = size.ilog2();
        let scaled = if self.facts.is_64_bit() {
            Operand::Extended(index, amount)
        } else {
            shifted(index, Shift::Left, amount)
        };
        let first = self.alu(AluOp::Add, self.facts.pointer.width(), base, scaled);
        self.accesses.neighbours.insert((array, root), Neighbours { gains, shared: Some((first, distance)) });
        Address::Offset(first, 0)
    }

    /// An index as a root and a small distance from it.
    fn split_index(&self, index: Value) -> (Value, i64) {
        match self.body[index].op {
            ir::Op::Binary(BinaryOp::Add, root, distance) => match self.body.as_int(distance) {
                Some(distance) if distance.abs() <= NEAR_ELEMENTS => (root, distance),
                _ => (index, 0),
            },
            _ => (index, 0),
        }
    }
}
