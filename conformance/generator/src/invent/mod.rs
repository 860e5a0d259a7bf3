//! Invents a well-typed program at random.
//!
//! Nothing here tries to avoid overflow, bad indices or long loops: the evaluator mends whichever of
//! those really happen. So the code that is left has no guards for an optimiser to lean on. It only
//! has to keep two promises: a declaration's value and a function's final result either are scalars,
//! which can be replaced by a literal, or cannot go wrong.
//!
//! Choices that are all independent would seldom bring together what a fault needs, such as two accesses to
//! one record. So, as in YARPGen's generation policies, some statements set a scene and bias what is written
//! within it: a record to dwell on, arrays to walk, a hazard to run into.

mod arrays;
mod calls;
mod declarations;
mod expressions;
mod hazards;
mod idioms;
mod kernels;
mod lifetimes;
mod literals;
mod loops;
mod mistakes;
mod places;
mod progressions;
mod records;
mod routines;
mod statements;
mod unknowns;

use fastrand::Rng;

use self::arrays::Walk;
pub(crate) use self::mistakes::add_mistake;
use crate::feature::Feature;
use crate::model::{Binding, ExprId, ExprKind, Program, Role, RoutineId, Type, Variable, VariableId};
use crate::profile::{Profile, Property, Rule};

/// A program of about `size` statements, not counting those that set up and print its variables.
pub(crate) fn program(profile: Profile, random: &mut Rng, size: usize) -> Program {
    let mut program = Program::default();
    Inventor::new(&mut program, profile, random).program(size);
    program
}

struct Inventor<'a> {
    program: &'a mut Program,
    profile: Profile,
    random: &'a mut Rng,
    /// The variables and routines that can be named here.
    variables: Vec<VariableId>,
    routines: Vec<RoutineId>,
    /// The length of most arrays, so that one loop can walk several. In Mini it is the length of all.
    array_length: i64,
    /// A large frame is slow to compile, so a program has at most one.
    has_large_frame: bool,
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
    /// The variable that is chosen most of the times that it would do.
    focus: Option<VariableId>,
    /// The innermost loop that walks arrays.
    walk: Option<Walk>,
    /// A variable that is zero, though an optimiser would have to run a loop to see it.
    hidden_zero: Option<VariableId>,
}

impl<'a> Inventor<'a> {
    fn new(program: &'a mut Program, profile: Profile, random: &'a mut Rng) -> Self {
        let array_length = if random.u32(..4) == 0 { random.i64(16..70) } else { random.i64(5..13) };
        Inventor {
            program,
            profile,
            random,
            variables: Vec::new(),
            routines: Vec::new(),
            array_length,
            has_large_frame: false,
            here: Surroundings::default(),
        }
    }

    fn has(&self, property: impl Property) -> bool {
        self.profile.has(property)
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

    /// Runs `write`, and then forgets the names that it declared and the scene that it set.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let variables = self.variables.len();
        let routines = self.routines.len();
        let Surroundings { focus, walk, .. } = self.here;
        let result = write(self);
        self.variables.truncate(variables);
        self.routines.truncate(routines);
        self.here.focus = focus;
        self.here.walk = walk;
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
        if self.here.focus.is_some_and(|focus| found.contains(&focus)) && self.chance(75) {
            return self.here.focus;
        }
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
            1..=2 if self.has(Feature::Floats) => Type::Float,
            3 if self.has(Feature::Strings) => Type::Str,
            _ => Type::Int,
        }
    }

    fn number_type(&mut self) -> Type {
        if self.has(Feature::Floats) && self.chance(35) { Type::Float } else { Type::Int }
    }

    fn record_type(&mut self) -> Option<Type> {
        self.random.choice(self.program.records.keys()).map(Type::Record)
    }

    fn element_type(&mut self) -> &'static Type {
        match self.scalar_type() {
            Type::Float if self.has(Rule::MixedArrays) => &Type::Float,
            Type::Bool if self.has(Rule::MixedArrays) => &Type::Bool,
            _ => &Type::Int,
        }
    }

    fn any_type(&mut self) -> Type {
        let ty = match self.random.u32(..10) {
            0..=1 => self.record_type(),
            2 if self.has(Feature::Arrays) => Some(Type::Array(self.element_type())),
            2 if self.has(Feature::FunctionValues) => {
                self.find_function(|_| true).map(|routine| Type::Function(self.program[routine].signature))
            }
            _ => None,
        };
        ty.unwrap_or_else(|| self.scalar_type())
    }
}
