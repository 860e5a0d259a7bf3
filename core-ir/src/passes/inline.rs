//! Inlining, from the leaves of the call graph up, so that each function is judged at its final size.
//!
//! A tiny function is always inlined, and one with a single caller usually is, since neither makes the
//! program larger. A middling one is inlined where the call is hot. A small recursive function is
//! inlined into itself a few times, as a loop is unrolled.
//!
//! A callee's variables join its caller's frame, which a recursion repeats at every level. So a recursive
//! function takes in only what leaves room for a million of its frames.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::manager::Knowledge;
use super::{Checks, Context, dead_code, loads, number, simplify_cfg};
use crate::analysis::{FrameSize, Loops};
use crate::ir::copy::Fragment;
use crate::ir::edit::Substitution;
use crate::{Block, Body, Callee, Edge, FuncId, Module, Op, Terminator, Type, Value};

/// The sizes, in instructions, up to which a function is inlined anywhere, or at a hot call.
const TINY: usize = 8;
const MIDDLING: usize = 110;
/// The sizes up to which a caller takes in a function that is not tiny, or takes in itself.
const LARGEST_CALLER: usize = 1_000;
const LARGEST_RECURSION: usize = 110;
/// About how many values the registers can keep across a call. Each level of a recursion has its own.
const KEPT_IN_REGISTERS: usize = 10;
const MOST_LEVELS: usize = 5;
/// So few values fit the registers that a call would have overwritten anyway.
const FEW_VALUES: usize = 4;

pub(super) fn run(module: &mut Module, _: Checks) {
    let knowledge = Knowledge::of(module);
    let mut inliner = Inliner { references: module.reference_counts(), sizes: SecondaryMap::new() };
    module.functions().for_each(|(function, body)| inliner.sizes[function] = body.size());
    for function in knowledge.effects().calls().bottom_up() {
        let context = Context { decls: &module.decls, knowledge: &knowledge, function };
        let mut body = std::mem::take(&mut module.bodies[function]);
        let chosen = inliner.choose(&body, &context, module);
        if !chosen.is_empty() {
            inliner.inline(&mut body, &chosen, |callee| &module.bodies[callee]);
            // A larger function will not be inlined in turn, so its true size does not matter yet.
            if body.size() <= 2 * MIDDLING {
                clean(&mut body, &context);
            }
        }
        inliner.unfold_recursion(&mut body, &context);
        inliner.sizes[function] = body.size();
        module.bodies[function] = body;
    }
}

fn clean(body: &mut Body, context: &Context) {
    for pass in [simplify_cfg::run, loads::run, number::run, dead_code::run, simplify_cfg::run] {
        pass(body, context);
    }
}

/// Each direct call, with its block and callee.
fn direct_calls(body: &Body) -> impl Iterator<Item = (Block, Value, FuncId)> {
    let insts = body.blocks().flat_map(|block| body[block].insts.iter().map(move |&inst| (block, inst)));
    insts.filter_map(|(block, inst)| match body[inst].op {
        Op::Call(Callee::Direct(callee), _) => Some((block, inst, callee)),
        _ => None,
    })
}

/// Roughly how many values must outlive a call: those made before it and used after it, or later on in
/// a loop around it.
fn live_across(body: &Body, call: Value) -> usize {
    let (homes, loops) = (body.defining_blocks(), Loops::of(body));
    let (block, mut live) = (homes[call], FxHashSet::default());
    let (earlier, later) =
        body[block].insts.split_at(body[block].insts.iter().position(|&inst| inst == call).unwrap_or(0));
    let made_before = |value: Value| {
        homes[value] < block || body[block].params.contains(&value) || earlier.contains(&value)
    };
    later[1..].iter().for_each(|&inst| body[inst].op.for_each_operand(|operand| live.extend([operand])));
    body[block].terminator.for_each_operand(|operand| live.extend([operand]));
    let around = loops.around(block);
    body.for_each_use(|user, value| {
        let again = around.is_some_and(|around| around.contains(user) && !around.contains(homes[value]));
        live.extend(
            (again || user > block && around.is_none_or(|around| around.contains(user))).then_some(value),
        );
    });
    live.into_iter().filter(|&value| body.as_const(value).is_none() && made_before(value)).count()
}

/// The frame of a recursive function, as it grows.
struct RecursiveFrame {
    own_live_values: usize,
    size: FrameSize,
}

impl RecursiveFrame {
    fn new(size: FrameSize) -> RecursiveFrame {
        RecursiveFrame { own_live_values: size.live_values, size }
    }

    /// Adds a callee's frame, unless the sum would be too large.
    fn make_room_for(&mut self, callee: FrameSize) -> bool {
        // Callees run one at a time, so their values share spill slots. Their local records do not.
        let grown = FrameSize {
            live_values: self.size.live_values.max(self.own_live_values + callee.live_values),
            local_fields: self.size.local_fields + callee.local_fields,
        };
        let negligible = callee.local_fields == 0 && callee.live_values <= FEW_VALUES;
        let fits = negligible || grown.suits_recursion();
        if fits {
            self.size = grown;
        }
        fits
    }
}

