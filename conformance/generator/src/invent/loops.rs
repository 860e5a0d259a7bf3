//! Loops, in the shapes that people write and optimisers look for.

use std::rc::Rc;

use super::Inventor;
use super::progressions::Progression;
use crate::feature::Feature::*;
use crate::model::{Binary, ExprId, ExprKind, Role, Stmt, StmtId, Type, VariableId};
use crate::profile::Rule::*;

impl Inventor<'_> {
    pub(super) fn any_loop(&mut self, out: &mut Vec<StmtId>) {
        match self.random.u32(..20) {
            0..4 if self.has(Arrays) => self.array_loop(out),
            4..7 | 19 if self.has(Arrays) => self.kernel_loop(out),
            7..10 if self.has(Records) && self.has(NullLiteral) => self.list_loop(out),
            10 if self.has(Input) => self.input_loop(out, Self::some_statements),
            11..15 => {
                let progression = self.progression(out);
                self.summing_loop(out, progression);
            }
            15 => self.rotating_loop(out),
            _ => {
                let progression = self.progression(out);
                self.counted_loop(out, progression, |this, body, _| this.some_statements(body));
            }
        }
    }

    /// A loop around what `write` adds, given the counter. The counter stays in scope after it.
    pub(super) fn counted_loop(
        &mut self,
        out: &mut Vec<StmtId>,
        Progression { start, test, end, step, stride }: Progression,
        write: impl FnOnce(&mut Self, &mut Vec<StmtId>, VariableId),
    ) -> VariableId {
        let counter = self.declare_as(out, Type::Int, Role::Counter, start);
        let now = self.name(counter);
        let mut condition =
            if self.chance(15) { self.binary(mirrored(test), end, now) } else { self.binary(test, now, end) };
        if self.has(Logic) && self.chance(8) {
            let also = self.scalar(Type::Bool, 2);
            condition = self.binary(Binary::And, condition, also);
        }
        let next = self.binary(step, now, stride);
        let step = self.assignment_of(now, next);
        self.finish_loop(out, condition, step, |this, body| write(this, body, counter));
        counter
    }

    /// A loop that does nothing but add up terms of its counter, as can be vectorised or solved outright.
    fn summing_loop(&mut self, out: &mut Vec<StmtId>, progression: Progression) {
        let count = self.random.usize(1..=2);
        let mut sums = Vec::new();
        for _ in 0..count {
            let first = self.small_int(0..3);
            sums.push(self.declare_as(out, Type::Int, Role::Plain, first));
        }
        let counter = self.counted_loop(out, progression, |this, body, counter| {
            for &sum in &sums {
                let term = this.term_of(counter);
                if this.chance(15) {
                    this.perhaps(body, |this, then| this.accumulate(then, sum, term));
                } else {
                    this.accumulate(body, sum, term);
                }
            }
        });
        for sum in sums {
            self.show(out, sum);
        }
        if self.chance(50) {
            self.show(out, counter);
        }
    }

    /// A summing loop that goes round so often that it is let off the evaluator's usual limit.
    pub(super) fn long_loop(&mut self, out: &mut Vec<StmtId>) {
        let progression = self.long_progression(out);
        self.summing_loop(out, progression);
        let is_loop = |&&id: &&StmtId| matches!(self.program[id], Stmt::Loop { .. });
        self.program.long_loop = out.iter().rfind(is_loop).copied();
    }

    /// A loop whose variables take each other's values, as in computing Fibonacci's numbers.
    fn rotating_loop(&mut self, out: &mut Vec<StmtId>) {
        let ty = self.number_type();
        let ring: Vec<_> = (0..self.random.usize(2..=4)).map(|_| self.declare(out, ty)).collect();
        let progression = self.progression(out);
        self.counted_loop(out, progression, |this, body, _| {
            let first = this.name(ring[0]);
            let spare = this.declare_as(body, ty, Role::Plain, first);
            if this.chance(60) {
                let second = this.name(ring[1]);
                this.accumulate(body, spare, second);
            }
            for pair in ring.windows(2) {
                this.copy(body, pair[0], pair[1]);
            }
            this.copy(body, ring[ring.len() - 1], spare);
        });
        for variable in ring {
            self.show(out, variable);
        }
    }

    /// A little arithmetic on a variable.
    pub(super) fn term_of(&mut self, variable: VariableId) -> ExprId {
        let constant = self.random.i64(2..10);
        match self.random.u32(..12) {
            0 | 10.. => self.name(variable),
            1 => self.scalar(Type::Int, 0),
            2..4 => self.with_constant(Binary::Mul, variable, constant),
            4..6 => self.with_constant(Binary::Div, variable, constant),
            6 => self.remainder(variable, constant),
            _ => {
                let op = self.one_of([Binary::Add, Binary::Sub, Binary::Mul]);
                let left = self.term_of(variable);
                let right = self.scalar(Type::Int, 0);
                self.binary(op, left, right)
            }
        }
    }

    /// Reads numbers until it meets a negative one.
    pub(super) fn input_loop(
        &mut self,
        out: &mut Vec<StmtId>,
        write: impl FnOnce(&mut Self, &mut Vec<StmtId>),
    ) {
        let mut numbers: Vec<_> = (0..self.random.usize(1..8)).map(|_| self.random.i64(0..12)).collect();
        numbers.push(-1);
        let first = self.read_of(&numbers[..1]);
        let number = self.declare_as(out, Type::Int, Role::Counter, first);
        let condition = self.with_constant(Binary::Ge, number, 0);
        let place = self.name(number);
        let next = self.read_of(&numbers[1..]);
        let step = self.assignment_of(place, next);
        self.finish_loop(out, condition, step, write);
    }

    /// A `continue` would skip a step at the end of the body, so such a loop takes its step first.
    pub(super) fn finish_loop(
        &mut self,
        out: &mut Vec<StmtId>,
        condition: ExprId,
        step: ExprId,
        write: impl FnOnce(&mut Self, &mut Vec<StmtId>),
    ) {
        let steps_first = self.chance(if self.has(Continue) { 25 } else { 8 });
        let was_in_loop = std::mem::replace(&mut self.here.in_loop, true);
        let may_continue = steps_first && self.has(Continue);
        let could_continue = std::mem::replace(&mut self.here.may_continue, may_continue);
        let body = self.block_of(|this, body| {
            if steps_first {
                this.push(body, Stmt::Evaluate(step));
            }
            write(this, body);
        });
        self.here.in_loop = was_in_loop;
        self.here.may_continue = could_continue;
        self.push(out, Stmt::Loop { condition, body, step: (!steps_first).then_some(step) });
    }

    /// The plainest loop, from zero up to `end`, around what `write` adds.
    pub(super) fn count_to(
        &mut self,
        out: &mut Vec<StmtId>,
        end: ExprId,
        write: impl FnOnce(&mut Self, &mut Vec<StmtId>, VariableId),
    ) {
        let could_continue = std::mem::take(&mut self.here.may_continue);
        self.scoped(|this| {
            let zero = this.int(0);
            let counter = this.declare_as(out, Type::Int, Role::Counter, zero);
            let mut body = Vec::new();
            write(this, &mut body, counter);
            let now = this.name(counter);
            let condition = this.binary(Binary::Lt, now, end);
            let next = this.with_constant(Binary::Add, counter, 1);
            let step = Some(this.assignment_of(now, next));
            this.push(out, Stmt::Loop { condition, body: Rc::from(body), step });
        });
        self.here.may_continue = could_continue;
    }

    pub(super) fn assignment_of(&mut self, place: ExprId, value: ExprId) -> ExprId {
        self.program.add(ExprKind::Assign(place, value), self.program[place].ty)
    }
}

/// The comparison that says the same of swapped operands.
fn mirrored(test: Binary) -> Binary {
    match test {
        Binary::Lt => Binary::Gt,
        Binary::Le => Binary::Ge,
        Binary::Gt => Binary::Lt,
        Binary::Ge => Binary::Le,
        symmetric => symmetric,
    }
}
