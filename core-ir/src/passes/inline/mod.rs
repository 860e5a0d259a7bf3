//! Inlining: replaces a call with a copy of the function's code.
//!
//! ```text
//! fun @twice(x):                            jump copy(21)
//!     y = add x, x                      copy(x):
//!     return y                    =>        y = add x, x            which folds to: return 42
//!                                           jump after(y)
//! r = call @twice(21)                   after(r):
//! return r                                  return r
//! ```
//!
//! The copy runs the same instructions with the same source lines, so even its errors are the same.
//!
//! The pass goes bottom-up through the call graph, so that each function is judged at its final size.
//! A tiny function is always inlined, and one with a single caller usually is, since neither makes the
//! program larger. A middling one is inlined where the call is hot. A small recursive function is
//! inlined into itself a few times, as a loop is unrolled.
//!
//! A callee's variables join its caller's frame, which a recursion repeats at every level. So a recursive
//! function takes in only what leaves room for a million of its frames.

mod recursion;

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;

use self::recursion::{RecursiveFrame, levels_that_fit_registers};
use super::context::{Context, ModuleFacts};
use super::fingerprint::fingerprint;
use super::{Checks, dce, gvn, loads, simplify_cfg};
use crate::analysis::{FrameSize, Loops};
use crate::ir::copy::Fragment;
use crate::ir::edit::Substitution;
use crate::{Block, Body, Callee, Edge, FuncId, Module, Op, Terminator, Type, Value};

/// The sizes, in instructions, up to which a function is inlined: anywhere; at its only call, even in a
/// cold function; and at any hot call.
const TINY: usize = 8;
const SMALL: usize = 32;
const MIDDLING: usize = 110;
/// The sizes up to which a caller takes in a function that is not tiny, or takes in itself.
const LARGEST_CALLER: usize = 1_000;
const LARGEST_RECURSION: usize = 110;

pub(super) fn run(module: &mut Module, _: Checks) -> bool {
    let facts = ModuleFacts::of(module);
    let mut inliner = Inliner { references: module.reference_counts(), sizes: SecondaryMap::new() };
    for (function, body) in module.functions() {
        inliner.sizes[function] = body.size();
    }
    let mut changed = false;
    for function in facts.effects().calls().bottom_up() {
        let context = Context { decls: &module.decls, facts: &facts, function };
        let mut body = std::mem::take(&mut module.bodies[function]);
        let chosen = inliner.choose(&body, &context, module);
        if !chosen.is_empty() {
            inliner.inline(&mut body, chosen, |callee| &module.bodies[callee]);
            changed = true;
            // A larger function will not be inlined in turn, so its true size does not matter yet.
            if body.size() <= 2 * MIDDLING {
                clean_up(&mut body, &context);
            }
        }
        changed |= inliner.unfold_recursion(&mut body, &context);
        inliner.sizes[function] = body.size();
        module.bodies[function] = body;
    }
    changed
}

fn clean_up(body: &mut Body, context: &Context) {
    for pass in [simplify_cfg::run, loads::run, gvn::run, dce::run, simplify_cfg::run] {
        pass(body, context);
    }
}

/// A direct call.
struct CallSite<'a> {
    block: Block,
    call: Value,
    callee: FuncId,
    args: &'a [Value],
}

fn call_sites(body: &Body) -> Vec<CallSite<'_>> {
    let mut sites = Vec::new();
    for block in body.blocks() {
        for &call in &body[block].insts {
            if let Op::Call(Callee::Direct(callee), ref args) = body[call].op {
                sites.push(CallSite { block, call, callee, args });
            }
        }
    }
    sites
}

fn calls_of(body: &Body, function: FuncId) -> Vec<Value> {
    call_sites(body).iter().filter(|site| site.callee == function).map(|site| site.call).collect()
}

struct Inliner {
    references: SecondaryMap<FuncId, u32>,
    sizes: SecondaryMap<FuncId, usize>,
}

