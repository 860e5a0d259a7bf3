//! Adds exactly one static error to a sound program.

use std::rc::Rc;

use fastrand::Rng;

use super::Inventor;
use crate::feature::Feature::*;
use crate::model::{
    Binary, Callee, Depth, ExprId, ExprKind, Home, Program, Role, Routine, Signature, Stmt, Type,
};
use crate::profile::Profile;
use crate::profile::Rule::*;

/// A statement that breaks a rule, polyc's code for that, and the rule in a few words.
type Mistake = (Stmt, &'static str, &'static str);

/// Puts the error at the start of a random function, and gives its code.
pub(crate) fn add_mistake(program: &mut Program, profile: Profile, random: &mut Rng) -> &'static str {
    let mut inventor = Inventor::new(program, profile, random);
    let mut statements = Vec::new();
    let one = inventor.int(1);
    let variable = inventor.declare_as(&mut statements, Type::Int, Role::Plain, one);
    let int = inventor.name(variable);
    let (statement, code, rule) = loop {
        if let Some(mistake) = inventor.mistake(int) {
            break mistake;
        }
    };
    let statement = inventor.program.statements.push(statement);
    inventor.push(&mut statements, Stmt::Mistake(statement, rule));

    let locals = inventor.here.locals;
    // A nested function may have gone with the statement around it.
    let routines = program.routines.values_mut().filter(|routine| routine.home != Home::Nested);
    let mut hosts: Vec<_> =
        routines.flat_map(|routine| &mut routine.bodies).filter_map(Rc::get_mut).collect();
    hosts.push(&mut program.main);
    let host = hosts.swap_remove(random.usize(..hosts.len()));
    host.locals.extend(locals);
    host.body.splice(..0, statements);
    code
}

impl Inventor<'_> {
    /// None if the dialect cannot make the mistake that was drawn. `int` is a variable.
    fn mistake(&mut self, int: ExprId) -> Option<Mistake> {
        Some(match self.random.u32(..8) {
            0 => {
                let ghost = self.new_variable(Type::Int, Role::Plain);
                (Stmt::Print(self.name(ghost)), "E0301", "the variable is not declared")
            }
            1 if self.has(Functions) && self.has(TopLevelRoutines) => {
                let signature =
                    self.program.signatures.push(Signature { params: Vec::new(), result: Type::Int.into() });
                let ghost = Routine { signature, home: Home::Top, depth: Depth::Flat, bodies: Vec::new() };
                let call = ExprKind::Call(Callee::Direct(self.program.routines.push(ghost)), Rc::new([int]));
                let code = if self.has(Classes) { "E0305" } else { "E0302" };
                (Stmt::Print(self.program.add(call, Type::Int)), code, "nothing of this name can be called")
            }
            2 => {
                let assignment = ExprKind::Assign(int, self.not_an_int()?);
                (Stmt::Evaluate(self.program.add(assignment, Type::Int)), "E0403", "the value is not an int")
            }
            3 => {
                let other = self.not_an_int()?;
                (Stmt::Print(self.binary(Binary::Mul, int, other)), "E0401", "an operand is not a number")
            }
            4 if self.has(Control) => {
                let condition = if self.has(IntsAsBools) { self.not_an_int()? } else { int };
                (Stmt::If(condition, Rc::new([]), Rc::new([])), "E0404", "the condition has the wrong type")
            }
            5 if self.has(Break) => (Stmt::Break, "E0501", "there is no loop to leave"),
            6 => {
                let field = self.random.choice(self.program.fields.keys())?;
                (
                    Stmt::Print(self.program.add(ExprKind::Field(int, field), Type::Int)),
                    "E0408",
                    "an int has no fields",
                )
            }
            7 if self.has(Arrays) => {
                let index = self.small_int(0..3);
                (
                    Stmt::Print(self.program.add(ExprKind::Element(int, index), Type::Int)),
                    "E0409",
                    "an int has no elements",
                )
            }
            _ => return None,
        })
    }

    fn not_an_int(&mut self) -> Option<ExprId> {
        if self.has(Arrays) && self.has(FlexibleArrays) {
            let length = self.small_int(1..5);
            return Some(self.program.add(ExprKind::NewArray(length), Type::Array(&Type::Int)));
        }
        let left = self.small_int(0..5);
        let right = self.small_int(0..5);
        self.has(Bools).then(|| self.binary(Binary::Lt, left, right))
    }
}
