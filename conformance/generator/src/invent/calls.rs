//! Calls. A routine calls only those written before it, and itself if it counts down.

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{
    Binary, Callee, Depth, ExprId, ExprKind, Home, Program, Routine, RoutineId, SignatureId, Stmt, StmtId,
    Type,
};
use crate::profile::Rule::*;

impl Inventor<'_> {
    /// A call whose result fits `ty`.
    pub(super) fn call(&mut self, ty: Type, depth: u32) -> Option<ExprId> {
        let routine =
            self.pick_routine(|program, routine| program.fits(program.signature(routine).result.ty, ty))?;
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
                if let Some(place) = self.variable_place(ty, 0) {
                    self.assign(out, place, call);
                }
            }
            _ => self.push(out, Stmt::Evaluate(call)),
        }
    }

    pub(super) fn pick_routine(&mut self, suits: impl Fn(&Program, RoutineId) -> bool) -> Option<RoutineId> {
        let itself = self.here.routine.filter(|_| self.here.depth.is_some() && !self.here.in_loop);
        // Where functions are methods of the main class, no other class can reach them.
        let in_class =
            self.here.routine.is_some_and(|routine| matches!(self.program[routine].home, Home::Class(_)));
        let in_reach = |&routine: &RoutineId| !in_class || self.program[routine].home != Home::Top;
        let visible = self.routines.iter().copied().filter(in_reach).chain(itself);
        // A deep recursion is slow, so it is made only once, when `main` calls every routine.
        let is_quick = |&routine: &RoutineId| self.program[routine].depth != Depth::Deep;
        let found: Vec<_> =
            visible.filter(is_quick).filter(|&routine| suits(self.program, routine)).collect();
        self.pick(&found)
    }

    /// A function that can be a value.
    pub(super) fn find_function(&mut self, suits: impl Fn(SignatureId) -> bool) -> Option<RoutineId> {
        let is_value = |&id: &RoutineId| {
            let routine = &self.program[id];
            routine.home == Home::Top && routine.depth != Depth::Deep && suits(routine.signature)
        };
        let found: Vec<_> = self.routines.iter().copied().filter(is_value).collect();
        self.pick(&found)
    }

    pub(super) fn function_value(&mut self, ty: Type, depth: u32) -> ExprId {
        if depth > 0 && self.has(Conditionals) && self.chance(30) {
            let condition = self.scalar(Type::Bool, depth - 1);
            let kind =
                ExprKind::Conditional(condition, self.function_value(ty, 0), self.function_value(ty, 0));
            return self.program.add(kind, ty);
        }
        let variable = if self.chance(70) { self.variable(|_, own, _| own == ty) } else { None };
        variable.unwrap_or_else(|| self.literal(ty))
    }

    pub(super) fn call_of(&mut self, routine: RoutineId, depth: u32) -> Option<ExprId> {
        let Routine { signature, home, depth: recursion, .. } = self.program[routine];
        let may_be_value = self.here.routine != Some(routine) && recursion != Depth::Deep;
        let callee = match home {
            Home::Class(class) => Callee::Method(self.base(Type::Record(class), depth)?, routine),
            Home::Top if self.has(FunctionValues) && may_be_value && self.chance(35) => {
                Callee::Value(self.function_value(Type::Function(signature), depth))
            }
            Home::Top | Home::Nested => Callee::Direct(routine),
        };
        self.call_through(callee, routine, depth)
    }

    /// A call with arguments to suit `routine`.
    pub(super) fn call_through(&mut self, callee: Callee, routine: RoutineId, depth: u32) -> Option<ExprId> {
        let signature = self.program.signature(routine).clone();
        // A long list of deep arguments would swamp the program.
        let depth = if signature.params.len() > 5 { 0 } else { depth };
        let mut args = Vec::from_iter(self.countdown(routine));
        for param in &signature.params[args.len()..] {
            args.push(if param.by_reference {
                self.place(param.ty, depth)?
            } else {
                self.value(param.ty, depth)?
            });
        }
        Some(self.program.add(ExprKind::Call(callee, args.into()), signature.result.ty))
    }

    /// The first argument of a routine that recurses.
    fn countdown(&mut self, routine: RoutineId) -> Option<ExprId> {
        if let Some(counter) = self.here.depth.filter(|_| self.here.routine == Some(routine)) {
            let step = self.random.i64(1..3);
            return Some(self.with_constant(Binary::Sub, counter, step));
        }
        let levels = match self.program[routine].depth {
            Depth::Flat => return None,
            Depth::Shallow => self.random.i64(1..8),
            Depth::Deep => self.one_of([50_000, 1_000_000, 1_000_000]),
        };
        let is_read = self.has(Input) && self.has(ReadsAnywhere) && self.chance(50);
        Some(if is_read { self.read_of(&[levels]) } else { self.int(levels) })
    }
}
