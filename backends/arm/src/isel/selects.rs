//! Choices that need no branch: selects, and comparisons that are wanted as numbers.
//!
//! ```text
//! v4 = add v1, 1                  csinc x0, x1, x1, ge      with a conditional select
//! v5 = select v3, v4, v1    =>    addlt r1, r1, #1          with predication
//! ```
//!
//! Either way one choice is *kept* as it is, and the instruction can do some of the work of the *changed* one.

use polyc_ir::{self as ir, BinaryOp, Cond, UnaryOp, Value};

use super::arithmetic::alu_op;
use super::constants::CHEAP_INTEGERS;
use super::register_pairs::Pair;
use super::{Regs, Selector, class_of};
use crate::mir::{AluOp, Cc, Class, Flags, Op, Operand, Reg, Width};
use crate::target::Conditionals;

/// `changed` if the condition holds, and else `kept`.
#[derive(Clone, Copy)]
struct Choice {
    cc: Cc,
    changed: Value,
    kept: Value,
}

impl Choice {
    fn swapped(self) -> Choice {
        Choice { cc: self.cc.inverted(), changed: self.kept, kept: self.changed }
    }
}

/// How well a value suits being computed by a predicated instruction, from worst to best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Suitability {
    /// The kept value shares its register with the result, which a loop's variable wants to do.
    Parameter,
    Other,
    Constant,
    Operation,
    /// As in `if (c) x = x + y`.
    OperationOnKept,
}

