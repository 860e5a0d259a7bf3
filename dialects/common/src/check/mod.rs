//! The tools that a dialect's checker builds the typed tree with.
//!
//! A dialect walks its own syntax tree and decides which rule applies where. The [`Checker`] holds
//! the names in scope, applies the rules that dialects share, and words the errors. After an error
//! it gives an expression of [`Type::Error`], which fits everywhere, so one mistake is reported once.

mod calls;
mod classes;
mod control;
mod dispatch;
mod literals;
mod names;
mod scopes;
mod slips;
mod values;

pub use scopes::Namespace;
pub use values::Takes;

use rustc_hash::{FxHashMap, FxHashSet};

use self::scopes::Scopes;
use crate::typed::{
    Conventions, Expr, ExprKind, Function, FunctionId, Program, RecordId, Stmt, StmtKind, Symbol, Type,
};
use crate::wording::quoted;
use crate::{Code, Context, Diagnostic, Span};

/// A program that is being checked.
pub struct Checker<'a, 'c> {
    /// The source, the variants and the diagnostics.
    pub context: &'c mut Context<'a>,
    /// What has been declared so far.
    pub program: Program,
    scopes: Scopes<'a>,
    members: FxHashMap<(RecordId, Namespace, &'a str), Symbol>,
    /// Names that are declared further on, and where.
    announced: FxHashMap<&'a str, Span>,
    /// The classes whose parent is unknown, or was taken away to break a cycle.
    orphans: FxHashSet<RecordId>,
    function: FunctionId,
    /// How many loops of the current function are around this point.
    loops: u32,
}

impl<'a, 'c> Checker<'a, 'c> {
    /// Starts on a program that declares nothing yet.
    pub fn new(context: &'c mut Context<'a>, conventions: Conventions) -> Self {
        let mut program = Program {
            conventions,
            types: Default::default(),
            variables: Default::default(),
            functions: Default::default(),
            records: Default::default(),
            fields: Default::default(),
            uses: Vec::new(),
        };
        let function = program.functions.push(new_function(Span::default(), Type::I32));
        Checker {
            context,
            program,
            scopes: Scopes::default(),
            members: FxHashMap::default(),
            announced: FxHashMap::default(),
            orphans: FxHashSet::default(),
            function,
            loops: 0,
        }
    }

    /// The finished program, which runs `setup` and then `call_of_main`.
    pub fn finish(mut self, mut setup: Vec<Stmt>, call_of_main: Option<Expr>) -> Program {
        let span = call_of_main.as_ref().map_or_else(Span::default, |call| call.span);
        let status = match call_of_main {
            Some(call) if call.ty.is_integer() => call.converted(Type::I32),
            call => {
                setup.extend(call.map(Expr::into_statement));
                ExprKind::Int(0).typed(Type::I32, span)
            }
        };
        setup.push(StmtKind::Return(Some(status)).at(span));
        self.program.functions[Program::START].body = setup;
        self.program
    }

    /// Records an error or a warning. One missing declaration is one error, however often its name is used.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let subject = match diagnostic.code {
            // Each function may have meant to declare its own.
            Code::UndeclaredVariable => format!("{:?} {}", self.function, self.text(diagnostic.span)),
            Code::UndeclaredFunction | Code::UndeclaredType | Code::NoSuchField | Code::NoSuchMethod => {
                diagnostic.message.clone()
            }
            _ => return self.context.report(diagnostic),
        };
        self.context.report_once_for(&subject, diagnostic);
    }

    /// Adds something to try to the latest diagnostic at `span`, if there is one.
    pub fn add_help(&mut self, span: Span, help: impl Into<String>) {
        if let Some(diagnostic) = self.context.latest_at(span) {
            diagnostic.help.push(help.into());
        }
    }

    /// Records an error, and gives what stands for the mistaken expression at `span`.
    pub fn fail(&mut self, span: Span, error: Diagnostic) -> Expr {
        self.report(error);
        Expr::invalid(span)
    }

    /// The dialect's `int`.
    pub fn int(&self) -> Type {
        self.program.conventions.int
    }

    /// The function that is being checked; outside every function, [`Program::START`].
    pub fn function(&self) -> FunctionId {
        self.function
    }

    /// The text of a span.
    pub fn text(&self, span: Span) -> &'a str {
        self.context.source.slice(span)
    }

    /// A type as the dialect writes it.
    pub fn type_name(&self, ty: Type) -> String {
        self.program.type_name(ty, self.context.source)
    }

    /// A type as a message quotes it.
    pub fn quote_type(&self, ty: Type) -> String {
        format!("`{}`", self.type_name(ty))
    }

    /// The text of a span as a message quotes it.
    pub fn quote(&self, span: Span) -> String {
        quoted(self.text(span))
    }

    /// The words under an expression whose type is at fault.
    pub fn describe(&self, expr: &Expr) -> String {
        match expr.ty {
            Type::Void => "this call has no result".into(),
            Type::Null => "this is `null`".into(),
            ty => format!("this has type {}", self.quote_type(ty)),
        }
    }
}

fn new_function(name: Span, result: Type) -> Function {
    Function {
        name,
        receiver: None,
        slot: 0,
        parameters: Vec::new(),
        captures: Vec::new(),
        result,
        body: Vec::new(),
        end: name,
    }
}
