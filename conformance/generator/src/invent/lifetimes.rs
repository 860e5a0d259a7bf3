//! Records that come and go: linked lists, `delete`, and references that outlive what they refer to.

use std::rc::Rc;

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{Binary, Field, FieldId, Record, RecordId, Role, Stmt, StmtId, Type, VariableId};

impl Inventor<'_> {
    /// Builds a linked list, follows it, and perhaps deletes it.
    pub(super) fn list_loop(&mut self, out: &mut Vec<StmtId>) {
        let links = self.program.fields.iter().filter(|(_, field)| field.ty == Type::Record(field.owner));
        let links: Vec<_> = links.map(|(id, _)| id).collect();
        let Some(link) = self.pick(&links) else { return self.hazards(out) };
        let ty = self.program[link].ty;
        self.scoped(|this| {
            let null = this.literal(ty);
            let head = this.declare_as(out, ty, Role::Fixed, null);
            let length = this.random.i64(1..7);
            let length = this.perhaps_unknown(out, length, 60);
            this.count_to(out, length, |this, body, _| {
                let node = this.declare(body, ty);
                let [base, rest] = [node, head].map(|variable| this.name(variable));
                let next = this.member(base, link);
                this.assign(body, next, rest);
                this.copy(body, head, node);
            });
            this.follow_list(out, head, link);
            if this.has(Delete) && this.chance(50) {
                this.delete_list(out, head, link);
            }
        });
    }

    fn follow_list(&mut self, out: &mut Vec<StmtId>, head: VariableId, link: FieldId) {
        let ty = self.type_of(head);
        let first = self.name(head);
        let cursor = self.declare_as(out, ty, Role::Counter, first);
        let now = self.name(cursor);
        let null = self.literal(ty);
        let condition = self.binary(Binary::Ne, now, null);
        let next = self.member(now, link);
        let step = self.assignment_of(now, next);
        self.finish_loop(out, condition, step, |this, body| this.dwell_on(body, cursor));
    }

    fn delete_list(&mut self, out: &mut Vec<StmtId>, head: VariableId, link: FieldId) {
        let ty = self.type_of(head);
        let now = self.name(head);
        let null = self.literal(ty);
        let condition = self.binary(Binary::Ne, now, null);
        let body = self.block_of(|this, body| {
            let doomed = this.declare_as(body, ty, Role::Fixed, now);
            let next = this.member(now, link);
            this.assign(body, now, next);
            this.delete(body, doomed);
        });
        self.push(out, Stmt::Loop { condition, body, step: None });
    }

    /// Deletes a record or array, lets others take its memory, and goes on to code that would follow the
    /// stale reference if a flag were set. An optimiser must not follow it ahead of the test.
    pub(super) fn delete_and_reuse(&mut self, out: &mut Vec<StmtId>) {
        // A stale reference does most harm where it leads on to another.
        let links = self.program.fields.values().filter(|field| matches!(field.ty, Type::Record(_)));
        let linked: Vec<_> = links.map(|field| field.owner).collect();
        let Some(record) = self.pick(&linked).or_else(|| self.random.choice(self.program.records.keys()))
        else {
            return;
        };
        let is_array = self.has(Arrays) && self.chance(20);
        let ty = if is_array { Type::Array(&Type::Int) } else { Type::Record(record) };
        self.scoped(|this| {
            let doomed = this.declare_on_heap(out, ty);
            if this.chance(40) {
                this.show(out, doomed);
            }
            let is_kept = this.declare_unknown(out, 0);
            if this.chance(50) {
                this.delete(out, doomed);
            } else {
                let condition = this.with_constant(Binary::Eq, is_kept, 0);
                let then = this.block_of(|this, then| this.delete(then, doomed));
                this.push(out, Stmt::If(condition, then, Rc::new([])));
            }
            // Nothing else is to stumble on it.
            this.variables.retain(|&variable| variable != doomed);

            let heir_type = if is_array { ty } else { Type::Record(this.heir_to(record)) };
            let heir = this.declare_on_heap(out, heir_type);
            if !is_array && this.chance(70) {
                this.guarded_use(out, doomed, is_kept);
            }
            this.show(out, heir);
        });
    }

    /// Declares something new, in a way that keeps an optimiser from taking it apart into variables.
    fn declare_on_heap(&mut self, out: &mut Vec<StmtId>, ty: Type) -> VariableId {
        let other = self.ensure_variable(out, ty);
        let variable = self.declare(out, ty);
        if self.chance(85) {
            let other = self.name(other);
            let never = self.unknown_condition(out, false);
            self.assign_if(out, never, variable, other);
        }
        variable
    }

    /// A record type to take over a deleted record's memory, which an allocator gives to the next of its size.
    /// Most often it is a new type with as many fields, all integers, so that references become wild.
    fn heir_to(&mut self, record: RecordId) -> RecordId {
        if self.chance(25) {
            return record;
        }
        let owner = self.program.records.push(Record { parent: None, is_abstract: false });
        for field in self.program.fields_of(record) {
            let padding = self.program[field].padding;
            self.program.fields.push(Field { owner, ty: Type::Int, initial: None, hides: None, padding });
        }
        owner
    }

    /// Dwells on a record if a flag is set, most often inside a loop.
    fn guarded_use(&mut self, out: &mut Vec<StmtId>, record: VariableId, flag: VariableId) {
        let sum = self.declare(out, Type::Int);
        let write = |this: &mut Self, out: &mut Vec<StmtId>| {
            // An optimiser is bolder with a branch on new data than with one that a loop never changes.
            let flag = if this.chance(60) { this.declare_unknown(out, 0) } else { flag };
            let condition = this.is_set(flag);
            let then = this.block_of(|this, then| this.dwell_on(then, record));
            this.push(out, Stmt::If(condition, then, Rc::new([])));
        };
        match self.random.u32(..10) {
            _ if !self.has(Loops) => write(self, out),
            0..2 => write(self, out),
            2..4 if self.has(Input) => self.input_loop(out, write),
            _ => {
                let progression = self.progression(out);
                self.counted_loop(out, progression, |this, body, _| write(this, body));
            }
        }
        self.show(out, sum);
    }

    fn delete(&mut self, out: &mut Vec<StmtId>, doomed: VariableId) {
        let doomed = self.name(doomed);
        self.push(out, Stmt::Delete(doomed));
    }
}
