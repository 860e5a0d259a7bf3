//! The rules of FDMJ2023 for declarations.
//!
//! A class may be used above its declaration, so checking takes three passes: the classes' names,
//! then their members, parents first, and last the bodies.

mod expressions;
mod statements;

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::typed::{Conventions, FunctionId, Program, RecordId, Stmt, Symbol, Type};
use polyc_dialect::{Code, Context, Diagnostic, Spanned};

use self::expressions::expression;
use crate::{SLP, ast, lower};

const CONVENTIONS: Conventions =
    Conventions { record_prefix: "class ", record_noun: "class", ..Conventions::LIKE_C };

pub(crate) fn check(program: ast::Program, context: &mut Context) -> Program {
    let mut checker = Checker::new(context, CONVENTIONS);
    let main = checker.add_function(program.main.kind.name.span, &[], Type::I32);
    let mut methods = vec![(main, program.main)];
    for (id, class) in checker.declare_classes(program.classes, |class| (class.name, class.parent)) {
        lower::inherit_table(&mut checker.program, id);
        declare_fields(&mut checker, id, class.fields);
        methods.extend(
            class.methods.iter().map(|&method| (declare_method(&mut checker, id, &method.kind), method)),
        );
    }
    for (id, method) in methods {
        checker.define(id, method.span, |checker| body(checker, method));
    }
    let call = checker.direct_call(main, Vec::new(), program.main.kind.name.span);
    checker.finish(Vec::new(), Some(call))
}

fn declare_fields(checker: &mut Checker, class: RecordId, fields: &[ast::Variable]) {
    let mut initialised = Vec::new();
    for field in fields {
        if let Some(first) = checker.inherited(class, Namespace::Values, field.name.text) {
            let message = format!("{} is already a field of this class", checker.quote(field.name.span));
            let error =
                Diagnostic::new(Code::Redeclared, field.name.span, message).label("declared again here");
            checker.report(
                error.related(checker.program.name_of(first), "inherited from here").help("rename it"),
            );
        }
        let ty = resolve(checker, field.ty);
        let id = checker.declare_field(class, field.name, ty);
        initialised.extend(field.initial.map(|initial| (id, initial)));
    }
    if !initialised.is_empty() {
        checker.define_initialiser(class, |checker| {
            let initialise = |(field, initial)| {
                let value = expression(checker, initial);
                checker.initialise_field(field, value)
            };
            initialised.into_iter().map(initialise).collect()
        });
    }
}

fn declare_method(checker: &mut Checker, class: RecordId, method: &ast::Method) -> FunctionId {
    let formals: Vec<_> =
        method.formals.iter().map(|formal| (formal.name, resolve(checker, formal.ty))).collect();
    let result = resolve(checker, method.result);
    let id = checker.declare_method(class, method.name, &formals, result);
    let overridden = match checker.inherited(class, Namespace::Functions, method.name.text) {
        Some(Symbol::Function(overridden)) => Some(overridden),
        _ => None,
    };
    if let Some(overridden) = overridden {
        check_override(checker, id, overridden);
    }
    lower::give_slot(&mut checker.program, class, id, overridden);
    id
}

fn check_override(checker: &mut Checker, method: FunctionId, overridden: FunctionId) {
    let [own, inherited] = [method, overridden].map(|id| checker.function_type(id));
    if !checker.fits(own, inherited) {
        let [name, first] = [method, overridden].map(|id| checker.program.functions[id].name);
        let message = format!("{} overrides a method of another signature", checker.quote(name));
        let error = Diagnostic::new(Code::InvalidOverride, name, message)
            .label(format!("this one is {}", checker.quote_type(own)))
            .related(first, format!("the inherited one is {}", checker.quote_type(inherited)));
        checker.report(error.help("give it the same types, or another name"));
    }
}

/// The locals share the formals' scope, so neither may repeat the other.
fn body(checker: &mut Checker, method: &Spanned<ast::Method>) -> Vec<Stmt> {
    let declare = |local: &ast::Variable| {
        let (ty, initial) =
            (resolve(checker, local.ty), local.initial.map(|initial| expression(checker, initial)));
        checker.declare_local(local.name, ty, initial)
    };
    let mut checked: Vec<_> = method.kind.locals.iter().map(declare).collect();
    checked.extend(statements::sequence(checker, method.kind.body));
    if checker.context.language.name == SLP.name {
        return lower::straight_line(&checker.program, checked, method.span.last_byte());
    }
    checked
}

fn resolve(checker: &mut Checker, ty: ast::Type) -> Type {
    match ty {
        ast::Type::Int => Type::I32,
        ast::Type::IntArray => checker.program.types.array_of(Type::I32),
        ast::Type::Class(name) => checker.record_type(name),
    }
}
