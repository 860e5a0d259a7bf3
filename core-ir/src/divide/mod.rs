//! Divides a huge function into parts, for the sake of a back end: the time and memory of register
//! allocation grow faster than a function's length and its nest of loops, and a branch reaches only so far.
//!
//! Each part is a run of consecutive blocks, and becomes a function `(frame, label) -> label`. A
//! label is the number of the block at which to go on, and the frame is a record that holds the
//! values which outlive one call of a part. What remains of the original is a *trampoline*: a loop that
//! calls the part which owns the label, until the label says to return.

mod part;
mod plan;

use cranelift_entity::EntityRef;

use self::plan::Plan;
use crate::analysis::Loops;
use crate::{Block, Body, Callee, Cond, Edge, FuncId, Module, Op, Place, Signature, Terminator, Type, Value};

/// The label that a part gives when the whole function is to return.
const RETURN: i64 = -1;
/// Straight code is cut into this many blocks for each part, since long blocks are slow to compile too.
const BLOCKS_IN_A_PART: usize = 32;

/// How much a part may hold.
#[derive(Clone, Copy, Debug)]
pub struct PartLimits {
    /// Its instructions. It takes up to twice as many to keep a loop whole.
    pub size: usize,
    /// Its loops within loops.
    pub nesting: u32,
}

impl PartLimits {
    fn are_exceeded_by(self, body: &Body) -> bool {
        body.size() > 2 * self.size
            || body.blocks().len() > self.nesting as usize
                && Loops::of(body).iter().any(|found| found.depth > self.nesting)
    }
}

/// Divides each function that is more than one part could hold.
pub fn divide_huge_functions(module: &mut Module, limits: PartLimits) {
    let huge = module.functions().filter(|(_, body)| limits.are_exceeded_by(body));
    for function in huge.map(|(function, _)| function).collect::<Vec<_>>() {
        let mut whole = std::mem::take(&mut module.bodies[function]);
        cut_long_blocks(&mut whole, limits.size.div_ceil(BLOCKS_IN_A_PART));
        let plan = Plan::new(&mut module.decls, function, &whole, limits);
        let name = format!("{}.part", module.decls[function].name);
        let signature = Signature { params: vec![Type::Record(plan.frame), Type::I32], result: Type::I32 };
        let mut parts = Vec::new();
        for blocks in plan.parts() {
            let part = module.decls.add_function(&name, signature.clone());
            parts.push((label_of(Block::new(blocks.start)), part));
            module.bodies[part] = part::extract(&module.decls, &whole, &plan, blocks);
        }
        module.bodies[function] = trampoline(&whole, &plan, &parts, module.decls.signature(function).result);
    }
}

fn cut_long_blocks(body: &mut Body, most: usize) {
    for block in body.blocks() {
        while body[block].insts.len() > most {
            let rest = body.add_block();
            let kept = body[block].insts.len() - most;
            body[rest].insts = body[block].insts.split_off(kept);
            body[rest].terminator =
                std::mem::replace(&mut body[block].terminator, Terminator::Jump(rest.into()));
            body[rest].line = body[block].line;
            body[rest].cold = body[block].cold;
        }
    }
    body.reorder();
}

/// The function's new body. `parts` has the first label of each.
fn trampoline(whole: &Body, plan: &Plan, parts: &[(i64, FuncId)], result: Type) -> Body {
    let mut body = Body::default();
    let entry = body.add_block();
    let again = body.add_block();
    let done = body.add_block();
    let frame = body.append(entry, Op::Local, Type::Record(plan.frame), 0);
    // A local record must outlive the part that starts it, so it is made here.
    let locals = whole.insts().filter(|&inst| whole[inst].op == Op::Local);
    for original in whole.params().iter().copied().chain(locals) {
        let value = match whole[original].op {
            Op::Local => body.append(entry, Op::Local, whole[original].ty, 0),
            _ => body.add_param(entry, whole[original].ty),
        };
        body.append(entry, Op::Store(Place::Field(frame, plan.field(original)), value), Type::Void, 0);
    }
    let start = body.int(Type::I32, label_of(Block::ENTRY));
    body[entry].terminator = Terminator::Jump(Edge { target: again, args: vec![start] });

    let label = body.add_param(again, Type::I32);
    let mut cases = vec![(RETURN, done)];
    for &(first_label, part) in parts {
        let block = body.add_block();
        let next = body.append(block, Op::Call(Callee::Direct(part), [frame, label].into()), Type::I32, 0);
        body[block].terminator = Terminator::Jump(Edge { target: again, args: vec![next] });
        cases.push((first_label, block));
    }
    body[again].terminator = Terminator::Jump(switch(&mut body, label, &cases).into());

    let value = plan.result.map(|field| body.append(done, Op::Load(Place::Field(frame, field)), result, 0));
    body[done].terminator = Terminator::Return(value);
    body.reorder();
    body
}

/// A block that leads, by binary search, to the last case whose label is at most `label`.
fn switch(body: &mut Body, label: Value, cases: &[(i64, Block)]) -> Block {
    let (low, high) = cases.split_at(cases.len() / 2);
    let (middle_label, middle_block) = high[0];
    if low.is_empty() {
        return middle_block;
    }
    let block = body.add_block();
    let boundary = body.int(Type::I32, middle_label);
    let is_low = body.compare(block, Cond::Lt, label, boundary);
    body[block].terminator =
        Terminator::Branch(is_low, [low, high].map(|half| switch(body, label, half).into()));
    block
}

fn label_of(block: Block) -> i64 {
    block.index() as i64
}
