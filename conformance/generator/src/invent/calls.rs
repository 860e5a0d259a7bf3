//! Calls. A routine calls only those written before it, and itself if it counts down.

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{
    Binary, Binding, Callee, ExprId, ExprKind, Home, Program, RoutineId, SignatureId, Stmt, StmtId, Type,
};

impl Inventor<'_> {
    /// A call whose result fits `ty`.
    pub(super) fn call(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        let routine = self.pick_routine(|program, result| program.fits(result.ty, ty))?;
        self.call_of(routine, depth)
    }

    /// Calls a routine as a statement, first declaring whatever it needs, and shows its result.
    pub(super) fn exercise(&mut self, out: &mut Vec<StmtId>, routine: RoutineId) {
        let signature = self.program.signature(routine).clone();
        for param in signature.params {
            if param.by_reference || matches!(param.ty, Type::Record(_) | Type::Array(_)) {
                self.ensure_variable(out, param.ty);
            }
        }
        let Some(call) = self.call_of(routine, 1) else { return };
        match signature.result.ty {
            ty if ty.is_scalar() && (self.has(PathsOnly) || self.chance(85)) => self.print(out, call),
            ty if ty != Type::Void && self.has(PathsOnly) => {
                self.variable_place(ty, 0).into_iter().for_each(|place| self.assign(out, place, call));
            }
            _ => self.push(out, Stmt::Evaluate(call)),
        }
    }

    pub(super) fn pick_routine(&mut self, suits: impl Fn(&Program, Binding) -> bool) -> Option<RoutineId> {
        let itself = self.here.routine.filter(|_| self.here.depth.is_some() && !self.here.in_loop);
        // Where functions are methods of the main class, no other class can reach them.
        let in_class =
            self.here.routine.is_some_and(|routine| matches!(self.program[routine].home, Home::Class(_)));
        let in_reach = |&routine: &RoutineId| !in_class || self.program[routine].home != Home::Top;
        let visible = self.routines.iter().copied().filter(in_reach).chain(itself);
        let found: Vec<_> =
            visible.filter(|&routine| suits(self.program, self.program.signature(routine).result)).collect();
        self.pick(&found)
    }

    /// A function that can be a value.
    pub(super) fn find_function(&mut self, suits: impl Fn(SignatureId) -> bool) -> Option<RoutineId> {
        let is_value =
            |&id: &RoutineId| self.program[id].home == Home::Top && suits(self.program[id].signature);
        let found: Vec<_> = self.routines.iter().copied().filter(is_value).collect();
        self.pick(&found)
    }

    pub(super) fn function_value(&mut self, ty: Type, depth: u32) -> ExprId {
        if depth > 0 && self.chance(30) {
            let condition = self.scalar(Type::Bool, depth - 1);
            let kind =
                ExprKind::Conditional(condition, self.function_value(ty, 0), self.function_value(ty, 0));
            return self.program.add(kind, ty);
        }
        let variable = if self.chance(70) { self.variable(|_, own, _| own == ty) } else { None };
        variable.unwrap_or_else(|| self.literal(ty))
    }

    pub(super) fn call_of(&mut self, routine: RoutineId, depth: u32) -> Option<ExprId> {
        let (id, is_itself) = (self.program[routine].signature, self.here.routine == Some(routine));
        let home = self.program[routine].home;
        let callee = match home {
            Home::Class(class) => Callee::Method(self.base(Type::Record(class), depth)?, routine),
            Home::Top if self.has(FunctionValues) && !is_itself && self.chance(35) => {
                Callee::Value(self.function_value(Type::Function(id), depth))
            }
            Home::Top | Home::Nested => Callee::Direct(routine),
        };
        let signature = self.program[id].clone();
        // A long list of deep arguments would swamp the program.
        let depth = if signature.params.len() > 5 { 0 } else { depth };
        let mut args = Vec::new();
        for param in signature.params {
            args.push(match self.here.depth.filter(|_| is_itself) {
                Some(counter) if args.is_empty() => {
                    let (counter, step) = (self.name(counter), self.small_int(1..3));
                    self.binary(Binary::Sub, counter, step)
                }
                _ if args.is_empty() && self.program[routine].is_recursive => self.small_int(1..8),
                _ if param.by_reference => self.place(param.ty, depth)?,
                _ => self.value(param.ty, depth)?,
            });
        }
        Some(self.program.add(ExprKind::Call(callee, args.into()), signature.result.ty))
    }
}
