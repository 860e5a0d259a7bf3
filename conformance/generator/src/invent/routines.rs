//! Functions and methods.

use std::rc::Rc;

use super::{Inventor, Surroundings};
use crate::feature::Feature::*;
use crate::model::{
    Binary, Binding, Callee, Depth, ExprId, ExprKind, Function, Home, RecordId, Role, Routine, RoutineId,
    Signature, SignatureId, Stmt, StmtId, Type, VariableId,
};
use crate::profile::Rule::*;

/// More variables than this, all live at once, do not fit the registers of ARMv7.
const CROWD: usize = 12;

impl Inventor<'_> {
    /// Writes a routine, and for a method some overrides, and brings it into scope.
    pub(super) fn routine(&mut self, home: Home, size: usize) -> RoutineId {
        let signature = self.signature(size);
        let Signature { params, result } = &self.program[signature];
        let can_count = params.first().is_some_and(|first| first.ty == Type::Int && !first.by_reference);
        let recurses = self.has(Recursion) && can_count && !result.by_reference && self.chance(40);
        let depth = if recurses { Depth::Shallow } else { Depth::Flat };
        let routine = self.program.routines.push(Routine { signature, home, depth, bodies: Vec::new() });

        let mut classes = vec![None];
        if let Home::Class(root) = home {
            let below = |&class: &RecordId| self.program.fits(Type::Record(class), Type::Record(root));
            classes = self.program.records.keys().filter(below).map(Some).collect();
            classes.retain(|&class| class == Some(root) || self.chance(60));
        }
        // A routine that only returns something is what an inliner likes best.
        let size = if self.chance(25) { 0 } else { size.div_ceil(classes.len()) };
        for class in classes {
            self.define(routine, class, |this, body, params| this.ordinary_body(body, routine, params, size));
        }
        self.routines.push(routine);
        routine
    }

    /// Writes a routine that recurses very deeply, and another that only its base case calls.
    pub(super) fn deep_routine(&mut self, home: Home) {
        let class = if let Home::Class(class) = home { Some(class) } else { None };
        let signature = Signature { params: vec![Type::Int.into()], result: Type::Int.into() };
        let signature = self.program.signatures.push(signature);
        let [bottom, deep] = [Depth::Flat, Depth::Deep]
            .map(|depth| self.program.routines.push(Routine { signature, home, depth, bodies: Vec::new() }));

        self.define(bottom, class, |this, body, _| {
            this.here.statements_left = 5;
            let variables = this.large_frame(70).unwrap_or_else(|| this.variable_count());
            this.function_body(body, variables, 25);
            Some(this.scalar(Type::Int, 2))
        });
        self.define(deep, class, |this, body, params| {
            let level = params[0];
            let at_bottom = this.with_constant(Binary::Le, level, 0);
            let base_case = this.call_on_this(bottom, level, 0);
            let stop = this.program.statements.push(Stmt::Return(Some(base_case)));
            this.push(body, Stmt::If(at_bottom, Rc::new([stop]), Rc::new([])));

            let again = this.call_on_this(deep, level, 1);
            let below = this.declare_as(body, Type::Int, Role::Fixed, again);
            let carried =
                if this.chance(30) { this.name(below) } else { this.with_constant(Binary::Div, below, 2) };
            let added = this.with_constant(Binary::Div, level, 1000);
            let op = this.one_of([Binary::Add, Binary::Sub]);
            Some(this.binary(op, added, carried))
        });
        self.routines.push(deep);
    }

    /// `routine(level - less)`, on `this` if it is a method.
    fn call_on_this(&mut self, routine: RoutineId, level: VariableId, less: i64) -> ExprId {
        let callee = match self.variable(|_, _, role| role == Role::This) {
            Some(this) => Callee::Method(this, routine),
            None => Callee::Direct(routine),
        };
        let argument =
            if less == 0 { self.name(level) } else { self.with_constant(Binary::Sub, level, less) };
        self.program.add(ExprKind::Call(callee, Rc::new([argument])), Type::Int)
    }

    fn signature(&mut self, size: usize) -> SignatureId {
        // Functions must share signatures for a function value to have a choice.
        if self.has(FunctionValues)
            && self.chance(30)
            && let Some(twin) = self.find_function(|_| true)
        {
            return self.program[twin].signature;
        }
        let count = if self.has(ManyArguments) && size > 0 && self.chance(15) {
            self.large_frame(80).map_or(self.random.usize(5..=20), |count| count.min(600))
        } else {
            self.random.usize(..=(2 + size).min(4))
        };
        let mut params = Vec::new();
        for _ in 0..count {
            let ty = self.any_type();
            let by_reference = self.has(References) && ty.is_scalar() && self.chance(30);
            params.push(Binding { ty, by_reference });
        }
        // A result that is no scalar is one that the function is sure to have at hand.
        let result = match self.pick(&params) {
            Some(param) if self.chance(20) => param,
            _ if self.has(Procedures) && self.chance(20) => Type::Void.into(),
            _ => self.scalar_type().into(),
        };
        self.program.signatures.push(Signature { params, result })
    }

    /// Gives a routine a body. `write` gets the parameters, adds the statements, and gives the final result.
    fn define(
        &mut self,
        routine: RoutineId,
        class: Option<RecordId>,
        write: impl FnOnce(&mut Self, &mut Vec<StmtId>, &[VariableId]) -> Option<ExprId>,
    ) {
        let inside = Surroundings { routine: Some(routine), ..Surroundings::default() };
        let outside = std::mem::replace(&mut self.here, inside);
        let function = self.scoped(|this| {
            let receiver = class.map(|class| this.new_variable(Type::Record(class), Role::This));
            let bindings = this.program.signature(routine).params.clone();
            let params: Vec<_> =
                bindings.into_iter().map(|binding| this.new_variable(binding, Role::Plain)).collect();
            let mut body = Vec::new();
            let result = write(this, &mut body, &params);
            Function { receiver, params, locals: std::mem::take(&mut this.here.locals), body, result }
        });
        self.here = outside;
        self.program.routines[routine].bodies.push(Rc::new(function));
    }

    fn ordinary_body(
        &mut self,
        body: &mut Vec<StmtId>,
        routine: RoutineId,
        params: &[VariableId],
        size: usize,
    ) -> Option<ExprId> {
        let result = self.program.signature(routine).result;
        if self.program[routine].depth == Depth::Shallow {
            self.program.variables[params[0]].role = Role::Counter;
            let base = self.random.i64(0..2);
            let at_base = self.with_constant(Binary::Le, params[0], base);
            let stop = self.return_statement(result);
            self.push(body, Stmt::If(at_base, Rc::new([stop]), Rc::new([])));
            self.here.depth = Some(params[0]);
        }
        if size == 0 && result.ty != Type::Void && params.len() < CROWD {
            self.here.focus = self.any_record();
        } else {
            self.here.statements_left = size.max(1);
            if size >= 5 && self.chance(50) {
                self.hide_zero(body);
            }
            let variables = self.variable_count();
            self.function_body(body, variables, if params.len() < CROWD { 25 } else { 80 });
        }
        self.final_result(routine, result, params)
    }

    /// Sometimes there are more live variables than any target has registers.
    pub(super) fn variable_count(&mut self) -> usize {
        if self.here.statements_left > 4 && self.chance(if self.has(LargeFrames) { 40 } else { 12 }) {
            self.large_frame(80).unwrap_or_else(|| self.random.usize(CROWD..36))
        } else {
            self.random.usize(1..4)
        }
    }

    /// Perhaps a number of variables that takes a frame past the reach of some load or store.
    fn large_frame(&mut self, percent: u32) -> Option<usize> {
        if !self.has(LargeFrames) || self.has_large_frame || !self.chance(percent) {
            return None;
        }
        self.has_large_frame = true;
        let least = self.one_of([50, 100, 180, 180, 330, 330, 640]);
        Some(self.random.usize(least..least + least / 4))
    }

    /// Declares variables, uses up the function's statements, and shows some of what is in scope.
    pub(super) fn function_body(&mut self, body: &mut Vec<StmtId>, variables: usize, percent_shown: u32) {
        let is_crowded = variables >= CROWD;
        for _ in 0..variables {
            let ty = self.scalar_type();
            // A constant would need no place in the frame.
            if ty == Type::Int && self.chance(if is_crowded { 80 } else { 35 }) {
                let value = self.interesting_int();
                let unknown = self.unknown(value);
                self.declare_as(body, ty, Role::Plain, unknown);
            } else {
                self.declare(body, ty);
            }
        }
        while self.here.statements_left > 0 {
            self.statement(body);
        }
        for variable in self.variables.clone() {
            let percent = if is_crowded { percent_shown.max(90) } else { percent_shown };
            if self.program[variable].role != Role::Fixed && self.chance(percent) {
                self.show(body, variable);
            }
        }
    }

    fn final_result(&mut self, routine: RoutineId, result: Binding, params: &[VariableId]) -> Option<ExprId> {
        if result.by_reference || !result.ty.is_scalar() {
            let is_source =
                |binding: Binding| binding.ty == result.ty && binding.by_reference == result.by_reference;
            let sources: Vec<_> =
                params.iter().copied().filter(|&param| is_source(self.program[param].binding)).collect();
            return self.pick(&sources).map(|param| self.name(param));
        }
        // The shapes that optimisers turn into loops: a tail call, and one with an accumulator.
        let again = self.here.depth.filter(|_| self.chance(80)).and_then(|_| self.call_of(routine, 1));
        Some(match again {
            Some(again) if matches!(result.ty, Type::Int | Type::Float) && self.chance(70) => {
                let op = self.one_of([Binary::Add, Binary::Add, Binary::Mul, Binary::Sub]);
                let other = self.scalar(result.ty, 2);
                let (left, right) = self.one_of([(other, again), (again, other)]);
                self.binary(op, left, right)
            }
            Some(again) => again,
            None => {
                let depth = self.random.u32(..=3);
                self.scalar(result.ty, depth)
            }
        })
    }
}
