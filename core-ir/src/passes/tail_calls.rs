//! Turns a function's calls of itself into a loop, where all that follows the call is returning its
//! result, perhaps after adding or multiplying integers. Those are applied to an accumulator instead.
//!
//! A loop uses no stack, so a recursion that never ends would no longer overflow it. Unless some
//! parameter is seen to head for a limit, the loop therefore counts its trips, as an optional check.

use super::Checks;
use crate::analysis::{Dominators, Predecessors, Safety, Speculation};
use crate::{BinaryOp, Block, Body, Callee, Cond, Edge, FuncId, Module, Op, Terminator, Trap, Type, Value};

/// More calls than the runtime's stack could hold.
const DEEPEST: i64 = 1 << 27;

/// A recursive call that can become a jump.
struct Site {
    block: Block,
    position: usize,
    /// How its result is combined on the way out, if it is.
    combiner: Option<BinaryOp>,
}

pub(super) fn run(module: &mut Module, checks: Checks) {
    let safety = Safety::of(module);
    for (function, body) in module.bodies.iter_mut() {
        let mut sites: Vec<Site> = body.blocks().filter_map(|block| site(body, function, block)).collect();
        // What follows the call will run before it, though the call might never have returned. The
        // checks that it needs came earlier still, so only a dangling reference could make it fault.
        let may_fault = |&inst: &Value| {
            matches!(safety.speculation(&module.decls, body, inst), Speculation::IfJustFollowed(_))
        };
        sites.retain(|site| !body[site.block].insts[site.position..].iter().any(may_fault));
        let combiner = sites.iter().find_map(|site| site.combiner);
        sites.retain(|site| site.combiner.is_none() || site.combiner == combiner);
        // The callee may have been given a record that lives in this frame.
        if !sites.is_empty() && !body.insts().any(|inst| body[inst].op == Op::Local) {
            let counted = checks == Checks::All && !heads_for_a_limit(body, &sites);
            let result = module.decls.signature(function).result;
            make_loop(body, &sites, combiner.map(|op| (op, result)), counted);
        }
    }
}

fn site(body: &Body, function: FuncId, block: Block) -> Option<Site> {
    let (Terminator::Return(result), insts) = (&body[block].terminator, &body[block].insts) else {
        return None;
    };
    let position = insts.iter().rposition(|&inst| !body[inst].op.is_pure())?;
    let Op::Call(callee, _) = body[insts[position]].op else { return None };
    // Follow the call's result: each step must be the only use of the one before.
    let (mut chain, mut combiner) = (vec![insts[position]], None);
    for &inst in insts[position + 1..].iter().take_while(|_| callee == Callee::Direct(function)) {
        let (mut uses, tip) = (0, chain[chain.len() - 1]);
        body[inst].op.for_each_operand(|operand| uses += usize::from(chain.contains(&operand)));
        let op = match body[inst].op {
            _ if uses == 0 => continue,
            _ if uses > 1 || !body[inst].ty.is_int() => return None,
            Op::Binary(op @ (BinaryOp::Add | BinaryOp::Mul), a, b) if a == tip || b == tip => op,
            Op::Binary(BinaryOp::Sub, a, _) if a == tip => BinaryOp::Add,
            _ => return None,
        };
        if *combiner.get_or_insert(op) != op {
            return None;
        }
        chain.push(inst);
    }
    let returned = result.is_none_or(|result| chain.last() == Some(&result));
    (callee == Callee::Direct(function) && returned).then_some(Site { block, position, combiner })
}

fn arguments<'a>(body: &'a Body, site: &Site) -> &'a [Value] {
    let Op::Call(_, args) = &body[body[site.block].insts[site.position]].op else {
        unreachable!("a site is a call")
    };
    args
}

/// Whether some parameter always steps one way, and is tested for not having gone too far that way.
fn heads_for_a_limit(body: &Body, sites: &[Site]) -> bool {
    let predecessors = Predecessors::of(body);
    let dominators = Dominators::of(body, &predecessors);
    let guarded = |site: &Site, param: Value, rising: bool| {
        let above = std::iter::successors(Some(site.block), |&block| {
            (block != Block::ENTRY).then(|| dominators.parent(block))
        });
        above.filter_map(|block| predecessors.only(block)).any(|edge| {
            let Some(&Op::Compare(cond, a, b)) =
                body[edge.from].terminator.own_operand().map(|test| &body[test].op)
            else {
                return false;
            };
            let cond = if edge.index == 0 { cond } else { cond.negated() };
            let (cond, tested, limit) = if a == param { (cond, a, b) } else { (cond.swapped(), b, a) };
            let wanted = if rising { [Cond::Lt, Cond::Le] } else { [Cond::Gt, Cond::Ge] };
            tested == param && wanted.contains(&cond) && is_fixed(body, sites, limit)
        })
    };
    body.params().iter().enumerate().any(|(position, &param)| {
        [true, false].into_iter().any(|rising| {
            sites.iter().all(|site| match body[arguments(body, site)[position]].op {
                Op::Binary(BinaryOp::Add, from, step) if from == param => {
                    body.as_int(step).is_some_and(|step| (step > 0) == rising) && guarded(site, param, rising)
                }
                _ => false,
            })
        })
    })
}

/// Whether a value is a constant, or a parameter that every site passes on unchanged.
fn is_fixed(body: &Body, sites: &[Site], value: Value) -> bool {
    let position = body.params().iter().position(|&param| param == value);
    body.as_const(value).is_some()
        || position.is_some_and(|position| sites.iter().all(|site| arguments(body, site)[position] == value))
}

fn make_loop(body: &mut Body, sites: &[Site], combiner: Option<(BinaryOp, Type)>, counted: bool) {
    // The old entry becomes the header, and its parameters the loop's variables.
    let header = body.add_block();
    body[header] = std::mem::take(&mut body[Block::ENTRY]);
    let types: Vec<Type> = body[header].params.iter().map(|&param| body[param].ty).collect();
    let mut args: Vec<Value> = types.into_iter().map(|ty| body.add_param(Block::ENTRY, ty)).collect();
    let mut add_variable = |ty: Type, first: i64| {
        args.push(body.int(ty, first));
        body.add_param(header, ty)
    };
    let total = combiner.map(|(op, ty)| (op, add_variable(ty, (op == BinaryOp::Mul).into())));
    let room = counted.then(|| add_variable(Type::I32, DEEPEST));
    body[Block::ENTRY].terminator = Terminator::Jump(Edge { target: header, args });

    for site in sites {
        let block = if site.block == Block::ENTRY { header } else { site.block };
        let mut args = arguments(body, &Site { block, ..*site }).to_vec();
        let call = body[block].insts.remove(site.position);
        if let Some((_, total)) = total {
            body.map_uses(block, |_, value| if value == call { total } else { value });
            args.extend(body[block].terminator.own_operand());
        }
        if let Some(room) = room {
            let (left, zero) = (body.with_int(block, BinaryOp::Add, room, -1), body.zero(Type::I32));
            let cond = body.compare(block, Cond::Ne, left, zero);
            body.append(
                block,
                Op::Check { cond, trap: Trap::StackOverflow, required: false },
                Type::Void,
                body[call].line,
            );
            args.push(left);
        }
        body[block].terminator = Terminator::Jump(Edge { target: header, args });
    }
    for block in body.blocks() {
        if let (Terminator::Return(Some(result)), Some((op, total))) = (&body[block].terminator, total) {
            let combined = body.binary(block, op, total, *result);
            body[block].terminator = Terminator::Return(Some(combined));
        }
    }
    body.reorder();
}
