//! Finds which features a finished program really has, so that a report can say what failures share.

use crate::evaluate::{Behaviour, End};
use crate::feature::Feature::{self, *};
use crate::model::{
    Binary, Callee, Depth, ExprId, ExprKind, Function, Home, Literal, Program, RoutineId, Stmt, StmtId, Type,
    Unary,
};
use crate::profile::{Profile, Rule};
use crate::set::Set;

/// A function with more variables than this has a large frame.
const LARGEST_USUAL_FRAME: usize = 100;

pub(crate) fn features(program: &Program, behaviour: &Behaviour, profile: Profile) -> Set<Feature> {
    let mut census = Census { program, profile, found: Set::default() };
    census.note_if(Overflow, behaviour.overflowed);
    census.note_if(Traps, matches!(behaviour.end, End::Trap(..)));
    census.note_if(Globals, !program.globals.is_empty());
    census.note_if(Records, !program.records.is_empty());
    census.note_if(Inheritance, program.records.values().any(|record| record.parent.is_some()));
    for field in program.fields.values() {
        census.note_if(LargeRecords, field.padding > 0);
        census.ty(field.ty);
    }
    census.block(&program.globals);
    census.function(&program.main);
    for (id, routine) in program.routines.iter() {
        // A nested function counts only if the statement that defines it is still there.
        if routine.home != Home::Nested {
            census.routine(id);
        }
    }
    census.found
}

struct Census<'p> {
    program: &'p Program,
    profile: Profile,
    found: Set<Feature>,
}

impl Census<'_> {
    /// Only what could be switched off is worth noting.
    fn note(&mut self, feature: Feature) {
        if self.profile.has(feature) {
            self.found.insert(feature);
        }
    }

    fn note_if(&mut self, feature: Feature, is_present: bool) {
        if is_present {
            self.note(feature);
        }
    }

    fn routine(&mut self, id: RoutineId) {
        let routine = &self.program[id];
        self.note(Functions);
        self.note_if(Recursion, routine.depth != Depth::Flat);
        self.note_if(DeepRecursion, routine.depth == Depth::Deep);
        self.note_if(ManyArguments, self.program.signature(id).params.len() > 4);
        for body in &routine.bodies {
            self.function(body);
        }
    }

    fn function(&mut self, function: &Function) {
        self.note_if(LargeFrames, function.params.len() + function.locals.len() > LARGEST_USUAL_FRAME);
        for &variable in function.params.iter().chain(&function.locals) {
            let binding = self.program[variable].binding;
            self.note_if(References, binding.by_reference);
            self.note_if(Bools, binding.ty == Type::Bool);
            self.ty(binding.ty);
        }
        self.block(&function.body);
        self.expressions(function.result);
    }

    fn block(&mut self, block: &[StmtId]) {
        for &statement in block {
            self.statement(statement);
        }
    }

    fn statement(&mut self, id: StmtId) {
        match &self.program[id] {
            Stmt::Nothing | Stmt::Mistake(..) => {}
            &Stmt::Declare(_, value) | &Stmt::Print(value) => self.expression(value),
            &Stmt::Define(routine) => {
                self.note(NestedFunctions);
                self.routine(routine);
            }
            &Stmt::Evaluate(effect) => self.effect(effect),
            Stmt::If(condition, then, otherwise) => {
                self.expression(*condition);
                self.block(then);
                self.block(otherwise);
            }
            Stmt::Loop { condition, body, step } => {
                self.note(Loops);
                self.note_if(LongLoops, self.program.long_loop == Some(id));
                self.expression(*condition);
                self.block(body);
                if let Some(step) = *step {
                    self.effect(step);
                }
            }
            Stmt::Break => self.note(Break),
            Stmt::Continue => self.note(Continue),
            &Stmt::Return(result) => self.expressions(result),
            &Stmt::Delete(doomed) => {
                self.note(Delete);
                self.expression(doomed);
            }
        }
    }

    /// An expression whose value is not used.
    fn effect(&mut self, id: ExprId) {
        match self.program[id].kind {
            ExprKind::Assign(place, value) => self.expressions([place, value]),
            _ => self.expression(id),
        }
    }

    fn expressions(&mut self, ids: impl IntoIterator<Item = ExprId>) {
        for id in ids {
            self.expression(id);
        }
    }

    fn expression(&mut self, id: ExprId) {
        let expression = &self.program[id];
        self.ty(expression.ty);
        match &expression.kind {
            &ExprKind::Literal(Literal::Int(int)) => self.note_if(WideLiterals, i32::try_from(int).is_err()),
            ExprKind::Literal(_) | ExprKind::Variable(_) | ExprKind::New(_) => {}
            ExprKind::Read(_) => self.note(Input),
            &ExprKind::Field(operand, _)
            | &ExprKind::Length(operand)
            | &ExprKind::Coerce(operand)
            | &ExprKind::NewArray(operand) => self.expression(operand),
            &ExprKind::Element(array, index) => self.expressions([array, index]),
            &ExprKind::Unary(op, operand) => {
                self.note_if(Reciprocals, op == Unary::Reciprocal);
                self.expression(operand);
            }
            &ExprKind::Binary(op, left, right) => {
                let on_doubles = expression.ty == Type::Float && self.profile.has(Rule::Doubles);
                self.note_if(if on_doubles { DoubleRemainder } else { Remainder }, op == Binary::Rem);
                self.note_if(Logic, matches!(op, Binary::And | Binary::Or));
                self.expressions([left, right]);
            }
            &ExprKind::Conditional(condition, yes, no) => {
                self.note(Conditionals);
                self.expressions([condition, yes, no]);
            }
            &ExprKind::Assign(place, value) => {
                self.note(AssignmentValues);
                self.expressions([place, value]);
            }
            ExprKind::Call(callee, args) => {
                if let Callee::Method(operand, _) | Callee::Value(operand) = *callee {
                    self.expression(operand);
                }
                self.expressions(args.iter().copied());
            }
            ExprKind::ArrayOf(elements) => self.expressions(elements.iter().copied()),
            ExprKind::Escape(block, result) => {
                self.note(Escapes);
                self.block(block);
                self.expression(*result);
            }
        }
    }

    fn ty(&mut self, ty: Type) {
        match ty {
            Type::Float => self.note(Floats),
            Type::Str => self.note(Strings),
            Type::Array(_) => self.note(Arrays),
            Type::Function(_) => self.note(FunctionValues),
            Type::Void | Type::Int | Type::Bool | Type::Record(_) => {}
        }
    }
}
