//! Guesses which code matters to a program's speed, so that a large program only grows where it pays.
//!
//! A function's heat is how many loops and recursions enclose its deepest call. A small program may
//! grow everywhere. A large one grows in its hottest blocks, up to a share of its size.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{CallGraph, Loops};
use crate::{FuncId, Module};

/// Heats above this are not told apart.
const HOTTEST: u32 = 8;
/// How many instructions always count as hot, and what share of the program does beyond those.
const FREE_INSTRUCTIONS: usize = 3_000;
const HOT_SHARE: usize = 10;

pub(crate) struct Heat {
    /// The heat of each function's entry, and of its hottest block.
    functions: SecondaryMap<FuncId, (u32, u32)>,
    small: bool,
    threshold: u32,
}

impl Heat {
    pub(crate) fn of(module: &Module, calls: &CallGraph) -> Heat {
        let mut by_node = vec![0; calls.node_count()];
        let mut functions = SecondaryMap::<_, (u32, u32)>::new();
        let mut sizes = [0; HOTTEST as usize + 1];
        for component in calls.components().rev() {
            let recursive =
                component.clone().filter_map(|node| calls.function(node)).any(|id| calls.is_recursive(id));
            let heat =
                component.clone().map(|node| by_node[node]).max().unwrap_or(0) + 2 * u32::from(recursive);
            for node in component {
                let Some(function) = calls.function(node) else {
                    calls.callees(node).for_each(|callee| by_node[callee] = heat.max(by_node[callee]));
                    continue;
                };
                functions[function] = (heat, heat);
                let body = &module.bodies[FuncId::new(node)];
                let loops = Loops::of(body);
                for block in body.blocks() {
                    let here = (heat + loops.depth(block)).min(HOTTEST);
                    functions[function].1 = here.max(functions[function].1);
                    sizes[here as usize] += body[block].insts.len();
                    for callee in
                        body[block].insts.iter().filter_map(|&inst| calls.callee(&module.decls, body, inst))
                    {
                        by_node[callee] = here.max(by_node[callee]);
                    }
                }
            }
        }
        let allowance = FREE_INSTRUCTIONS + sizes.iter().sum::<usize>() / HOT_SHARE;
        let fits = |&threshold: &u32| sizes[threshold as usize..].iter().sum::<usize>() <= allowance;
        Heat { functions, small: fits(&0), threshold: (1..=HOTTEST).find(fits).unwrap_or(HOTTEST + 1) }
    }

    pub(crate) fn is_hot(&self, function: FuncId, loop_depth: u32) -> bool {
        (self.functions[function].0 + loop_depth).min(HOTTEST) >= self.threshold
    }

    /// Whether a function is worth every pass: it has hot code, or the whole program is small.
    pub(crate) fn deserves_effort(&self, function: FuncId) -> bool {
        self.small || self.functions[function].1 >= self.threshold
    }
}
