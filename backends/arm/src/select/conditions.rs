//! Comparisons, and what consumes them: branches, checks and selects.
//!
//! A comparison is made again right before each consumer, so the flags never have to be kept.

use polyc_ir::{self as ir, BinaryOp, Cond, Const, Trap, UnaryOp, Value};

use super::arithmetic::alu_op;
use super::{Regs, Selector, class};
use crate::mir::{AluOp, Cc, Class, Op, Operand, Reg, Test, Width};

impl<'a> Selector<'a> {
    /// The cheapest test of a bool.
    pub(super) fn test(&mut self, cond: Value) -> Test {
        if !self.facts.is_64_bit() {
            return Test::Flags(self.flags(cond));
        }
        let (cond, negated) = self.without_negations(cond);
        let test = match self.nearby(cond) {
            Some(&ir::Op::Compare(relation, a, b)) => self
                .register_test(relation, a, b)
                .unwrap_or_else(|| Test::Flags(self.compare(relation, a, b))),
            _ => Test::Zero { width: Width::W32, reg: self.reg(cond), set: true },
        };
        if negated { test.inverted() } else { test }
    }

    pub(super) fn check(&mut self, inst: Value, cond: Value, trap: Trap) -> Option<Regs> {
        if trap != Trap::NullReference || !self.check_null_by_access(inst, cond) {
            let test = self.test(cond).inverted();
            self.emit(Op::TrapIf { test, trap });
        }
        None
    }

    pub(super) fn comparison_as_bool(&mut self, relation: Cond, a: Value, b: Value) -> Regs {
        let cc = self.compare(relation, a, b);
        Regs::One(if self.facts.is_64_bit() {
            self.define(Class::Int, |dst| Op::SetBool { cc, dst })
        } else {
            let constant = |bits| move |dst| Op::Constant { width: Width::W32, dst, bits };
            let old = self.define(Class::Int, constant(0));
            self.update(cc, old, constant(1))
        })
    }

    pub(super) fn choose(&mut self, cond: Value, then: Value, otherwise: Value) -> Regs {
        let cc = self.flags(cond);
        let (cc, changed, kept) = if self.eagerness(otherwise, then) > self.eagerness(then, otherwise) {
            (cc.inverted(), otherwise, then)
        } else {
            (cc, then, otherwise)
        };
        if self.facts.is_64_bit() {
            return Regs::One(self.conditional_select(cc, changed, kept));
        }
        match self.regs_to_give(kept) {
            Regs::One(old) => Regs::One(self.conditional_op(cc, old, changed)),
            Regs::Pair(old) => {
                let new = self.regs(changed);
                Regs::Pair(
                    [0, 1].map(|half| {
                        self.update(cc, old[half], |dst| Op::Move { dst, src: new.parts()[half] })
                    }),
                )
            }
        }
    }

    /// Adds a comparison's result, as 0 or 1, without first making a bool of it.
    pub(super) fn count_if(&mut self, left: Value, right: Value) -> Option<Reg> {
        let flag = |value: Value| match *self.foldable(value)? {
            ir::Op::Unary(UnaryOp::Convert, flag) => {
                matches!(self.foldable(flag)?, ir::Op::Compare(..)).then_some(flag)
            }
            _ => None,
        };
        let (count, flag) = flag(right).map(|flag| (left, flag)).or_else(|| Some((right, flag(left)?)))?;
        let (width, a, cc) = (self.width(self.body[count].ty), self.reg(count), self.flags(flag));
        Some(if self.facts.is_64_bit() {
            self.define(Class::Int, |dst| Op::Select {
                cc: cc.inverted(),
                width,
                dst,
                then: a,
                otherwise: a,
                increment: true,
            })
        } else {
            self.update(cc, a, |dst| Op::Alu {
                op: AluOp::Add,
                width,
                set_flags: false,
                dst,
                a,
                b: Operand::Imm(1),
            })
        })
    }

    /// How well a value suits being the arm that is computed conditionally. The other arm shares its
    /// register with the result, which a loop's variable does best.
    fn eagerness(&self, value: Value, other: Value) -> u8 {
        if self.facts.is_64_bit() {
            return u8::from(self.immediate(value) == Some(1) || self.as_increment(value).is_some());
        }
        match self.body[value].op {
            ir::Op::Binary(_, a, b) if self.foldable(value).is_some() => {
                3 + u8::from(a == other || b == other)
            }
            ir::Op::Const(_) => 2,
            ir::Op::Param => 0,
            _ => 1,
        }
    }

    fn as_increment(&self, value: Value) -> Option<Value> {
        match *self.foldable(value)? {
            ir::Op::Binary(BinaryOp::Add, less, one) if self.body.as_int(one) == Some(1) => Some(less),
            _ => None,
        }
    }

    fn conditional_select(&mut self, cc: Cc, changed: Value, kept: Value) -> Reg {
        let ty = self.body[changed].ty;
        let (otherwise, increment) = match (self.as_increment(changed), self.facts.zero) {
            (Some(less), _) => (self.reg(less), true),
            (_, Some(zero)) if self.immediate(changed) == Some(1) => (zero, true),
            _ => (self.reg_or_zero(changed), false),
        };
        let (cc, width, then) = (cc.inverted(), self.width(ty), self.reg_or_zero(kept));
        self.define(class(ty), |dst| Op::Select { cc, width, dst, then, otherwise, increment })
    }

