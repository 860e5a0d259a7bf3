//! Code that is one unknown number away from a run-time error.
//!
//! As it is written it runs cleanly, but its checks cannot be removed, so an optimiser hoists, merges and
//! reorders them. If [its wires are sprung](crate::tripwire), the right error must come, at the right line,
//! after the right output.

use super::Inventor;
use super::progressions::Progression;
use crate::feature::Feature::*;
use crate::model::{Binary, ExprId, ExprKind, Role, StmtId, Tripwire, Type, VariableId};
use crate::profile::Rule::*;

/// What may go wrong, and the variables that decide it.
#[derive(Clone, Copy)]
enum Hazard {
    /// A record or array that may be null.
    Null(VariableId),
    /// A divisor that may be zero.
    Divisor(VariableId),
    /// A value that the counter of the loop may reach, so that dividing by their difference fails.
    Pole(VariableId),
    Index {
        array: VariableId,
        index: VariableId,
    },
    /// The length of an array that is to be made.
    Length(VariableId),
}

impl Inventor<'_> {
    /// Prepares a few hazards, and then runs into them: at once, or in a loop.
    pub(super) fn hazards(&mut self, out: &mut Vec<StmtId>) {
        self.scoped(|this| {
            let count = this.one_of([1, 2, 2, 3]);
            let (hazards, wires): (Vec<_>, _) = (0..count).map(|_| this.hazard(out)).unzip();
            this.program.tripwires.push(wires);
            if !this.has(Loops) || this.chance(40) {
                return this.run_into_all(out, &hazards, None);
            }
            let iterations = this.random.i64(3..7);
            let end = this.perhaps_unknown(out, iterations, 80);
            let progression = Progression {
                start: this.int(0),
                test: Binary::Lt,
                end,
                step: Binary::Add,
                stride: this.int(1),
            };
            let sum = this.declare(out, Type::Int);
            this.counted_loop(out, progression, |this, body, counter| {
                this.run_into_all(body, &hazards, Some(counter));
            });
            this.show(out, sum);
        });
    }

    fn hazard(&mut self, out: &mut Vec<StmtId>) -> (Hazard, Tripwire) {
        match self.random.u32(..20) {
            0..4 if self.has(Arrays) && self.has(FlexibleArrays) => self.length_hazard(out),
            0..11 if let Some(null_hazard) = self.null_hazard(out) => null_hazard,
            11..14 if self.has(Arrays) => {
                let element = self.element_type();
                let array = self.ensure_variable(out, Type::Array(element));
                let harmless = self.random.i64(0..2);
                let greatest = self.greatest_literal();
                // An index of 64 bits must not be judged by its low half.
                let far = if self.has(WideLiterals) { 1 << 32 } else { greatest };
                let harmful = self.one_of([-1, self.array_length - 1, self.array_length, far, -greatest - 1]);
                let (index, wire) = self.declare_tripwire(out, harmless, harmful);
                (Hazard::Index { array, index }, wire)
            }
            14..16 => {
                let harmful = self.random.i64(0..3);
                let (pole, wire) = self.declare_tripwire(out, -1, harmful);
                (Hazard::Pole(pole), wire)
            }
            _ => {
                let harmless = self.one_of([-7, -1, 1, 2, 3, 10]);
                let (divisor, wire) = self.declare_tripwire(out, harmless, 0);
                (Hazard::Divisor(divisor), wire)
            }
        }
    }

    fn length_hazard(&mut self, out: &mut Vec<StmtId>) -> (Hazard, Tripwire) {
        let harmless = self.random.i64(0..9);
        let is_huge = self.has(OutOfMemory) && self.chance(75);
        let harmful = if is_huge { self.random.i64(5 << 28..1 << 31) } else { self.random.i64(-3..0) };
        let (length, wire) = self.declare_tripwire(out, harmless, harmful);
        (Hazard::Length(length), wire)
    }

    /// `v = something; if (wire) v = null;`, or the other way round.
    fn null_hazard(&mut self, out: &mut Vec<StmtId>) -> Option<(Hazard, Tripwire)> {
        let wants_array = self.has(Arrays) && self.chance(15);
        let ty = if wants_array { Type::Array(self.element_type()) } else { self.record_type()? };
        let null = self.null(ty)?;
        let object = self.ensure_variable(out, ty);
        let object = self.name(object);
        let starts_null = self.random.bool();
        let (first, second) = if starts_null { (null, object) } else { (object, null) };
        let (flag, wire) = self.declare_tripwire(out, starts_null.into(), (!starts_null).into());
        let variable = self.declare_as(out, ty, Role::Plain, first);
        let condition = self.is_set(flag);
        self.assign_if(out, condition, variable, second);
        Some((Hazard::Null(variable), wire))
    }

    fn run_into_all(&mut self, out: &mut Vec<StmtId>, hazards: &[Hazard], counter: Option<VariableId>) {
        for &hazard in hazards {
            if self.chance(20) {
                self.statement(out);
            }
            if self.has(Control) && self.chance(20) {
                self.perhaps(out, |this, then| this.run_into(then, hazard, counter));
            } else {
                self.run_into(out, hazard, counter);
            }
        }
    }

    fn run_into(&mut self, out: &mut Vec<StmtId>, hazard: Hazard, counter: Option<VariableId>) {
        match (hazard, counter) {
            (Hazard::Null(variable), _) if matches!(self.type_of(variable), Type::Record(_)) => {
                self.dwell_on(out, variable);
            }
            (Hazard::Null(array), _) => {
                let index = self.index(0);
                self.touch_element(out, array, index);
            }
            (Hazard::Pole(pole), Some(counter)) => {
                let [counter, pole] = [counter, pole].map(|variable| self.name(variable));
                let distance = self.binary(Binary::Sub, counter, pole);
                self.divide_by(out, distance);
            }
            (Hazard::Divisor(divisor) | Hazard::Pole(divisor), _) => {
                let divisor = self.name(divisor);
                self.divide_by(out, divisor);
            }
            (Hazard::Index { array, index }, _) => {
                let mut index = self.name(index);
                if let Some(counter) = counter.filter(|_| self.chance(50)) {
                    let offset = self.with_constant(Binary::Div, counter, 2);
                    index = self.binary(Binary::Add, index, offset);
                }
                self.touch_element(out, array, index);
            }
            (Hazard::Length(length), _) => {
                let ty = Type::Array(&Type::Int);
                let length = self.name(length);
                let new = self.program.add(ExprKind::NewArray(length), ty);
                // The array is too short for other code to use.
                self.scoped(|this| this.declare_as(out, ty, Role::Plain, new));
            }
        }
    }

    fn divide_by(&mut self, out: &mut Vec<StmtId>, divisor: ExprId) {
        let op = if self.has(Remainder) && self.chance(40) { Binary::Rem } else { Binary::Div };
        let dividend = self.scalar(Type::Int, 0);
        let result = self.binary(op, dividend, divisor);
        self.consume(out, result);
    }

    fn touch_element(&mut self, out: &mut Vec<StmtId>, array: VariableId, index: ExprId) {
        let element = self.element(array, index);
        if self.chance(60) {
            self.consume(out, element);
        } else {
            let value = self.scalar(self.program[element].ty, 0);
            self.assign(out, element, value);
        }
    }
}
