//! Loops, in the shapes that people write and optimisers look for.

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{Binary, Block, ExprId, ExprKind, Role, Stmt, StmtId, Type, VariableId};

impl Inventor<'_> {
    pub(super) fn any_loop(&mut self, out: &mut Vec<StmtId>) {
        let array = self.find_variable(|_, variable| matches!(variable.binding.ty, Type::Array(_)));
        match array {
            Some(array) if self.chance(50) => self.array_loop(out, array),
            _ if self.has(Structs) && self.chance(30) => self.list_loop(out),
            _ => self.counted_loop(out),
        }
    }

    fn counted_loop(&mut self, out: &mut Vec<StmtId>) {
        let low = if self.chance(15) { self.scalar(Type::Int, 0) } else { self.small_int(-1..3) };
        let high = match self.random.u32(..10) {
            0..2 => self.scalar(Type::Int, 0),
            2 => self.small_int(10..70),
            _ => self.small_int(2..10),
        };
        let (start, end, test, op) = match self.random.u32(..10) {
            0..5 => (low, high, Binary::Lt, Binary::Add),
            5 => (low, high, Binary::Le, Binary::Add),
            6 => (low, high, Binary::Ne, Binary::Add),
            _ => (high, low, self.one_of([Binary::Gt, Binary::Ge]), Binary::Sub),
        };
        let stride = if test == Binary::Ne || self.chance(70) { 1..2 } else { 2..5 };
        let (counter, stride) =
            (self.declare_as(out, Type::Int, Role::Counter, start), self.small_int(stride));
        let (now, step) = (self.name(counter), self.step(counter, op, stride));
        let mut condition = self.binary(test, now, end);
        if self.chance(12) {
            let also = self.scalar(Type::Bool, 2);
            condition = self.binary(Binary::And, condition, also);
        }
        self.finish_loop(out, condition, step);
    }

    /// Walks an array in either direction. Once in a while it goes one too far.
    fn array_loop(&mut self, out: &mut Vec<StmtId>, array: VariableId) {
        let (name, zero, one) = (self.name(array), self.small_int(0..1), self.small_int(1..2));
        let length = self.program.add(ExprKind::Length(name), Type::Int);
        let (start, end, test, op) = match self.random.u32(..20) {
            0 => (zero, length, Binary::Le, Binary::Add),
            1 => (length, zero, Binary::Gt, Binary::Sub),
            2..7 => (self.binary(Binary::Sub, length, one), zero, Binary::Ge, Binary::Sub),
            _ => (zero, length, Binary::Lt, Binary::Add),
        };
        let counter = self.declare_as(out, Type::Int, Role::Counter, start);
        let (now, step) = (self.name(counter), self.step(counter, op, one));
        let condition = self.binary(test, now, end);
        self.scoped(|this| {
            this.walks.push((counter, array));
            this.finish_loop(out, condition, step);
        });
    }

    /// Builds a linked list and then follows it.
    fn list_loop(&mut self, out: &mut Vec<StmtId>) {
        let links = self.program.fields.iter().filter(|(_, field)| field.ty == Type::Record(field.owner));
        let links: Vec<_> = links.map(|(id, field)| (id, field.ty)).collect();
        let Some((link, ty)) = self.pick(&links) else { return self.counted_loop(out) };
        self.scoped(|this| {
            let (null, length) = (this.literal(ty), this.small_int(1..7));
            let cursor = this.declare_as(out, ty, Role::Counter, null);
            let cursor = this.name(cursor);
            this.count_to(out, length, |this, body, _| {
                let node = this.declare(body, ty);
                let node = this.name(node);
                let next = this.program.add(ExprKind::Field(node, link), ty);
                this.assign(body, next, cursor);
                this.assign(body, cursor, node);
            });
            let next = this.program.add(ExprKind::Field(cursor, link), ty);
            let (condition, step) =
                (this.binary(Binary::Ne, cursor, null), this.program.add(ExprKind::Assign(cursor, next), ty));
            this.finish_loop(out, condition, step);
        });
    }

    /// A `continue` would skip a step at the end of the body, so such a loop takes its step first.
    fn finish_loop(&mut self, out: &mut Vec<StmtId>, condition: ExprId, step: ExprId) {
        let outer = (self.here.in_loop, self.here.may_continue);
        let steps_first = self.chance(if self.has(Continue) { 35 } else { 10 });
        (self.here.in_loop, self.here.may_continue) = (true, steps_first && self.has(Continue));
        let head = Vec::from_iter(steps_first.then(|| self.program.statements.push(Stmt::Evaluate(step))));
        let body = self.block(head);
        (self.here.in_loop, self.here.may_continue) = outer;
        self.push(out, Stmt::Loop { condition, body, step: (!steps_first).then_some(step) });
    }

    pub(super) fn declare_array(&mut self, out: &mut Vec<StmtId>, element: &'static Type) -> VariableId {
        let ty = Type::Array(element);
        if self.has(IntArrays) && self.chance(50) {
            let elements = self.array_of(|this| this.scalar(Type::Int, 1));
            return self.declare_as(out, ty, Role::Plain, elements);
        }
        let length = self.small_int(3..13);
        let new = self.program.add(ExprKind::NewArray(length), ty);
        let array = self.declare_as(out, ty, Role::Plain, new);
        if self.has(IntArrays) && self.chance(30) {
            let (place, length) = (self.name(array), self.scalar(Type::Int, 0));
            let resized = self.program.add(ExprKind::NewArray(length), ty);
            self.assign(out, place, resized);
        }
        self.for_each_element(out, array, *element, |this, body, place| {
            let value = this.initial_value(*element, 1);
            this.assign(body, place, value);
        });
        array
    }

    pub(super) fn for_each_element(
        &mut self,
        out: &mut Vec<StmtId>,
        array: VariableId,
        ty: Type,
        write: impl FnOnce(&mut Self, &mut Vec<StmtId>, ExprId),
    ) {
        let array = self.name(array);
        let length = self.program.add(ExprKind::Length(array), Type::Int);
        self.count_to(out, length, |this, body, index| {
            let element = this.program.add(ExprKind::Element(array, index), ty);
            write(this, body, element);
        });
    }

    /// The plainest loop, from zero up to `end`, around what `write` adds.
    fn count_to(
        &mut self,
        out: &mut Vec<StmtId>,
        end: ExprId,
        write: impl FnOnce(&mut Self, &mut Vec<StmtId>, ExprId),
    ) {
        let may_continue = std::mem::take(&mut self.here.may_continue);
        self.scoped(|this| {
            let (zero, one) = (this.small_int(0..1), this.small_int(1..2));
            let counter = this.declare_as(out, Type::Int, Role::Counter, zero);
            let (now, mut body) = (this.name(counter), Vec::new());
            write(this, &mut body, now);
            let (condition, step) = (this.binary(Binary::Lt, now, end), this.step(counter, Binary::Add, one));
            this.push(out, Stmt::Loop { condition, body: Block::from(body), step: Some(step) });
        });
        self.here.may_continue = may_continue;
    }

    fn step(&mut self, counter: VariableId, op: Binary, stride: ExprId) -> ExprId {
        let now = self.name(counter);
        let next = self.binary(op, now, stride);
        self.program.add(ExprKind::Assign(now, next), Type::Int)
    }
}
