//! The whole program: its records, globals, routines and `main`.

use super::{Inventor, Surroundings};
use crate::feature::Feature::*;
use crate::model::{Function, Home, Role, Stmt, Type};
use crate::profile::Rule::*;

impl Inventor<'_> {
    pub(super) fn program(&mut self, size: usize) {
        if self.has(Records) {
            for _ in 0..self.random.usize(1..=2 + size / 30).min(8) {
                self.record((2 + size / 4).min(6));
            }
        }
        if self.has(Globals) {
            self.globals(2 + size / 15);
        }
        if !self.has(Functions) || !self.has(TopLevelRoutines) && !self.has(Records) {
            return self.main(size);
        }
        let count = self.random.usize(1 + size / 25..=1 + size / 10);
        for _ in 0..count {
            let home = self.home();
            self.routine(home, 2 * size / 3 / count);
        }
        if self.has(DeepRecursion) {
            let home = self.home();
            self.deep_routine(home);
        }
        self.main(size / 3);
    }

    fn home(&mut self) -> Home {
        match self.random.choice(self.program.records.keys()) {
            Some(class) if self.has(Classes) && (!self.has(TopLevelRoutines) || self.chance(70)) => {
                Home::Class(class)
            }
            _ => Home::Top,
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

    /// It makes one of each record, calls every routine, and then goes its own way.
    fn main(&mut self, size: usize) {
        let globals = self.variables.clone();
        let mut body = Vec::new();
        self.here = Surroundings::default();
        if size >= 5 {
            self.hide_zero(&mut body);
        }
        self.declare(&mut body, Type::Int);
        for record in self.program.records.keys() {
            self.declare(&mut body, Type::Record(record));
        }
        for global in globals {
            if let ty @ (Type::Record(_) | Type::Array(_)) = self.type_of(global) {
                let fresh = self.declare(&mut body, ty);
                self.copy(&mut body, global, fresh);
            }
        }
        for routine in self.routines.clone() {
            for _ in 0..self.program[routine].bodies.len() {
                self.exercise(&mut body, routine);
            }
        }
        if self.has(LongLoops) {
            self.long_loop(&mut body);
        }
        self.here.statements_left = size.max(1);
        let variables = self.variable_count();
        self.function_body(&mut body, variables, 100);
        let result = self.has(ExitStatus).then(|| self.small_int(0..60));
        self.program.main =
            Function { locals: std::mem::take(&mut self.here.locals), body, result, ..Function::default() };
    }
}
