//! Evaluates expressions, strictly from left to right.

use polyc_abi::{HEAP_LIMIT_BYTES, Trap};

use super::{Cell, Flow, Run, Stop, Value};
use crate::feature::Feature;
use crate::model::{Binary, Expr, ExprId, ExprKind, Literal, RecordId, Role, Type};
use crate::profile::Rule;

const LONGEST_ARRAY: i64 = 100;
/// An array of 32-bit elements that is longer than this cannot fit the heap.
const LONGEST_POSSIBLE_ARRAY: i64 = HEAP_LIMIT_BYTES as i64 / 4;

impl Run<'_> {
    /// An expression's value. One that goes wrong is mended here, if it is a scalar.
    pub(super) fn value(&mut self, id: ExprId) -> Flow<Value> {
        let Expr { kind, ty } = self.program[id].clone();
        let before = self.spent;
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
            ExprKind::Call(callee, args) => self.call(id, callee, &args).map(drop),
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
            ExprKind::Read(numbers) => self.read(id, &numbers)?,
            ExprKind::Variable(variable) if self.program[variable].role == Role::Null => {
                Value::Plain(Literal::Null)
            }
            ExprKind::Variable(_) | ExprKind::Field(..) | ExprKind::Element(..) => {
                let cell = self.place(id)?;
                self.load(cell)?
            }
            ExprKind::Length(array) => match self.value(array)? {
                Value::Array(_, length) => Value::Plain(Literal::Int(length as i64)),
                _ => return Err(self.trap(Trap::NullReference, id)),
            },
            ExprKind::Unary(op, operand) => {
                let operand = self.value(operand)?;
                self.unary(id, op, operand)?
            }
            ExprKind::Binary(Binary::And, a, b) if !self.has(Rule::EagerLogic) => {
                bool(self.bool(a)? && self.bool(b)?)
            }
            ExprKind::Binary(Binary::Or, a, b) if !self.has(Rule::EagerLogic) => {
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
            ExprKind::Call(callee, args) => match self.call(id, callee, &args)? {
                Value::Place(cell) => self.load(cell)?,
                value => value,
            },
            ExprKind::New(record) => self.new_record(record)?,
            ExprKind::NewArray(length) => {
                let Type::Array(&element) = ty else { return Err(Stop::Forbidden) };
                self.new_array(id, element, length)?
            }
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
                let Value::Record(record, start) = self.value(base)? else {
                    return Err(self.trap(Trap::NullReference, id));
                };
                Ok(start + self.program.fields_of(record).partition_point(|&other| other < field))
            }
            ExprKind::Element(array, index) => {
                let array = self.value(array)?;
                let index = self.int(index)?;
                self.check_alive(array)?;
                match (array, usize::try_from(index)) {
                    (Value::Array(start, length), Ok(index)) if index < length => Ok(start + index),
                    (Value::Array(..), _) => Err(self.trap(Trap::IndexOutOfBounds, id)),
                    _ => Err(self.trap(Trap::NullReference, id)),
                }
            }
            ExprKind::Conditional(condition, yes, no) => {
                let chosen = if self.bool(condition)? { yes } else { no };
                self.place(chosen)
            }
            ExprKind::Call(callee, args) if let Value::Place(cell) = self.call(id, callee, &args)? => {
                Ok(cell)
            }
            _ => Err(Stop::Forbidden),
        }
    }

    fn load(&self, cell: Cell) -> Flow<Value> {
        Some(self.cells[cell])
            .filter(|value| !matches!(value, Value::Unset | Value::Deleted))
            .ok_or(Stop::Forbidden)
    }

    fn assign(&mut self, place: ExprId, value: ExprId) -> Flow<Value> {
        let cell = match self.place(place) {
            // No specification says whether a bad place is noticed before or after the right side runs.
            Err(Stop::Trap(..)) if !self.is_unobservable(value) => return Err(Stop::Forbidden),
            other => other?,
        };
        let value = self.value(value)?;
        if self.cells[cell] == Value::Deleted {
            return Err(Stop::Forbidden);
        }
        self.cells[cell] = value;
        Ok(value)
    }

    /// Evaluates an expression, and says whether it came to its end without input or output.
    fn is_unobservable(&mut self, id: ExprId) -> bool {
        let before = self.input.len() + self.output.len();
        self.value(id).is_ok() && self.input.len() + self.output.len() == before
    }

    fn read(&mut self, id: ExprId, numbers: &[i64]) -> Flow<Value> {
        if numbers.is_empty() {
            return Err(self.trap(Trap::BadInput, id));
        }
        let number = numbers[self.times_read[id] % numbers.len()];
        self.times_read[id] += 1;
        // One to a line, since Decaf's `ReadInteger` takes a whole line.
        self.input += &format!("{number}\n");
        Ok(Value::Plain(Literal::Int(number)))
    }

    fn new_record(&mut self, record: RecordId) -> Flow<Value> {
        let mut values = Vec::new();
        for field in self.program.fields_of(record) {
            values.push(match self.program[field].initial {
                Some(initial) => self.value(initial)?,
                None => self.blank(self.program[field].ty),
            });
        }
        Ok(Value::Record(record, self.allocate(values)))
    }

    fn new_array(&mut self, id: ExprId, element: Type, length: ExprId) -> Flow<Value> {
        match self.int(length)? {
            ..0 => Err(self.trap(Trap::NegativeArraySize, id)),
            length @ 0..=LONGEST_ARRAY => {
                let elements = vec![self.blank(element); length as usize];
                Ok(Value::Array(self.allocate(elements), length as usize))
            }
            length if length > LONGEST_POSSIBLE_ARRAY && self.has(Feature::OutOfMemory) => {
                Err(self.trap(Trap::OutOfMemory, id))
            }
            _ => Err(Stop::Forbidden),
        }
    }
}
