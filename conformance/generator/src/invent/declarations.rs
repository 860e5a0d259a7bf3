//! Records, globals, routines and `main`.

use std::rc::Rc;

use super::{Inventor, Surroundings};
use crate::feature::Feature::*;
use crate::model::{
    Binary, Binding, ExprId, ExprKind, Field, Function, Home, Record, RecordId, Role, Routine, RoutineId,
    Signature, SignatureId, Stmt, StmtId, Type, VariableId,
};

impl Inventor<'_> {
    pub(super) fn program(&mut self, size: usize) {
        if self.has(Structs) || self.has(Classes) {
            (0..self.random.usize(1..=2 + size / 30).min(8)).for_each(|_| self.record());
        }
        if self.has(Globals) {
            self.globals(2 + size / 15);
        }
        let has_routines = self.has(Functions) || self.has(Classes);
        let count = if has_routines { self.random.usize(1 + size / 25..=1 + size / 10) } else { 0 };
        for _ in 0..count {
            let class = self.random.choice(self.program.records.keys()).filter(|_| self.has(Classes));
            let class = class.filter(|_| !self.has(Functions) || self.chance(70));
            self.routine(class.map_or(Home::Top, Home::Class), 2 * size / 3 / count);
        }
        self.main(if has_routines { size / 3 } else { size });
    }

    fn record(&mut self) {
        let parent =
            self.random.choice(self.program.records.keys()).filter(|_| self.has(Classes) && self.chance(70));
        let owner = self.program.records.push(Record { parent });
        for _ in 0..self.random.usize(1..=4) {
            let ty = if self.chance(15) { Type::Record(owner) } else { self.any_type() };
            let initial = match ty {
                _ if !self.has(Classes) || self.chance(40) => None,
                Type::Int => Some(self.small_int(-20..100)),
                Type::Array(_) if self.has(IntArrays) => Some(self.array_of(|this| this.small_int(-9..50))),
                _ => ty.is_scalar().then(|| self.literal(ty)),
            };
            self.program.fields.push(Field { owner, ty, initial });
        }
    }

    fn globals(&mut self, most: usize) {
        for _ in 0..self.random.usize(1..=most.min(20)) {
            let ty = self.any_type();
            let value = self.literal(ty);
            let global = self.new_variable(ty, Role::Plain);
            self.program.globals.push(self.program.statements.push(Stmt::Declare(global, value)));
        }
    }

    /// Writes a routine, and for a method some overrides, and brings it into scope.
    pub(super) fn routine(&mut self, home: Home, size: usize) -> RoutineId {
        let signature = self.signature();
        let Signature { params, result } = &self.program[signature];
        let can_count = params.first().is_some_and(|first| first.ty == Type::Int && !first.by_reference);
        let is_recursive = can_count && !result.by_reference && self.chance(40);
        let routine =
            self.program.routines.push(Routine { signature, home, is_recursive, bodies: Vec::new() });
        let mut classes = vec![None];
        if let Home::Class(root) = home {
            let below = |&class: &RecordId| self.program.fits(Type::Record(class), Type::Record(root));
            classes = self.program.records.keys().filter(below).map(Some).collect();
            classes.retain(|&class| class == Some(root) || self.chance(50));
        }
        for &class in &classes {
            let body = self.function(routine, class, size / classes.len());
            self.program.routines[routine].bodies.push(Rc::new(body));
        }
        self.routines.push(routine);
        routine
    }

    fn signature(&mut self) -> SignatureId {
        // Functions must share signatures for a function value to have a choice.
        if self.has(FunctionValues)
            && self.chance(30)
            && let Some(twin) = self.find_function(|_| true)
        {
            return self.program[twin].signature;
        }
        let count = if self.chance(12) { self.random.usize(7..=20) } else { self.random.usize(..=4) };
        let mut params = Vec::new();
        for _ in 0..count {
            let ty = self.any_type();
            params.push(Binding {
                ty,
                by_reference: self.has(References) && ty.is_scalar() && self.chance(30),
            });
        }
        // A result that is no scalar is one that the function is sure to have at hand.
        let result = match self.pick(&params) {
            Some(param) if self.chance(20) => param,
            _ if self.has(Procedures) && self.chance(20) => Type::Void.into(),
            _ => self.scalar_type().into(),
        };
        self.program.signatures.push(Signature { params, result })
    }

    fn function(&mut self, routine: RoutineId, class: Option<RecordId>, size: usize) -> Function {
        let inside =
            Surroundings { routine: Some(routine), statements_left: size, ..Surroundings::default() };
        let outside = std::mem::replace(&mut self.here, inside);
        let function = self.scoped(|this| {
            let Signature { params, result } = this.program.signature(routine).clone();
            let receiver = class.map(|class| this.new_variable(Type::Record(class), Role::This));
            let params: Vec<_> =
                params.into_iter().map(|param| this.new_variable(param, Role::Plain)).collect();
            let mut body = Vec::new();
            if this.program[routine].is_recursive {
                this.program.variables[params[0]].role = Role::Counter;
                let (depth, zero) = (this.name(params[0]), this.small_int(0..2));
                let (at_base, stop) = (this.binary(Binary::Le, depth, zero), this.return_statement(result));
                this.push(&mut body, Stmt::If(at_base, Rc::new([stop]), Rc::new([])));
                this.here.depth = Some(params[0]);
            }
            this.function_body(&mut body, 25);
            let result = this.final_result(routine, result, &params);
            Function { receiver, params, locals: std::mem::take(&mut this.here.locals), body, result }
        });
        self.here = outside;
        function
    }

    /// Sometimes there are more live variables than any target has registers.
    fn function_body(&mut self, body: &mut Vec<StmtId>, percent_shown: u32) {
        let crowded = self.here.statements_left > 4 && self.chance(15);
        for _ in 0..if crowded { self.random.usize(12..32) } else { self.random.usize(1..4) } {
            let ty = self.scalar_type();
            self.declare(body, ty);
        }
        while self.here.statements_left > 0 {
            self.statement(body);
        }
        for variable in self.variables.clone() {
            if self.chance(if crowded { percent_shown.max(80) } else { percent_shown }) {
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
                let (op, other) = (
                    self.one_of([Binary::Add, Binary::Add, Binary::Mul, Binary::Sub]),
                    self.scalar(result.ty, 2),
                );
                let (left, right) = self.one_of([(other, again), (again, other)]);
                self.binary(op, left, right)
            }
            Some(again) => again,
            None => self.scalar(result.ty, 3),
        })
    }

    fn main(&mut self, size: usize) {
        let mut body = Vec::new();
        self.here = Surroundings::default();
        self.declare(&mut body, Type::Int);
        for record in self.program.records.keys() {
            self.declare(&mut body, Type::Record(record));
        }
        for global in self.variables.clone().into_iter().take(self.program.globals.len()) {
            if let (ty @ Type::Record(_), place) = (self.type_of(global), self.name(global)) {
                self.assign_to(&mut body, place, ty);
            }
        }
        for routine in self.routines.clone() {
            (0..self.program[routine].bodies.len()).for_each(|_| self.exercise(&mut body, routine));
        }
        self.here.statements_left = size.max(1);
        self.function_body(&mut body, 100);
        let result = self.has(ExitStatus).then(|| self.small_int(0..60));
        self.program.main =
            Function { locals: std::mem::take(&mut self.here.locals), body, result, ..Function::default() };
    }

    pub(super) fn array_of(&mut self, mut element: impl FnMut(&mut Self) -> ExprId) -> ExprId {
        let elements = (0..self.random.usize(3..9)).map(|_| element(self)).collect();
        self.program.add(ExprKind::ArrayOf(elements), Type::Array(&Type::Int))
    }
}
