//! The rules of MiniC for definitions and types.
//!
//! Every name is defined before it is used, so one pass checks the program. Only what local
//! functions capture has to wait until all of it has been seen.

mod captures;
mod expressions;
mod statements;

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::typed::{Conventions, Program, Signature, StmtKind, Symbol, Type};
use polyc_dialect::{Code, Context, Diagnostic, Span};

use self::expressions::passed;
use crate::ast::{self, TypeKind};

pub(crate) fn check(program: ast::Program, context: &mut Context) -> Program {
    let mut checker = Checker::new(context, Conventions::LIKE_C);
    let setup = statements::sequence(&mut checker, program);
    captures::resolve(&mut checker);
    let call = match checker.call_of_main(Namespace::Values, &[Type::I32], "fun main() -> int") {
        Err(error) if checker.context.building => {
            checker.report(*error);
            None
        }
        call => call.ok(),
    };
    checker.finish(setup, call)
}

/// The value is checked first, so that it cannot see the name that it defines.
fn variable_definition(checker: &mut Checker, variable: ast::Variable, value: ast::Expr) -> StmtKind {
    let ty = variable_type(checker, variable);
    if !variable.is_reference && matches!(ty, Type::Ref(_)) {
        let error =
            Diagnostic::new(Code::InvalidType, variable.ty.span, "`var` defines an object, not a reference");
        checker.report(
            error.help(format!("write `ref {} : ...`, with the type of the object", variable.name.text)),
        );
    }
    let value = passed(checker, value, ty);
    let value = checker.stored(value, ty, variable.name.span, variable.name.span);
    checker.declare_local(variable.name, ty, Some(value)).kind
}

/// A function is declared before its body is checked, so that it sees itself.
fn function_definition(checker: &mut Checker, function: ast::Function, span: Span) {
    let parameters: Vec<_> =
        function.parameters.iter().map(|&each| (each.name, variable_type(checker, each))).collect();
    let result = resolve(checker, function.result);
    let id = checker.add_function(function.name.span, &parameters, result);
    checker.declare(Namespace::Values, Symbol::Function(id));
    checker.define(id, span, |checker| vec![statements::substatement(checker, function.body)]);
}

fn variable_type(checker: &mut Checker, variable: ast::Variable) -> Type {
    if variable.is_reference { reference_to(checker, variable.ty) } else { resolve(checker, variable.ty) }
}

fn resolve(checker: &mut Checker, ty: ast::Type) -> Type {
    match ty.kind {
        TypeKind::Basic(basic) => basic,
        TypeKind::Ref(target) => reference_to(checker, target),
        TypeKind::Function(parameters, result) => {
            let parameters = parameters.iter().map(|parameter| resolve(checker, parameter)).collect();
            let result = resolve(checker, result);
            checker.program.types.function(Signature { parameters, result })
        }
    }
}

fn reference_to(checker: &mut Checker, written: ast::Type) -> Type {
    let target = resolve(checker, written);
    if let Type::Ref(_) = target {
        let error = Diagnostic::new(Code::InvalidType, written.span, "there are no references to references");
        return checker.fail(written.span, error.help("remove one `ref`")).ty;
    }
    checker.program.types.reference_to(target)
}
