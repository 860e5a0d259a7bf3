//! Recognises an array index that is an affine function of one induction variable, such as
//! `base + i * width` or `n - i`.

use super::induction::DEEPEST_EXPRESSION;
use super::{Induction, InductionVariable};
use crate::BinaryOp::{Add, Mul, Sub};
use crate::{Body, Op, UnaryOp, Value};

/// A value of the form `offset + variable * scale`, or `offset - variable * scale`. The offset and the
/// scale are invariant.
#[derive(Clone, Copy)]
pub(crate) struct Affine {
    pub(crate) variable: InductionVariable,
    /// Whether the variable is subtracted.
    pub(crate) is_negated: bool,
    /// None stands for 1.
    pub(crate) scale: Option<Value>,
}

impl Affine {
    /// The form of a value, if it has this one.
    pub(crate) fn of(body: &Body, induction: &Induction, value: Value) -> Option<Affine> {
        Affine::within(body, induction, value, DEEPEST_EXPRESSION)
    }

    fn within(body: &Body, induction: &Induction, value: Value, depth: u32) -> Option<Affine> {
        let form_of = |operand: Value| Affine::within(body, induction, operand, depth.checked_sub(1)?);
        match body[value].op {
            Op::Param => {
                let variable = induction.variable(body, value)?;
                Some(Affine { variable, is_negated: false, scale: None })
            }
            Op::Unary(UnaryOp::Neg, a) => Some(form_of(a)?.negated()),
            Op::Binary(Add | Sub, a, offset) if induction.is_invariant(offset) => form_of(a),
            Op::Binary(Add, offset, b) if induction.is_invariant(offset) => form_of(b),
            Op::Binary(Sub, offset, b) if induction.is_invariant(offset) => Some(form_of(b)?.negated()),
            Op::Binary(Mul, scale, b) if induction.is_invariant(scale) => form_of(b)?.scaled(scale),
            Op::Binary(Mul, a, scale) if induction.is_invariant(scale) => form_of(a)?.scaled(scale),
            _ => None,
        }
    }

    /// Whether two values differ only in their offsets, and so always by the same amount.
    pub(crate) fn is_parallel_to(&self, other: &Affine) -> bool {
        self.variable.param == other.variable.param
            && self.is_negated == other.is_negated
            && self.scale == other.scale
    }

    fn negated(self) -> Affine {
        Affine { is_negated: !self.is_negated, ..self }
    }

    /// Only one scale can be named: the product of two is no value of the program.
    fn scaled(self, scale: Value) -> Option<Affine> {
        match self.scale {
            None => Some(Affine { scale: Some(scale), ..self }),
            Some(_) => None,
        }
    }
}
