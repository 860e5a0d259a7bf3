//! A static profile: estimates which code is hot, so that a large program is only made larger, or
//! cleaned up again and again, where that pays.
//!
//! A block's heat is how many loops and recursions enclose it, through its deepest chain of calls.
//! Functions are favoured in the order of their hottest blocks, until an allowance is spent.

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;

use super::{CallGraph, Loops};
use crate::{FuncId, Module};

/// The allowance: this many instructions, and one in every so many of the program's.
const FREE_INSTRUCTIONS: usize = 5_000;
const FAVOURED_SHARE: usize = 30;
/// Recursion counts as this many loops.
const RECURSION: u32 = 2;

#[derive(Clone, Copy, Default)]
struct Profile {
    at_entry: u32,
    hottest: u32,
    favoured: bool,
    /// One huge function would overspend the allowance on its own.
    may_grow: bool,
}

/// The estimated profile of a module.
#[non_exhaustive]
pub struct Heat {
    functions: SecondaryMap<FuncId, Profile>,
}

impl Heat {
    /// Estimates it.
    pub fn of(module: &Module, calls: &CallGraph) -> Heat {
        let mut functions = profiles(module, calls);
        let mut order: Vec<_> = module.functions().collect();
        order.sort_by_key(|&(function, _)| Reverse(functions[function].hottest));
        let mut allowance = FREE_INSTRUCTIONS + module.size() / FAVOURED_SHARE;
        for (function, body) in order {
            functions[function].favoured = allowance > 0;
            functions[function].may_grow = allowance > 0 && body.size() <= FREE_INSTRUCTIONS;
            allowance = allowance.saturating_sub(body.size());
        }
        Heat { functions }
    }

    /// Whether a function is worth every pass.
    pub fn favours(&self, function: FuncId) -> bool {
        self.functions[function].favoured
    }

    /// Whether code inside this many of a function's loops is worth making larger.
    pub(crate) fn is_hot(&self, function: FuncId, loop_depth: u32) -> bool {
        self.functions[function].may_grow && self.functions[function].at_entry + loop_depth > 0
    }
}

/// Passes heat down the call graph, callers first.
fn profiles(module: &Module, calls: &CallGraph) -> SecondaryMap<FuncId, Profile> {
    let mut by_node = vec![0; calls.node_count()];
    let mut profiles = SecondaryMap::new();
    for component in calls.components().rev() {
        let mut functions = component.clone().filter_map(|node| calls.function(node));
        let mut at_entry = component.clone().map(|node| by_node[node]).max().unwrap_or(0);
        if functions.any(|function| calls.is_recursive(function)) {
            at_entry += RECURSION;
        }
        for node in component {
            let Some(function) = calls.function(node) else {
                // An indirect call hands its heat to every function that it may reach.
                for callee in calls.callees(node) {
                    by_node[callee] = at_entry.max(by_node[callee]);
                }
                continue;
            };
            let body = &module.bodies[function];
            let loops = Loops::of(body);
            let mut hottest = at_entry;
            for block in body.blocks() {
                let here = at_entry + loops.depth(block);
                hottest = hottest.max(here);
                for &inst in &body[block].insts {
                    if let Some(callee) = calls.callee(&module.decls, body, inst) {
                        by_node[callee] = here.max(by_node[callee]);
                    }
                }
            }
            profiles[function] = Profile { at_entry, hottest, ..Profile::default() };
        }
    }
    profiles
}
