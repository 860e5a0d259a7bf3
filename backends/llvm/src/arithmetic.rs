//! Operators, comparisons and conversions.

use inkwell::values::{BasicValueEnum, FloatValue, IntValue};
use inkwell::{FloatPredicate, IntPredicate};
use polyc_ir::{BinaryOp, Cond, Type, UnaryOp, Value};

use crate::Built;
use crate::function::Translator;

impl<'c> Translator<'_, 'c, '_> {
    pub(crate) fn unary(
        &self,
        op: UnaryOp,
        operand: Value,
        ty: Type,
        name: &str,
    ) -> Built<BasicValueEnum<'c>> {
        use BasicValueEnum::{FloatValue as Float, IntValue as Int};
        let (builder, to) = (&self.builder, self.unit.ty(ty));
        Ok(match (op, self.value(operand)) {
            (UnaryOp::Neg, Int(a)) => builder.build_int_neg(a, name)?.into(),
            (UnaryOp::Neg, Float(a)) => builder.build_float_neg(a, name)?.into(),
            (UnaryOp::Not, Int(a)) => builder.build_not(a, name)?.into(),
            (UnaryOp::Convert, Int(a)) if ty.is_float() => {
                builder.build_signed_int_to_float(a, to.into_float_type(), name)?.into()
            }
            (UnaryOp::Convert, Int(a)) => {
                let is_signed = self.body[operand].ty != Type::Bool;
                builder.build_int_cast_sign_flag(a, to.into_int_type(), is_signed, name)?.into()
            }
            (UnaryOp::Convert, Float(a)) => builder.build_float_cast(a, to.into_float_type(), name)?.into(),
            // A downcast keeps the address.
            (UnaryOp::Convert, record @ BasicValueEnum::PointerValue(_)) => record,
            (op, other) => return Err(format!("{op:?} does not apply to {other:?}").into()),
        })
    }

    pub(crate) fn float_binary(&self, op: BinaryOp, a: Value, b: Value, name: &str) -> Built<FloatValue<'c>> {
        let (a, b) = (self.value(a).into_float_value(), self.value(b).into_float_value());
        Ok(match op {
            BinaryOp::Add => self.builder.build_float_add(a, b, name)?,
            BinaryOp::Sub => self.builder.build_float_sub(a, b, name)?,
            BinaryOp::Mul => self.builder.build_float_mul(a, b, name)?,
            BinaryOp::Div => self.builder.build_float_div(a, b, name)?,
            _ => return Err(format!("floats have no {op:?}").into()),
        })
    }

    pub(crate) fn int_binary(
        &self,
        op: BinaryOp,
        a: IntValue<'c>,
        b: IntValue<'c>,
        name: &str,
    ) -> Built<IntValue<'c>> {
        let builder = &self.builder;
        Ok(match op {
            BinaryOp::Add => builder.build_int_add(a, b, name)?,
            BinaryOp::Sub => builder.build_int_sub(a, b, name)?,
            BinaryOp::Mul => builder.build_int_mul(a, b, name)?,
            BinaryOp::Div | BinaryOp::Rem => self.divide(op, a, b, name)?,
            BinaryOp::UDiv => builder.build_int_unsigned_div(a, b, name)?,
            BinaryOp::URem => builder.build_int_unsigned_rem(a, b, name)?,
            BinaryOp::And => builder.build_and(a, b, name)?,
            BinaryOp::Or => builder.build_or(a, b, name)?,
            BinaryOp::Xor => builder.build_xor(a, b, name)?,
        })
    }

    /// LLVM leaves the least integer divided by -1 undefined, and x86 faults on it. So that divisor
    /// takes a path of its own, which negates.
    fn divide(&self, op: BinaryOp, a: IntValue<'c>, b: IntValue<'c>, name: &str) -> Built<IntValue<'c>> {
        let (builder, ty) = (&self.builder, a.get_type());
        let plainly = |name| match op {
            BinaryOp::Div => builder.build_int_signed_div(a, b, name),
            BinaryOp::Rem => builder.build_int_signed_rem(a, b, name),
            other => unreachable!("{other:?} is not a signed division"),
        };
        if b.get_sign_extended_constant().is_some_and(|divisor| divisor != -1) {
            return Ok(plainly(name)?);
        }
        let (join, rare, usual) =
            (self.next_block("divided")?, self.next_block("negate")?, self.next_block("divide")?);
        let is_minus_one =
            builder.build_int_compare(IntPredicate::EQ, b, ty.const_all_ones(), "minus_one")?;
        let branch = builder.build_conditional_branch(is_minus_one, rare, usual)?;
        let context = self.unit.context;
        let weights =
            [context.metadata_string("branch_weights").into(), self.i32(1).into(), self.i32(2000).into()];
        branch.set_metadata(context.metadata_node(&weights), context.get_kind_id("prof"))?;

        builder.position_at_end(usual);
        let usual_result = plainly("")?;
        builder.build_unconditional_branch(join)?;
        builder.position_at_end(rare);
        let rare_result = if op == BinaryOp::Div { builder.build_int_neg(a, "")? } else { ty.const_zero() };
        builder.build_unconditional_branch(join)?;
        builder.position_at_end(join);
        let result = builder.build_phi(ty, name)?;
        result.add_incoming(&[(&usual_result, usual), (&rare_result, rare)]);
        Ok(result.as_basic_value().into_int_value())
    }

    pub(crate) fn compare(&self, cond: Cond, a: Value, b: Value, name: &str) -> Built<IntValue<'c>> {
        use {FloatPredicate as F, IntPredicate as I};
        let (on_ints, on_floats) = match cond {
            Cond::Eq => (I::EQ, F::OEQ),
            Cond::Ne => (I::NE, F::UNE),
            Cond::Lt => (I::SLT, F::OLT),
            Cond::Le => (I::SLE, F::OLE),
            Cond::Gt => (I::SGT, F::OGT),
            Cond::Ge => (I::SGE, F::OGE),
            Cond::ULt => (I::ULT, F::OLT),
            Cond::ULe => (I::ULE, F::OLE),
            Cond::UGt => (I::UGT, F::OGT),
            Cond::UGe => (I::UGE, F::OGE),
        };
        let (builder, b) = (&self.builder, self.value(b));
        Ok(match self.value(a) {
            BasicValueEnum::FloatValue(a) => {
                builder.build_float_compare(on_floats, a, b.into_float_value(), name)?
            }
            BasicValueEnum::PointerValue(a) => {
                builder.build_int_compare(on_ints, a, b.into_pointer_value(), name)?
            }
            a => builder.build_int_compare(on_ints, a.into_int_value(), b.into_int_value(), name)?,
        })
    }
}
