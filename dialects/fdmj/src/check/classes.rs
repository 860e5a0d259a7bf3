//! The rules of FDMJ2023 for the members of a class, and how FDMJ2026 loosens them.

use polyc_dialect::check::{Checker, Namespace};
use polyc_dialect::typed::{FunctionId, RecordId, Symbol};
use polyc_dialect::{Code, Diagnostic, Name, Spanned};

use super::{initial_value, resolve, warn_if_dropped};
use crate::{EDITION_2026, ast};

/// Declares the members of a class whose parent has its own already. Gives its methods, with their ids.
pub(super) fn declare_members<'t>(
    checker: &mut Checker,
    id: RecordId,
    class: &ast::Class<'t>,
) -> Vec<(FunctionId, &'t Spanned<ast::Method<'t>>)> {
    let has_grandparent = checker.program.ancestry(id).nth(2).is_some();
    if has_grandparent && let Some(parent) = class.parent {
        warn_if_dropped(
            checker,
            parent.span,
            "second level of inheritance",
            "extend a class that has no parent",
        );
    }
    declare_fields(checker, id, class.fields);
    checker.inherit_vtable(id);
    class.methods.iter().map(|&method| (declare_method(checker, id, &method.kind), method)).collect()
}

fn declare_fields(checker: &mut Checker, class: RecordId, fields: &[ast::Variable]) {
    let mut initialised = Vec::new();
    for field in fields {
        if !checker.context.has(&EDITION_2026) {
            refuse_hiding(checker, class, field.name);
        }
        let ty = resolve(checker, field.ty);
        let id = checker.declare_field(class, field.name, ty);
        initialised.extend(field.initial.map(|initial| (id, initial)));
    }
    if !initialised.is_empty() {
        checker.define_initialiser(class, |checker| {
            let initialise = |(field, initial)| {
                let value = initial_value(checker, initial);
                checker.initialise_field(field, value)
            };
            initialised.into_iter().map(initialise).collect()
        });
    }
}

fn refuse_hiding(checker: &mut Checker, class: RecordId, field: Name) {
    let Some(first) = checker.inherited(class, Namespace::Values, field.text) else { return };
    let message = format!("{} is already a field of this class", checker.quote(field.span));
    let error = Diagnostic::new(Code::Redeclared, field.span, message)
        .label("declared again here")
        .related(checker.program.name_of(first), "inherited from here")
        .help("rename it");
    checker.report(error.cured_by(&EDITION_2026));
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
    checker.give_slot(class, id, overridden);
    id
}

fn check_override(checker: &mut Checker, method: FunctionId, overridden: FunctionId) {
    let [own_type, inherited_type] = [method, overridden].map(|id| checker.function_type(id));
    if checker.fits(own_type, inherited_type) {
        return;
    }
    // A covariant result is a subclass of the one that the overridden method promises.
    let [own, inherited] = [method, overridden].map(|id| checker.program.signature(id));
    let is_covariant = own.parameters == inherited.parameters && checker.fits(own.result, inherited.result);
    if is_covariant && checker.context.has(&EDITION_2026) {
        return;
    }
    let [name, first] = [method, overridden].map(|id| checker.program.functions[id].name);
    let message = format!("{} overrides a method of another signature", checker.quote(name));
    let error = Diagnostic::new(Code::InvalidOverride, name, message)
        .label(format!("this one is {}", checker.quote_type(own_type)))
        .related(first, format!("the inherited one is {}", checker.quote_type(inherited_type)))
        .help("give it the same types, or another name");
    checker.report(if is_covariant { error.cured_by(&EDITION_2026) } else { error });
}
