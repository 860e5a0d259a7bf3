//! Statements other than loops. Each function appends to a list, and may append nothing.

use std::rc::Rc;

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{Binary, Binding, Block, ExprId, ExprKind, Home, Role, Stmt, StmtId, Type, VariableId};
use crate::profile::Rule::*;

const DEEPEST_NESTING: u32 = 3;
/// A statement that sets a scene writes several others, so it counts as this many more.
const SCENE_COST: usize = 3;

impl Inventor<'_> {
    pub(super) fn statement(&mut self, out: &mut Vec<StmtId>) {
        self.here.statements_left = self.here.statements_left.saturating_sub(1);
        let has_room = self.here.nesting < DEEPEST_NESTING && self.here.statements_left > 0;
        let may_nest = self.has(Control) && has_room;
        // A program that is to trap needs its tripwires.
        let is_hazardous = self.chance(if self.has(Traps) { 14 } else { 5 });
        match self.random.u32(..100) {
            _ if has_room && is_hazardous => self.scene(out, Self::hazards),
            0..13 if may_nest => self.if_statement(out),
            13..33 if may_nest && self.has(Loops) => self.scene(out, Self::any_loop),
            33..38 if self.has(Control) => self.jump(out),
            38..44 if may_nest && self.has(Delete) => self.scene(out, Self::delete_and_reuse),
            38..41 if may_nest && self.has(NestedFunctions) => {
                let routine = self.routine(Home::Nested, self.here.statements_left.min(3) - 1);
                self.push(out, Stmt::Define(routine));
                self.exercise(out, routine);
            }
            41..44 if self.has(References) => self.declare_reference(out),
            44..51 => {
                let ty = self.any_type();
                self.declare(out, ty);
            }
            51..59 if let Some(routine) = self.pick_routine(|_, _| true) => self.exercise(out, routine),
            59..63 if let Some(record) = self.any_record() => self.dwell_on(out, record),
            63..74 => {
                let ty = self.scalar_type();
                let value = self.scalar(ty, 3);
                self.print(out, value);
            }
            74..78 => self.probe_operators(out),
            78..81 if self.has(Control) => self.conditional_update(out),
            _ => self.assignment(out),
        }
    }

    fn scene(&mut self, out: &mut Vec<StmtId>, write: fn(&mut Self, &mut Vec<StmtId>)) {
        write(self, out);
        self.here.statements_left = self.here.statements_left.saturating_sub(SCENE_COST);
    }

    pub(super) fn some_statements(&mut self, out: &mut Vec<StmtId>) {
        for _ in 0..self.random.usize(1..=4).min(self.here.statements_left.max(1)) {
            self.statement(out);
        }
    }

    /// What `write` adds, in a scope of its own.
    pub(super) fn block_of(&mut self, write: impl FnOnce(&mut Self, &mut Vec<StmtId>)) -> Block {
        let mut block = Vec::new();
        self.here.nesting += 1;
        self.scoped(|this| write(this, &mut block));
        self.here.nesting -= 1;
        block.into()
    }

    /// Puts what `write` adds under some condition.
    pub(super) fn perhaps(&mut self, out: &mut Vec<StmtId>, write: impl FnOnce(&mut Self, &mut Vec<StmtId>)) {
        let condition = self.scalar(Type::Bool, 1);
        let then = self.block_of(write);
        self.push(out, Stmt::If(condition, then, Rc::new([])));
    }

    pub(super) fn push(&mut self, out: &mut Vec<StmtId>, statement: Stmt) {
        out.push(self.program.statements.push(statement));
    }

    /// Declares a variable, with everything in it set.
    pub(super) fn declare(&mut self, out: &mut Vec<StmtId>, ty: Type) -> VariableId {
        match ty {
            Type::Record(record) => self.declare_record(out, record),
            Type::Array(element) => self.declare_array(out, element),
            Type::Function(_) => {
                let value = self.literal(ty);
                self.declare_as(out, ty, Role::Plain, value)
            }
            _ => {
                let value = self.initial_value(ty, 2);
                self.declare_as(out, ty, Role::Plain, value)
            }
        }
    }

    pub(super) fn declare_as(
        &mut self,
        out: &mut Vec<StmtId>,
        binding: impl Into<Binding>,
        role: Role,
        value: ExprId,
    ) -> VariableId {
        let variable = self.new_variable(binding, role);
        self.here.locals.push(variable);
        self.push(out, Stmt::Declare(variable, value));
        variable
    }

    fn declare_reference(&mut self, out: &mut Vec<StmtId>) {
        let ty = self.scalar_type();
        if let Some(target) = self.variable_place(ty, 1) {
            self.declare_as(out, Binding { ty, by_reference: true }, Role::Plain, target);
        }
    }

    /// A variable of this type, declaring one if there is none.
    pub(super) fn ensure_variable(&mut self, out: &mut Vec<StmtId>, ty: Type) -> VariableId {
        let found = self.find_variable(|program, variable| {
            program.fits(variable.binding.ty, ty) && variable.role == Role::Plain
        });
        found.unwrap_or_else(|| self.declare(out, ty))
    }

    fn assignment(&mut self, out: &mut Vec<StmtId>) {
        let ty = if self.chance(30) { self.any_type() } else { self.scalar_type() };
        if let Some(place) = self.place(ty, 2) {
            self.assign_to(out, place, ty);
        }
    }

    fn assign_to(&mut self, out: &mut Vec<StmtId>, place: ExprId, ty: Type) {
        match (ty, self.program[place].kind.clone()) {
            // An update in place is what makes a value go round a loop.
            (Type::Int | Type::Float, ExprKind::Variable(variable)) if self.random.bool() => {
                let change = self.scalar(ty, 2);
                self.accumulate(out, variable, change);
            }
            _ if let Some(value) = self.value(ty, 3) => self.assign(out, place, value),
            _ => {}
        }
    }

    pub(super) fn assign(&mut self, out: &mut Vec<StmtId>, place: ExprId, value: ExprId) {
        let assignment = self.assignment_of(place, value);
        self.push(out, Stmt::Evaluate(assignment));
    }

    /// `to = from;`.
    pub(super) fn copy(&mut self, out: &mut Vec<StmtId>, to: VariableId, from: VariableId) {
        let place = self.name(to);
        let value = self.name(from);
        self.assign(out, place, value);
    }

    /// `sum = sum + term;`, or the like.
    pub(super) fn accumulate(&mut self, out: &mut Vec<StmtId>, sum: VariableId, term: ExprId) {
        let op = self.one_of([Binary::Add, Binary::Add, Binary::Add, Binary::Sub, Binary::Mul]);
        let old = self.name(sum);
        let new = self.binary(op, old, term);
        self.assign(out, old, new);
    }

    /// Does something with a scalar. In a loop that is seldom to print it, which would pin the code around it.
    pub(super) fn consume(&mut self, out: &mut Vec<StmtId>, value: ExprId) {
        let ty = self.program[value].ty;
        let sum = self.find_variable(|_, variable| variable.binding.ty == ty && variable.role == Role::Plain);
        let percent_printed = if self.here.in_loop { 15 } else { 60 };
        match sum {
            _ if self.chance(percent_printed) => self.print(out, value),
            Some(sum) if ty != Type::Bool && self.chance(85) => self.accumulate(out, sum, value),
            // A value that nothing uses must trap all the same.
            _ => _ = self.declare_as(out, ty, Role::Plain, value),
        }
    }

    fn if_statement(&mut self, out: &mut Vec<StmtId>) {
        let condition = self.scalar(Type::Bool, 3);
        let then = self.block_of(Self::some_statements);
        let otherwise = if self.chance(50) { self.block_of(Self::some_statements) } else { Rc::new([]) };
        self.push(out, Stmt::If(condition, then, otherwise));
    }

    /// A `break`, `continue` or `return`, under a condition.
    fn jump(&mut self, out: &mut Vec<StmtId>) {
        let result = self.here.routine.map(|routine| self.program.signature(routine).result);
        let jump = match (self.random.u32(..4), result) {
            (0..2, _) if self.here.may_continue => self.program.statements.push(Stmt::Continue),
            (0..3, _) if self.here.in_loop && self.has(Break) => self.program.statements.push(Stmt::Break),
            (_, Some(result)) if !result.by_reference => self.return_statement(result),
            _ => return self.assignment(out),
        };
        let condition = self.scalar(Type::Bool, 2);
        self.push(out, Stmt::If(condition, Rc::new([jump]), Rc::new([])));
    }

    /// The function's parameters are in scope, so there is always something to return.
    pub(super) fn return_statement(&mut self, result: Binding) -> StmtId {
        let statement = match result.ty {
            Type::Void => Stmt::Return(None),
            ty => self.value(ty, 1).map_or(Stmt::Nothing, |value| Stmt::Return(Some(value))),
        };
        self.program.statements.push(statement)
    }

    /// Prints a variable, or the scalars in it.
    pub(super) fn show(&mut self, out: &mut Vec<StmtId>, variable: VariableId) {
        match self.type_of(variable) {
            Type::Record(record) => {
                for field in self.visible_fields(record) {
                    let base = self.name(variable);
                    let value = self.member(base, field);
                    self.print(out, value);
                }
            }
            Type::Array(_) if !self.has(FlexibleArrays) => {
                self.for_each_element(out, variable, |this, body, _, element| this.print(body, element));
            }
            _ => {
                let value = self.name(variable);
                self.print(out, value);
            }
        }
    }

    /// Prints a value, or what can be printed about it.
    pub(super) fn print(&mut self, out: &mut Vec<StmtId>, value: ExprId) {
        match self.program[value].ty {
            Type::Bool if !self.has(FirstClassBools) => {
                let [yes, no] = [1, 0].map(|digit| {
                    let digit = self.int(digit);
                    Block::from([self.program.statements.push(Stmt::Print(digit))])
                });
                self.push(out, Stmt::If(value, yes, no));
            }
            Type::Float if self.has(Doubles) && !self.has(DoubleRemainder) => {
                let threshold = self.literal(Type::Float);
                let is_low = self.binary(Binary::Lt, value, threshold);
                self.push(out, Stmt::Print(is_low));
            }
            Type::Float if self.has(Doubles) => {
                // Comparing a remainder looks at the low digits, where a rounding fault would show.
                let (unit, half) = self.one_of([(1.0, 0.5), (0.001, 0.0005), (1e-12, 5e-13)]);
                let (unit, half) = (self.float(unit), self.float(half));
                let rest = self.binary(Binary::Rem, value, unit);
                let is_low = self.binary(Binary::Lt, rest, half);
                self.push(out, Stmt::Print(is_low));
            }
            Type::Array(_) if self.has(FlexibleArrays) => self.push(out, Stmt::Print(value)),
            ty if ty.is_scalar() => self.push(out, Stmt::Print(value)),
            _ => {}
        }
    }
}
