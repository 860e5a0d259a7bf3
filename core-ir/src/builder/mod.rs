//! What a front end writes a function with.
//!
//! The builder has a current block and a current source line. Variables may be read and written
//! freely, in blocks made in any order; they become SSA values when the function is finished.

mod arithmetic;
mod memory;
mod sanitize;

use polyc_abi::{Builtin, Trap};
use rustc_hash::FxHashMap;

use crate::ir::edit::Substitution;
use crate::ssa::SsaBuilder;
use crate::{Block, Body, Callee, Decls, FuncId, Module, Op, Terminator, Type, Value, Variable};

/// Builds the body of one declared function.
pub struct FunctionBuilder<'m> {
    module: &'m mut Module,
    function: FuncId,
    body: Body,
    ssa: SsaBuilder,
    block: Block,
    line: u32,
    checks_required: bool,
    /// For the sanitiser: the shadow that says whether a variable has been set.
    shadows: FxHashMap<Variable, Variable>,
}

impl<'m> FunctionBuilder<'m> {
    /// Starts at the function's entry.
    pub fn new(module: &'m mut Module, function: FuncId) -> Self {
        let mut body = Body::default();
        let block = body.add_block();
        for &ty in &module.decls.signature(function).params {
            body.add_param(block, ty);
        }
        FunctionBuilder {
            module,
            function,
            body,
            ssa: SsaBuilder::default(),
            block,
            line: 0,
            checks_required: false,
            shadows: FxHashMap::default(),
        }
    }

    /// Stores the body in the module. Every reachable block must have been ended.
    pub fn finish(mut self) {
        self.ssa.finish(&mut self.body, Substitution::default());
        self.module.bodies[self.function] = self.body;
    }

    /// The module's declarations, which may be added to at any time.
    pub fn decls(&mut self) -> &mut Decls {
        &mut self.module.decls
    }

    /// Gives the instructions that follow a source line, for run-time errors and debuggers.
    pub fn set_line(&mut self, line: u32) {
        self.line = line;
    }

    /// The value of the function's parameter at `index`.
    pub fn param(&self, index: usize) -> Value {
        self.body.params()[index]
    }

    /// A value's type. It may be a descendant of the type that the source gives the expression.
    pub fn type_of(&self, value: Value) -> Type {
        self.body[value].ty
    }

    /// Declares a variable here. Without an initial value it is unset, and reads as zero.
    pub fn declare(&mut self, ty: Type, initial: Option<Value>) -> Variable {
        let variable = self.ssa.declare(ty);
        let value = initial.unwrap_or_else(|| self.zero(ty));
        self.write(variable, value);
        if initial.is_none() {
            self.note_unset(variable);
        }
        variable
    }

    /// A variable's present value.
    pub fn read(&mut self, variable: Variable) -> Value {
        self.check_set(variable);
        self.ssa.read(&mut self.body, variable, self.block)
    }

    /// Assigns to a variable.
    pub fn write(&mut self, variable: Variable, value: Value) {
        self.note_set(variable, value);
        self.ssa.write(variable, self.block, value);
    }

    /// A new, empty block.
    pub fn new_block(&mut self) -> Block {
        self.body.add_block()
    }

    /// Gives a block a parameter, which [`jump_with`](Self::jump_with) supplies.
    pub fn block_param(&mut self, block: Block, ty: Type) -> Value {
        self.body.add_param(block, ty)
    }

    /// Makes `block` the current one. A block that nothing reaches is dropped in the end.
    pub fn switch_to(&mut self, block: Block) {
        self.block = block;
    }

    /// Ends the current block with a jump. Here and after the other endings, code added before the
    /// next [`switch_to`](Self::switch_to) is harmless and unreachable.
    pub fn jump(&mut self, target: Block) {
        self.jump_with(target, &[]);
    }

    /// Ends the current block with a jump that supplies the target's parameters.
    pub fn jump_with(&mut self, target: Block, args: &[Value]) {
        self.end_block(Terminator::Jump(crate::Edge { target, args: args.to_vec() }));
    }

    /// Ends the current block with a two-way branch on a bool.
    pub fn branch(&mut self, cond: Value, then: Block, otherwise: Block) {
        self.end_block(Terminator::Branch(cond, [then.into(), otherwise.into()]));
    }

    /// Ends the current block by returning.
    pub fn ret(&mut self, result: Option<Value>) {
        self.end_block(Terminator::Return(result));
    }

    /// Ends the current block as the end of the function's text does. A missing result is zero.
    pub fn fall_off(&mut self) {
        let ty = self.module.decls.signature(self.function).result;
        let result = (ty != Type::Void).then(|| self.zero(ty));
        if result.is_some() {
            self.note_missing_result();
        }
        self.ret(result);
    }

    /// Calls a function. Like every call, it gives a value of type `Void` if there is no result.
    pub fn call(&mut self, function: FuncId, args: &[Value]) -> Value {
        let result = self.module.decls.signature(function).result;
        self.emit(Op::Call(Callee::Direct(function), args.into()), result)
    }

    /// Calls a function value, checking that it is not null.
    pub fn call_indirect(&mut self, function: Value, args: &[Value]) -> Value {
        let Type::Func(signature) = self.type_of(function) else { panic!("only a function can be called") };
        self.check_null(function);
        self.emit(Op::Call(Callee::Indirect(function), args.into()), self.module.decls[signature].result)
    }

    /// Calls a slot in the vtable of `args[0]`, checking that it is not null.
    pub fn call_method(&mut self, slot: u32, args: &[Value]) -> Value {
        let Type::Record(record) = self.type_of(args[0]) else { panic!("only a record has methods") };
        let decls = &self.module.decls;
        let result = decls.signature(decls[record].methods[slot as usize]).result;
        self.check_null(args[0]);
        self.emit(Op::Call(Callee::Method(slot), args.into()), result)
    }

    /// Calls a function of the runtime, checking that no array given to it is null.
    pub fn call_builtin(&mut self, builtin: Builtin, args: &[Value]) -> Value {
        for &arg in args {
            if matches!(self.type_of(arg), Type::Array(_)) {
                self.check_null(arg);
            }
        }
        let result = builtin.info().result.map_or(Type::Void, Type::from_abi);
        self.emit(Op::Call(Callee::Builtin(builtin), args.into()), result)
    }

    /// Runs `build`, marking the checks that it makes as demanded by the language, so that an
    /// unchecked build keeps them.
    pub fn with_required_checks<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.checks_required, true);
        let result = build(self);
        self.checks_required = before;
        result
    }

    fn check(&mut self, cond: Value, trap: Trap) {
        self.emit(Op::Check { cond, trap, required: self.checks_required }, Type::Void);
    }

    fn emit(&mut self, op: Op, ty: Type) -> Value {
        self.body.append(self.block, op, ty, self.line)
    }

    fn end_block(&mut self, terminator: Terminator) {
        self.body[self.block].terminator = terminator;
        self.body[self.block].line = self.line;
        self.block = self.body.add_block();
    }
}