impl Selector<'_> {
    pub(super) fn select(&mut self, cond: Value, then: Value, otherwise: Value) -> Regs {
        let choice = Choice { cc: self.set_flags_for(cond), changed: then, kept: otherwise };
        match self.target.has.conditionals {
            Conditionals::Select => Regs::One(self.conditional_select(choice)),
            Conditionals::Predication => self.predicated_select(choice),
        }
    }

    pub(super) fn comparison_as_bool(&mut self, relation: Cond, a: Value, b: Value) -> Regs {
        let cc = self.compare(relation, a, b);
        Regs::One(match self.target.has.conditionals {
            Conditionals::Select => self.define(Class::Int, |dst| Op::SetBool { cc, dst }),
            Conditionals::Predication => {
                let zero = self.define(Class::Int, |dst| Op::Constant { width: Width::W32, dst, bits: 0 });
                self.predicated(cc, zero, |dst| Op::Constant { width: Width::W32, dst, bits: 1 })
            }
        })
    }

    /// Selects `left + right`, if one of them is a comparison's result as 0 or 1, without making that number.
    pub(super) fn try_conditional_increment(&mut self, left: Value, right: Value) -> Option<Reg> {
        let (count, cond) = match self.as_converted_comparison(right) {
            Some(cond) => (left, cond),
            None => (right, self.as_converted_comparison(left)?),
        };
        let width = self.width_of(count);
        let a = self.reg(count);
        let cc = self.set_flags_for(cond);
        Some(match self.target.has.conditionals {
            Conditionals::Select => {
                let cc = cc.inverted();
                self.define(Class::Int, |dst| Op::SelectOrIncrement { cc, width, dst, then: a, otherwise: a })
            }
            Conditionals::Predication => {
                let b = Operand::Imm(1);
                self.predicated(cc, a, |dst| Op::Alu { op: AluOp::Add, width, flags: Flags::Keep, dst, a, b })
            }
        })
    }

    fn as_converted_comparison(&self, value: Value) -> Option<Value> {
        let &ir::Op::Unary(UnaryOp::Convert, cond) = self.foldable(value)? else { return None };
        if matches!(self.foldable(cond)?, ir::Op::Compare(..)) { Some(cond) } else { None }
    }

    // ---- With an instruction that selects ----

    /// The instruction can add one to its second choice, so that is the changed one.
    fn conditional_select(&mut self, mut choice: Choice) -> Reg {
        let is_increment =
            |value: Value| self.immediate(value) == Some(1) || self.as_increment(value).is_some();
        if is_increment(choice.kept) && !is_increment(choice.changed) {
            choice = choice.swapped();
        }
        let ty = self.body[choice.changed].ty;
        let width = self.width(ty);
        let cc = choice.cc.inverted();
        if let Some(otherwise) = self.reg_of_one_less(choice.changed) {
            let then = self.reg_or_zero(choice.kept);
            return self.define(Class::Int, |dst| Op::SelectOrIncrement { cc, width, dst, then, otherwise });
        }
        let otherwise = self.reg_or_zero(choice.changed);
        let then = self.reg_or_zero(choice.kept);
        self.define(class_of(ty), |dst| Op::Select { cc, width, dst, then, otherwise })
    }

    /// A register that holds one less than a value, if there is one to hand.
    fn reg_of_one_less(&mut self, value: Value) -> Option<Reg> {
        match self.as_increment(value) {
            Some(one_less) => Some(self.reg(one_less)),
            None if self.immediate(value) == Some(1) => self.target.zero,
            None => None,
        }
    }

    /// The `x` of `x + 1`.
    fn as_increment(&self, value: Value) -> Option<Value> {
        match *self.foldable(value)? {
            ir::Op::Binary(BinaryOp::Add, x, one) if self.body.as_int(one) == Some(1) => Some(x),
            _ => None,
        }
    }

    // ---- With predication ----

    fn predicated_select(&mut self, mut choice: Choice) -> Regs {
        // Of two parameters the first is kept, since a function's result leaves in the register that it came in.
        let are_parameters =
            [choice.changed, choice.kept].iter().all(|&value| self.body[value].op == ir::Op::Param);
        let changes_first_parameter = are_parameters && choice.changed < choice.kept;
        if changes_first_parameter || self.suitability(choice.swapped()) > self.suitability(choice) {
            choice = choice.swapped();
        }
        match self.regs_to_pass(choice.kept) {
            Regs::One(old) => Regs::One(self.compute_predicated(choice.cc, old, choice.changed)),
            Regs::Pair(old) => {
                let new = self.regs(choice.changed).pair();
                let low = self.predicated(choice.cc, old.low, |dst| Op::Move { dst, src: new.low });
                let high = self.predicated(choice.cc, old.high, |dst| Op::Move { dst, src: new.high });
                Regs::Pair(Pair { low, high })
            }
        }
    }

    fn suitability(&self, Choice { changed, kept, .. }: Choice) -> Suitability {
        match self.body[changed].op {
            ir::Op::Binary(_, a, b) if self.foldable(changed).is_some() => {
                if a == kept || b == kept {
                    Suitability::OperationOnKept
                } else {
                    Suitability::Operation
                }
            }
            ir::Op::Const(_) => Suitability::Constant,
            ir::Op::Param => Suitability::Parameter,
            _ => Suitability::Other,
        }
    }

    /// Computes `value` over `old` if the condition holds, in one predicated instruction.
    fn compute_predicated(&mut self, cc: Cc, old: Reg, value: Value) -> Reg {
        let width = self.width_of(value);
        if let Some(bits) = self.immediate(value)
            && CHEAP_INTEGERS.contains(&bits)
        {
            return self.predicated(cc, old, |dst| Op::Constant { width, dst, bits });
        }
        if let Some(&ir::Op::Binary(op, a, b)) = self.foldable(value)
            && let Some(op) = alu_op(op)
            && old.class() == Class::Int
        {
            let (a, step) = self.alu_operands(op, a, b);
            let (op, b) = (step.op, step.operand);
            return self.predicated(cc, old, |dst| Op::Alu { op, width, flags: Flags::Keep, dst, a, b });
        }
        if let Some(&ir::Op::Unary(UnaryOp::Neg, operand)) = self.foldable(value) {
            let src = self.reg(operand);
            return self.predicated(cc, old, |dst| Op::Negate { width, dst, src });
        }
        let src = self.reg(value);
        self.predicated(cc, old, |dst| Op::Move { dst, src })
    }

    fn predicated(&mut self, cc: Cc, old: Reg, make: impl FnOnce(Reg) -> Op) -> Reg {
        self.define(old.class(), |dst| Op::Predicated { cc, old, update: Box::new(make(dst)) })
    }
}
