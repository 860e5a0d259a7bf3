//! The builder's constants and operators.

use polyc_abi::{Builtin, Trap};

use super::FunctionBuilder;
use crate::{BinaryOp, Cond, Const, FuncId, Op, Type, UnaryOp, Value};

impl FunctionBuilder<'_> {
    /// An integer constant, wrapped to the width of `ty`.
    pub fn int(&mut self, ty: Type, value: i64) -> Value {
        self.body.int(ty, value)
    }

    /// A bool constant.
    pub fn bool(&mut self, value: bool) -> Value {
        self.body.bool(value)
    }

    /// An `f32` constant.
    pub fn f32(&mut self, value: f32) -> Value {
        self.body.constant(Type::F32, Const::f32(value))
    }

    /// An `f64` constant.
    pub fn f64(&mut self, value: f64) -> Value {
        self.body.constant(Type::F64, Const::f64(value))
    }

    /// A string constant.
    pub fn string(&mut self, bytes: &[u8]) -> Value {
        let string = self.module.decls.intern_string(bytes);
        self.body.constant(Type::Str, Const::Str(string))
    }

    /// A function as a value.
    pub fn function(&mut self, function: FuncId) -> Value {
        self.body.constant(Type::Func(self.module.decls[function].signature), Const::Func(function))
    }

    /// Zero, false or null, as suits the type.
    pub fn zero(&mut self, ty: Type) -> Value {
        self.body.zero(ty)
    }

    /// Negates a number.
    pub fn neg(&mut self, operand: Value) -> Value {
        self.emit(Op::Unary(UnaryOp::Neg, operand), self.type_of(operand))
    }

    /// Negates a bool.
    pub fn not(&mut self, operand: Value) -> Value {
        self.emit(Op::Unary(UnaryOp::Not, operand), Type::Bool)
    }

    /// Converts as [`UnaryOp::Convert`] does. A value that fits `ty` already is left alone.
    pub fn convert(&mut self, operand: Value, ty: Type) -> Value {
        if self.module.decls.fits(self.type_of(operand), ty) {
            return operand;
        }
        self.emit(Op::Unary(UnaryOp::Convert, operand), ty)
    }

    /// Applies an operator, checking an integer divisor. `Rem` also takes two `f64`s.
    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        let ty = self.type_of(left);
        if op == BinaryOp::Rem && ty == Type::F64 {
            return self.call_builtin(Builtin::RemF64, &[left, right]);
        }
        if op.divides() && ty.is_int() && self.body.as_int(right).is_none_or(|divisor| divisor == 0) {
            self.check_against_zero(Cond::Ne, right, Trap::DivisionByZero);
        }
        self.emit(Op::Binary(op, left, right), ty)
    }

    /// Compares two values of one type, or any two records. Strings compare by address here; their
    /// bytes are compared by [`Builtin::StrEqual`].
    pub fn compare(&mut self, cond: Cond, left: Value, right: Value) -> Value {
        self.emit(Op::Compare(cond, left, right), Type::Bool)
    }

    pub(super) fn check_against_zero(&mut self, cond: Cond, value: Value, trap: Trap) {
        let zero = self.zero(self.type_of(value));
        let holds = self.compare(cond, value, zero);
        self.check(holds, trap);
    }
}
