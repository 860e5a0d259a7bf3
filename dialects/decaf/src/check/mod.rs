//! The rules of Decaf 22 for declarations.
//!
//! Variables and functions share one namespace, and a declaration is visible in the whole of its
//! scope. So every global is declared before any body is checked.

mod expressions;
mod statements;

use polyc_dialect::Context;
use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::typed::{Conventions, Expr, Program, Symbol, Type};

use crate::INT_MAIN;
use crate::ast::{self, Declaration};

pub(crate) fn check(program: ast::Program, context: &mut Context) -> Program {
    let mut checker = Checker::new(context, Conventions::LIKE_C);
    let mut functions = Vec::new();
    for declaration in program {
        match declaration {
            Declaration::Variable(variable) => _ = checker.declare_variable(variable.name, variable.ty.kind),
            Declaration::Function(function) => {
                let ast::Function { result, name, formals, .. } = function.kind;
                let formals: Vec<_> = formals.iter().map(|formal| (formal.name, formal.ty.kind)).collect();
                let id = checker.add_function(name.span, &formals, result.kind);
                checker.declare(Namespace::Values, Symbol::Function(id));
                functions.push((id, function));
            }
        }
    }
    for (id, function) in functions {
        checker.define(id, function.span, |checker| vec![statements::statement(checker, function.kind.body)]);
    }
    let call = link_main(&mut checker);
    checker.finish(Vec::new(), call)
}

/// The course looks for `main` as a linker would: only in a program with no other error.
fn link_main(checker: &mut Checker) -> Option<Expr> {
    if checker.context.error_count() > 0 {
        return None;
    }
    let call_with = |results| checker.call_of_main(Namespace::Values, results, "void main()");
    match (call_with(&[Type::Void]), call_with(&[Type::I32])) {
        (Ok(call), _) => return Some(call),
        (_, Ok(call)) if checker.context.has(&INT_MAIN) => return Some(call),
        (Err(error), Ok(_)) => checker.report(error.cured_by(&INT_MAIN)),
        (Err(error), Err(_)) => checker.report(*error),
    }
    None
}