impl Inliner {
    /// The calls of other functions to inline.
    fn choose(&self, body: &Body, context: &Context, module: &Module) -> Vec<Value> {
        let loops = Loops::of(body);
        let mut sites = call_sites(body);
        sites.retain(|site| site.callee != context.function);
        // The most deeply nested calls have first claim on the room.
        sites.sort_by_key(|site| Reverse(loops.depth(site.block)));

        let mut frame =
            context.is_recursive().then(|| RecursiveFrame::new(FrameSize::of(context.decls, body)));
        let mut caller_size = body.size();
        let mut chosen = Vec::new();
        for site in sites {
            if !self.is_profitable(body, context, &site, loops.depth(site.block), caller_size) {
                continue;
            }
            if let Some(frame) = &mut frame
                && !frame.make_room_for(FrameSize::of(context.decls, &module.bodies[site.callee]))
            {
                continue;
            }
            chosen.push(site.call);
            caller_size += self.sizes[site.callee];
        }
        chosen
    }

    fn is_profitable(
        &self,
        body: &Body,
        context: &Context,
        site: &CallSite,
        loop_depth: u32,
        caller_size: usize,
    ) -> bool {
        let call_graph = context.facts.effects().calls();
        let size = self.sizes[site.callee];
        let has_room = caller_size + size <= LARGEST_CALLER;
        let is_worth_growth = context.is_hot(loop_depth) && size <= MIDDLING;

        if call_graph.is_recursive(site.callee) {
            // Its first levels are worth having where constants may decide them, or to close a cycle.
            let may_fold = loop_depth > 0 && site.args.iter().any(|&arg| body.as_const(arg).is_some());
            let closes_cycle = call_graph.same_cycle(site.callee, context.function);
            return has_room && is_worth_growth && (may_fold || closes_cycle);
        }
        let is_no_larger_than_call = size <= TINY + site.args.len();
        let is_only_call = self.references[site.callee] == 1;
        let is_worth_moving = is_only_call && (size <= SMALL || context.deserves_effort());
        is_no_larger_than_call || has_room && (is_worth_moving || is_worth_growth)
    }

    /// Inlines a small recursive function into itself.
    fn unfold_recursion(&mut self, body: &mut Body, context: &Context) -> bool {
        if body.size() > LARGEST_RECURSION || !context.is_hot(0) {
            return false;
        }
        let mut calls = calls_of(body, context.function);
        if calls.is_empty() {
            return false;
        }
        let original = body.clone();
        for _ in 1..levels_that_fit_registers(&original, &calls) {
            let unfolded_size = body.size() + calls.len() * original.size();
            if calls.is_empty() || unfolded_size > LARGEST_RECURSION {
                break;
            }
            self.inline(body, calls, |_| &original);
            clean_up(body, context);
            calls = calls_of(body, context.function);
        }
        // A function that only calls itself unfolds into what it was.
        fingerprint(body) != fingerprint(&original)
    }

    fn inline<'a>(&mut self, body: &mut Body, mut chosen: Vec<Value>, code_of: impl Fn(FuncId) -> &'a Body) {
        chosen.sort_unstable();
        let mut substitution = Substitution::default();
        for block in body.blocks() {
            let mut current = block;
            for inst in std::mem::take(&mut body[block].insts) {
                match body[inst].op {
                    Op::Call(Callee::Direct(callee), _) if chosen.binary_search(&inst).is_ok() => {
                        for copied in call_sites(code_of(callee)) {
                            self.references[copied.callee] += 1;
                        }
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
    let copy = Fragment::capture(callee, Block::ENTRY, last).paste(body);

    let after = body.add_block();
    body[after].terminator = std::mem::take(&mut body[block].terminator);
    body[after].line = body[block].line;
    if body[call].ty != Type::Void {
        substitution.insert(call, body.add_param(after, body[call].ty));
    }

    body[block].terminator = Terminator::Jump(Edge { target: copy.first, args });
    body[block].line = body[call].line;
    for copied in copy.blocks() {
        if let Terminator::Return(result) = body[copied].terminator {
            body[copied].terminator =
                Terminator::Jump(Edge { target: after, args: result.into_iter().collect() });
        }
    }
    after
}
