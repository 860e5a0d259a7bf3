//! Conditions, loops, jumps and returns.

use super::Checker;
use crate::typed::{Expr, StmtKind, Type};
use crate::{Code, Diagnostic, Mismatch, Span};

impl Checker<'_, '_> {
    /// The test of an `if` or a loop, which must have type `ty`.
    pub fn condition(&mut self, test: Expr, ty: Type) -> Expr {
        let span = test.span;
        self.warn_of_assignments_in(&test);
        self.expect(test, ty, |_, given, wanted| {
            Diagnostic::new(
                Code::ConditionType,
                span,
                format!("a condition must be `{wanted}`, not `{given}`"),
            )
        })
    }

    /// Runs `check` on the body of a loop.
    pub fn in_loop<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.loops += 1;
        let result = check(self);
        self.loops -= 1;
        result
    }

    /// A `break` or a `continue`, whose keyword is at `keyword`.
    pub fn jump(&mut self, jump: StmtKind, keyword: Span) -> StmtKind {
        if self.loops == 0 {
            let message = format!("{} is not inside the body of a loop", self.quote(keyword));
            self.report(
                Diagnostic::new(Code::OutsideLoop, keyword, message)
                    .help("to leave a function, use `return`"),
            );
        }
        jump
    }

    /// A `return`, whose keyword is at `keyword`.
    pub fn return_statement(&mut self, keyword: Span, value: Option<Expr>) -> StmtKind {
        let function = &self.program.functions[self.function];
        let name = function.name;
        let result = function.result;
        let mismatch = |checker: &Self, span, given: &str, wanted: &str| {
            let message = match (given, wanted) {
                (_, "void") => "is `void`, so it cannot return a value".into(),
                ("void", _) => format!("must return `{wanted}`, but this returns nothing"),
                _ => format!("must return `{wanted}`, not `{given}`"),
            };
            Diagnostic::new(Code::ReturnType, span, format!("{} {message}", checker.quote(name)))
                .related(name, format!("its result type is `{wanted}`"))
                .mismatch(Mismatch::Return { given: given.into(), wanted: wanted.into() })
        };
        if value.is_none() && result != Type::Void && result != Type::Error {
            self.report(mismatch(self, keyword, "void", &self.type_name(result)).label("a value is missing"));
        }
        StmtKind::Return(value.map(|value| {
            let span = value.span;
            self.expect(value, result, |checker, given, wanted| mismatch(checker, span, given, wanted))
        }))
    }

    /// The error for the function that is being checked, which lacks a `return` that it needs.
    pub fn missing_return(&self, fault: &str) -> Diagnostic {
        let function = &self.program.functions[self.function];
        let message = format!(
            "{} must return {}, but {fault}",
            self.quote(function.name),
            self.quote_type(function.result)
        );
        Diagnostic::new(Code::MissingReturn, function.name, message)
    }
}
