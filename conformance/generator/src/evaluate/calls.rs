//! Evaluates calls.

use std::rc::Rc;

use polyc_abi::Trap;

use super::{Flow, Run, Stop, Value};
use crate::model::{Callee, Depth, ExprId, Function, Literal, RoutineId, Type};
use crate::profile::Rule;

const DEEPEST_CALL: u32 = 40;

impl Run<'_> {
    /// What is called is evaluated first, then the arguments, and only then is a null receiver noticed.
    pub(super) fn call(&mut self, id: ExprId, callee: Callee, args: &[ExprId]) -> Flow<Value> {
        let mut values = Vec::new();
        let routine = match callee {
            Callee::Direct(routine) => routine,
            Callee::Value(function) => match self.value(function)? {
                Value::Plain(Literal::Function(routine)) => routine,
                _ => return Err(Stop::Forbidden),
            },
            Callee::Method(receiver, routine) => {
                values.push(self.value(receiver)?);
                routine
            }
        };
        for (position, &arg) in args.iter().enumerate() {
            let by_reference = self.program.signature(routine).params[position].by_reference;
            values.push(self.bound(by_reference, arg)?);
        }
        let function = match callee {
            Callee::Method(receiver, _) => self.method(id, routine, self.program[receiver].ty, values[0])?,
            _ => self.program[routine].bodies[0].clone(),
        };
        self.enter(routine, &function, values)
    }

    /// The body that the call `id` reaches.
    fn method(&self, id: ExprId, routine: RoutineId, declared: Type, receiver: Value) -> Flow<Rc<Function>> {
        let (Value::Record(actual, _), Type::Record(declared)) = (receiver, declared) else {
            return Err(self.trap(Trap::NullReference, id));
        };
        let class = if self.has(Rule::DynamicDispatch) { actual } else { declared };
        let body = self.program.ancestry(class).find_map(|class| self.program.own_method(class, routine));
        body.cloned().ok_or(Stop::Forbidden)
    }

    fn enter(&mut self, routine: RoutineId, function: &Function, arguments: Vec<Value>) -> Flow<Value> {
        self.spend()?;
        if self.depth == DEEPEST_CALL {
            return Err(Stop::Forbidden);
        }
        let params = || function.receiver.iter().chain(&function.params).copied();
        let own_variables = params().chain(function.locals.iter().copied());
        let saved: Vec<_> = own_variables.map(|own| (own, self.homes[own])).collect();
        for (param, argument) in params().zip(arguments) {
            self.bind(param, argument);
        }

        self.depth += 1;
        let ending = match self.program[routine].depth {
            Depth::Flat | Depth::Shallow => self.body(routine, function),
            Depth::Deep => self.climb(function),
        };
        self.depth -= 1;
        for (own, home) in saved {
            self.homes[own] = home;
        }
        ending
    }

    fn body(&mut self, routine: RoutineId, function: &Function) -> Flow<Value> {
        let by_reference = self.program.signature(routine).result.by_reference;
        let ending = self.block(&function.body).and_then(|()| match function.result {
            Some(result) => self.bound(by_reference, result),
            None => Ok(Value::Unset),
        });
        if let Err(Stop::Return(result)) = ending { Ok(result) } else { ending }
    }

    /// Evaluates a routine of [`Depth::Deep`] in a loop: its base case, and then each level above that.
    fn climb(&mut self, function: &Function) -> Flow<Value> {
        let level_cell = self.homes[function.params[0]];
        let (Value::Plain(Literal::Int(top)), &[below], Some(step)) =
            (self.cells[level_cell], &function.locals[..], function.result)
        else {
            unreachable!("a deep routine has one shape");
        };
        self.cells[level_cell] = Value::Plain(Literal::Int(0));
        let base_case = match self.statement(function.body[0]) {
            Err(Stop::Return(result)) => result,
            Err(stop) => return Err(stop),
            // The base case has been mended away, so the recursion would never end.
            Ok(()) => return Err(Stop::Forbidden),
        };
        self.bind(below, base_case);

        // The climb is known to end, so it costs no fuel.
        let spent = self.spent;
        let below_cell = self.homes[below];
        for level in 1..=top {
            self.cells[level_cell] = Value::Plain(Literal::Int(level));
            self.cells[below_cell] = self.value(step)?;
        }
        self.spent = spent;
        Ok(self.cells[below_cell])
    }
}
