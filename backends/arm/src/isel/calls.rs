//! Calls, parameters and returns.
//!
//! No moves into argument registers are written here. Each operand is *pinned* to the physical register that
//! the convention gives it, and the allocator adds a move only where it cannot compute the value there.

use polyc_ir::{self as ir, Callee, Type, Value};

use super::constants::Literal;
use super::convention::{Convention, Location};
use super::{Regs, Selector};
use crate::mir::{Address, AluOp, Area, Call, CallTarget, Class, Exit, Op, Pinned, Reg, Symbol, Width};

/// Something to pass: a value of the program, or a number that the runtime needs.
#[derive(Clone, Copy)]
pub(super) enum Argument {
    Value(Value),
    Number(u32),
}

/// Pins a value's registers to physical ones, counting up from the one with this number.
fn pin(regs: Regs, first: u32) -> impl Iterator<Item = Pinned> {
    (first..)
        .zip(regs.parts())
        .map(|(number, reg)| Pinned { reg, physical: Reg::physical(reg.class(), number) })
}

/// A result comes in the first registers of its class.
fn pin_result(result: Option<Regs>) -> Vec<Pinned> {
    match result {
        Some(regs) => pin(regs, 0).collect(),
        None => Vec::new(),
    }
}

/// The single in the low half of a float register, which is always given out before the high half.
fn low_single(pinned: &mut [Pinned], physical: Reg) -> &mut Reg {
    let low = pinned.iter_mut().find(|pinned| pinned.physical == physical);
    &mut low.expect("the low half comes first").reg
}

