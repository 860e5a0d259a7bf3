//! Which functions may call which, and so which are recursive.

use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::{Body, Callee, Decls, FuncId, Module, Op, RecordId, Type, Value};

/// What a call goes through on its way to a function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Dispatcher {
    /// A function value of this type.
    Value(Type),
    /// This slot of any vtable in the hierarchy with this root.
    Slot(RecordId, u32),
}

impl Dispatcher {
    fn slot(decls: &Decls, record: RecordId, slot: u32) -> Dispatcher {
        Dispatcher::Slot(decls.root(record), slot)
    }
}

/// A node for each function, and one for each kind of indirect call, which leads to every function
/// that the call could reach. That keeps the number of edges linear.
pub struct CallGraph {
    graph: DiGraph<(), ()>,
    dispatchers: FxHashMap<Dispatcher, NodeIndex>,
    functions: usize,
    /// The strongly connected components, callees first.
    components: Vec<Vec<NodeIndex>>,
    component_of: SecondaryMap<FuncId, usize>,
}

impl CallGraph {
    /// Finds the calls in a module.
    pub fn of(module: &Module) -> CallGraph {
        let decls = &module.decls;
        let functions = decls.functions().count();
        let mut calls = CallGraph {
            graph: DiGraph::new(),
            dispatchers: FxHashMap::default(),
            functions,
            components: Vec::new(),
            component_of: SecondaryMap::new(),
        };
        for _ in 0..functions {
            calls.graph.add_node(());
        }
        for (id, record) in decls.records() {
            for (slot, &method) in record.methods.iter().enumerate() {
                calls.dispatch(Dispatcher::slot(decls, id, slot as u32), method);
            }
        }
        for (_, body) in module.functions() {
            body.for_each_function_value(|function, ty| calls.dispatch(Dispatcher::Value(ty), function));
        }
        for (caller, body) in module.functions() {
            for inst in body.insts() {
                if let Some(callee) = calls.callee(decls, body, inst) {
                    calls.graph.add_edge(NodeIndex::new(caller.index()), NodeIndex::new(callee), ());
                }
            }
        }
        calls.components = petgraph::algo::kosaraju_scc(&calls.graph);
        for (index, component) in calls.components.iter().enumerate() {
            for node in component.iter().filter(|node| node.index() < functions) {
                calls.component_of[FuncId::new(node.index())] = index;
            }
        }
        calls
    }

    /// Whether each may call the other, directly or not. A function is in the same cycle as itself.
    pub fn same_cycle(&self, a: FuncId, b: FuncId) -> bool {
        self.component_of[a] == self.component_of[b]
    }

    /// Whether a call of the function may lead to another.
    pub fn is_recursive(&self, function: FuncId) -> bool {
        let node = NodeIndex::new(function.index());
        self.components[self.component_of[function]].len() > 1 || self.graph.contains_edge(node, node)
    }

    /// Every function, each after those it calls, recursion apart.
    pub(crate) fn bottom_up(&self) -> impl DoubleEndedIterator<Item = FuncId> {
        self.components.iter().flatten().filter_map(|node| self.function(node.index()))
    }

    /// The nodes, in groups that call each other, callees first. Functions have the lowest numbers.
    pub(crate) fn components(&self) -> impl DoubleEndedIterator<Item = impl Iterator<Item = usize> + Clone> {
        self.components.iter().map(|component| component.iter().map(|node| node.index()))
    }

    pub(crate) fn node_count(&self) -> usize {
        self.graph.node_count()
    }

    pub(crate) fn function(&self, node: usize) -> Option<FuncId> {
        (node < self.functions).then(|| FuncId::new(node))
    }

    pub(crate) fn callees(&self, node: usize) -> impl Iterator<Item = usize> {
        self.graph.neighbors(NodeIndex::new(node)).map(NodeIndex::index)
    }

    /// The node that an instruction calls; none if it can reach no function of the module.
    pub(crate) fn callee(&self, decls: &Decls, body: &Body, inst: Value) -> Option<usize> {
        let Op::Call(callee, ref args) = body[inst].op else { return None };
        let dispatcher = match callee {
            Callee::Direct(function) => return Some(function.index()),
            Callee::Builtin(_) => return None,
            Callee::Indirect(function) => Dispatcher::Value(body[function].ty),
            Callee::Method(slot) => {
                let Type::Record(record) = body[args[0]].ty else { unreachable!("a receiver is a record") };
                Dispatcher::slot(decls, record, slot)
            }
        };
        self.dispatchers.get(&dispatcher).map(|node| node.index())
    }

    fn dispatch(&mut self, dispatcher: Dispatcher, target: FuncId) {
        let node = *self.dispatchers.entry(dispatcher).or_insert_with(|| self.graph.add_node(()));
        self.graph.add_edge(node, NodeIndex::new(target.index()), ());
    }
}
