//! Declaring names and finding what they stand for.

use super::{Checker, Namespace, new_function};
use crate::typed::{
    Expr, ExprKind, FunctionId, Program, RecordId, Role, Stmt, StmtKind, Storage, Symbol, Type, Use,
    Variable, VariableId,
};
use crate::wording::{quoted, similar, similar_keyword};
use crate::{Code, Diagnostic, Name, Span, limits};

impl<'a> Checker<'a, '_> {
    /// Runs `check` in a new scope.
    pub fn in_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.open();
        let result = check(self);
        self.scopes.close();
        result
    }

    /// Gives a symbol's name that meaning in the innermost scope, unless it has one there already.
    pub fn declare(&mut self, namespace: Namespace, symbol: Symbol) {
        let name = self.text(self.program.name_of(symbol));
        if self.announced.get(name) == Some(&self.program.name_of(symbol)) {
            self.announced.remove(name);
        }
        if let Err(first) = self.scopes.declare((namespace, name), symbol) {
            self.report(self.redeclared(symbol, first));
        }
    }

    /// Declares a local variable or, outside every function, a global one.
    pub fn declare_variable(&mut self, name: Name, ty: Type) -> VariableId {
        let storage =
            if self.function == Program::START { Storage::Global } else { Storage::Local(self.function) };
        let variable = self.add_variable(name.span, ty, storage);
        self.declare(Namespace::Values, Symbol::Variable(variable));
        variable
    }

    /// Declares a variable, and gives the statement that starts its life.
    pub fn declare_local(&mut self, name: Name, ty: Type, initial: Option<Expr>) -> Stmt {
        StmtKind::Declare(self.declare_variable(name, ty), initial).at(name.span)
    }

    /// A local variable that has no name.
    pub fn temporary(&mut self, ty: Type) -> VariableId {
        self.add_variable(Span::default(), ty, Storage::Local(self.function))
    }

    /// Adds a function that has no body yet, and whose name is in no scope yet.
    pub fn add_function(&mut self, name: Span, parameters: &[(Name, Type)], result: Type) -> FunctionId {
        let id = self.program.functions.push(new_function(name, result));
        let add = |&(name, ty): &(Name, Type)| self.add_variable(name.span, ty, Storage::Parameter(id));
        self.program.functions[id].parameters = parameters.iter().map(add).collect();
        id
    }

    /// Gives the function written at `span` the body that `check` makes, in the scope of its parameters.
    pub fn define(&mut self, function: FunctionId, span: Span, check: impl FnOnce(&mut Self) -> Vec<Stmt>) {
        let outer = (std::mem::replace(&mut self.function, function), std::mem::take(&mut self.loops));
        let body = self.in_scope(|checker| {
            for parameter in checker.program.functions[function].parameters.clone() {
                checker.declare(Namespace::Values, Symbol::Variable(parameter));
            }
            check(checker)
        });
        (self.function, self.loops) = outer;
        self.program.functions[function].body = body;
        self.program.functions[function].end = span.last_byte();
    }

    /// Says that a name will be declared at `span`, so that an earlier use is not taken for a misspelling.
    pub fn announce(&mut self, span: Span) {
        self.announced.insert(self.text(span), span);
    }

    /// What a name stands for here.
    pub fn find(&self, namespace: Namespace, name: &str) -> Option<Symbol> {
        self.scopes.find((namespace, name))
    }

    /// Records that the name at `span` stands for `symbol`.
    pub fn note_use(&mut self, symbol: Symbol, span: Span, role: Role) {
        self.program.uses.push(Use { symbol, span, within: self.function, role });
    }

    /// The variable that a name stands for, or an error.
    pub fn variable(&mut self, name: Name) -> Expr {
        match self.find(Namespace::Values, name.text) {
            Some(Symbol::Variable(variable)) => {
                self.note_use(Symbol::Variable(variable), name.span, Role::Mentioned);
                self.read(variable, name.span)
            }
            _ => self.fail(name.span, self.undeclared_variable(name)),
        }
    }

    /// A variable as an expression.
    pub fn read(&self, variable: VariableId, span: Span) -> Expr {
        ExprKind::Variable(variable).typed(self.program.variables[variable].ty, span)
    }

    /// The record that a name stands for, or an error.
    pub fn record(&mut self, name: Name) -> Option<RecordId> {
        let Some(Symbol::Record(record)) = self.find(Namespace::Types, name.text) else {
            let message =
                format!("there is no {} {}", self.program.conventions.record_noun, quoted(name.text));
            let conventions = self.program.conventions;
            let basic = similar_keyword(
                name.text,
                ["int", conventions.bool_name]
                    .into_iter()
                    .chain(conventions.int_fits_float.then_some("float")),
            );
            let help = self.suggest(name, |symbol| matches!(symbol, Symbol::Record(_)));
            let help = help.or(basic.map(|keyword| format!("did you mean `{keyword}`?")));
            self.report(
                Diagnostic::new(Code::UndeclaredType, name.span, message)
                    .label("not declared")
                    .maybe_help(help),
            );
            return None;
        };
        self.note_use(Symbol::Record(record), name.span, Role::Mentioned);
        Some(record)
    }

    /// The type of the record that a name stands for, or an error.
    pub fn record_type(&mut self, name: Name) -> Type {
        self.record(name).map_or(Type::Error, Type::Record)
    }

    /// The error for a name that should stand for a variable.
    pub fn undeclared_variable(&self, name: Name) -> Diagnostic {
        let error = self.undeclared(Code::UndeclaredVariable, "variable", name);
        if !error.related.is_empty() {
            return error;
        }
        if name.text == "continue" {
            return error.help("there is no `continue`; put the rest of the loop's body under an `if`");
        }
        let literal = similar_keyword(name.text, ["true", "false"].into_iter());
        let help = self.suggest(name, |symbol| matches!(symbol, Symbol::Variable(_)));
        error.maybe_help(help.or(literal.map(|keyword| format!("did you mean `{keyword}`?"))))
    }

    /// The error for a name that should stand for a function.
    pub fn undeclared_function(&self, name: Name) -> Diagnostic {
        let help = self.suggest(name, |symbol| matches!(symbol, Symbol::Function(_)));
        self.undeclared(Code::UndeclaredFunction, "function", name).maybe_help(help)
    }

    /// The error for a name whose definition, at `definition`, comes too late.
    pub fn used_too_early(&self, name: Name, definition: Span) -> Diagnostic {
        let message = format!("{} is used before it is defined", quoted(name.text));
        Diagnostic::new(Code::UsedBeforeDefinition, name.span, message)
            .label("used here")
            .related(definition, "defined here")
    }

    /// The error for a program that lacks a `main`, which the dialect writes as `form`.
    pub fn missing_main(&self, form: &str) -> Diagnostic {
        let names = self.program.functions.values().map(|function| function.name);
        let error = |span| Diagnostic::new(Code::MissingMain, span, "this program has no `main`");
        match names.into_iter().find(|&name| similar("main", [self.text(name)].into_iter()).is_some()) {
            Some(near_miss) => error(near_miss).help("did you mean to call this `main`?"),
            None => error(Span::at(self.context.source.text().trim_end().len() as u32))
                .label("the file ends without one")
                .help(format!("add `{form}`, where the program starts")),
        }
    }

    /// A call of the global function `main`, which must take nothing and give one of `results`.
    pub fn call_of_main(
        &self,
        namespace: Namespace,
        results: &[Type],
        form: &str,
    ) -> Result<Expr, Box<Diagnostic>> {
        let Some(Symbol::Function(main)) = self.find(namespace, "main") else {
            return Err(Box::new(self.missing_main(form)));
        };
        let function = &self.program.functions[main];
        let fault = match function.result {
            _ if !function.parameters.is_empty() => "take parameters".into(),
            result if result == Type::Error || results.contains(&result) => {
                return Ok(self.direct_call(main, Vec::new(), function.name));
            }
            result => format!("have the result type {}", self.quote_type(result)),
        };
        let error = Diagnostic::new(Code::InvalidMain, function.name, format!("`main` cannot {fault}"));
        Err(Box::new(error.help(format!("declare it as `{form}`"))))
    }

    pub(super) fn add_variable(&mut self, name: Span, ty: Type, storage: Storage) -> VariableId {
        self.program.variables.push(Variable { name, ty, storage, shared: false })
    }

    pub(super) fn redeclared(&self, second: Symbol, first: Symbol) -> Diagnostic {
        let span = self.program.name_of(second);
        let first_noun = self.noun(first);
        let second_noun = self.noun(second);
        let help = match second {
            Symbol::Function(_) if first_noun == second_noun => "rename one of them; there is no overloading",
            _ => "rename or remove one of them",
        };
        Diagnostic::new(Code::Redeclared, span, format!("{} is declared twice", self.quote(span)))
            .label(format!("declared again here, as a {second_noun}"))
            .related(self.program.name_of(first), format!("first declared here, as a {first_noun}"))
            .help(help)
    }

    /// What kind of thing a symbol is.
    pub(super) fn noun(&self, symbol: Symbol) -> &'static str {
        match symbol {
            Symbol::Variable(id) if matches!(self.program.variables[id].storage, Storage::Parameter(_)) => {
                "parameter"
            }
            Symbol::Variable(_) => "variable",
            Symbol::Function(id) if self.program.functions[id].receiver.is_some() => "method",
            Symbol::Function(_) => "function",
            Symbol::Record(_) => self.program.conventions.record_noun,
            Symbol::Field(_) => "field",
        }
    }

    /// Asks whether the writer meant one of `candidates`. Errors that will not be shown are spared the search.
    pub(super) fn did_you_mean(
        &self,
        name: Name,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Option<String> {
        if self.context.error_count() >= limits::SHOWN_DIAGNOSTICS {
            return None;
        }
        similar(name.text, candidates).map(|meant| format!("did you mean `{meant}`?"))
    }

    fn suggest(&self, name: Name, suits: fn(Symbol) -> bool) -> Option<String> {
        self.did_you_mean(
            name,
            self.scopes.visible().filter(|&(_, symbol)| suits(symbol)).map(|(name, _)| name),
        )
    }

    fn undeclared(&self, code: Code, wanted: &str, name: Name) -> Diagnostic {
        if let Some(&later) = self.announced.get(name.text) {
            return self.used_too_early(name, later);
        }
        let error =
            Diagnostic::new(code, name.span, format!("there is no {wanted} {} here", quoted(name.text)));
        let namespaces = [Namespace::Values, Namespace::Functions, Namespace::Types];
        match namespaces.into_iter().find_map(|namespace| self.find(namespace, name.text)) {
            Some(other) => {
                let clue = format!("this {} is a {}", quoted(name.text), self.noun(other));
                error.label(format!("used as a {wanted}")).related(self.program.name_of(other), clue)
            }
            None => error.label("not declared in any scope around this point"),
        }
    }
}
