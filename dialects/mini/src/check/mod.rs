//! The rules of Mini for declarations.
//!
//! Structs, functions and variables have a namespace each. A struct or a function is in scope only
//! from its definition on. All are declared first even so: then a use that comes too early is told
//! apart from a misspelling, and `-X file-scope` has only that one error to waive.

mod expressions;
mod statements;

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::typed::{Conventions, FunctionId, Program, Stmt, Symbol, Type};
use polyc_dialect::{Context, Name, Spanned};

use crate::{FILE_SCOPE, INT32, ast};

pub(crate) fn check(program: ast::Program, context: &mut Context) -> Program {
    let int = if context.has(&INT32) { Type::I32 } else { Type::I64 };
    let mut checker =
        Checker::new(context, Conventions { int, array_suffix: "_array", ..Conventions::LIKE_C });
    declare_structs(&mut checker, program.structs);
    declare_variables(&mut checker, program.globals);
    let ids: Vec<_> =
        program.functions.iter().map(|function| declare_function(&mut checker, &function.kind)).collect();
    for (id, function) in ids.into_iter().zip(program.functions) {
        checker.define(id, function.span, |checker| body(checker, function));
    }
    let call = checker.call_of_main(Namespace::Functions, &[int], "fun main() int");
    let call = call.map_err(|error| checker.report(*error)).ok();
    checker.finish(Vec::new(), call)
}

fn declare_structs(checker: &mut Checker, structs: &[&Spanned<ast::Struct>]) {
    let ids: Vec<_> = structs.iter().map(|structure| checker.declare_record(structure.kind.name)).collect();
    for (id, structure) in ids.into_iter().zip(structs) {
        for field in structure.kind.fields {
            let ty = resolve(checker, field.ty);
            checker.declare_field(id, field.name, ty);
        }
    }
}

fn declare_variables(checker: &mut Checker, variables: &[ast::Variable]) -> Vec<Stmt> {
    let declare = |variable: &ast::Variable| {
        let ty = resolve(checker, variable.ty);
        checker.declare_local(variable.name, ty, None)
    };
    variables.iter().map(declare).collect()
}

fn declare_function(checker: &mut Checker, function: &ast::Function) -> FunctionId {
    let parameters: Vec<_> =
        function.parameters.iter().map(|each| (each.name, resolve(checker, each.ty))).collect();
    let result = resolve(checker, function.result);
    let id = checker.add_function(function.name.span, &parameters, result);
    checker.declare(Namespace::Functions, Symbol::Function(id));
    id
}

/// The locals share the parameters' scope, so neither may repeat the other.
fn body(checker: &mut Checker, function: &Spanned<ast::Function>) -> Vec<Stmt> {
    let ast::Function { result, locals, body, .. } = function.kind;
    let mut checked = declare_variables(checker, locals);
    checked.extend(body.iter().map(|written| statements::statement(checker, written)));
    if !matches!(result, ast::Type::Void) && !statements::always_returns(body) {
        let error = checker.missing_return("not every path ends in a `return`");
        checker.report(error.related(function.span.last_byte(), "control may get here"));
    }
    checked
}

fn resolve(checker: &mut Checker, ty: ast::Type) -> Type {
    match ty {
        ast::Type::Void => Type::Void,
        ast::Type::Int => checker.int(),
        ast::Type::Bool => Type::Bool,
        ast::Type::IntArray => checker.program.types.array_of(checker.program.conventions.int),
        ast::Type::Struct(name) => checker.record(name).map_or(Type::Error, |record| {
            require_defined(checker, name, Symbol::Record(record));
            Type::Record(record)
        }),
    }
}

/// Reports a name that is used above the definition of what it stands for.
fn require_defined(checker: &mut Checker, name: Name, symbol: Symbol) {
    let definition = checker.program.name_of(symbol);
    if name.span < definition && !checker.context.has(&FILE_SCOPE) {
        let error = checker.used_too_early(name, definition).help("move the definition above this use");
        checker.report(error.cured_by(&FILE_SCOPE));
    }
}
