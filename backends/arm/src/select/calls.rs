//! Calls, parameters and returns.

use polyc_ir::{self as ir, Callee, Type, Value};

use super::constants::Literal;
use super::convention::{Convention, Location};
use super::{Regs, Selector};
use crate::mir::{Address, AluOp, Area, Call, CallTarget, Class, Exit, Op, Reg, Symbol, Width};

/// Something to pass: a value of the program, or a number that the runtime needs.
#[derive(Clone, Copy)]
pub(super) enum Argument {
    Value(Value),
    Number(u32),
}

pub(super) fn runtime(name: &'static str) -> CallTarget {
    CallTarget::Direct(Symbol::Runtime(name))
}

/// Pairs a value's registers with physical ones, counting up from `first`.
fn placed(regs: &Regs, first: u32) -> impl Iterator<Item = (Reg, Reg)> {
    regs.parts().iter().zip(first..).map(|(&reg, number)| (reg, Reg::physical(reg.class(), number)))
}

impl Selector<'_> {
    pub(super) fn receive_parameters(&mut self) {
        let mut convention = Convention::new(self.facts);
        let mut arrivals = Vec::new();
        self.emit(Op::Parameters(Box::default()));
        for &param in self.body.params() {
            let ty = self.body[param].ty;
            self.regs[param] = Some(match convention.next(ty) {
                Location::Reg(first) => {
                    let regs = self.new_regs(ty);
                    arrivals.extend(placed(&regs, first.number()));
                    regs
                }
                Location::HighSingle(at) => {
                    let src = arrivals[arrival_in(&arrivals, at)].0;
                    Regs::One(self.define(Class::Float, |dst| Op::HighSingle { dst, src }))
                }
                Location::Stack(offset) => self.load_from(ty, Address::Frame(Area::Incoming, offset)),
            });
        }
        self.out.blocks[self.block].insts[0].op = Op::Parameters(arrivals.into());
    }

    pub(super) fn call(&mut self, inst: Value, callee: Callee, values: &[Value]) -> Option<Regs> {
        let mut args: Vec<_> = values.iter().copied().map(Argument::Value).collect();
        let target = match callee {
            Callee::Direct(function) => CallTarget::Direct(Symbol::Function(function)),
            Callee::Indirect(function) => CallTarget::Indirect(self.reg(function)),
            Callee::Method(slot) => CallTarget::Indirect(self.method(inst, values[0], slot)),
            Callee::Builtin(builtin) => {
                args.extend(builtin.info().takes_line.then_some(Argument::Number(self.line)));
                runtime(builtin.info().symbol)
            }
        };
        let ty = self.body[inst].ty;
        let result = (ty != Type::Void).then(|| self.new_regs(ty));
        self.emit_call(target, &args, result.iter().flat_map(|regs| placed(regs, 0)).collect());
        match result {
            // C promises only the low byte of a bool.
            Some(Regs::One(reg)) if ty == Type::Bool && matches!(callee, Callee::Builtin(_)) => {
                Some(Regs::One(self.alu_immediate(AluOp::And, Width::W32, reg, 1)))
            }
            _ => result,
        }
    }

    /// Calls a function of the runtime that has a result.
    pub(super) fn call_helper(&mut self, name: &'static str, args: &[Argument], ty: Type) -> Regs {
        let result = self.new_regs(ty);
        self.emit_call(runtime(name), args, placed(&result, 0).collect());
        result
    }

    pub(super) fn emit_call(&mut self, target: CallTarget, given: &[Argument], results: Vec<(Reg, Reg)>) {
        let mut convention = Convention::new(self.facts);
        let locations: Vec<_> = given.iter().map(|&arg| convention.next(self.type_of(arg))).collect();
        // Stack arguments go first, so that the others hold their registers for less time.
        let mut order: Vec<_> = given.iter().copied().zip(locations).collect();
        order.sort_by_key(|(_, location)| !matches!(location, Location::Stack(_)));
        let mut args = Vec::new();
        for (arg, location) in order {
            let regs = match arg {
                Argument::Value(value) => self.regs_to_give(value),
                Argument::Number(number) => Regs::One(self.fresh_literal(Literal::Bits(
                    Class::Int,
                    self.facts.pointer.width(),
                    number.into(),
                ))),
            };
            match location {
                Location::Reg(first) => args.extend(placed(&regs, first.number())),
                Location::HighSingle(at) => {
                    let index = arrival_in(&args, at);
                    let (low, high) = (args[index].0, regs.parts()[0]);
                    args[index].0 = self.define(Class::Float, |dst| Op::PackSingles { dst, low, high });
                }
                Location::Stack(offset) => {
                    self.store_to(self.type_of(arg), regs, Address::Frame(Area::Outgoing, offset))
                }
            }
        }
        self.out.outgoing_bytes = self.out.outgoing_bytes.max(convention.stack_bytes);
        self.emit(Op::Call(Box::new(Call { target, args, results })));
        self.constants.forget_at_call(self.block);
    }

    pub(super) fn ret(&mut self, result: Option<Value>) {
        let exit = self.take_tail_call(result).map(Exit::TailCall).unwrap_or_else(|| {
            let regs = result.map(|result| self.regs_to_give(result));
            Exit::Return(regs.iter().flat_map(|regs| placed(regs, 0)).collect())
        });
        self.end_block(exit);
    }

    /// Takes back the call just emitted, if a jump can stand for it and the return. A call that may
    /// recurse stays a call, so that runaway recursion still overflows the stack.
    fn take_tail_call(&mut self, result: Option<Value>) -> Option<Box<Call>> {
        let last = *self.body[self.source].insts.last()?;
        let leaves_for_good = match self.body[last].op {
            ir::Op::Call(Callee::Direct(callee), _) => {
                !self.program.call_graph.same_cycle(self.function, callee)
            }
            ir::Op::Call(Callee::Builtin(_), _) => true,
            _ => false,
        };
        let frame_unused = self.out.outgoing_bytes == 0 && self.out.local_bytes == 0;
        if !leaves_for_good
            || !frame_unused
            || result.is_some_and(|result| result != last)
            || self.program.debug()
        {
            return None;
        }
        let inst = self.out.blocks[self.block].insts.pop_if(|inst| matches!(inst.op, Op::Call(_)))?;
        let Op::Call(mut call) = inst.op else { return None };
        call.results.clear();
        Some(call)
    }

    fn method(&mut self, inst: Value, receiver: Value, slot: u32) -> Reg {
        let (access, object) = (self.facts.pointer, self.reg(receiver));
        let table = self.checked_load(inst, access, Address::Offset(object, 0));
        let address = Address::Offset(table, slot as i32 * access.bytes());
        self.define(Class::Int, |dst| Op::Load { access, dst, address })
    }

    fn type_of(&self, arg: Argument) -> Type {
        match arg {
            Argument::Value(value) => self.body[value].ty,
            Argument::Number(_) => Type::I32,
        }
    }
}

/// The low half of a float register is always given out before its high half.
fn arrival_in(arrivals: &[(Reg, Reg)], physical: Reg) -> usize {
    arrivals.iter().position(|&(_, at)| at == physical).expect("the low half comes first")
}
