//! The values of literals.

use super::Checker;
use crate::syntax::UnaryOp;
use crate::typed::{Expr, ExprKind, Type};
use crate::{Code, Diagnostic, Span};

impl Checker<'_, '_> {
    /// The integer literal at `span`: decimal, or hexadecimal after `0x`, or binary after `0b`.
    pub fn integer(&mut self, span: Span) -> Expr {
        self.signed_integer(span, span, 1)
    }

    /// The integer literal at `digits` with the minus sign that starts `span`. Taking the two together
    /// is what lets the least integer be written; a parenthesis between them keeps them apart.
    pub fn negative_integer(&mut self, digits: Span, span: Span) -> Expr {
        if digits.end == span.end {
            return self.signed_integer(digits, span, -1);
        }
        ExprKind::Unary(UnaryOp::Negate, Box::new(self.integer(digits))).typed(self.int(), span)
    }

    /// The float literal whose digits are `digits`, rounded to the nearest value of `ty`.
    pub fn float(&self, digits: &str, ty: Type, span: Span) -> Expr {
        let value = if ty == Type::F32 { digits.parse::<f32>().map(f64::from) } else { digits.parse() };
        ExprKind::Float(value.expect("every lexer's floats are also Rust's")).typed(ty, span)
    }

    /// A string constant with this text, for the literal at `span`.
    pub fn string(&mut self, text: &str, span: Span) -> Expr {
        let legacy = self.context.source.legacy_bytes(text, span);
        if legacy.is_some() {
            let warning = Diagnostic::new(Code::LegacyBytes, span, "this string is not in UTF-8");
            self.report(warning.label("its bytes are printed as they are").help("save the file as UTF-8"));
        }
        ExprKind::Str(legacy.unwrap_or_else(|| text.as_bytes().into())).typed(Type::Str, span)
    }

    fn signed_integer(&mut self, digits: Span, span: Span, sign: i128) -> Expr {
        let text = self.text(digits);
        let magnitude = match text.as_bytes() {
            [b'0', b'x', ..] => u64::from_str_radix(&text[2..], 16),
            [b'0', b'b', ..] => u64::from_str_radix(&text[2..], 2),
            _ => text.parse(),
        };
        let range = match self.int() {
            Type::I32 => i32::MIN.into()..=i32::MAX.into(),
            Type::I64 => i64::MIN..=i64::MAX,
            other => unreachable!("`int` is an integer type, and not {other:?}"),
        };
        let value = magnitude.ok().and_then(|magnitude| i64::try_from(sign * i128::from(magnitude)).ok());
        let Some(value) = value.filter(|value| range.contains(value)) else {
            let message = format!("{} does not fit in an `int`", self.quote(span));
            let label = format!("an `int` runs from {} to {}", range.start(), range.end());
            self.report(Diagnostic::new(Code::NumberOutOfRange, span, message).label(label));
            return ExprKind::Int(0).typed(self.int(), span);
        };
        ExprKind::Int(value).typed(self.int(), span)
    }
}
