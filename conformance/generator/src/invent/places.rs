//! Variables, fields and elements: to read, to assign to, and to reach further through.

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{ExprId, ExprKind, Program, Role, Type};
use crate::profile::Rule::*;

impl Inventor<'_> {
    /// Something that holds a scalar.
    pub(super) fn stored(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        if let Some(part) = self.part_in_scene(ty) {
            return Some(part);
        }
        let part = if self.chance(45) { self.part(ty, depth, Self::base) } else { None };
        part.or_else(|| self.variable(|_, own, _| own == ty))
    }

    /// Something that a `ty` can be assigned to.
    pub(super) fn place(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        let special = match self.random.u32(..10) {
            0 if self.has(References) && depth > 0 && ty.is_scalar() => {
                let routine = self.pick_routine(|program, routine| {
                    let result = program.signature(routine).result;
                    result.by_reference && result.ty == ty
                });
                routine.and_then(|routine| self.call_of(routine, depth - 1))
            }
            1..5 if let Some(part) = self.part_in_scene(ty) => Some(part),
            1..5 if self.has(AssignsToPaths) => self.part(ty, depth, |this, ty, _| this.path(ty)),
            1..5 => self.part(ty, depth, Self::base),
            _ => None,
        };
        special.or_else(|| self.variable_place(ty, depth))
    }

    /// A variable that may be assigned to, or a choice between two. Reaching it cannot go wrong.
    pub(super) fn variable_place(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        let first = self.variable(|_, own, role| own == ty && role == Role::Plain)?;
        if !(self.has(References) && self.has(Conditionals) && ty.is_scalar() && depth > 0 && self.chance(12))
        {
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
            (3, Type::Record(record)) if !self.has(PathsOnly) && !self.program[record].is_abstract => {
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
        if self.has(NullLiteral) && (found.is_none() || self.chance(20)) {
            Some(self.literal(ty))
        } else {
            found
        }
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
        let has_arrays = self.has(Arrays) && (ty == Type::Int || self.has(MixedArrays));
        let Some(element) = element.filter(|_| has_arrays && self.chance(55)) else {
            return self.field(ty, |this, owner| base(this, owner, depth));
        };
        let array = base(self, Type::Array(element), depth)?;
        let index = self.index(depth);
        Some(self.program.add(ExprKind::Element(array, index), ty))
    }

    /// A part of what the scene is about, more often than not.
    fn part_in_scene(&mut self, ty: Type) -> Option<ExprId> {
        if self.chance(40) {
            return None;
        }
        self.part_of_focus(ty).or_else(|| self.walked_element(ty))
    }

    fn field(&mut self, ty: Type, base: impl FnOnce(&mut Self, Type) -> Option<ExprId>) -> Option<ExprId> {
        let fields: Vec<_> =
            self.program.fields.keys().filter(|&field| self.program[field].ty == ty).collect();
        let field = self.pick(&fields)?;
        let base = base(self, Type::Record(self.program[field].owner))?;
        Some(self.member(base, field))
    }
}
