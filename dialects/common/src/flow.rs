//! The warnings that come from following control through a function: a variable read before it is
//! assigned, code that cannot run, an end reached without a result, and a variable never used.
//!
//! One walk tracks whether the present point can be reached and which variables may still be unset.
//! Assignments go on a trail, so that leaving a branch undoes only what that branch did.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::typed::{Expr, ExprKind, Function, Program, Stmt, StmtKind, Storage, Symbol, Type, VariableId};
use crate::wording::quoted;
use crate::{Code, Context, Diagnostic, Span};

/// Reports the warnings of a program that has no errors.
pub(crate) fn warn(program: &Program, context: &mut Context) {
    warn_of_unused_variables(program, context);
    let mut flow = Flow {
        program,
        context,
        reach: Reach::Live,
        unset: SecondaryMap::new(),
        trail: Vec::new(),
        assigned: Vec::new(),
        left_loop: false,
    };
    for function in program.functions.values() {
        flow.function(function);
    }
}

fn warn_of_unused_variables(program: &Program, context: &mut Context) {
    let mut used = SecondaryMap::<VariableId, bool>::new();
    for mention in &program.uses {
        if let Symbol::Variable(variable) = mention.symbol {
            used[variable] = true;
        }
    }
    for (id, variable) in &program.variables {
        let name = context.source.slice(variable.name);
        if matches!(variable.storage, Storage::Local(_)) && !used[id] && !name.is_empty() {
            let warning = Diagnostic::new(
                Code::UnusedVariable,
                variable.name,
                format!("{} is never used", quoted(name)),
            );
            context.report(warning.help("use it or remove it"));
        }
    }
}

/// Whether control can get to a point.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Live,
    /// No, because of the statement at this span.
    After(Span),
    /// No, because of the endless loop at this span.
    AfterLoop(Span),
    /// No, and the reader has been told.
    Reported,
}

struct Flow<'p, 'a, 'c> {
    program: &'p Program,
    context: &'c mut Context<'a>,
    reach: Reach,
    unset: SecondaryMap<VariableId, Unset>,
    /// The variables that were set, in order.
    trail: Vec<VariableId>,
    /// The same, but never undone.
    assigned: Vec<VariableId>,
    /// Whether a `break` that can be reached leaves the innermost loop.
    left_loop: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Unset {
    #[default]
    No,
    Perhaps,
    Reported,
}

