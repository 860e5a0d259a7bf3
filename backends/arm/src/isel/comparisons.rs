//! Comparisons, and the tests that branches and checks make of them.
//!
//! In the IR a comparison gives a bool, which may be used far away. The machine has one set of flags. So a
//! comparison is made again right before each reader, and the flags never have to be kept.

use polyc_ir::{self as ir, BinaryOp, Cond, Const, Trap, UnaryOp, Value};

use super::Selector;
use crate::mir::{AluOp, Cc, Op, Operand, Test, Width};

/// The test that `bits & mask` is, or is not, zero.
struct MaskTest {
    bits: Value,
    mask: Value,
}

impl<'a> Selector<'a> {
    pub(super) fn check(&mut self, check: Value, cond: Value, trap: Trap) {
        if trap == Trap::NullReference && self.try_implicit_null_check(check, cond) {
            return;
        }
        let test = self.test(cond).inverted();
        self.emit(Op::TrapIf { test, trap });
    }

    /// The cheapest test that holds when a bool is true.
    pub(super) fn test(&mut self, cond: Value) -> Test {
        if !self.target.has.register_branches {
            return Test::Flags(self.set_flags_for(cond));
        }
        let (cond, is_negated) = self.without_negations(cond);
        let test = match self.worth_recomputing(cond) {
            Some(&ir::Op::Compare(relation, a, b)) => match self.try_register_test(relation, a, b) {
                Some(test) => test,
                None => Test::Flags(self.compare(relation, a, b)),
            },
            _ => Test::NotZero(Width::W32, self.reg(cond)),
        };
        if is_negated { test.inverted() } else { test }
    }

    /// Sets the flags, and gives the condition under which a bool is true.
    pub(super) fn set_flags_for(&mut self, cond: Value) -> Cc {
        let (cond, is_negated) = self.without_negations(cond);
        let cc = match self.worth_recomputing(cond) {
            Some(&ir::Op::Compare(relation, a, b)) => self.compare(relation, a, b),
            _ => {
                let a = self.reg(cond);
                self.emit(Op::Compare { op: AluOp::Sub, width: Width::W32, a, b: Operand::Imm(0) });
                Cc::Ne
            }
        };
        if is_negated { cc.inverted() } else { cc }
    }

    /// The bool under any number of `not`s, and whether that number is odd.
    fn without_negations(&self, mut cond: Value) -> (Value, bool) {
        let mut is_negated = false;
        while let Some(&ir::Op::Unary(UnaryOp::Not, opposite)) = self.worth_recomputing(cond) {
            cond = opposite;
            is_negated = !is_negated;
        }
        (cond, is_negated)
    }

    /// The operation behind a bool, unless it is cheaper to test the register that holds the bool.
    fn worth_recomputing(&self, cond: Value) -> Option<&'a ir::Op> {
        if self.is_better_kept(cond) { None } else { Some(&self.body[cond].op) }
    }

    /// Only a bool from outside the loop can be: it is made once, and tested in every iteration.
    fn is_better_kept(&self, cond: Value) -> bool {
        let Some(around) = self.loops.around(self.ir_block) else { return false };
        if around.contains(self.defining_blocks[cond]) {
            return false;
        }
        let ir::Op::Compare(_, a, b) = self.body[cond].op else { return true };
        if self.is_pair(self.body[a].ty) {
            // The comparison takes two instructions, and four registers.
            return true;
        }
        if self.is_zero(b) {
            // To test the bool is also to compare with zero.
            return false;
        }
        // It saves an instruction where a branch can test a register, but needs a register to spare.
        self.target.has.register_branches && self.target.has.many_registers && !self.usually_calls(around)
    }

    /// Sets the flags, and gives the condition under which `a relation b`.
    pub(super) fn compare(&mut self, mut relation: Cond, mut a: Value, mut b: Value) -> Cc {
        // Only the second operand can be an immediate, or shifted.
        let first_is_special = self.body.as_const(a).is_some() || self.fits_second_operand(a);
        if first_is_special && self.body.as_const(b).is_none() {
            std::mem::swap(&mut a, &mut b);
            relation = relation.swapped();
        }
        let ty = self.body[a].ty;
        if self.is_pair(ty) {
            self.pair_compare(relation, a, b)
        } else if ty.is_float() {
            self.compare_floats(a, b);
            Cc::for_floats(relation)
        } else {
            match self.as_mask_test(relation, a, b) {
                Some(MaskTest { bits, mask }) => self.set_flags_by(AluOp::And, bits, mask),
                None => self.set_flags_by(AluOp::Sub, a, b),
            }
            Cc::for_ints(relation)
        }
    }

    fn compare_floats(&mut self, a: Value, b: Value) {
        let ty = self.body[a].ty;
        let is_with_zero = self.body.as_const(b) == Some(Const::zero(ty));
        let a = self.reg(a);
        let b = if is_with_zero { None } else { Some(self.reg(b)) };
        self.emit(Op::FloatCompare { width: self.width(ty), a, b });
    }

    fn set_flags_by(&mut self, op: AluOp, a: Value, b: Value) {
        let width = self.width_of(a);
        let a = self.reg(a);
        let step = self.step(op, b);
        self.emit(Op::Compare { op: step.op, width, a, b: step.operand });
    }

    fn as_mask_test(&self, relation: Cond, a: Value, b: Value) -> Option<MaskTest> {
        let ir::Op::Binary(BinaryOp::And, bits, mask) = self.body[a].op else { return None };
        let tests_for_zero = matches!(relation, Cond::Eq | Cond::Ne) && self.is_zero(b);
        if tests_for_zero && self.use_counts[a] == 1 { Some(MaskTest { bits, mask }) } else { None }
    }

    /// Tests `a relation b` without the flags, if it depends only on one bit, or on a register's being zero.
    fn try_register_test(&mut self, relation: Cond, a: Value, b: Value) -> Option<Test> {
        if let Some(MaskTest { bits, mask }) = self.as_mask_test(relation, a, b) {
            let mask = self.body.as_int(mask).filter(|mask| mask.count_ones() == 1)?;
            let is_set = Test::BitSet(self.reg(bits), mask.trailing_zeros());
            return Some(if relation == Cond::Ne { is_set } else { is_set.inverted() });
        }
        let width = self.width_of(a);
        match (relation, self.immediate(b)?) {
            (Cond::Eq, 0) => Some(Test::Zero(width, self.reg(a))),
            (Cond::Ne, 0) => Some(Test::NotZero(width, self.reg(a))),
            (Cond::Lt, 0) | (Cond::Le, -1) => Some(Test::BitSet(self.reg(a), width.sign_bit())),
            (Cond::Ge, 0) | (Cond::Gt, -1) => Some(Test::BitClear(self.reg(a), width.sign_bit())),
            _ => None,
        }
    }
}
