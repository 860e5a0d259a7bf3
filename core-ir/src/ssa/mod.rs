//! SSA construction: turns assignments to variables into values and block parameters.
//!
//! ```text
//! entry:  x = 1                          entry:  branch c, then, join(1)
//!         branch c, then, join           then:   jump join(2)
//! then:   x = 2                    =>    join(x):
//!         jump join                              return x
//! join:   return x
//! ```
//!
//! This follows Braun et al., "Simple and efficient construction of static single assignment form":
//! a read looks backwards for the value that reaches it, and adds a block parameter where paths meet.
//! Here the looking waits until the graph is complete. So blocks need no sealing, and a search can
//! jump straight to the idom when nothing in between assigns the variable.
//!
//! Front ends use it through the builder; passes use it to put memory in registers and to repair
//! SSA form after copying code.

mod duplicate;
#[cfg(test)]
mod tests;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

pub(crate) use self::duplicate::Duplicator;
use crate::analysis::{Dominators, Loops, Predecessors};
use crate::ir::edit::Substitution;
use crate::{Block, Body, Op, Type, Value};

/// Names something that can be assigned many times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(u32);
entity_impl!(Variable);

struct VariableData {
    ty: Type,
    /// Its assignments, in the order that they were made.
    writes: Vec<(Block, Value)>,
    /// Placeholders for its value at the start of a block.
    reads: Vec<(Block, Value)>,
}

/// Records reads and writes. Within a block they must come in program order.
#[derive(Default)]
pub(crate) struct SsaBuilder {
    variables: PrimaryMap<Variable, VariableData>,
    latest: FxHashMap<(Variable, Block), Value>,
}

impl SsaBuilder {
    /// A new variable, which is zero until it is written.
    pub(crate) fn declare(&mut self, ty: Type) -> Variable {
        self.variables.push(VariableData { ty, writes: Vec::new(), reads: Vec::new() })
    }

    pub(crate) fn write(&mut self, variable: Variable, block: Block, value: Value) {
        self.variables[variable].writes.push((block, value));
        self.latest.insert((variable, block), value);
    }

    pub(crate) fn read(&mut self, body: &mut Body, variable: Variable, block: Block) -> Value {
        let data = &mut self.variables[variable];
        *self.latest.entry((variable, block)).or_insert_with(|| {
            let placeholder = body.add_value(Op::Param, data.ty, 0);
            data.reads.push((block, placeholder));
            placeholder
        })
    }

    /// Puts the blocks in order and resolves every read, applying `substitution` in the same sweep.
    pub(crate) fn finish(self, body: &mut Body, mut substitution: Substitution) {
        let names = body.reorder();
        let renamed = |(block, value): (Block, Value)| Some((names[block]?, value));
        let mut search = Search::new(body);
        for (variable, data) in self.variables {
            if data.reads.is_empty() {
                continue;
            }
            search.start(variable, data.ty, data.writes.into_iter().filter_map(renamed));
            for (block, placeholder) in data.reads.into_iter().filter_map(renamed) {
                substitution.insert(placeholder, search.value_at_start(body, block));
            }
            search.fill_arguments(body);
        }
        substitution.apply(body);
        remove_redundant_params(body);
    }
}

/// Finds the values of one variable at a time.
struct Search {
    predecessors: Predecessors,
    dominators: Dominators,
    loops: Loops,
    variable: Variable,
    ty: Type,
    /// The blocks that write the variable, sorted.
    writers: Vec<Block>,
    /// Values per block, tagged with their variable so that the tables need no clearing.
    written: Vec<Option<(Variable, Value)>>,
    at_start: Vec<Option<(Variable, Value)>>,
    /// Blocks given a parameter whose edges lack the argument.
    unfilled: Vec<Block>,
    /// The blocks that the present search has passed, which all start with the value that it finds.
    path: Vec<Block>,
}

