//! The rules of FDMJ2023 for declarations.
//!
//! A class may be used above its declaration, so checking takes three passes: the classes' names,
//! then their members, parents first, and last the bodies.

mod classes;
mod expressions;
mod statements;

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::typed::{Conventions, Expr, Program, Stmt, Storage, Symbol, Type, Variable};
use polyc_dialect::{Code, Context, Diagnostic, Span, Spanned};

use self::expressions::expression;
use crate::{EDITION_2026, SLP, ast, lower};

const CONVENTIONS: Conventions =
    Conventions { record_prefix: "class ", record_noun: "class", ..Conventions::LIKE_C };

pub(crate) fn check(program: ast::Program, context: &mut Context) -> Program {
    let mut checker = Checker::new(context, CONVENTIONS);
    let main = checker.add_function(program.main.kind.name.span, &[], Type::I32);
    let mut methods = vec![(main, program.main)];
    for (id, class) in checker.declare_classes(program.classes, |class| (class.name, class.parent)) {
        methods.extend(classes::declare_members(&mut checker, id, class));
    }
    for (id, method) in methods {
        checker.define(id, method.span, |checker| body(checker, method));
    }
    let call = checker.direct_call(main, Vec::new(), program.main.kind.name.span);
    checker.finish(Vec::new(), Some(call))
}

/// The locals have a scope of their own, inside that of the formals.
fn body(checker: &mut Checker, method: &Spanned<ast::Method>) -> Vec<Stmt> {
    let checked = checker.in_scope(|checker| {
        let mut checked: Vec<_> = method.kind.locals.iter().map(|each| local(checker, each)).collect();
        checked.extend(statements::sequence(checker, method.kind.body));
        checked
    });
    if is_slp(checker) {
        return lower::straight_line(&checker.program, checked, Span::at(method.span.end - 1));
    }
    checked
}

fn local(checker: &mut Checker, local: &ast::Variable) -> Stmt {
    if !checker.context.has(&EDITION_2026)
        && let Some(Symbol::Variable(hidden)) = checker.find(Namespace::Values, local.name.text)
        && let Variable { storage: Storage::Parameter(_), name: formal, .. } =
            checker.program.variables[hidden]
    {
        let message = format!("{} is declared twice", checker.quote(local.name.span));
        let error = Diagnostic::new(Code::Redeclared, local.name.span, message)
            .label("declared again here, as a variable")
            .related(formal, "first declared here, as a parameter")
            .help("rename or remove one of them");
        checker.report(error.cured_by(&EDITION_2026));
    }
    let ty = resolve(checker, local.ty);
    let initial = local.initial.map(|initial| initial_value(checker, initial));
    checker.declare_local(local.name, ty, initial)
}

/// The value in the declaration of a local or a field.
fn initial_value(checker: &mut Checker, written: ast::Expr) -> Expr {
    if !matches!(written.kind, ast::ExprKind::List(_)) {
        warn_if_dropped(checker, written.span, "initial value for an `int`", "assign it in a statement");
    }
    expression(checker, written)
}

/// What FDMJ2026 drops draws only a warning, since the course's own tests are laxer than its text.
fn warn_if_dropped(checker: &mut Checker, span: Span, construct: &str, help: &str) {
    if checker.context.has(&EDITION_2026) {
        let warning = Diagnostic::new(Code::DroppedByEdition, span, format!("FDMJ2026 has no {construct}"));
        checker.report(warning.help(help));
    }
}

fn is_slp(checker: &Checker) -> bool {
    checker.context.language.name == SLP.name
}

fn resolve(checker: &mut Checker, ty: ast::Type) -> Type {
    match ty {
        ast::Type::Int => Type::I32,
        ast::Type::IntArray => checker.program.types.array_of(Type::I32),
        ast::Type::Class(name) => checker.record_type(name),
    }
}
