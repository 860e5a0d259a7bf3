//! How types and operators are spelled, for the printer and the parser alike.

use crate::{BinaryOp, Cond, Type, UnaryOp};

pub(super) const PLAIN_TYPES: &[(Type, &str)] = &[
    (Type::Void, "void"),
    (Type::Bool, "bool"),
    (Type::I32, "i32"),
    (Type::I64, "i64"),
    (Type::F32, "f32"),
    (Type::F64, "f64"),
    (Type::Str, "str"),
];

pub(super) const UNARY: &[(UnaryOp, &str)] =
    &[(UnaryOp::Neg, "neg"), (UnaryOp::Not, "not"), (UnaryOp::Convert, "convert")];

pub(super) const BINARY: &[(BinaryOp, &str)] = &[
    (BinaryOp::Add, "add"),
    (BinaryOp::Sub, "sub"),
    (BinaryOp::Mul, "mul"),
    (BinaryOp::Div, "div"),
    (BinaryOp::Rem, "rem"),
    (BinaryOp::UDiv, "udiv"),
    (BinaryOp::URem, "urem"),
    (BinaryOp::And, "and"),
    (BinaryOp::Or, "or"),
    (BinaryOp::Xor, "xor"),
];

pub(super) const CONDS: &[(Cond, &str)] = &[
    (Cond::Eq, "eq"),
    (Cond::Ne, "ne"),
    (Cond::Lt, "lt"),
    (Cond::Le, "le"),
    (Cond::Gt, "gt"),
    (Cond::Ge, "ge"),
    (Cond::ULt, "ult"),
    (Cond::ULe, "ule"),
    (Cond::UGt, "ugt"),
    (Cond::UGe, "uge"),
];

pub(super) fn spelling<T: PartialEq>(table: &[(T, &'static str)], item: T) -> &'static str {
    table.iter().find(|(known, _)| *known == item).expect("the table is complete").1
}

pub(super) fn meaning<T: Copy>(table: &[(T, &str)], word: &str) -> Option<T> {
    table.iter().find(|(_, known)| *known == word).map(|&(item, _)| item)
}
