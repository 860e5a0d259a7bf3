//! Variables, fields and elements: to read, to assign to, and to reach further through.

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{Binary, ExprId, ExprKind, Program, Role, Type};

impl Inventor<'_> {
    /// Something that holds a scalar.
    pub(super) fn read(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        let part = if self.chance(45) { self.part(ty, depth, Self::base) } else { None };
        part.or_else(|| self.variable(|_, own, _| own == ty))
    }

    /// Something that a `ty` can be assigned to.
    pub(super) fn place(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        let special = match self.random.u32(..10) {
            0 if self.has(References) && depth > 0 && ty.is_scalar() => {
                let routine = self.pick_routine(|_, result| result.by_reference && result.ty == ty);
                routine.and_then(|routine| self.call_of(routine, depth - 1))
            }
            // Mini's assignments take only a chain of names on their left.
            1..5 if self.has(Structs) => self.part(ty, depth, |this, ty, _| this.path(ty)),
            1..5 => self.part(ty, depth, Self::base),
            _ => None,
        };
        special.or_else(|| self.variable_place(ty, depth))
    }

    /// A variable that may be assigned to, or a choice between two. Reaching it cannot go wrong.
    pub(super) fn variable_place(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        let first = self.variable(|_, own, role| own == ty && role == Role::Plain)?;
        if !(self.has(References) && ty.is_scalar() && depth > 0 && self.chance(12)) {
            return Some(first);
        }
        let kind =
            ExprKind::Conditional(self.scalar(Type::Bool, depth - 1), first, self.variable_place(ty, 0)?);
        Some(self.program.add(kind, ty))
    }

    /// A record or array that can stand as a value.
    pub(super) fn object(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        let found = match (self.random.u32(..20), ty) {
            (0..3, _) if depth > 0 => self.call(ty, depth - 1),
            (3, Type::Record(record)) if !self.has(PathsOnly) => {
                Some(self.program.add(ExprKind::New(record), ty))
            }
            (4..9, _) => self.field(ty, |this, ty| this.path(ty)),
            _ => None,
        };
        // In PSU MINI, `this` alone is no expression.
        let has_this = !self.has(PathsOnly);
        found.or_else(|| {
            self.variable(|program, own, role| program.fits(own, ty) && (has_this || role != Role::This))
        })
    }

    /// A record or array that can stand before `.` or `[`.
    pub(super) fn base(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        if self.has(PathsOnly) { self.path(ty) } else { self.object(ty, depth) }
    }

    pub(super) fn variable_or_null(&mut self, ty: Type) -> Option<ExprId> {
        let found = self.variable(|program, own, role| program.fits(own, ty) && role == Role::Plain);
        if self.has(Structs) && (found.is_none() || self.chance(20)) { Some(self.literal(ty)) } else { found }
    }

    fn path(&mut self, ty: Type) -> Option<ExprId> {
        let longer = if self.chance(25) { self.field(ty, Self::path) } else { None };
        longer.or_else(|| self.variable(|program, own, _| program.fits(own, ty)))
    }

    pub(super) fn variable(&mut self, suits: impl Fn(&Program, Type, Role) -> bool) -> Option<ExprId> {
        let variable =
            self.find_variable(|program, variable| suits(program, variable.binding.ty, variable.role))?;
        Some(self.name(variable))
    }

    /// A field or element of exactly this type, in something that `base` finds.
    fn part(
        &mut self,
        ty: Type,
        depth: u32,
        base: fn(&mut Self, Type, u32) -> Option<ExprId>,
    ) -> Option<ExprId> {
        let element = [&Type::Int, &Type::Float, &Type::Bool].into_iter().find(|&&element| element == ty);
        let has_arrays = self.has(IntArrays) && ty == Type::Int || self.has(FixedArrays);
        let Some(element) = element.filter(|_| has_arrays && self.chance(55)) else {
            return self.field(ty, |this, owner| base(this, owner, depth));
        };
        let walk =
            self.walks.last().copied().filter(|&(_, array)| self.type_of(array) == Type::Array(element));
        let kind = match walk {
            Some((counter, array)) if self.chance(80) => {
                ExprKind::Element(self.name(array), self.name(counter))
            }
            _ => ExprKind::Element(base(self, Type::Array(element), depth)?, self.index(depth)),
        };
        Some(self.program.add(kind, ty))
    }

    fn field(&mut self, ty: Type, base: impl FnOnce(&mut Self, Type) -> Option<ExprId>) -> Option<ExprId> {
        let fields: Vec<_> =
            self.program.fields.keys().filter(|&field| self.program[field].ty == ty).collect();
        let field = self.pick(&fields)?;
        let base = base(self, Type::Record(self.program[field].owner))?;
        Some(self.program.add(ExprKind::Field(base, field), ty))
    }

    fn index(&mut self, depth: u32) -> ExprId {
        let counter = self.variable(|_, ty, role| ty == Type::Int && role == Role::Counter);
        match (self.random.u32(..10), counter) {
            (0..4, Some(counter)) => counter,
            (4..6, Some(counter)) => {
                let (op, offset) =
                    (self.one_of([Binary::Add, Binary::Sub, Binary::Div]), self.small_int(1..3));
                self.binary(op, counter, offset)
            }
            (6, _) if depth > 0 => self.scalar(Type::Int, depth - 1),
            _ => self.small_int(0..4),
        }
    }
}