    /// Computes `value` over `old` if the condition holds, in one conditional instruction.
    fn conditional_op(&mut self, cc: Cc, old: Reg, value: Value) -> Reg {
        let width = Width::W32;
        if let Some(bits) = self.immediate(value).filter(|bits| (-256..0x1_0000).contains(bits)) {
            return self.update(cc, old, |dst| Op::Constant { width, dst, bits });
        }
        match self.foldable(value) {
            Some(&ir::Op::Binary(op, a, b))
                if old.class() == Class::Int
                    && let Some(op) = alu_op(op) =>
            {
                let (op, a, b) = self.alu_operands(op, a, b);
                self.update(cc, old, |dst| Op::Alu { op, width, set_flags: false, dst, a, b })
            }
            Some(&ir::Op::Unary(UnaryOp::Neg, operand)) => {
                let (width, src) = (self.width(self.body[value].ty), self.reg(operand));
                self.update(cc, old, |dst| Op::Negate { width, dst, src })
            }
            _ => {
                let src = self.reg(value);
                self.update(cc, old, |dst| Op::Move { dst, src })
            }
        }
    }

    fn update(&mut self, cc: Cc, old: Reg, make: impl FnOnce(Reg) -> Op) -> Reg {
        self.define(old.class(), |dst| Op::Update { cc, old, update: Box::new(make(dst)) })
    }

    /// The operation behind a bool, unless testing the bool itself is cheaper than making it again:
    /// it was made outside this loop, and either takes several instructions or has a register to spare.
    fn nearby(&self, cond: Value) -> Option<&'a ir::Op> {
        let op = &self.body[cond].op;
        let hoisted_from = self.loops.around(self.source).filter(|around| !around.contains(self.homes[cond]));
        let kept = hoisted_from.is_some_and(|around| match *op {
            ir::Op::Compare(_, a, _) if self.is_pair(self.body[a].ty) => true,
            ir::Op::Compare(_, _, b) => {
                self.facts.is_64_bit() && self.immediate(b) != Some(0) && !self.constants.loop_calls(around)
            }
            _ => true,
        });
        (!kept).then_some(op)
    }

    /// Sets the flags, and gives the condition under which a bool is true.
    fn flags(&mut self, cond: Value) -> Cc {
        let (cond, negated) = self.without_negations(cond);
        let cc = if let Some(&ir::Op::Compare(relation, a, b)) = self.nearby(cond) {
            self.compare(relation, a, b)
        } else {
            let a = self.reg(cond);
            self.emit(Op::Compare { op: AluOp::Sub, width: Width::W32, a, b: Operand::Imm(0) });
            Cc::Ne
        };
        if negated { cc.inverted() } else { cc }
    }

    /// The bool under any number of `not`s, and whether that number is odd.
    fn without_negations(&self, mut cond: Value) -> (Value, bool) {
        let mut negated = false;
        while let Some(&ir::Op::Unary(UnaryOp::Not, opposite)) = self.nearby(cond) {
            (cond, negated) = (opposite, !negated);
        }
        (cond, negated)
    }

    fn compare(&mut self, relation: Cond, a: Value, b: Value) -> Cc {
        let ty = self.body[a].ty;
        let turn = self.body.as_const(b).is_none() && (self.body.as_const(a).is_some() || self.folds(a));
        let (relation, a, b) = if turn { (relation.swapped(), b, a) } else { (relation, a, b) };
        let width = self.width(ty);
        if self.is_pair(ty) {
            return self.pair_compare(relation, a, b);
        } else if ty.is_float() {
            let with_zero = self.body.as_const(b) == Some(Const::zero(ty));
            let (a, b) = (self.reg(a), (!with_zero).then(|| self.reg(b)));
            self.emit(Op::FloatCompare { width, a, b });
            return Cc::for_floats(relation);
        }
        let (op, a, b) = match self.as_mask_test(relation, a, b) {
            Some((bits, mask)) => (AluOp::And, bits, mask),
            None => (AluOp::Sub, a, b),
        };
        let (a, (op, b)) = (self.reg(a), self.second_operand(op, b));
        self.emit(Op::Compare { op, width, a, b });
        Cc::for_ints(relation)
    }

    /// The operands of an `and` that is compared with zero.
    fn as_mask_test(&self, relation: Cond, a: Value, b: Value) -> Option<(Value, Value)> {
        match self.body[a].op {
            ir::Op::Binary(BinaryOp::And, bits, mask) if self.use_counts[a] == 1 => {
                (matches!(relation, Cond::Eq | Cond::Ne) && self.immediate(b) == Some(0))
                    .then_some((bits, mask))
            }
            _ => None,
        }
    }

    /// AArch64 can branch on a register's being zero, or on one of its bits, without the flags.
    fn register_test(&mut self, relation: Cond, a: Value, b: Value) -> Option<Test> {
        let ty = self.body[a].ty;
        let (width, set) = (self.width(ty), relation == Cond::Ne);
        if let Some((bits, mask)) = self.as_mask_test(relation, a, b) {
            let mask = self.body.as_int(mask).filter(|mask| mask.count_ones() == 1)?;
            return Some(Test::Bit { reg: self.reg(bits), bit: mask.trailing_zeros(), set });
        }
        let sign = width.bits() - 1;
        match (relation, self.immediate(b)?) {
            (Cond::Eq | Cond::Ne, 0) => Some(Test::Zero { width, reg: self.reg(a), set }),
            (Cond::Lt, 0) | (Cond::Le, -1) => Some(Test::Bit { reg: self.reg(a), bit: sign, set: true }),
            (Cond::Ge, 0) | (Cond::Gt, -1) => Some(Test::Bit { reg: self.reg(a), bit: sign, set: false }),
            _ => None,
        }
    }
}
