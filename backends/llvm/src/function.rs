//! Translates one function's blocks, and hands each instruction to the file that knows it.

use cranelift_entity::{EntityRef, SecondaryMap};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::Builder;
use inkwell::debug_info::DIScope;
use inkwell::values::{BasicValueEnum, FunctionValue, IntValue, PhiValue, PointerValue};
use polyc_ir::{Block, Body, Edge, FuncId, Op, Terminator, Trap, Type, Value};
use rustc_hash::FxHashMap;

use crate::Built;
use crate::runtime::Routine;
use crate::unit::Unit;

pub(crate) struct Translator<'u, 'c, 'm> {
    pub unit: &'u Unit<'c, 'm>,
    pub body: &'m Body,
    pub builder: Builder<'c>,
    /// The frame's storage for each local record.
    pub locals: FxHashMap<Value, PointerValue<'c>>,
    /// The line of the instruction in hand.
    pub line: u32,
    /// Whether a call of this function may lead to another.
    pub is_recursive: bool,
    function: FunctionValue<'c>,
    scope: Option<DIScope<'c>>,
    blocks: Vec<BasicBlock<'c>>,
    values: SecondaryMap<Value, Option<BasicValueEnum<'c>>>,
    phis: FxHashMap<Value, PhiValue<'c>>,
    /// The block that reports each error at each line.
    traps: FxHashMap<(Trap, u32), BasicBlock<'c>>,
}

/// Gives a declared function its body.
pub(crate) fn define<'m>(unit: &Unit<'_, 'm>, id: FuncId, body: &'m Body) -> Built {
    let function = unit.function(id);
    let lines = body.insts().map(|inst| body[inst].line).chain(body.blocks().map(|block| body[block].line));
    let line = lines.into_iter().find(|&line| line > 0).unwrap_or(0);
    let mut translator = Translator {
        unit,
        body,
        builder: unit.context.create_builder(),
        locals: FxHashMap::default(),
        line,
        is_recursive: unit.call_graph.is_recursive(id),
        function,
        scope: unit.debug.as_ref().map(|debug| debug.describe(function, &unit.module.decls[id].name, line)),
        blocks: body
            .blocks()
            .map(|block| unit.context.append_basic_block(function, &block.to_string()))
            .collect(),
        values: SecondaryMap::new(),
        phis: FxHashMap::default(),
        traps: FxHashMap::default(),
    };
    translator.prepare()?;
    // In the IR's order of blocks, every definition comes before its uses.
    body.blocks().try_for_each(|block| translator.block(block))
}

