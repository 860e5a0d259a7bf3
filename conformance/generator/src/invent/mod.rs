//! Invents a well-typed program at random.
//!
//! Nothing here tries to avoid overflow, bad indices or long loops: the evaluator mends whichever of
//! those really happen. So the code that is left has no guards for an optimiser to lean on. It only
//! has to keep two promises: a declaration's value and a function's final result either are scalars,
//! which can be replaced by a literal, or cannot go wrong.

mod calls;
mod declarations;
mod expressions;
mod loops;
mod mistakes;
mod places;
mod statements;

use fastrand::Rng;

use crate::feature::Feature;
use crate::model::{Binding, ExprId, ExprKind, Program, Role, RoutineId, Type, Variable, VariableId};

pub(crate) use self::mistakes::add_mistake;

/// A program of about `size` statements, not counting those that set up and print its variables.
pub(crate) fn program(features: &'static [Feature], random: &mut Rng, size: usize) -> Program {
    let mut program = Program::default();
    Inventor::new(&mut program, features, random).program(size);
    program
}

struct Inventor<'a> {
    program: &'a mut Program,
    features: &'static [Feature],
    random: &'a mut Rng,
    /// The variables and routines that can be named here.
    variables: Vec<VariableId>,
    routines: Vec<RoutineId>,
    /// The counters of the loops that walk arrays, each with its array.
    walks: Vec<(VariableId, VariableId)>,
    here: Surroundings,
}

/// What is known about the function that is being written.
#[derive(Default)]
struct Surroundings {
    /// None in `main`.
    routine: Option<RoutineId>,
    /// The parameter that counts down, if the routine is recursive.
    depth: Option<VariableId>,
    locals: Vec<VariableId>,
    statements_left: usize,
    nesting: u32,
    in_loop: bool,
    may_continue: bool,
}

impl<'a> Inventor<'a> {
    fn new(program: &'a mut Program, features: &'static [Feature], random: &'a mut Rng) -> Self {
        let (variables, routines, walks) = Default::default();
        Inventor { program, features, random, variables, routines, walks, here: Surroundings::default() }
    }

    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        self.random.choice(items).copied()
    }

    fn one_of<T: Copy, const N: usize>(&mut self, items: [T; N]) -> T {
        items[self.random.usize(..N)]
    }

    /// Runs `write`, and then forgets the names that it declared.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let marks = (self.variables.len(), self.routines.len(), self.walks.len());
        let result = write(self);
        self.variables.truncate(marks.0);
        self.routines.truncate(marks.1);
        self.walks.truncate(marks.2);
        result
    }

    /// A new variable, which is in scope from now on.
    fn new_variable(&mut self, binding: impl Into<Binding>, role: Role) -> VariableId {
        let variable = self.program.variables.push(Variable { binding: binding.into(), role });
        self.variables.push(variable);
        variable
    }

    /// One of the variables in scope that suit. Later ones are likelier, so values flow onwards.
    fn find_variable(&mut self, suits: impl Fn(&Program, &Variable) -> bool) -> Option<VariableId> {
        let found: Vec<_> =
            self.variables.iter().copied().filter(|&id| suits(self.program, &self.program[id])).collect();
        let first = if self.chance(40) { found.len() / 2 } else { 0 };
        self.pick(&found[first..])
    }

    fn name(&mut self, variable: VariableId) -> ExprId {
        self.program.add(ExprKind::Variable(variable), self.type_of(variable))
    }

    fn type_of(&self, variable: VariableId) -> Type {
        self.program[variable].binding.ty
    }

    fn scalar_type(&mut self) -> Type {
        match self.random.u32(..10) {
            0 if self.has(Feature::Bools) => Type::Bool,
            1..=2 if self.has(Feature::Floats) || self.has(Feature::Doubles) => Type::Float,
            3 if self.has(Feature::Strings) => Type::Str,
            _ => Type::Int,
        }
    }

    fn any_type(&mut self) -> Type {
        let ty = match self.random.u32(..10) {
            0..=1 => self.random.choice(self.program.records.keys()).map(Type::Record),
            2 if self.has(Feature::IntArrays) => Some(Type::Array(&Type::Int)),
            2 if self.has(Feature::FixedArrays) => {
                Some(Type::Array(self.one_of([&Type::Int, &Type::Int, &Type::Float, &Type::Bool])))
            }
            2 if self.has(Feature::FunctionValues) => {
                self.find_function(|_| true).map(|routine| Type::Function(self.program[routine].signature))
            }
            _ => None,
        };
        ty.unwrap_or_else(|| self.scalar_type())
    }
}
