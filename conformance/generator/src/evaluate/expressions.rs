//! Evaluates expressions, strictly from left to right.

use std::rc::Rc;

use super::{Cell, Flow, Run, Stop, Value};
use crate::feature::Feature;
use crate::model::{Binary, Callee, Expr, ExprId, ExprKind, Function, Literal, RecordId, RoutineId, Type};

const DEEPEST_CALL: u32 = 40;
const LONGEST_ARRAY: i64 = 100;

impl Run<'_> {
    /// An expression's value. One that goes wrong is mended here, if it is a scalar.
    pub(super) fn value(&mut self, id: ExprId) -> Flow<Value> {
        let (before, Expr { kind, ty }) = (self.spent, self.program[id].clone());
        self.spent += 1;
        match self.compute(id, kind, ty) {
            Err(stop) if ty.is_scalar() && self.is_to_blame(stop, before) => {
                let number = id.as_u32() % 9 + 2;
                let literal = match ty {
                    Type::Bool => Literal::Bool(number.is_multiple_of(2)),
                    Type::Float => Literal::Float(number.into()),
                    Type::Str => Literal::Str("mended"),
                    _ => Literal::Int(number.into()),
                };
                self.program.expressions[id].kind = ExprKind::Literal(literal);
                Ok(Value::Plain(literal))
            }
            other => other,
        }
    }

    pub(super) fn int(&mut self, id: ExprId) -> Flow<i64> {
        if let Value::Plain(Literal::Int(int)) = self.value(id)? { Ok(int) } else { Err(Stop::Forbidden) }
    }

    pub(super) fn bool(&mut self, id: ExprId) -> Flow<bool> {
        Ok(self.value(id)? == Value::Plain(Literal::Bool(true)))
    }

    /// Evaluates a statement's call or assignment, which a literal could not stand in for.
    pub(super) fn effect(&mut self, id: ExprId) -> Flow<()> {
        match self.program[id].kind.clone() {
            ExprKind::Call(callee, args) => self.call(callee, &args).map(drop),
            kind => self.compute(id, kind, Type::Void).map(drop),
        }
    }

    /// What a parameter, result or variable is given: a place, or else a value.
    pub(super) fn bound(&mut self, by_reference: bool, id: ExprId) -> Flow<Value> {
        if by_reference { self.place(id).map(Value::Place) } else { self.value(id) }
    }

    fn compute(&mut self, id: ExprId, kind: ExprKind, ty: Type) -> Flow<Value> {
        let bool = |truth| Value::Plain(Literal::Bool(truth));
        Ok(match kind {
            ExprKind::Literal(literal) => Value::Plain(literal),
            ExprKind::Variable(_) | ExprKind::Field(..) | ExprKind::Element(..) => {
                let cell = self.place(id)?;
                self.load(cell)?
            }
            ExprKind::Length(array) => match self.value(array)? {
                Value::Array(_, length) => Value::Plain(Literal::Int(length as i64)),
                _ => return Err(self.trap()),
            },
            ExprKind::Unary(op, operand) => {
                let operand = self.value(operand)?;
                self.unary(op, operand)?
            }
            ExprKind::Binary(Binary::And, a, b) if !self.has(Feature::EagerLogic) => {
                bool(self.bool(a)? && self.bool(b)?)
            }
            ExprKind::Binary(Binary::Or, a, b) if !self.has(Feature::EagerLogic) => {
                bool(self.bool(a)? || self.bool(b)?)
            }
            ExprKind::Binary(op, left, right) => self.binary(id, op, left, right)?,
            ExprKind::Coerce(operand) => {
                let operand = self.value(operand)?;
                self.coerce(operand, ty)?
            }
            ExprKind::Conditional(condition, yes, no) => {
                let chosen = if self.bool(condition)? { yes } else { no };
                self.value(chosen)?
            }
            ExprKind::Assign(place, value) => self.assign(place, value)?,
            ExprKind::Call(callee, args) => match self.call(callee, &args)? {
                Value::Place(cell) => self.load(cell)?,
                value => value,
            },
            ExprKind::New(record) => self.new_record(record)?,
            ExprKind::NewArray(length) => match self.int(length)? {
                ..0 => return Err(self.trap()),
                length @ 0..=LONGEST_ARRAY => {
                    Value::Array(self.allocate(vec![Value::Unset; length as usize]), length as usize)
                }
                _ => return Err(Stop::Forbidden),
            },
            ExprKind::ArrayOf(elements) => {
                let values = elements.iter().map(|&element| self.value(element)).collect::<Flow<Vec<_>>>()?;
                Value::Array(self.allocate(values), elements.len())
            }
            ExprKind::Escape(block, result) => {
                self.block(&block)?;
                self.value(result)?
            }
        })
    }

    fn place(&mut self, id: ExprId) -> Flow<Cell> {
        match self.program[id].kind.clone() {
            ExprKind::Variable(variable) => Ok(self.homes[variable]),
            ExprKind::Field(base, field) => {
                let Value::Record(record, start) = self.value(base)? else { return Err(self.trap()) };
                Ok(start + self.program.fields_of(record).partition_point(|&other| other < field))
            }
            ExprKind::Element(array, index) => {
                match (self.value(array)?, usize::try_from(self.int(index)?)) {
                    (Value::Array(start, length), Ok(index)) if index < length => Ok(start + index),
                    _ => Err(self.trap()),
                }
            }
            ExprKind::Conditional(condition, yes, no) => {
                let chosen = if self.bool(condition)? { yes } else { no };
                self.place(chosen)
            }
            ExprKind::Call(callee, args) if let Value::Place(cell) = self.call(callee, &args)? => Ok(cell),
            _ => Err(Stop::Forbidden),
        }
    }

    fn load(&self, cell: Cell) -> Flow<Value> {
        Some(self.cells[cell])
            .filter(|value| !matches!(value, Value::Unset | Value::Deleted))
            .ok_or(Stop::Forbidden)
    }

    fn assign(&mut self, place: ExprId, value: ExprId) -> Flow<Value> {
        // No specification says whether a bad place is noticed before or after the right side runs.
        let is_quiet = matches!(self.program[value].kind, ExprKind::Literal(_) | ExprKind::Variable(_));
        let cell = self
            .place(place)
            .map_err(|stop| if matches!(stop, Stop::Trap) && !is_quiet { Stop::Forbidden } else { stop })?;
        let value = self.value(value)?;
        if self.cells[cell] == Value::Deleted {
            return Err(Stop::Forbidden);
        }
        self.cells[cell] = value;
        Ok(value)
    }

    fn new_record(&mut self, record: RecordId) -> Flow<Value> {
        let mut values = Vec::new();
        for field in self.program.fields_of(record) {
            values.push(self.program[field].initial.map_or(Ok(Value::Unset), |initial| self.value(initial))?);
        }
        Ok(Value::Record(record, self.allocate(values)))
    }

    fn call(&mut self, callee: Callee, args: &[ExprId]) -> Flow<Value> {
        let (routine, function, receiver) = self.resolve(callee)?;
        let mut values = Vec::from_iter(receiver);
        for (&param, &arg) in function.params.iter().zip(args) {
            values.push(self.bound(self.program[param].binding.by_reference, arg)?);
        }
        self.spend()?;
        if self.depth == DEEPEST_CALL {
            return Err(Stop::Forbidden);
        }
        let params = || function.receiver.iter().chain(&function.params).copied();
        let saved: Vec<_> =
            params().chain(function.locals.iter().copied()).map(|own| (own, self.homes[own])).collect();
        params().zip(values).for_each(|(param, value)| self.bind(param, value));

        self.depth += 1;
        let by_reference = self.program.signature(routine).result.by_reference;
        let ending = self.block(&function.body);
        let ending = ending.and_then(|()| {
            function.result.map_or(Ok(Value::Unset), |result| self.bound(by_reference, result))
        });
        self.depth -= 1;
        saved.into_iter().for_each(|(own, home)| self.homes[own] = home);
        if let Err(Stop::Return(result)) = ending { Ok(result) } else { ending }
    }

    /// What a call reaches, and its receiver.
    fn resolve(&mut self, callee: Callee) -> Flow<(RoutineId, Rc<Function>, Option<Value>)> {
        let routine = match callee {
            Callee::Direct(routine) => routine,
            Callee::Value(function) => match self.value(function)? {
                Value::Plain(Literal::Function(routine)) => routine,
                _ => return Err(Stop::Forbidden),
            },
            Callee::Method(receiver, routine) => {
                let object = self.value(receiver)?;
                let (Value::Record(actual, _), Type::Record(declared)) = (object, self.program[receiver].ty)
                else {
                    return Err(Stop::Forbidden);
                };
                let class = if self.has(Feature::DynamicDispatch) { actual } else { declared };
                let body =
                    self.program.ancestry(class).find_map(|class| self.program.own_method(class, routine));
                return Ok((routine, body.ok_or(Stop::Forbidden)?.clone(), Some(object)));
            }
        };
        Ok((routine, self.program[routine].bodies[0].clone(), None))
    }
}
