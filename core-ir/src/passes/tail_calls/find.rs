//! Finds the recursive calls that can become jumps.

use crate::analysis::{Safety, Speculation};
use crate::{BinaryOp, Block, Body, Callee, Decls, FuncId, Op, Terminator, Value};

/// A recursive call that is the last thing with an effect before a return.
pub(super) struct TailCall {
    pub(super) block: Block,
    pub(super) call: Value,
    /// `Add` or `Mul`, if its result is combined with something on the way out.
    pub(super) combiner: Option<BinaryOp>,
}

/// Those of the calls that have a combiner all have the same one.
pub(super) fn find_tail_calls(
    decls: &Decls,
    safety: &Safety,
    function: FuncId,
    body: &Body,
) -> Vec<TailCall> {
    let mut calls: Vec<TailCall> =
        body.blocks().filter_map(|block| tail_call_in(decls, safety, function, body, block)).collect();
    // There is only one accumulator.
    let combiner = calls.iter().find_map(|call| call.combiner);
    calls.retain(|call| call.combiner.is_none() || call.combiner == combiner);
    // The callee may have been given a record that lives in this frame, which a loop would reuse.
    if !calls.is_empty() && body.insts().any(|inst| body[inst].op == Op::Local) {
        calls.clear();
    }
    calls
}

fn tail_call_in(
    decls: &Decls,
    safety: &Safety,
    function: FuncId,
    body: &Body,
    block: Block,
) -> Option<TailCall> {
    let Terminator::Return(returned) = body[block].terminator else { return None };
    let insts = &body[block].insts;
    let position = insts.iter().rposition(|&inst| !body[inst].op.is_pure())?;
    let call = insts[position];
    if !matches!(body[call].op, Op::Call(Callee::Direct(callee), _) if callee == function) {
        return None;
    }

    // Follow the call's result towards the return. Each link must be the only use of the one before.
    let mut chain = vec![call];
    let mut result = call;
    let mut combiner = None;
    for &inst in &insts[position + 1..] {
        // What follows the call will run before it, though the call might never have returned. The
        // checks that it needs came earlier still, so only a dangling reference could make it fault.
        if let Speculation::IfJustFollowed(_) = safety.speculation(decls, body, inst) {
            return None;
        }
        match body[inst].op.count_operands(|operand| chain.contains(&operand)) {
            0 => continue,
            1 => {}
            _ => return None,
        }
        let op = combiner_of(body, inst, result)?;
        if combiner.is_some_and(|earlier| earlier != op) {
            return None;
        }
        combiner = Some(op);
        chain.push(inst);
        result = inst;
    }
    let returns_the_result = returned.is_none_or(|returned| returned == result);
    returns_the_result.then_some(TailCall { block, call, combiner })
}

/// Whether an instruction adds something to `result`, or multiplies it by something.
fn combiner_of(body: &Body, inst: Value, result: Value) -> Option<BinaryOp> {
    match body[inst].op {
        // Float arithmetic is not associative.
        _ if !body[inst].ty.is_int() => None,
        Op::Binary(op @ (BinaryOp::Add | BinaryOp::Mul), a, b) if a == result || b == result => Some(op),
        Op::Binary(BinaryOp::Sub, minuend, _) if minuend == result => Some(BinaryOp::Add),
        _ => None,
    }
}

pub(super) fn arguments(body: &Body, call: Value) -> &[Value] {
    let Op::Call(_, args) = &body[call].op else { unreachable!("only a call has arguments") };
    args
}
