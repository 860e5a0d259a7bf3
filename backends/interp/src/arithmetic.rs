//! What the operators do to the bits of their operands.
//!
//! This shares nothing with the optimiser's constant folding, so that each is a check on the other.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use polyc_abi::Trap;
use polyc_ir::{BinaryOp, Cond, UnaryOp};

use crate::code::{Number, Word};
use crate::fault::Cause;

/// Wraps an exact result to 32 bits.
#[inline(always)]
pub(crate) fn narrow<const EXACT: bool>(exact: Word) -> Result<Word, Cause> {
    let wrapped = Word::from(exact as i32);
    wide::<EXACT>((wrapped, wrapped != exact))
}

/// A wrapped result, unless it overflowed and must be exact.
#[inline(always)]
pub(crate) fn wide<const EXACT: bool>((wrapped, overflowed): (Word, bool)) -> Result<Word, Cause> {
    if EXACT && overflowed { Err(Cause::Overflow) } else { Ok(wrapped) }
}

#[inline(always)]
pub(crate) fn binary<const EXACT: bool>(op: BinaryOp, kind: Number, a: Word, b: Word) -> Result<Word, Cause> {
    let unsigned = |word: Word| if kind == Number::I32 { word as u32 as u64 } else { word as u64 };
    let result = match (op, kind) {
        (_, Number::F32) => return Ok(from_f32(float(op, to_f32(a), to_f32(b)))),
        (_, Number::F64) => return Ok(from_f64(float(op, to_f64(a), to_f64(b)))),
        _ if op.divides() && unsigned(b) == 0 => return Err(Trap::DivisionByZero.into()),
        (BinaryOp::Add, _) => a.overflowing_add(b),
        (BinaryOp::Sub, _) => a.overflowing_sub(b),
        (BinaryOp::Mul, _) => a.overflowing_mul(b),
        (BinaryOp::Div, _) => a.overflowing_div(b),
        (BinaryOp::Rem, _) => {
            // As in C, a remainder overflows when its quotient would.
            let least = if kind == Number::I32 { i32::MIN.into() } else { Word::MIN };
            return wide::<EXACT>((a.wrapping_rem(b), a == least && b == -1));
        }
        (BinaryOp::UDiv, _) => return Ok(truncate(kind, (unsigned(a) / unsigned(b)) as Word)),
        (BinaryOp::URem, _) => return Ok(truncate(kind, (unsigned(a) % unsigned(b)) as Word)),
        (BinaryOp::And, _) => (a & b, false),
        (BinaryOp::Or, _) => (a | b, false),
        (BinaryOp::Xor, _) => (a ^ b, false),
    };
    if kind == Number::I32 { narrow::<EXACT>(result.0) } else { wide::<EXACT>(result) }
}

#[inline(always)]
pub(crate) fn unary<const EXACT: bool>(
    op: UnaryOp,
    from: Number,
    to: Number,
    a: Word,
) -> Result<Word, Cause> {
    Ok(match (op, from) {
        (UnaryOp::Not, _) => a ^ 1,
        (UnaryOp::Neg, Number::F32) => from_f32(-to_f32(a)),
        (UnaryOp::Neg, Number::F64) => from_f64(-to_f64(a)),
        (UnaryOp::Neg, Number::I32) => narrow::<EXACT>(a.wrapping_neg())?,
        (UnaryOp::Neg, Number::I64) => wide::<EXACT>(a.overflowing_neg())?,
        (UnaryOp::Convert, _) => convert(from, to, a),
    })
}

#[inline(always)]
fn convert(from: Number, to: Number, a: Word) -> Word {
    use Number::{F32, F64, I32, I64};
    match (from, to) {
        (I32 | I64, I32 | I64) => truncate(to, a),
        (I32 | I64, F32) => from_f32(a as f32),
        (I32 | I64, F64) => from_f64(a as f64),
        (F32, F64) => from_f64(to_f32(a).into()),
        (F64, F32) => from_f32(to_f64(a) as f32),
        (F32, F32) | (F64, F64) => a,
        (F32 | F64, I32 | I64) => unreachable!("no float converts to an integer"),
    }
}

#[inline(always)]
pub(crate) fn compare(cond: Cond, kind: Number, a: Word, b: Word) -> bool {
    let order = match kind {
        Number::F32 => to_f32(a).partial_cmp(&to_f32(b)),
        Number::F64 => to_f64(a).partial_cmp(&to_f64(b)),
        Number::I32 | Number::I64 if cond.is_unsigned() => Some((a as u64).cmp(&(b as u64))),
        Number::I32 | Number::I64 => Some(a.cmp(&b)),
    };
    match cond {
        Cond::Eq => order == Some(Ordering::Equal),
        Cond::Ne => order != Some(Ordering::Equal),
        Cond::Lt | Cond::ULt => order.is_some_and(Ordering::is_lt),
        Cond::Le | Cond::ULe => order.is_some_and(Ordering::is_le),
        Cond::Gt | Cond::UGt => order.is_some_and(Ordering::is_gt),
        Cond::Ge | Cond::UGe => order.is_some_and(Ordering::is_ge),
    }
}

fn float<F: Add<Output = F> + Sub<Output = F> + Mul<Output = F> + Div<Output = F>>(
    op: BinaryOp,
    a: F,
    b: F,
) -> F {
    match op {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::Div => a / b,
        other => unreachable!("floats have no {other:?}"),
    }
}

fn truncate(kind: Number, word: Word) -> Word {
    match kind {
        Number::I32 | Number::F32 => (word as i32).into(),
        Number::I64 | Number::F64 => word,
    }
}

pub(crate) fn to_f32(word: Word) -> f32 {
    f32::from_bits(word as u32)
}

pub(crate) fn to_f64(word: Word) -> f64 {
    f64::from_bits(word as u64)
}

fn from_f32(value: f32) -> Word {
    (value.to_bits() as i32).into()
}

pub(crate) fn from_f64(value: f64) -> Word {
    value.to_bits() as Word
}
