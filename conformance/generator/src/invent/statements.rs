//! Statements other than loops. Each function appends to a list, and may append nothing.

use std::rc::Rc;

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{
    Binary, Binding, Block, ExprId, ExprKind, Home, RecordId, Role, Stmt, StmtId, Type, VariableId,
};

const DEEPEST_NESTING: u32 = 3;

impl Inventor<'_> {
    pub(super) fn statement(&mut self, out: &mut Vec<StmtId>) {
        self.here.statements_left = self.here.statements_left.saturating_sub(1);
        let may_nest =
            self.has(Control) && self.here.nesting < DEEPEST_NESTING && self.here.statements_left > 0;
        match self.random.u32(..100) {
            0..14 if may_nest => self.if_statement(out),
            14..32 if may_nest => self.any_loop(out),
            32..38 if self.has(Control) => self.jump(out),
            38..40 if self.has(Structs) => self.delete(out),
            38..41 if self.has(NestedFunctions) && may_nest => {
                let routine = self.routine(Home::Nested, self.here.statements_left.min(3) - 1);
                self.push(out, Stmt::Define(routine));
                self.exercise(out, routine);
            }
            41..44 if self.has(References) => self.declare_reference(out),
            44..52 => {
                let ty = self.any_type();
                self.declare(out, ty);
            }
            52..60 if let Some(routine) = self.pick_routine(|_, _| true) => self.exercise(out, routine),
            60..72 => {
                let ty = self.scalar_type();
                let value = self.scalar(ty, 3);
                self.print(out, value);
            }
            _ => self.assignment(out),
        }
    }

    /// A few statements, added to `out`, in a scope of their own.
    pub(super) fn block(&mut self, mut out: Vec<StmtId>) -> Block {
        self.here.nesting += 1;
        self.scoped(|this| {
            for _ in 0..this.random.usize(1..=4).min(this.here.statements_left.max(1)) {
                this.statement(&mut out);
            }
        });
        self.here.nesting -= 1;
        out.into()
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

    fn declare_record(&mut self, out: &mut Vec<StmtId>, record: RecordId) -> VariableId {
        let ty = Type::Record(record);
        let new = self.program.add(ExprKind::New(record), ty);
        let variable = self.declare_as(out, ty, Role::Plain, new);
        for field in self.program.fields_of(record) {
            let ty = self.program[field].ty;
            if self.program[field].initial.is_some() {
                continue;
            } else if matches!(ty, Type::Array(_)) {
                self.ensure_variable(out, ty);
            }
            let base = self.name(variable);
            let place = self.program.add(ExprKind::Field(base, field), ty);
            let value =
                if ty.is_scalar() { Some(self.initial_value(ty, 0)) } else { self.variable_or_null(ty) };
            value.into_iter().for_each(|value| self.assign(out, place, value));
        }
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

    pub(super) fn assign_to(&mut self, out: &mut Vec<StmtId>, place: ExprId, ty: Type) {
        let value = match (ty, &self.program[place].kind) {
            // An update in place is what makes a value go round a loop.
            (Type::Int | Type::Float, &ExprKind::Variable(variable)) if self.random.bool() => {
                let (old, change) = (self.name(variable), self.scalar(ty, 2));
                let op = self.one_of([Binary::Add, Binary::Add, Binary::Sub, Binary::Mul]);
                Some(self.binary(op, old, change))
            }
            _ => self.value(ty, 3),
        };
        value.into_iter().for_each(|value| self.assign(out, place, value));
    }

    pub(super) fn assign(&mut self, out: &mut Vec<StmtId>, place: ExprId, value: ExprId) {
        let assignment = self.program.add(ExprKind::Assign(place, value), self.program[place].ty);
        self.push(out, Stmt::Evaluate(assignment));
    }

    fn if_statement(&mut self, out: &mut Vec<StmtId>) {
        let (condition, then) = (self.scalar(Type::Bool, 3), self.block(Vec::new()));
        let otherwise = if self.chance(50) { self.block(Vec::new()) } else { Rc::new([]) };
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

    /// Deletes a record that was made for the purpose, or now and then one that may still be wanted.
    fn delete(&mut self, out: &mut Vec<StmtId>) {
        let Some(ty) = self.random.choice(self.program.records.keys()).map(Type::Record) else { return };
        self.scoped(|this| {
            let doomed = if this.chance(25) { this.ensure_variable(out, ty) } else { this.declare(out, ty) };
            this.show(out, doomed);
            let doomed = this.name(doomed);
            this.push(out, Stmt::Delete(doomed));
        });
    }

    /// Prints a variable, or the scalars in it.
    pub(super) fn show(&mut self, out: &mut Vec<StmtId>, variable: VariableId) {
        match self.type_of(variable) {
            Type::Record(record) => {
                for field in self.program.fields_of(record) {
                    let (base, ty) = (self.name(variable), self.program[field].ty);
                    let value = self.program.add(ExprKind::Field(base, field), ty);
                    self.print(out, value);
                }
            }
            Type::Array(element) if !self.has(IntArrays) => {
                self.for_each_element(out, variable, *element, |this, body, element| {
                    this.print(body, element)
                });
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
                let [yes, no] = [1..2, 0..1].map(|digit| {
                    let digit = self.small_int(digit);
                    Block::from([self.program.statements.push(Stmt::Print(digit))])
                });
                self.push(out, Stmt::If(value, yes, no));
            }
            Type::Float if !self.has(Floats) => {
                // Comparing a remainder looks at the low digits, where a rounding fault would show.
                let (unit, half) = self.one_of([(1.0, 0.5), (0.001, 0.0005), (1e-12, 5e-13)]);
                let (unit, half) = (self.float(unit), self.float(half));
                let rest = self.binary(Binary::Rem, value, unit);
                let is_low = self.binary(Binary::Lt, rest, half);
                self.push(out, Stmt::Print(is_low));
            }
            Type::Array(_) if self.has(IntArrays) => self.push(out, Stmt::Print(value)),
            ty if ty.is_scalar() => self.push(out, Stmt::Print(value)),
            _ => {}
        }
    }
}
