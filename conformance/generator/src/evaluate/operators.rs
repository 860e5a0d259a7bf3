//! What the operators mean. Integers are computed exactly, and then wrapped or refused.

use std::cmp::Ordering;

use polyc_abi::Trap;

use super::{Flow, Run, Stop, Value};
use crate::feature::Feature;
use crate::model::Literal::{Bool, Float, Int};
use crate::model::{Binary, ExprId, ExprKind, Literal, Type, Unary};
use crate::profile::Rule;

impl Run<'_> {
    pub(super) fn unary(&mut self, id: ExprId, op: Unary, operand: Value) -> Flow<Value> {
        let Value::Plain(operand) = operand else { return Err(Stop::Forbidden) };
        Ok(Value::Plain(match (op, operand) {
            (Unary::Not, Bool(truth)) => Bool(!truth),
            (Unary::Negate, Int(int)) => self.on_ints(id, Binary::Sub, 0, int)?,
            (Unary::Negate, Float(float)) => Float(-float),
            (Unary::Reciprocal, Int(int)) => self.on_ints(id, Binary::Div, 1, int)?,
            (Unary::Reciprocal, Float(float)) => self.round(1.0 / float),
            _ => return Err(Stop::Forbidden),
        }))
    }

    pub(super) fn binary(&mut self, id: ExprId, op: Binary, left: ExprId, right: ExprId) -> Flow<Value> {
        let a = self.value(left)?;
        let b = self.value(right)?;
        let literal = match (op, a, b) {
            (Binary::Eq | Binary::Ne, ..) => {
                // A deleted record's address may have gone to another.
                self.check_alive(a).and(self.check_alive(b))?;
                Bool((a == b) == (op == Binary::Eq))
            }
            (Binary::And, Value::Plain(Bool(a)), Value::Plain(Bool(b))) => Bool(a && b),
            (Binary::Or, Value::Plain(Bool(a)), Value::Plain(Bool(b))) => Bool(a || b),
            (_, Value::Plain(Float(a)), Value::Plain(Float(b))) => self.on_floats(op, a, b),
            (_, Value::Plain(Int(a)), Value::Plain(Int(b))) => match self.on_ints(id, op, a, b) {
                // Dividing instead keeps the left operand alive, and shrinks what was growing.
                Err(Stop::Forbidden) => {
                    let divisor = i64::from(id.as_u32() % 11 + 2);
                    let right = self.program.add(ExprKind::Literal(Int(divisor)), Type::Int);
                    self.program.expressions[id].kind = ExprKind::Binary(Binary::Div, left, right);
                    self.mended = true;
                    Int(a / divisor)
                }
                other => other?,
            },
            _ => return Err(Stop::Forbidden),
        };
        Ok(Value::Plain(literal))
    }

    pub(super) fn coerce(&self, operand: Value, to: Type) -> Flow<Value> {
        Ok(Value::Plain(match (operand, to) {
            (Value::Plain(Bool(truth)), _) => Int(truth.into()),
            (Value::Plain(Int(int)), Type::Bool) => Bool(int != 0),
            (Value::Plain(Int(int)), _) => self.round(int as f64),
            _ => return Err(Stop::Forbidden),
        }))
    }

    fn on_ints(&mut self, id: ExprId, op: Binary, a: i64, b: i64) -> Flow<Literal> {
        let (a, b) = (i128::from(a), i128::from(b));
        let exact = match op {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div | Binary::Rem if b == 0 => return Err(self.trap(Trap::DivisionByZero, id)),
            Binary::Div => a / b,
            // C leaves the remainder undefined wherever the quotient overflows.
            Binary::Rem => self.fit(a / b).and(Ok(a % b))?,
            _ => return Ok(ordered(op, a.partial_cmp(&b))),
        };
        self.fit(exact).map(Int)
    }

    fn fit(&mut self, exact: i128) -> Flow<i64> {
        let wrapped = if self.has(Rule::WideInts) { exact as i64 } else { (exact as i32).into() };
        if i128::from(wrapped) != exact {
            if !self.has(Feature::Overflow) {
                return Err(Stop::Forbidden);
            }
            self.overflowed = true;
        }
        Ok(wrapped)
    }

    fn on_floats(&self, op: Binary, a: f64, b: f64) -> Literal {
        self.round(match op {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            Binary::Rem => a % b,
            _ => return ordered(op, a.partial_cmp(&b)),
        })
    }

    /// A double has over twice a single's digits, so rounding to one and then the other is harmless.
    fn round(&self, value: f64) -> Literal {
        Float(if self.has(Rule::Doubles) { value } else { (value as f32).into() })
    }
}

fn ordered(op: Binary, order: Option<Ordering>) -> Literal {
    Bool(order.is_some_and(match op {
        Binary::Lt => Ordering::is_lt,
        Binary::Le => Ordering::is_le,
        Binary::Gt => Ordering::is_gt,
        _ => Ordering::is_ge,
    }))
}
