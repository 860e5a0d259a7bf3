//! Implicit null checks.
//!
//! ```text
//! v1: bool = ne v0, null
//! check v1, null_reference      =>    %1 = load.32 [%0 + 4], null check for line 7
//! v2: i32 = load v0->%P::y
//! ```
//!
//! Nothing is mapped near address zero, so the access after a null check faults exactly when the check would
//! have failed. It is left to do so, and listed in a table from which the runtime's signal handler reports the
//! error. A check that passes then costs nothing. `verify` has the invariant that keeps this right.

use polyc_backend::LENGTH_OFFSET;
use polyc_ir::{self as ir, Callee, Cond, Const, Place, Type, UnaryOp, Value};
use rustc_hash::FxHashMap;

use super::Selector;
use crate::mir::{Access, Address, Class, Op, Rank, Reg};
use crate::target::NEAR_OFFSET;

#[derive(Default)]
pub(super) struct NullChecks {
    /// For each check in this block that needs no code, the access that will make it.
    made_by: FxHashMap<Value, Value>,
    /// For each of those accesses that is still to be selected, the check that it owes.
    owed: FxHashMap<Value, Owed>,
}

/// The line and the place of a check.
#[derive(Clone, Copy)]
struct Owed {
    line: u32,
    rank: Option<Rank>,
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
    /// Finds the checks in the block about to be selected that the very next ordered instruction can make.
    pub(super) fn plan_null_checks(&mut self) {
        let body = self.body;
        self.null_checks.made_by = FxHashMap::default();
        let mut previous: Option<Value> = None;
        for &inst in body[self.ir_block].insts.iter().filter(|&&inst| is_ordered(body, inst)) {
            if let Some(check) = previous
                && let ir::Op::Check { cond, .. } = body[check].op
                && let Some(tested) = self.as_null_test(cond)
                && let Some(base) = self.faults_if_null(inst)
                && before_casts(body, base) == before_casts(body, tested)
            {
                self.null_checks.made_by.insert(check, inst);
            }
            previous = Some(inst);
        }
    }

    /// Leaves a null check to an access, and says whether that could be done.
    pub(super) fn try_implicit_null_check(&mut self, check: Value, cond: Value) -> bool {
        let owed = Owed { line: self.line, rank: self.rank };
        if let Some(&access) = self.null_checks.made_by.get(&check) {
            self.null_checks.owed.insert(access, owed);
            return true;
        }
        // If a branch would need a comparison first, even a load made for the purpose is shorter.
        if self.target.has.register_branches {
            return false;
        }
        let Some(reference) = self.as_null_test(cond) else { return false };
        // An empty array has nothing to load but its length.
        let offset = if matches!(self.body[reference].ty, Type::Array(_)) { LENGTH_OFFSET } else { 0 };
        let address = Address::Offset(self.reg(reference), offset);
        self.null_checks.owed.insert(check, owed);
        self.checking_load(check, Access::Word, address);
        true
    }

    /// The record or array that a condition says is not null.
    fn as_null_test(&self, cond: Value) -> Option<Value> {
        let ir::Op::Compare(Cond::Ne, reference, other) = self.body[cond].op else { return None };
        let is_in_memory = matches!(self.body[reference].ty, Type::Record(_) | Type::Array(_));
        let is_with_null = self.body.as_const(other) == Some(Const::Null);
        if is_in_memory && is_with_null { Some(reference) } else { None }
    }

    /// The reference whose being null makes an instruction's first machine instruction fault.
    fn faults_if_null(&self, inst: Value) -> Option<Value> {
        match self.body[inst].op {
            ir::Op::Load(Place::Field(record, field)) | ir::Op::Store(Place::Field(record, field), _) => {
                // A farther field may need an addition first, which would not be what faults.
                let is_near = self.program.layout.offset(field) as i32 <= NEAR_OFFSET;
                if is_near { Some(record) } else { None }
            }
            ir::Op::Length(array) => Some(array),
            // The method table is loaded from the receiver.
            ir::Op::Call(Callee::Method(_), ref args) => args.first().copied(),
            _ => None,
        }
    }

    /// Loads an integer register on behalf of `inst`, and makes any null check that it owes.
    pub(super) fn checking_load(&mut self, inst: Value, access: Access, address: Address) -> Reg {
        let position = self.insts().len();
        let loaded = self.define(Class::Int, |dst| Op::Load { access, dst, address });
        self.mark_null_check(inst, position);
        loaded
    }

    /// If `inst` owes a null check, marks the access at this position of the block as making it.
    pub(super) fn mark_null_check(&mut self, inst: Value, position: usize) {
        let Some(owed) = self.null_checks.owed.remove(&inst) else { return };
        let access = &mut self.insts()[position];
        access.null_check = Some(owed.line);
        access.rank = owed.rank;
        self.out.implicit_null_checks += 1;
    }
}
