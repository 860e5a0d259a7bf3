//! Structs and classes: declaring them, making them, and dwelling on one.

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{
    Binary, Callee, ExprId, ExprKind, Field, FieldId, Home, Record, RecordId, Role, StmtId, Type, VariableId,
};
use crate::profile::Rule::*;

impl Inventor<'_> {
    pub(super) fn record(&mut self, most_fields: usize) {
        let earlier = self.random.choice(self.program.records.keys());
        let parent = earlier.filter(|_| self.has(Inheritance) && self.chance(70));
        let is_abstract = self.chance(35);
        let owner = self.program.records.push(Record { parent, is_abstract });
        for _ in 0..self.random.usize(1..=most_fields) {
            let field = self.new_field(owner);
            self.program.fields.push(field);
        }
    }

    fn new_field(&mut self, owner: RecordId) -> Field {
        // A hidden field cannot be set through the class that hides it, so it must set itself.
        let inherited = self.visible_fields(owner);
        let hides = self.pick(&inherited).filter(|&field| {
            let Field { owner: ancestor, initial, .. } = self.program[field];
            self.has(FieldHiding) && ancestor != owner && initial.is_some() && self.chance(40)
        });
        let ty = match hides {
            Some(hidden) => self.program[hidden].ty,
            None if self.chance(15) => Type::Record(owner),
            None if self.chance(40) => self.number_type(),
            None => self.any_type(),
        };
        let initial = match ty {
            _ if !self.has(Classes) || self.chance(40) => None,
            Type::Int => Some(self.small_int(-20..100)),
            Type::Array(_) if self.has(FlexibleArrays) => Some(self.array_of(|this| this.small_int(-9..50))),
            _ => ty.is_scalar().then(|| self.literal(ty)),
        };
        let padding = if self.has(LargeRecords) && self.chance(40) { self.padding(owner) } else { 0 };
        Field { owner, ty, initial, hides, padding }
    }

    /// The reach of a load or store is a power of two, so the fields that follow lie on both sides of one.
    fn padding(&mut self, record: RecordId) -> usize {
        let power = self.one_of([5, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10, 12, 12]);
        let position: usize = (1 << power) + 1 - self.random.usize(..5);
        let earlier = self.program.fields_of(record).into_iter();
        position.saturating_sub(earlier.map(|field| 1 + self.program[field].padding).sum())
    }

    /// The fields that can be named through a reference of this type.
    pub(super) fn visible_fields(&self, record: RecordId) -> Vec<FieldId> {
        let all = self.program.fields_of(record);
        let is_hidden = |field| all.iter().any(|&other| self.program[other].hides == Some(field));
        all.iter().copied().filter(|&field| !is_hidden(field)).collect()
    }

    /// `base.field`, or whichever field of that name the type of `base` selects.
    pub(super) fn member(&mut self, base: ExprId, field: FieldId) -> ExprId {
        let Type::Record(record) = self.program[base].ty else { unreachable!("only records have fields") };
        let is_namesake = |&other: &FieldId| self.program.namesake(other) == self.program.namesake(field);
        let field = self.visible_fields(record).into_iter().find(is_namesake).unwrap_or(field);
        self.program.add(ExprKind::Field(base, field), self.program[field].ty)
    }

    /// Declares a variable that holds a new record, of this class or a subclass.
    pub(super) fn declare_record(&mut self, out: &mut Vec<StmtId>, record: RecordId) -> VariableId {
        let ty = Type::Record(record);
        if let Some(child) = self.child_of(record)
            && (self.program[record].is_abstract || self.chance(20))
        {
            let object = self.declare_record(out, child);
            let object = self.name(object);
            return self.declare_as(out, ty, Role::Plain, object);
        }
        let new = self.program.add(ExprKind::New(record), ty);
        let variable = self.declare_as(out, ty, Role::Plain, new);
        for field in self.visible_fields(record) {
            if self.program[field].initial.is_none() && !(self.has(ZeroDefaults) && self.chance(20)) {
                self.initialise(out, variable, field);
            }
        }
        variable
    }

    fn child_of(&mut self, record: RecordId) -> Option<RecordId> {
        let is_child = |&class: &RecordId| self.program[class].parent == Some(record);
        let children: Vec<_> = self.program.records.keys().filter(is_child).collect();
        self.pick(&children)
    }

    fn initialise(&mut self, out: &mut Vec<StmtId>, record: VariableId, field: FieldId) {
        let ty = self.program[field].ty;
        let value = match ty {
            Type::Int if self.chance(25) => {
                let value = self.interesting_int();
                Some(self.unknown(value))
            }
            Type::Array(_) => {
                let array = self.ensure_variable(out, ty);
                Some(self.name(array))
            }
            Type::Record(_) => self.variable_or_null(ty),
            _ => Some(self.initial_value(ty, 0)),
        };
        if let Some(value) = value {
            let base = self.name(record);
            let place = self.member(base, field);
            self.assign(out, place, value);
        }
    }

    pub(super) fn any_record(&mut self) -> Option<VariableId> {
        self.find_variable(|_, variable| matches!(variable.binding.ty, Type::Record(_)))
    }

    /// Adds a statement or two that use one record again and again.
    pub(super) fn dwell_on(&mut self, out: &mut Vec<StmtId>, record: VariableId) {
        self.scoped(|this| {
            this.here.focus = Some(record);
            for _ in 0..this.random.usize(1..=2) {
                match this.random.u32(..10) {
                    0..2 => this.store_in_focus(out),
                    2 => this.statement(out),
                    _ => this.combine_parts(out),
                }
            }
        });
    }

    fn store_in_focus(&mut self, out: &mut Vec<StmtId>) {
        let ty = self.scalar_type();
        let Some(place) = self.part_of_focus(ty) else { return };
        let depth = self.random.u32(..2);
        let value = self.scalar(ty, depth);
        self.assign(out, place, value);
    }

    /// Adds up a few of the focus's fields, or the results of its methods.
    fn combine_parts(&mut self, out: &mut Vec<StmtId>) {
        let ty = self.number_type_of_focus();
        let mut terms = Vec::new();
        for _ in 0..self.random.usize(1..=5) {
            let call = if self.chance(30) { self.method_of_focus(ty) } else { None };
            terms.push(call.or_else(|| self.part_of_focus(ty)).unwrap_or_else(|| self.scalar(ty, 0)));
        }
        // Joining neighbours at random gives trees of every shape.
        while terms.len() > 1 {
            let at = self.random.usize(1..terms.len());
            let right = terms.remove(at);
            let op = self.one_of([Binary::Add, Binary::Add, Binary::Sub, Binary::Mul]);
            terms[at - 1] = self.binary(op, terms[at - 1], right);
        }
        self.consume(out, terms[0]);
    }

    /// Float as often as the focus has floats among its numbers.
    fn number_type_of_focus(&mut self) -> Type {
        let Some(Type::Record(record)) = self.here.focus.map(|focus| self.type_of(focus)) else {
            return Type::Int;
        };
        let types = self.visible_fields(record).into_iter().map(|field| self.program[field].ty);
        let numbers: Vec<_> = types.filter(|ty| matches!(ty, Type::Int | Type::Float)).collect();
        self.pick(&numbers).unwrap_or(Type::Int)
    }

    /// A field of the focus, or of a record that it leads to.
    pub(super) fn part_of_focus(&mut self, ty: Type) -> Option<ExprId> {
        let mut base = self.here.focus.map(|focus| self.name(focus))?;
        loop {
            let Type::Record(record) = self.program[base].ty else { return None };
            let mut links = self.visible_fields(record);
            let mut wanted = links.clone();
            links.retain(|&field| matches!(self.program[field].ty, Type::Record(_)));
            wanted.retain(|&field| self.program[field].ty == ty);
            match self.pick(&links) {
                Some(link) if self.chance(if wanted.is_empty() { 70 } else { 40 }) => {
                    base = self.member(base, link);
                }
                _ => return self.pick(&wanted).map(|field| self.member(base, field)),
            }
        }
    }

    fn method_of_focus(&mut self, ty: Type) -> Option<ExprId> {
        let focus = self.here.focus?;
        let class = self.type_of(focus);
        let method = self.pick_routine(|program, routine| {
            let is_own =
                matches!(program[routine].home, Home::Class(home) if program.fits(class, Type::Record(home)));
            is_own && program.signature(routine).result.ty == ty
        })?;
        let receiver = self.name(focus);
        self.call_through(Callee::Method(receiver, method), method, 0)
    }
}
