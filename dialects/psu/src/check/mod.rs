//! The rules of MINI for declarations.
//!
//! A class may be used above its declaration, and a field's initialiser may call any method. So
//! checking takes three passes: the classes' names, then their members, and last all the code.

mod expressions;
mod statements;

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::typed::{Conventions, Expr, FieldId, FunctionId, Program, RecordId, Stmt, Symbol, Type};
use polyc_dialect::{Code, Context, Diagnostic, Spanned};

use self::expressions::expression;
use crate::{DYNAMIC_BINDING, ast, lower};

const CONVENTIONS: Conventions = Conventions {
    int_fits_float: true,
    demands_bounds_checks: true,
    bool_name: "boolean",
    record_prefix: "",
    record_noun: "class",
    ..Conventions::LIKE_C
};

/// A reserved word, so only the main method is called this.
const MAIN: &str = "main";

/// A class whose members have their ids.
struct Declared<'t> {
    id: RecordId,
    fields: Vec<(FieldId, &'t ast::Variable<'t>)>,
    methods: Vec<(FunctionId, &'t Spanned<ast::Method<'t>>)>,
}

pub(crate) fn check(program: ast::Program, context: &mut Context) -> Program {
    let mut checker = Checker::new(context, CONVENTIONS);
    let classes = checker.declare_classes(program, |class| (class.name, class.parent));
    let classes: Vec<_> =
        classes.into_iter().map(|(id, class)| declare_members(&mut checker, id, class)).collect();
    if checker.context.has(&DYNAMIC_BINDING) {
        for class in &classes {
            build_vtable(&mut checker, class);
        }
    }
    let call = call_of_main(&mut checker, &classes);
    for class in classes {
        if class.fields.iter().any(|(_, field)| field.initial.is_some()) {
            checker.define_initialiser(class.id, |checker| initialise_fields(checker, &class.fields));
        }
        for (id, method) in class.methods {
            checker.define(id, method.span, |checker| body(checker, &method.kind));
        }
    }
    checker.finish(Vec::new(), call)
}

fn declare_members<'t>(checker: &mut Checker, id: RecordId, class: &ast::Class<'t>) -> Declared<'t> {
    let mut declared = Declared { id, fields: Vec::new(), methods: Vec::new() };
    for field in class.fields {
        let ty = resolve(checker, field.ty);
        declared.fields.push((checker.declare_field(id, field.name, ty), field));
    }
    for &method in class.methods {
        let ast::Header { result, name, formals } = method.kind.header;
        let formals: Vec<_> =
            formals.iter().map(|formal| (formal.name, resolve(checker, formal.ty))).collect();
        let result = resolve(checker, result);
        declared.methods.push((checker.declare_method(id, name, &formals, result), method));
    }
    declared
}

/// As in Java, a method overrides the nearest inherited one of its name and signature, even past a class
/// that has hidden that with another signature.
fn build_vtable(checker: &mut Checker, class: &Declared) {
    checker.inherit_vtable(class.id);
    for &(method, written) in &class.methods {
        let name = written.kind.header.name.text;
        let signature = checker.program.signature(method);
        let overridden = checker.program.ancestry(class.id).skip(1).find_map(|ancestor| {
            let Symbol::Function(inherited) = checker.own_member(ancestor, Namespace::Functions, name)?
            else {
                return None;
            };
            (checker.program.signature(inherited) == signature).then_some(inherited)
        });
        checker.give_slot(class.id, method, overridden);
    }
}

fn call_of_main(checker: &mut Checker, classes: &[Declared]) -> Option<Expr> {
    let mut mains: Vec<_> =
        classes.iter().filter_map(|class| Some((own_main(checker, class.id)?, class))).collect();
    mains.sort_by_key(|&(main, _)| checker.program.functions[main].name);
    let Some((&(main, class), others)) = mains.split_first() else {
        checker.report(checker.missing_main("public static void main(String[] args)"));
        return None;
    };
    let name = checker.program.functions[main].name;
    for &(other, _) in others {
        let error =
            Diagnostic::new(Code::InvalidMain, checker.program.functions[other].name, "a second `main`");
        checker.report(error.related(name, "the first is here"));
    }
    for (_, field) in &class.fields {
        let error =
            Diagnostic::new(Code::MainClassMisused, field.name.span, "the main class cannot have a field");
        checker.report(
            error
                .related(name, "this makes it the main class")
                .help("make it a local, or move it to another class"),
        );
    }
    Some(lower::call_of_main(checker, class.id, main))
}

/// The `main` that a class declares itself, which makes it the main class.
fn own_main(checker: &Checker, class: RecordId) -> Option<FunctionId> {
    let Symbol::Function(main) = checker.own_member(class, Namespace::Functions, MAIN)? else { return None };
    Some(main)
}

/// Fields come into scope one at a time, each after its own initialiser.
fn initialise_fields(checker: &mut Checker, fields: &[(FieldId, &ast::Variable)]) -> Vec<Stmt> {
    for (_, field) in fields.iter() {
        checker.announce(field.name.span);
    }
    let mut statements = Vec::new();
    for &(id, field) in fields {
        let value = field.initial.map(|initial| expression(checker, initial));
        statements.extend(value.map(|value| checker.initialise_field(id, value)));
        if checker.find(Namespace::Values, field.name.text).is_none() {
            checker.declare(Namespace::Values, Symbol::Field(id));
        }
    }
    statements
}

/// The locals share the formals' scope, and come into it as the fields do.
fn body(checker: &mut Checker, method: &ast::Method) -> Vec<Stmt> {
    for local in method.locals {
        checker.announce(local.name.span);
    }
    let declare = |local: &ast::Variable| {
        let ty = resolve(checker, local.ty);
        let initial = local.initial.map(|initial| expression(checker, initial));
        let initial = initial.map(|initial| checker.stored(initial, ty, local.name.span, local.name.span));
        checker.declare_local(local.name, ty, initial)
    };
    let mut checked: Vec<_> = method.locals.iter().map(declare).collect();
    checked.extend(method.body.iter().map(|written| statements::statement(checker, written)));
    if !matches!(method.header.result, ast::Type::Void) && !statements::has_return(method.body) {
        checker.report(checker.missing_return("it has no `return`"));
    }
    checked
}

fn resolve(checker: &mut Checker, ty: ast::Type) -> Type {
    match ty {
        ast::Type::Void => Type::Void,
        ast::Type::Basic(basic) => basic.kind,
        ast::Type::Array(element) => checker.program.types.array_of(element.kind),
        ast::Type::Object(class) => checker.record_type(class),
    }
}
