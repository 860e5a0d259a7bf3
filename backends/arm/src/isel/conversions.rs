//! Conversions between types.

use polyc_backend::symbol;
use polyc_ir::{Type, Value};

use super::calls::Argument;
use super::register_pairs::Pair;
use super::{Regs, Selector};
use crate::mir::{Class, Op, Operand, Shift, Width};

impl Selector<'_> {
    pub(super) fn convert(&mut self, value: Value, to: Type) -> Regs {
        let from = self.body[value].ty;
        let src = self.reg(value);
        match to {
            Type::F32 if self.is_pair(from) => {
                self.call_runtime(symbol::I64_TO_F32, &[Argument::Value(value)], to)
            }
            Type::F64 if self.is_pair(from) => {
                self.call_runtime(symbol::I64_TO_F64, &[Argument::Value(value)], to)
            }
            Type::F32 | Type::F64 => {
                let from = self.width(from);
                let to = self.width(to);
                Regs::One(self.define(Class::Float, |dst| Op::Convert { to, from, dst, src }))
            }
            Type::I64 if self.is_pair(to) => {
                let sign = self.shift(Width::W32, src, Shift::ArithmeticRight, Width::W32.sign_bit());
                Regs::Pair(Pair { low: src, high: sign })
            }
            Type::I64 => {
                let src = Operand::Extended(src, 0);
                Regs::One(self.define(Class::Int, |dst| Op::Copy { width: Width::W64, dst, src }))
            }
            // A bool is 0 or 1 already. And nothing reads the top half of an `i32`'s register, so narrowing
            // an `i64` is free.
            Type::I32 => Regs::One(src),
            // A record begins with its parent's fields, so a downcast keeps the address.
            Type::Record(_) => Regs::One(src),
            Type::Void | Type::Bool | Type::Str | Type::Array(_) | Type::Func(_) => {
                unreachable!("nothing converts to {to:?}")
            }
        }
    }
}
