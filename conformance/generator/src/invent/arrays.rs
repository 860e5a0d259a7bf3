//! Arrays: making them, walking them, and computing indices into them.

use super::Inventor;
use super::progressions::Progression;
use crate::feature::Feature::*;
use crate::model::{Binary, ExprId, ExprKind, Role, StmtId, Type, VariableId};
use crate::profile::Rule::*;

/// A loop over two arrays of one type, which may be the same array.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    counter: VariableId,
    arrays: [VariableId; 2],
    /// How far the counter stays from both ends.
    margin: i64,
}

impl Inventor<'_> {
    pub(super) fn declare_array(&mut self, out: &mut Vec<StmtId>, element: &'static Type) -> VariableId {
        let ty = Type::Array(element);
        if self.has(FlexibleArrays) && self.array_length < 16 && self.chance(30) {
            let elements = self.array_of(|this| this.scalar(Type::Int, 1));
            return self.declare_as(out, ty, Role::Plain, elements);
        }
        let extra = if self.has(Lengths) && self.chance(25) { self.random.i64(1..6) } else { 0 };
        let percent_unknown = if self.has(FlexibleArrays) { 50 } else { 0 };
        let length = self.perhaps_unknown(out, self.array_length + extra, percent_unknown);
        let new = self.program.add(ExprKind::NewArray(length), ty);
        let array = self.declare_as(out, ty, Role::Plain, new);
        if self.has(ZeroDefaults) && self.chance(20) {
            return array;
        }
        self.for_each_element(out, array, |this, body, counter, place| {
            let value = match (element, this.random.u32(..3)) {
                // These elements can serve as indices.
                (Type::Int, 0) => this.reversed(counter),
                (Type::Int, 1) => this.term_of(counter),
                _ => this.initial_value(*element, 1),
            };
            this.assign(body, place, value);
        });
        array
    }

    pub(super) fn array_of(&mut self, mut element: impl FnMut(&mut Self) -> ExprId) -> ExprId {
        let elements = (0..self.array_length.min(16)).map(|_| element(self)).collect();
        self.program.add(ExprKind::ArrayOf(elements), Type::Array(&Type::Int))
    }

    /// A loop around what `write` adds, given the counter and the element.
    pub(super) fn for_each_element(
        &mut self,
        out: &mut Vec<StmtId>,
        array: VariableId,
        write: impl FnOnce(&mut Self, &mut Vec<StmtId>, VariableId, ExprId),
    ) {
        let length = self.length_of(array);
        self.count_to(out, length, |this, body, counter| {
            let index = this.name(counter);
            let element = this.element(array, index);
            write(this, body, counter, element);
        });
    }

    /// Walks two arrays, in either direction, with indices near the counter.
    pub(super) fn array_loop(&mut self, out: &mut Vec<StmtId>) {
        let element = self.element_type();
        let first = self.ensure_variable(out, Type::Array(element));
        let arrays = [first, self.possible_alias(out, first)];
        let margin = self.one_of([0, 0, 1, 1, 2]);
        let progression = self.within_array(out, first, margin);
        self.counted_loop(out, progression, |this, body, counter| {
            this.here.walk = Some(Walk { counter, arrays, margin });
            for _ in 0..this.random.usize(1..=3) {
                this.array_statement(body, *element);
            }
        });
        if self.chance(70) {
            let shown = self.one_of(arrays);
            self.show(out, shown);
        }
    }

    /// An array that may or may not be `array` itself, as far as the compiler can tell.
    fn possible_alias(&mut self, out: &mut Vec<StmtId>, array: VariableId) -> VariableId {
        let ty = self.type_of(array);
        let other = if self.chance(30) { self.declare(out, ty) } else { self.ensure_variable(out, ty) };
        if self.chance(50) {
            return other;
        }
        let other = self.name(other);
        let alias = self.declare_as(out, ty, Role::Plain, other);
        let is_same = self.random.bool();
        let condition = self.unknown_condition(out, is_same);
        let array = self.name(array);
        self.assign_if(out, condition, alias, array);
        alias
    }

    /// The indices of an array, but for a margin at each end. Either end may be a tripwire.
    fn within_array(&mut self, out: &mut Vec<StmtId>, array: VariableId, margin: i64) -> Progression {
        let (test, step) = self.one_of([
            (Binary::Lt, Binary::Add),
            (Binary::Lt, Binary::Add),
            (Binary::Le, Binary::Add),
            (Binary::Ge, Binary::Sub),
            (Binary::Gt, Binary::Sub),
        ]);
        let lowest = margin - i64::from(test == Binary::Gt);
        let from_top = margin + i64::from(test != Binary::Lt);
        let low = if self.chance(25) { self.bound(out, lowest, -1) } else { self.int(lowest) };
        let high = match self.random.u32(..10) {
            0..5 => self.bound(out, self.array_length - from_top, 1),
            _ if from_top == 0 => self.length_of(array),
            _ => {
                let length = self.length_of(array);
                let from_top = self.int(from_top);
                self.binary(Binary::Sub, length, from_top)
            }
        };
        let (start, end) = if step == Binary::Add { (low, high) } else { (high, low) };
        let stride = self.one_of([1, 1, 1, 1, 2, 3]);
        let stride = self.perhaps_unknown(out, stride, 20);
        Progression { start, test, end, step, stride }
    }

    /// An unknown bound that, if its wire is sprung, lies a little further `outwards`.
    pub(super) fn bound(&mut self, out: &mut Vec<StmtId>, value: i64, outwards: i64) -> ExprId {
        let harmful = value + outwards * self.one_of([1, 1, 1, 2, 3, 9]);
        let (bound, wire) = self.declare_tripwire(out, value, harmful);
        self.program.tripwires.push(vec![wire]);
        self.name(bound)
    }

    fn array_statement(&mut self, out: &mut Vec<StmtId>, ty: Type) {
        match self.random.u32(..10) {
            0..2 => self.statement(out),
            2 => self.perhaps(out, |this, then| this.store_element(then, ty)),
            3..5 if let Some(element) = self.walked_element(ty) => self.consume(out, element),
            _ => self.store_element(out, ty),
        }
    }

    fn store_element(&mut self, out: &mut Vec<StmtId>, ty: Type) {
        let (Some(place), Some(mut value)) = (self.walked_element(ty), self.walked_element(ty)) else {
            return;
        };
        if ty != Type::Bool && self.chance(80) {
            let op = self.one_of([Binary::Add, Binary::Add, Binary::Sub, Binary::Mul]);
            let depth = self.random.u32(..2);
            let other = self.scalar(ty, depth);
            value = self.binary(op, value, other);
        }
        self.assign(out, place, value);
    }

    /// An element of one of the arrays that are being walked, if they hold this type.
    pub(super) fn walked_element(&mut self, ty: Type) -> Option<ExprId> {
        let Walk { counter, arrays, margin } = self.here.walk?;
        let array = self.one_of(arrays);
        if !matches!(self.type_of(array), Type::Array(&element) if element == ty) {
            return None;
        }
        let index = match self.random.u32(..20) {
            0..7 if margin > 0 => {
                let op = self.one_of([Binary::Add, Binary::Sub]);
                let distance = self.random.i64(1..=margin);
                self.with_constant(op, counter, distance)
            }
            7..9 => self.reversed(counter),
            9..12 => self.index(1),
            _ => self.name(counter),
        };
        Some(self.element(array, index))
    }

    /// Something that stands a fair chance of lying within an array.
    pub(super) fn index(&mut self, depth: u32) -> ExprId {
        let counter = self.find_variable(|_, own| own.binding.ty == Type::Int && own.role == Role::Counter);
        let any = self.find_variable(|_, own| own.binding.ty == Type::Int);
        match (self.random.u32(..20), counter, any) {
            (0..5, Some(counter), _) => self.name(counter),
            (5..9, Some(counter), _) => {
                let op = self.one_of([Binary::Add, Binary::Sub, Binary::Mul, Binary::Div]);
                let constant = self.random.i64(1..3);
                self.with_constant(op, counter, constant)
            }
            (9, Some(row), Some(column)) => {
                let start = self.with_constant(Binary::Mul, row, 2);
                let column = self.remainder(column, 2);
                self.binary(Binary::Add, start, column)
            }
            (10..13, _, Some(any)) => self.remainder(any, self.array_length),
            (13..15, ..) if depth > 0 => self.scalar(Type::Int, depth - 1),
            _ => self.small_int(0..self.array_length),
        }
    }

    pub(super) fn element(&mut self, array: VariableId, index: ExprId) -> ExprId {
        let Type::Array(&ty) = self.type_of(array) else { unreachable!("only arrays have elements") };
        let array = self.name(array);
        self.program.add(ExprKind::Element(array, index), ty)
    }

    fn length_of(&mut self, array: VariableId) -> ExprId {
        if !self.has(Lengths) {
            return self.int(self.array_length);
        }
        let array = self.name(array);
        self.program.add(ExprKind::Length(array), Type::Int)
    }

    /// The index as far from the end as `counter` is from the start.
    fn reversed(&mut self, counter: VariableId) -> ExprId {
        let last = self.int(self.array_length - 1);
        let counter = self.name(counter);
        self.binary(Binary::Sub, last, counter)
    }
}