struct Inliner {
    references: SecondaryMap<FuncId, u32>,
    sizes: SecondaryMap<FuncId, usize>,
}

impl Inliner {
    /// The calls of other functions to inline, sorted.
    fn choose(&self, body: &Body, context: &Context, module: &Module) -> Vec<Value> {
        let (calls, loops) = (context.knowledge.effects().calls(), Loops::of(body));
        let mut candidates: Vec<_> =
            direct_calls(body).filter(|&(.., callee)| callee != context.function).collect();
        candidates.sort_by_key(|&(block, ..)| std::cmp::Reverse(loops.depth(block)));
        let (mut chosen, mut size) = (Vec::new(), body.size());
        let mut frame =
            context.is_recursive().then(|| RecursiveFrame::new(FrameSize::of(context.decls, body)));
        for (block, call, callee) in candidates {
            let Op::Call(_, args) = &body[call].op else { continue };
            let (cost, hot) = (self.sizes[callee], context.is_hot(loops.depth(block)));
            let room = size + cost <= LARGEST_CALLER;
            let wanted = if calls.is_recursive(callee) {
                // Its first levels are worth having where constants may decide them, or to close a cycle.
                let helps = args.iter().any(|&arg| body.as_const(arg).is_some()) && loops.depth(block) > 0;
                hot && room && cost <= MIDDLING && (helps || calls.same_cycle(callee, context.function))
            } else {
                let only_call =
                    self.references[callee] == 1 && (cost <= 4 * TINY || context.deserves_effort());
                cost <= TINY + args.len() || room && (only_call || hot && cost <= MIDDLING)
            };
            let callee_frame = || FrameSize::of(context.decls, &module.bodies[callee]);
            if wanted && frame.as_mut().is_none_or(|frame| frame.make_room_for(callee_frame())) {
                chosen.push(call);
                size += cost;
            }
        }
        chosen.sort_unstable();
        chosen
    }

    fn unfold_recursion(&mut self, body: &mut Body, context: &Context) {
        let own_calls = |body: &Body| -> Vec<Value> {
            direct_calls(body)
                .filter(|&(.., callee)| callee == context.function)
                .map(|(_, call, _)| call)
                .collect()
        };
        if body.size() > LARGEST_RECURSION || own_calls(body).is_empty() || !context.is_hot(0) {
            return;
        }
        let original = body.clone();
        let kept = own_calls(body).into_iter().map(|call| live_across(body, call)).fold(1, usize::max);
        for _ in 1..(KEPT_IN_REGISTERS / kept).min(MOST_LEVELS) {
            let mut calls = own_calls(body);
            if calls.is_empty() || body.size() + calls.len() * original.size() > LARGEST_RECURSION {
                break;
            }
            calls.sort_unstable();
            self.inline(body, &calls, |_| &original);
            clean(body, context);
        }
    }

    fn inline<'a>(&mut self, body: &mut Body, chosen: &[Value], code_of: impl Fn(FuncId) -> &'a Body) {
        let mut substitution = Substitution::default();
        for block in body.blocks() {
            let mut current = block;
            for inst in std::mem::take(&mut body[block].insts) {
                match body[inst].op {
                    Op::Call(Callee::Direct(callee), _) if chosen.binary_search(&inst).is_ok() => {
                        direct_calls(code_of(callee)).for_each(|(.., further)| self.references[further] += 1);
                        current = splice(body, current, inst, code_of(callee), &mut substitution);
                    }
                    _ => body[current].insts.push(inst),
                }
            }
        }
        body.reorder();
        substitution.apply(body);
    }
}

/// Ends `block` by running a copy of the callee, and gives the block where the caller carries on.
fn splice(
    body: &mut Body,
    block: Block,
    call: Value,
    callee: &Body,
    substitution: &mut Substitution,
) -> Block {
    let Op::Call(_, ref args) = body[call].op else { unreachable!("only calls are inlined") };
    let args = args.to_vec();
    let last = callee.blocks().next_back().unwrap_or(Block::ENTRY);
    let (copy, after) = (Fragment::capture(callee, Block::ENTRY, last).paste(body), body.add_block());
    if body[call].ty != Type::Void {
        substitution.insert(call, body.add_param(after, body[call].ty));
    }
    for copied in copy.blocks() {
        if let Terminator::Return(result) = body[copied].terminator {
            body[copied].terminator =
                Terminator::Jump(Edge { target: after, args: result.into_iter().collect() });
        }
    }
    body[after].terminator =
        std::mem::replace(&mut body[block].terminator, Terminator::Jump(Edge { target: copy.first, args }));
    (body[after].line, body[block].line) = (body[block].line, body[call].line);
    after
}