impl<'c> Translator<'_, 'c, '_> {
    pub(crate) fn value(&self, value: Value) -> BasicValueEnum<'c> {
        match self.body.as_const(value) {
            Some(constant) => self.unit.constant(self.body[value].ty, constant),
            None => self.values[value].expect("a verified definition comes before its uses"),
        }
    }

    pub(crate) fn int(&self, value: Value) -> IntValue<'c> {
        self.value(value).into_int_value()
    }

    pub(crate) fn i32(&self, value: i64) -> IntValue<'c> {
        self.unit.context.i32_type().const_int(value as u64, true)
    }

    /// A new block that directly follows the current one.
    pub(crate) fn next_block(&self, name: &str) -> Built<BasicBlock<'c>> {
        Ok(self.unit.context.insert_basic_block_after(self.current_block()?, name))
    }

    fn current_block(&self) -> Built<BasicBlock<'c>> {
        Ok(self.builder.get_insert_block().ok_or("no current block")?)
    }

    /// Makes what edges and instructions refer to: parameters, phis and the frame.
    fn prepare(&mut self) -> Built {
        let body = self.body;
        for (&param, argument) in body.params().iter().zip(self.function.get_param_iter()) {
            argument.set_name(&param.to_string());
            self.values[param] = Some(argument);
        }
        for block in body.blocks().skip(1) {
            self.builder.position_at_end(self.blocks[block.index()]);
            for &param in &body[block].params {
                let phi = self.builder.build_phi(self.unit.ty(body[param].ty), &param.to_string())?;
                self.values[param] = Some(phi.as_basic_value());
                self.phis.insert(param, phi);
            }
        }
        self.builder.position_at_end(self.blocks[0]);
        body.insts().filter(|&inst| body[inst].op == Op::Local).try_for_each(|inst| self.reserve_local(inst))
    }

    fn block(&mut self, block: Block) -> Built {
        let data = &self.body[block];
        self.builder.position_at_end(self.blocks[block.index()]);
        for &inst in &data.insts {
            self.set_line(self.body[inst].line);
            self.values[inst] = self.instruction(inst, &inst.to_string())?;
        }
        self.set_line(data.line);
        self.terminator(&data.terminator)
    }

    fn instruction(&mut self, inst: Value, name: &str) -> Built<Option<BasicValueEnum<'c>>> {
        let ty = self.body[inst].ty;
        Ok(Some(match self.body[inst].op {
            Op::Param | Op::Const(_) => self.value(inst),
            Op::Unary(op, a) => self.unary(op, a, ty, name)?,
            Op::Binary(op, a, b) if ty.is_float() => self.float_binary(op, a, b, name)?.into(),
            Op::Binary(op, a, b) => self.int_binary(op, self.int(a), self.int(b), name)?.into(),
            Op::Compare(cond, a, b) => self.compare(cond, a, b, name)?.into(),
            Op::Select(cond, a, b) => {
                self.builder.build_select(self.int(cond), self.value(a), self.value(b), name)?
            }
            Op::Load(place) => self.load(place, name)?,
            Op::Length(array) => self.length(array, name)?,
            Op::New | Op::Local => self.new_record(inst, name)?.into(),
            Op::NewArray(length) => self.new_array(ty, length, name)?.into(),
            Op::Call(callee, ref args) => {
                return self.call(callee, args, if ty == Type::Void { "" } else { name });
            }
            Op::Store(place, value) => return self.store(place, value).map(|()| None),
            Op::Delete(reference) => return self.delete(reference).map(|()| None),
            Op::Check { cond, trap, .. } => return self.check(cond, trap).map(|()| None),
        }))
    }

    fn check(&mut self, cond: Value, trap: Trap) -> Built {
        let passed = self.next_block("checked")?;
        let is_new = !self.traps.contains_key(&(trap, self.line));
        let make = || self.unit.context.append_basic_block(self.function, trap.name());
        let failed = *self.traps.entry((trap, self.line)).or_insert_with(make);
        self.builder.build_conditional_branch(self.int(cond), passed, failed)?;
        if is_new {
            self.builder.position_at_end(failed);
            self.call_routine(
                Routine::Trap,
                &[self.i32(trap as i64).into(), self.i32(self.line.into()).into()],
                "",
            )?;
            self.builder.build_unreachable()?;
        }
        self.builder.position_at_end(passed);
        Ok(())
    }

    fn terminator(&self, terminator: &Terminator) -> Built {
        let here = self.current_block()?;
        match terminator {
            Terminator::Jump(edge) => self.builder.build_unconditional_branch(self.follow(edge, here))?,
            // A phi tells its edges apart by their blocks, so two edges to one block need a detour.
            Terminator::Branch(cond, [then, otherwise]) if then.target == otherwise.target => {
                let detour = self.next_block("otherwise")?;
                self.builder.build_conditional_branch(self.int(*cond), self.follow(then, here), detour)?;
                self.builder.position_at_end(detour);
                self.builder.build_unconditional_branch(self.follow(otherwise, detour))?
            }
            Terminator::Branch(cond, [then, otherwise]) => {
                let (then, otherwise) = (self.follow(then, here), self.follow(otherwise, here));
                self.builder.build_conditional_branch(self.int(*cond), then, otherwise)?
            }
            Terminator::Return(Some(result)) => self.builder.build_return(Some(&self.value(*result)))?,
            Terminator::Return(None) => self.builder.build_return(None)?,
            Terminator::Unreachable => self.builder.build_unreachable()?,
        };
        Ok(())
    }

    /// Gives an edge's arguments to its target's phis, and returns the target.
    fn follow(&self, edge: &Edge, from: BasicBlock<'c>) -> BasicBlock<'c> {
        for (param, &arg) in self.body[edge.target].params.iter().zip(&edge.args) {
            self.phis[param].add_incoming(&[(&self.value(arg), from)]);
        }
        self.blocks[edge.target.index()]
    }

    fn set_line(&mut self, line: u32) {
        self.line = line;
        if let (Some(debug), Some(scope)) = (&self.unit.debug, self.scope) {
            self.builder.set_current_debug_location(debug.location(self.unit.context, scope, line));
        }
    }
}
