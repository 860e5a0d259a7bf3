//! The typing rule of each instruction.

use super::{Verdict, require};
use crate::{
    BinaryOp, Body, Callee, Cond, Decls, Op, Place, RecordId, Signature, Terminator, Type, UnaryOp, Value,
};

pub(super) fn check_inst(decls: &Decls, body: &Body, inst: Value) -> Verdict {
    let result = body[inst].ty;
    let ty = |value: Value| body[value].ty;
    let gives = |expected: Type| require(result == expected, "the result has the wrong type");
    let operands = |suit: bool| require(suit, "an operand has the wrong type");
    match body[inst].op {
        Op::Param | Op::Const(_) => Err("a parameter or constant stands among the instructions".into()),
        Op::Unary(UnaryOp::Neg, a) => operands(is_number(ty(a))).and(gives(ty(a))),
        Op::Unary(UnaryOp::Not, a) => operands(ty(a) == Type::Bool).and(gives(Type::Bool)),
        Op::Unary(UnaryOp::Convert, a) => require(converts(decls, ty(a), result), "no such conversion"),
        Op::Binary(op, a, b) => operands(ty(a) == ty(b) && applies(op, ty(a))).and(gives(ty(a))),
        Op::Compare(cond, a, b) => operands(compares(cond, ty(a), ty(b))).and(gives(Type::Bool)),
        Op::Select(cond, a, b) => {
            operands(ty(cond) == Type::Bool && decls.fits(ty(a), result) && decls.fits(ty(b), result))
        }
        Op::Load(place) => check_place(decls, body, place).and(gives(place.content_type(decls, body))),
        Op::Store(place, value) => check_place(decls, body, place)
            .and(operands(decls.fits(ty(value), place.content_type(decls, body))))
            .and(gives(Type::Void)),
        Op::Length(array) => operands(matches!(ty(array), Type::Array(_))).and(gives(Type::I32)),
        Op::New | Op::Local => require(matches!(result, Type::Record(_)), "the result must be a record"),
        Op::NewArray(length) => operands(ty(length) == Type::I32)
            .and(require(matches!(result, Type::Array(_)), "the result must be an array")),
        Op::Delete(reference) => operands(match ty(reference) {
            Type::Record(record) => stands_alone(decls, record),
            other => matches!(other, Type::Array(_)),
        })
        .and(gives(Type::Void)),
        Op::Call(callee, ref args) => {
            let signature = callee_signature(decls, body, callee, args).ok_or("no such callee")?;
            check_args(decls, body, args, signature.params.into_iter()).and(gives(signature.result))
        }
        Op::Check { cond, .. } => operands(ty(cond) == Type::Bool).and(gives(Type::Void)),
    }
}

pub(super) fn check_terminator(decls: &Decls, body: &Body, end: &Terminator, result: Type) -> Verdict {
    match *end {
        Terminator::Branch(cond, _) => require(body[cond].ty == Type::Bool, "the condition is no bool")?,
        Terminator::Return(value) => {
            let given = value.map_or(Type::Void, |value| body[value].ty);
            require(decls.fits(given, result), "the result has the wrong type")?;
        }
        Terminator::Jump(_) | Terminator::Unreachable => {}
    }
    end.edges().iter().try_for_each(|edge| {
        check_args(decls, body, &edge.args, body[edge.target].params.iter().map(|&param| body[param].ty))
    })
}

fn check_args(
    decls: &Decls,
    body: &Body,
    args: &[Value],
    params: impl ExactSizeIterator<Item = Type>,
) -> Verdict {
    require(args.len() == params.len(), "the number of arguments is wrong")?;
    let suit = args.iter().zip(params).all(|(&arg, param)| decls.fits(body[arg].ty, param));
    require(suit, "an argument has the wrong type")
}

fn check_place(decls: &Decls, body: &Body, place: Place) -> Verdict {
    match place {
        Place::Global(_) => Ok(()),
        Place::Field(record, field) => {
            require(decls.fits(body[record].ty, Type::Record(decls[field].owner)), "no such field")
        }
        Place::Element(array, index) => require(
            matches!(body[array].ty, Type::Array(_)) && body[index].ty == Type::I32,
            "an element needs an array and an i32",
        ),
    }
}

fn callee_signature(decls: &Decls, body: &Body, callee: Callee, args: &[Value]) -> Option<Signature> {
    match callee {
        Callee::Direct(function) => Some(decls.signature(function).clone()),
        Callee::Indirect(function) => match body[function].ty {
            Type::Func(signature) => Some(decls[signature].clone()),
            _ => None,
        },
        Callee::Method(slot) => match body[*args.first()?].ty {
            Type::Record(record) => Some(decls.signature(*decls[record].methods.get(slot as usize)?).clone()),
            _ => None,
        },
        Callee::Builtin(builtin) => Some(Signature {
            params: builtin.info().params.iter().copied().map(Type::from_abi).collect(),
            result: builtin.info().result.map_or(Type::Void, Type::from_abi),
        }),
    }
}

fn is_number(ty: Type) -> bool {
    ty.is_int() || ty.is_float()
}

fn converts(decls: &Decls, from: Type, to: Type) -> bool {
    match from {
        Type::Bool => to.is_int(),
        Type::I32 | Type::I64 => is_number(to) && from != to,
        Type::F32 | Type::F64 => to.is_float() && from != to,
        // Passes may learn that the operand is a sibling of the target, in code that never runs.
        Type::Record(from) => {
            matches!(to, Type::Record(to) if decls.root(from) == decls.root(to))
        }
        Type::Void | Type::Str | Type::Array(_) | Type::Func(_) => false,
    }
}

fn applies(op: BinaryOp, ty: Type) -> bool {
    match op {
        BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div => is_number(ty),
        BinaryOp::Rem | BinaryOp::UDiv | BinaryOp::URem => ty.is_int(),
        BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => ty.is_int() || ty == Type::Bool,
    }
}

fn compares(cond: Cond, left: Type, right: Type) -> bool {
    match cond {
        Cond::Eq | Cond::Ne => left == right || matches!((left, right), (Type::Record(_), Type::Record(_))),
        Cond::ULt | Cond::ULe | Cond::UGt | Cond::UGe => left == right && left.is_int(),
        Cond::Lt | Cond::Le | Cond::Gt | Cond::Ge => left == right && is_number(left),
    }
}

/// Whether a record's static type gives its size, because it is in no hierarchy.
fn stands_alone(decls: &Decls, record: RecordId) -> bool {
    decls[record].parent.is_none() && decls.records().all(|(_, other)| other.parent != Some(record))
}