impl Selector<'_> {
    pub(super) fn receive_parameters(&mut self) {
        // This must come first, before anything can overwrite a register. Its list is filled in below.
        self.emit(Op::Parameters(Box::default()));
        let mut convention = Convention::new(self.target);
        let mut in_registers = Vec::new();
        for &param in self.body.params() {
            let ty = self.body[param].ty;
            let regs = match convention.next(ty) {
                Location::Reg(first) => {
                    let regs = self.new_regs(ty);
                    in_registers.extend(pin(regs, first.number()));
                    regs
                }
                Location::HighSingle(physical) => {
                    let src = *low_single(&mut in_registers, physical);
                    Regs::One(self.define(Class::Float, |dst| Op::HighSingle { dst, src }))
                }
                Location::Stack(offset) => self.load_from(ty, Address::Frame(Area::Incoming, offset)),
            };
            self.regs[param] = Some(regs);
        }
        self.insts()[0].op = Op::Parameters(in_registers.into());
    }

    pub(super) fn call(&mut self, inst: Value, callee: Callee, values: &[Value]) -> Option<Regs> {
        let mut args: Vec<_> = values.iter().copied().map(Argument::Value).collect();
        let target = match callee {
            Callee::Direct(function) => CallTarget::Direct(Symbol::Function(function)),
            Callee::Indirect(function) => CallTarget::Indirect(self.reg(function)),
            Callee::Method(slot) => CallTarget::Indirect(self.look_up_method(inst, values[0], slot)),
            Callee::Builtin(builtin) => {
                if builtin.info().takes_line {
                    args.push(Argument::Number(self.line));
                }
                CallTarget::runtime(builtin.info().symbol)
            }
        };
        let ty = self.body[inst].ty;
        let result = if ty == Type::Void { None } else { Some(self.new_regs(ty)) };
        self.emit_call(target, &args, pin_result(result));

        // The runtime is C, which promises only the low byte of a bool.
        if ty == Type::Bool && matches!(callee, Callee::Builtin(_)) {
            return Some(Regs::One(self.alu_immediate(AluOp::And, Width::W32, result?.low(), 1)));
        }
        result
    }

    /// Loads a method's address from the receiver's vtable.
    fn look_up_method(&mut self, call: Value, receiver: Value, slot: u32) -> Reg {
        let access = self.target.pointer;
        let receiver = self.reg(receiver);
        let table = self.checking_load(call, access, Address::Offset(receiver, 0));
        let address = Address::Offset(table, slot as i32 * access.bytes());
        self.define(Class::Int, |dst| Op::Load { access, dst, address })
    }

    /// Calls a function of the runtime that has a result.
    pub(super) fn call_runtime(&mut self, name: &'static str, args: &[Argument], result_type: Type) -> Regs {
        let result = self.new_regs(result_type);
        self.emit_call(CallTarget::runtime(name), args, pin_result(Some(result)));
        result
    }

    pub(super) fn emit_call(&mut self, target: CallTarget, arguments: &[Argument], results: Vec<Pinned>) {
        let mut convention = Convention::new(self.target);
        let mut located: Vec<(Argument, Location)> = Vec::with_capacity(arguments.len());
        for &argument in arguments {
            located.push((argument, convention.next(self.type_of(argument))));
        }
        self.out.outgoing_bytes = self.out.outgoing_bytes.max(convention.stack_bytes());
        // Stack arguments go first, so that the others hold their registers for less time.
        located.sort_by_key(|(_, location)| location.is_register());

        let mut args = Vec::new();
        for (argument, location) in located {
            let regs = self.argument_regs(argument);
            match location {
                Location::Reg(first) => args.extend(pin(regs, first.number())),
                Location::HighSingle(physical) => {
                    let shared = low_single(&mut args, physical);
                    let (low, high) = (*shared, regs.low());
                    *shared = self.define(Class::Float, |dst| Op::PackSingles { dst, low, high });
                }
                Location::Stack(offset) => {
                    self.store_to(self.type_of(argument), regs, Address::Frame(Area::Outgoing, offset));
                }
            }
        }
        self.emit(Op::Call(Box::new(Call { target, args, results })));
        self.block_has_called = true;
        self.constants.forget_at_call(self.block);
    }

    fn argument_regs(&mut self, argument: Argument) -> Regs {
        match argument {
            Argument::Value(value) => self.regs_to_pass(value),
            Argument::Number(number) => {
                // It may be a `size_t`, so it fills the register.
                let literal = Literal::int(self.target.pointer.width(), number.into());
                Regs::One(self.fresh_literal(literal))
            }
        }
    }

    fn type_of(&self, argument: Argument) -> Type {
        match argument {
            Argument::Value(value) => self.body[value].ty,
            Argument::Number(_) => Type::I32,
        }
    }

    pub(super) fn ret(&mut self, result: Option<Value>) {
        if self.may_be_tail_call(result)
            && let Some(call) = self.take_back_call()
        {
            return self.end_block(Exit::TailCall(call));
        }
        let regs = result.map(|result| self.regs_to_pass(result));
        self.end_block(Exit::Return(pin_result(regs)));
    }

    /// Whether the block ends with a call for which a jump can stand, together with the return after it.
    fn may_be_tail_call(&self, result: Option<Value>) -> bool {
        let Some(&last) = self.body[self.ir_block].insts.last() else { return false };
        // A call that may recurse stays a call, so that runaway recursion still overflows the stack.
        let cannot_recurse = match self.body[last].op {
            ir::Op::Call(Callee::Direct(callee), _) => {
                !self.program.call_graph.same_cycle(self.function, callee)
            }
            ir::Op::Call(Callee::Builtin(_), _) => true,
            _ => return false,
        };
        let returns_its_result = result.is_none_or(|result| result == last);
        // The frame is taken down first, so the callee must have nothing to read in it.
        let needs_frame = self.out.outgoing_bytes > 0 || self.out.local_bytes > 0;
        cannot_recurse && returns_its_result && !needs_frame && !self.program.is_for_debugger()
    }

    /// Removes the call just emitted, unless something had to be done to its result.
    fn take_back_call(&mut self) -> Option<Box<Call>> {
        let inst = self.insts().pop_if(|inst| matches!(inst.op, Op::Call(_)))?;
        let Op::Call(mut call) = inst.op else { unreachable!("only a call is taken") };
        call.results.clear();
        Some(call)
    }
}
