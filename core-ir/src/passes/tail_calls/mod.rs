//! Tail-recursion elimination: turns a function's calls of itself into a loop, where all that follows the
//! call is returning its result, perhaps after adding or multiplying integers.
//!
//! ```text
//! fun @factorial(n):                        fun @factorial(first):
//!     branch last, base, step                   jump head(first, 1)
//! base:                                     head(n, accumulator):
//!     return 1                                  branch last, base, step
//! step:                               =>    base:
//!     inner = call @factorial(less)             return accumulator
//!     result = mul n, inner                 step:
//!     return result                             result = mul n, accumulator
//!                                               jump head(less, result)
//! ```
//!
//! Wrapping sums and products are associative and commutative. So they may be gathered in an *accumulator*
//! on the way in, instead of being applied on the way out.
//!
//! A loop uses no stack, so a recursion that never ends would no longer overflow it. Unless some
//! parameter is seen to head for a limit, the loop therefore counts its iterations, as an optional check.

mod bounded;
mod find;

use self::bounded::is_bounded_recursion;
use self::find::{TailCall, find_tail_calls};
use super::Checks;
use crate::analysis::Safety;
use crate::{BinaryOp, Block, Body, Cond, Edge, Module, Op, Terminator, Trap, Type, Value};

/// More calls than the runtime's stack could hold.
const DEEPEST: i64 = 1 << 27;

pub(super) fn run(module: &mut Module, checks: Checks) -> bool {
    let safety = Safety::of(module);
    let mut changed = false;
    for (function, body) in module.bodies.iter_mut() {
        let calls = find_tail_calls(&module.decls, &safety, function, body);
        if calls.is_empty() {
            continue;
        }
        let must_count = checks == Checks::All && !is_bounded_recursion(body, &calls);

        let mut new_loop = NewLoop::start(body);
        if let Some(op) = calls.iter().find_map(|call| call.combiner) {
            new_loop.add_accumulator(op, module.decls.signature(function).result);
        }
        if must_count {
            new_loop.add_depth_count();
        }
        for call in &calls {
            new_loop.replace_with_jump(call);
        }
        new_loop.finish();
        changed = true;
    }
    changed
}

#[derive(Clone, Copy)]
struct Accumulator {
    op: BinaryOp,
    param: Value,
}

/// A function that is being made into a loop.
struct NewLoop<'a> {
    body: &'a mut Body,
    header: Block,
    /// What each of the header's parameters starts as.
    first_values: Vec<Value>,
    accumulator: Option<Accumulator>,
    /// The parameter that says how many more calls the stack would have held.
    calls_left: Option<Value>,
}

impl<'a> NewLoop<'a> {
    /// The old entry block becomes the header, and its parameters the loop's variables.
    fn start(body: &'a mut Body) -> Self {
        let header = body.add_block();
        body[header] = std::mem::take(&mut body[Block::ENTRY]);
        let types = body.param_types(header);
        let first_values = types.into_iter().map(|ty| body.add_param(Block::ENTRY, ty)).collect();
        NewLoop { body, header, first_values, accumulator: None, calls_left: None }
    }

    fn add_variable(&mut self, ty: Type, first: i64) -> Value {
        self.first_values.push(self.body.int(ty, first));
        self.body.add_param(self.header, ty)
    }

    fn add_accumulator(&mut self, op: BinaryOp, ty: Type) {
        debug_assert!(matches!(op, BinaryOp::Add | BinaryOp::Mul));
        let identity = if op == BinaryOp::Mul { 1 } else { 0 };
        self.accumulator = Some(Accumulator { op, param: self.add_variable(ty, identity) });
    }

    fn add_depth_count(&mut self) {
        self.calls_left = Some(self.add_variable(Type::I32, DEEPEST));
    }

    fn replace_with_jump(&mut self, &TailCall { block, call, .. }: &TailCall) {
        let body = &mut *self.body;
        let block = if block == Block::ENTRY { self.header } else { block };
        let mut args = find::arguments(body, call).to_vec();
        body[block].insts.retain(|&inst| inst != call);

        // What was done to the call's result is done to the accumulator instead.
        if let Some(accumulator) = self.accumulator {
            body.map_uses(block, |_, value| if value == call { accumulator.param } else { value });
            args.push(body[block].terminator.own_operand().expect("the block returns the combined result"));
        }
        if let Some(calls_left) = self.calls_left {
            let one_fewer = body.binary_with_int(block, BinaryOp::Add, calls_left, -1);
            let zero = body.zero(Type::I32);
            let has_room = body.compare(block, Cond::Ne, one_fewer, zero);
            let check = Op::Check { cond: has_room, trap: Trap::StackOverflow, required: false };
            body.append(block, check, Type::Void, body[call].line);
            args.push(one_fewer);
        }
        body[block].terminator = Terminator::Jump(Edge { target: self.header, args });
    }

    /// The returns that are left are the base cases, which now apply the accumulator.
    fn finish(self) {
        let body = self.body;
        body[Block::ENTRY].terminator =
            Terminator::Jump(Edge { target: self.header, args: self.first_values });
        if let Some(Accumulator { op, param }) = self.accumulator {
            for block in body.blocks() {
                if let Terminator::Return(Some(result)) = body[block].terminator {
                    let combined = body.binary(block, op, param, result);
                    body[block].terminator = Terminator::Return(Some(combined));
                }
            }
        }
        body.reorder();
    }
}