impl Search {
    fn new(body: &Body) -> Search {
        let predecessors = Predecessors::of(body);
        Search {
            dominators: Dominators::of(body, &predecessors),
            predecessors,
            loops: Loops::of(body),
            variable: Variable(0),
            ty: Type::Void,
            writers: Vec::new(),
            written: vec![None; body.blocks.len()],
            at_start: vec![None; body.blocks.len()],
            unfilled: Vec::new(),
            path: Vec::new(),
        }
    }

    fn start(&mut self, variable: Variable, ty: Type, writes: impl Iterator<Item = (Block, Value)>) {
        self.variable = variable;
        self.ty = ty;
        self.writers.clear();
        for (block, value) in writes {
            self.writers.push(block);
            self.written[block.index()] = Some((variable, value));
        }
        self.writers.sort_unstable();
    }

    fn current(&self, entry: Option<(Variable, Value)>) -> Option<Value> {
        entry.filter(|&(variable, _)| variable == self.variable).map(|(_, value)| value)
    }

    /// Climbs the dominator tree to a write, or to a block where writes meet and a parameter is needed.
    fn value_at_start(&mut self, body: &mut Body, mut block: Block) -> Value {
        let value = loop {
            if let Some(known) = self.current(self.at_start[block.index()]) {
                break known;
            }
            self.path.push(block);
            if block == Block::ENTRY {
                break body.zero(self.ty);
            }
            if self.writes_may_meet(block) {
                self.unfilled.push(block);
                break body.add_param(block, self.ty);
            }
            block = self.dominators.idom(block);
            if let Some(written) = self.current(self.written[block.index()]) {
                break written;
            }
        };
        for block in self.path.drain(..) {
            self.at_start[block.index()] = Some((self.variable, value));
        }
        value
    }

    /// Whether a write may lie on a path to `block` from its immediate dominator.
    fn writes_may_meet(&self, block: Block) -> bool {
        if self.predecessors.edges(block).len() < 2 {
            return false;
        }
        // Such a path keeps to the blocks between the two, and to the loop that `block` may head.
        let idom = self.dominators.idom(block);
        let after_idom = self.writers.partition_point(|&writer| writer <= idom);
        let Some(&writer) = self.writers.get(after_idom) else { return false };
        writer < block || self.loops.headed_by(block).is_some_and(|the_loop| the_loop.contains(writer))
    }

    /// Gives each new parameter its arguments. The search for those may add further parameters.
    fn fill_arguments(&mut self, body: &mut Body) {
        while let Some(block) = self.unfilled.pop() {
            for index in 0..self.predecessors.edges(block).len() {
                let edge = self.predecessors.edges(block)[index];
                let written = self.current(self.written[edge.from.index()]);
                let value = written.unwrap_or_else(|| self.value_at_start(body, edge.from));
                body[edge].args.push(value);
            }
        }
    }
}

/// Removes each block parameter that only ever receives one value, or itself: a *trivial phi*. Says
/// whether any went.
pub(crate) fn remove_redundant_params(body: &mut Body) -> bool {
    let predecessors = Predecessors::of(body);
    let mut substitution = Substitution::default();
    // A parameter with two different arguments is looked at again only if one of those is replaced.
    let mut watchers: FxHashMap<Value, Vec<(Block, usize)>> = FxHashMap::default();
    let positions = |block: Block| (0..body[block].params.len()).map(move |position| (block, position));
    let mut work: Vec<_> = body.blocks().skip(1).rev().flat_map(positions).collect();
    while let Some((block, position)) = work.pop() {
        let param = body[block].params[position];
        if substitution.contains(param) {
            continue;
        }
        let args = predecessors.edges(block).iter().map(|&edge| body[edge].args[position]);
        let mut args = args.map(|arg| substitution.resolve(arg)).filter(|&arg| arg != param);
        let Some(first) = args.next() else { continue };
        if let Some(second) = args.find(|&arg| arg != first) {
            for watched in [first, second].into_iter().filter(|&arg| body[arg].op == Op::Param) {
                watchers.entry(watched).or_default().push((block, position));
            }
        } else {
            substitution.insert(param, first);
            work.extend(watchers.remove(&param).unwrap_or_default());
        }
    }
    substitution.apply(body)
}
