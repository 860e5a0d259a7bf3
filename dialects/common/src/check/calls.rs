//! Calls: matching arguments with parameters.

use super::Checker;
use crate::typed::{Callee, Expr, ExprKind, FunctionId, Role, Symbol, Type};
use crate::wording::counted;
use crate::{Code, Diagnostic, Mismatch, Name, Span};

impl Checker<'_, '_> {
    /// A call of `function` by its name.
    pub fn call(&mut self, function: FunctionId, callee: Name, arguments: Vec<Expr>, span: Span) -> Expr {
        self.note_use(Symbol::Function(function), callee.span, Role::Called);
        let arguments = self.arguments_for(function, callee.span, arguments);
        self.direct_call(function, arguments, span)
    }

    /// The receiver and then the arguments of a call of `method`, which is named at `callee`.
    pub fn method_arguments(
        &mut self,
        method: FunctionId,
        receiver: Expr,
        callee: Span,
        arguments: Vec<Expr>,
    ) -> Vec<Expr> {
        std::iter::once(receiver).chain(self.arguments_for(method, callee, arguments)).collect()
    }

    /// The arguments of a call of `function`, which is named at `callee`, as its parameters' types.
    fn arguments_for(&mut self, function: FunctionId, callee: Span, arguments: Vec<Expr>) -> Vec<Expr> {
        let declared = &self.program.functions[function];
        if arguments.len() != declared.parameters.len() {
            let error = self.wrong_count(callee, declared.parameters.len(), arguments.len());
            self.report(error.related(declared.name, "declared here"));
            return arguments;
        }
        let fit = |(index, argument)| {
            let parameter = &self.program.variables[self.program.functions[function].parameters[index]];
            self.argument(callee, index, argument, parameter.ty, Some(parameter.name))
        };
        arguments.into_iter().enumerate().map(fit).collect()
    }

    /// The arguments of a call of what is written at `callee`, which takes values of `parameters`.
    pub fn arguments(&mut self, parameters: &[Type], callee: Span, arguments: Vec<Expr>) -> Vec<Expr> {
        if arguments.len() != parameters.len() {
            self.report(self.wrong_count(callee, parameters.len(), arguments.len()));
            return arguments;
        }
        let fit = |(index, argument)| self.argument(callee, index, argument, parameters[index], None);
        arguments.into_iter().enumerate().map(fit).collect()
    }

    /// A call of `function`, with arguments that are checked already.
    pub fn direct_call(&self, function: FunctionId, arguments: Vec<Expr>, span: Span) -> Expr {
        ExprKind::Call(Callee::Direct(function), arguments)
            .typed(self.program.functions[function].result, span)
    }

    /// The type of a function, apart from any receiver.
    pub fn function_type(&mut self, function: FunctionId) -> Type {
        let signature = self.program.signature(function);
        self.program.types.function(signature)
    }

    /// The error for a call of what is written at `callee` with too many or too few arguments.
    pub fn wrong_count(&self, callee: Span, wanted: usize, given: usize) -> Diagnostic {
        let message =
            format!("{} takes {}, but is given {given}", self.quote(callee), counted(wanted, "argument"));
        Diagnostic::new(Code::ArgumentCount, callee, message)
            .label(format!("called with {}", counted(given, "argument")))
            .mismatch(Mismatch::ArgumentCount { given, wanted })
    }

    fn argument(
        &mut self,
        callee: Span,
        index: usize,
        value: Expr,
        ty: Type,
        parameter: Option<Span>,
    ) -> Expr {
        let span = value.span;
        self.expect(value, ty, |checker, given, wanted| {
            let number = index + 1;
            let message =
                format!("argument {number} of {} must be `{wanted}`, not `{given}`", checker.quote(callee));
            let mismatch = Mismatch::Argument { number, given: given.into(), wanted: wanted.into() };
            let error = Diagnostic::new(Code::ArgumentType, span, message).mismatch(mismatch);
            match parameter {
                Some(name) => error.related(name, "the parameter is declared here"),
                None => error,
            }
        })
    }
}
