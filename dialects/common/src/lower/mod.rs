//! From the typed tree to IR. Nothing here looks up a name, and nothing can fail.
//!
//! The IR's builder makes the SSA form and the run-time checks. What is left is to declare
//! everything, give each variable a location, and turn nested control into basic blocks.

mod declarations;
mod expressions;
mod places;
mod statements;

use polyc_ir::{self as ir, FunctionBuilder, Module};
use rustc_hash::FxHashMap;

use self::declarations::Declarations;
use self::places::Location;
use crate::typed::{Expr, ExprKind, FunctionId, Program, Type, VariableId};
use crate::{Source, Span};

/// Translates a program that has no errors into a new module.
pub(crate) fn lower(program: &Program, source: &Source, mut module: Module) -> Module {
    let mut declarations = Declarations::new(program, source, &mut module);
    for function in program.functions.keys() {
        let builder = FunctionBuilder::new(&mut module, declarations.functions[function]);
        let this = program.functions[function].receiver.map(|(_, this)| this);
        Lowering {
            program,
            source,
            declarations: &mut declarations,
            builder,
            line: Span::default(),
            this,
            locations: FxHashMap::default(),
            loops: Vec::new(),
        }
        .function(function);
    }
    module
}

/// The lowering of one function.
struct Lowering<'p, 'm> {
    program: &'p Program,
    source: &'p Source,
    declarations: &'m mut Declarations<'p>,
    builder: FunctionBuilder<'m>,
    /// The source line that the builder was last given.
    line: Span,
    this: Option<VariableId>,
    /// Where the locals are, the function's own and those that it captures.
    locations: FxHashMap<VariableId, Location>,
    /// The loops around this point, innermost last.
    loops: Vec<LoopTargets>,
}

#[derive(Clone, Copy)]
struct LoopTargets {
    next_iteration: ir::Block,
    exit: ir::Block,
}

impl Lowering<'_, '_> {
    fn function(mut self, id: FunctionId) {
        let function = &self.program.functions[id];
        self.locate(function.name);
        let this = self.this;
        let mut position = 0..;
        for (&variable, index) in this.iter().chain(&function.parameters).zip(&mut position) {
            self.declare(variable, Some(self.builder.param(index)));
        }
        for (&variable, index) in function.captures.iter().zip(position) {
            self.receive_capture(variable, self.builder.param(index));
        }
        self.statements(&function.body);
        self.locate(function.end);
        self.builder.fall_off();
        self.builder.finish();
    }

    /// Gives the instructions that follow the line on which `span` starts.
    fn locate(&mut self, span: Span) {
        if !(self.line.start..self.line.end).contains(&span.start) {
            let number = self.source.line(span);
            self.line = self.source.line_span(number);
            self.builder.set_line(number);
        }
    }

    /// Whether an expression is the method's receiver, which its caller has checked for null.
    fn is_this(&self, expr: &Expr) -> bool {
        matches!(expr.kind, ExprKind::Variable(variable) if Some(variable) == self.this)
    }

    fn ir_type(&mut self, ty: Type) -> ir::Type {
        self.declarations.ir_type(self.builder.decls(), ty)
    }
}