impl Flow<'_, '_, '_> {
    fn function(&mut self, function: &Function) {
        self.reach = Reach::Live;
        self.statements(&function.body);
        if self.reach == Reach::Live && function.result != Type::Void {
            let name = quoted(self.context.source.slice(function.name));
            let warning = Diagnostic::new(
                Code::FallsOff,
                function.end,
                format!("{name} can end without returning a value"),
            );
            let warning =
                warning.label("control can get here").related(function.name, "it is declared with a result");
            self.context.report(warning.help("end every path with a `return`"));
        }
    }

    fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        self.check_reached(statement);
        match &statement.kind {
            StmtKind::Evaluate(value) | StmtKind::Delete(value) | StmtKind::Declare(_, Some(value)) => {
                self.expression(value)
            }
            StmtKind::Declare(variable, None) => {
                if self.program.variables[*variable].storage != Storage::Global {
                    self.unset[*variable] = Unset::Perhaps;
                }
            }
            StmtKind::Block(statements) => self.statements(statements),
            StmtKind::If { test, then, otherwise } => {
                self.branch(statement.span, test, then, otherwise.as_deref())
            }
            StmtKind::Loop { test, body, step } => self.repeat(statement.span, test, body, step.as_deref()),
            StmtKind::Break => {
                self.left_loop |= self.reach == Reach::Live;
                self.stop(Reach::After(statement.span));
            }
            StmtKind::Continue => self.stop(Reach::After(statement.span)),
            StmtKind::Return(value) => {
                if let Some(value) = value {
                    self.expression(value);
                }
                self.stop(Reach::After(statement.span));
            }
        }
    }

    fn check_reached(&mut self, statement: &Stmt) {
        let (cause, why) = match (self.reach, &statement.kind) {
            (Reach::Live | Reach::Reported, _) => return,
            (_, StmtKind::Block(inner)) if inner.is_empty() => return,
            // The compiler wrote this one.
            _ if statement.span.range().is_empty() => return,
            // Some dialects insist on a `return` there.
            (Reach::AfterLoop(_), StmtKind::Return(_)) => return,
            (Reach::AfterLoop(cause), _) => (cause, "this loop never ends"),
            (Reach::After(cause), _) => (cause, "control never gets past this"),
        };
        let warning = Diagnostic::new(Code::UnreachableCode, statement.span, "this code can never run");
        self.context.report(warning.related(cause, why));
        self.reach = Reach::Reported;
    }

    fn stop(&mut self, cause: Reach) {
        if self.reach == Reach::Live {
            self.reach = cause;
        }
    }

    fn branch(&mut self, span: Span, test: &Expr, then: &Stmt, otherwise: Option<&Stmt>) {
        self.expression(test);
        if self.reach != Reach::Live {
            return;
        }
        let after_then = self.aside(|flow| flow.statement(then));
        let after_else = self.aside(|flow| {
            if let Some(otherwise) = otherwise {
                flow.statement(otherwise);
            }
        });
        // A variable is set after the `if` when every arm that reaches its end sets it.
        let set = match (after_then, after_else) {
            (Some(mut first), Some(second)) => {
                let second: FxHashSet<_> = second.into_iter().collect();
                first.retain(|variable| second.contains(variable));
                first
            }
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => return self.stop(Reach::After(span)),
        };
        for variable in set {
            self.set(variable);
        }
    }

    fn repeat(&mut self, span: Span, test: &Expr, body: &Stmt, step: Option<&Expr>) {
        self.expression(test);
        if self.reach != Reach::Live {
            return;
        }
        let outer = std::mem::take(&mut self.left_loop);
        let iteration = |flow: &mut Self| {
            flow.statement(body);
            if let Some(step) = step {
                flow.expression(step);
            }
        };
        if matches!(test.kind, ExprKind::Bool(true)) {
            // Only a `break` leads on, perhaps from a branch that has just set something. Rather than
            // warn wrongly, count everything that the body assigns.
            let first = self.assigned.len();
            iteration(self);
            let in_body: FxHashSet<_> = self.assigned.drain(first..).collect();
            for &variable in &in_body {
                self.set(variable);
            }
            self.assigned.splice(first.., in_body);
            self.reach = if self.left_loop { Reach::Live } else { Reach::AfterLoop(span) };
        } else {
            self.aside(iteration);
        }
        self.left_loop = outer;
    }

    /// Follows a path that may not be taken, then undoes it. Gives what it set, if its end is reached.
    fn aside(&mut self, follow: impl FnOnce(&mut Self)) -> Option<Vec<VariableId>> {
        let mark = self.trail.len();
        let before = self.reach;
        follow(self);
        let set = self.trail.split_off(mark);
        for &variable in &set {
            if self.unset[variable] == Unset::No {
                self.unset[variable] = Unset::Perhaps;
            }
        }
        let reaches_its_end = self.reach == Reach::Live;
        self.reach = before;
        reaches_its_end.then_some(set)
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Variable(variable) => self.read(*variable, expr.span),
            ExprKind::Assign(operands)
                if let [Expr { kind: ExprKind::Variable(variable), .. }, value] = &**operands =>
            {
                self.expression(value);
                self.set(*variable);
            }
            ExprKind::ShortCircuit(_, operands) => {
                self.expression(&operands[0]);
                let before = self.reach;
                self.expression(&operands[1]);
                self.reach = before;
            }
            ExprKind::Sequence(statements, value) => {
                self.statements(statements);
                self.expression(value);
            }
            _ => {
                for operand in expr.operands() {
                    self.expression(operand);
                }
            }
        }
    }

    fn set(&mut self, variable: VariableId) {
        if self.unset[variable] == Unset::Perhaps {
            self.unset[variable] = Unset::No;
            self.trail.push(variable);
            self.assigned.push(variable);
        }
    }

    fn read(&mut self, variable: VariableId, span: Span) {
        if self.unset[variable] == Unset::Perhaps && self.reach == Reach::Live {
            self.unset[variable] = Unset::Reported;
            let message =
                format!("{} may be read before it is assigned", quoted(self.context.source.slice(span)));
            let warning = Diagnostic::new(Code::ReadBeforeAssignment, span, message)
                .label("a path to here assigns it nothing")
                .related(self.program.variables[variable].name, "declared here, with no value");
            self.context.report(
                warning.help("assign it first: polyc starts it as zero, but other compilers need not"),
            );
        }
    }
}
