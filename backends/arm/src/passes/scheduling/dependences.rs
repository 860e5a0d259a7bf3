//! The dependence graph of a region: which of its instructions must stay before which.
//!
//! | Through | The order is kept between |
//! |---|---|
//! | A register, or the flags | A write, and a read or another write |
//! | Memory | A store, and an access that may be to the same place |
//! | Control | A trap, and a later trap or an access that it may guard |
//! | An implicit null check | It, and every trap and heap access, as `verify` demands |
//!
//! An ordinary store may sink below a trap, since nothing reads memory once the program has stopped.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::machine::{Unit, latency};
use crate::mir::{Address, Block, Exit, Function, Inst, Kind, Op, Reg, Role, Storage};
use crate::target::TargetInfo;

/// A node for each instruction, in their original order.
pub(super) type Graph = [Node];

pub(super) struct Node {
    pub(super) unit: Unit,
    pub(super) latency: u32,
    pub(super) predecessors: NodeSet,
    pub(super) successors: NodeSet,
    /// The successors that read its result, and so wait for its latency.
    pub(super) users: NodeSet,
    /// The cycles from its issue to the end of the longest chain that depends on it.
    pub(super) critical_path: u32,
}

/// Something that holds one value at a time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Resource {
    Reg(Reg),
    Flags,
}

/// The last instruction to write a resource, and those that have read it since.
#[derive(Default)]
struct History {
    writer: Option<usize>,
    readers: NodeSet,
}

/// Builds one graph after another, in the same memory.
pub(super) struct GraphBuilder<'t> {
    target: &'t TargetInfo,
    /// For each argument of a back edge, the parameter that it becomes.
    parameters: FxHashMap<Reg, Reg>,
    nodes: Vec<Node>,
    histories: FxHashMap<Resource, History>,
}

impl<'t> GraphBuilder<'t> {
    pub(super) fn new(function: &Function, target: &'t TargetInfo) -> Self {
        let mut parameters = FxHashMap::default();
        let mut seen: SecondaryMap<Block, bool> = SecondaryMap::new();
        for &block in &function.order {
            seen[block] = true;
            if let Exit::Jump(next, args) = &function.blocks[block].exit
                && seen[*next]
            {
                parameters.extend(args.iter().copied().zip(function.blocks[*next].params.iter().copied()));
            }
        }
        GraphBuilder { target, parameters, nodes: Vec::new(), histories: FxHashMap::default() }
    }

    pub(super) fn build(&mut self, region: &[Inst]) -> &Graph {
        self.nodes.clear();
        self.histories.clear();
        let mut impure = NodeSet::default();
        for (node, inst) in region.iter().enumerate() {
            self.nodes.push(Node {
                unit: Unit::of(inst),
                latency: latency(inst),
                predecessors: NodeSet::default(),
                successors: NodeSet::default(),
                users: NodeSet::default(),
                critical_path: 0,
            });
            self.add_reads(node, inst);
            self.add_writes(node, inst);
            if inst.op.kind() != Kind::Pure {
                for earlier in impure.iter().filter(|&earlier| must_precede(&region[earlier], inst)) {
                    self.add_edge(earlier, node);
                }
                impure.insert(node);
            }
        }
        self.measure_critical_paths();
        &self.nodes
    }

    fn add_reads(&mut self, node: usize, inst: &Inst) {
        inst.op.visit_regs(&mut |&reg, role| {
            // If a predicated instruction does not run, the old value comes through.
            if !role.writes() || inst.is_predicated() {
                self.read(node, Resource::Reg(reg));
            }
        });
        if inst.reads_flags() {
            self.read(node, Resource::Flags);
        }
    }

    fn add_writes(&mut self, node: usize, inst: &Inst) {
        inst.op.visit_regs(&mut |&reg, role| {
            if role.writes() {
                self.write(node, Resource::Reg(reg));
            }
            // These two only save a move. The result can take over the register of a tied operand, or of
            // a loop's variable, if the old value's readers have all gone before.
            if role == Role::TiedUse {
                self.follow_readers(node, Resource::Reg(reg));
            } else if role.writes()
                && let Some(&parameter) = self.parameters.get(&reg)
            {
                self.follow_readers(node, Resource::Reg(parameter));
            }
        });
        for reg in self.target.clobbers(&inst.op).iter() {
            self.write(node, Resource::Reg(reg));
        }
        if inst.writes_flags() {
            self.write(node, Resource::Flags);
        }
    }

    /// A *true dependence*: a read after a write.
    fn read(&mut self, node: usize, resource: Resource) {
        let history = self.histories.entry(resource).or_default();
        history.readers.insert(node);
        if let Some(writer) = history.writer {
            self.add_edge(writer, node);
            self.nodes[writer].users.insert(node);
        }
    }

    /// An *antidependence* on each earlier read, and an *output dependence* on the earlier write.
    fn write(&mut self, node: usize, resource: Resource) {
        let history = History { writer: Some(node), readers: NodeSet::default() };
        if let Some(History { writer, readers }) = self.histories.insert(resource, history) {
            for earlier in readers.iter().chain(writer) {
                self.add_edge(earlier, node);
            }
        }
    }

    fn follow_readers(&mut self, node: usize, resource: Resource) {
        let Some(history) = self.histories.get(&resource) else { return };
        for reader in history.readers.iter() {
            self.add_edge(reader, node);
        }
    }

    fn add_edge(&mut self, earlier: usize, later: usize) {
        // An instruction may write what it reads.
        if earlier != later {
            self.nodes[earlier].successors.insert(later);
            self.nodes[later].predecessors.insert(earlier);
        }
    }

    fn measure_critical_paths(&mut self) {
        for position in (0..self.nodes.len()).rev() {
            let node = &self.nodes[position];
            let through = |successor: usize| {
                let wait = if node.users.contains(successor) { node.latency } else { 0 };
                wait + self.nodes[successor].critical_path
            };
            self.nodes[position].critical_path =
                node.successors.iter().map(through).fold(node.latency, u32::max);
        }
    }
}

/// Whether two traps or accesses must stay in this order, whatever their registers.
fn must_precede(earlier: &Inst, later: &Inst) -> bool {
    let pins = |check: &Inst, other: &Inst| check.null_check.is_some() && !cannot_fail(other);
    if pins(earlier, later) || pins(later, earlier) {
        return true;
    }
    match (earlier.op.kind(), later.op.kind()) {
        (Kind::Control, _) => !cannot_fail(later),
        (_, Kind::Control) | (Kind::Load, Kind::Load) => false,
        _ => may_alias(earlier, later),
    }
}

/// Whether this is an access to a place that is always there, which no check guards.
fn cannot_fail(inst: &Inst) -> bool {
    matches!(inst.storage, Some(Storage::Global | Storage::Spill))
}

fn may_alias(a: &Inst, b: &Inst) -> bool {
    if let (Some(a), Some(b)) = (a.storage, b.storage)
        && a != b
    {
        return false;
    }
    // If the base is written between the two, they keep their order through that write.
    match (Extent::of(&a.op), Extent::of(&b.op)) {
        (Some(a), Some(b)) if a.base == b.base => a.start < b.end && b.start < a.end,
        _ => true,
    }
}

/// The bytes that an access touches, as offsets from a register.
struct Extent {
    base: Reg,
    start: i32,
    end: i32,
}

impl Extent {
    fn of(op: &Op) -> Option<Extent> {
        let (base, start, bytes) = match *op {
            Op::Load { access, address: Address::Offset(base, offset), .. }
            | Op::Store { access, address: Address::Offset(base, offset), .. } => {
                (base, offset, access.bytes())
            }
            Op::LoadPair { access, base, offset, .. } | Op::StorePair { access, base, offset, .. } => {
                (base, offset, 2 * access.bytes())
            }
            _ => return None,
        };
        Some(Extent { base, start, end: start + bytes })
    }
}

/// Some of a region's instructions, with a bit for each position.
#[derive(Clone, Copy, Default)]
pub(super) struct NodeSet(u128);

impl NodeSet {
    pub(super) const CAPACITY: usize = u128::BITS as usize;

    pub(super) fn insert(&mut self, node: usize) {
        self.0 |= 1 << node;
    }

    pub(super) fn remove(&mut self, node: usize) {
        self.0 &= !(1 << node);
    }

    fn contains(self, node: usize) -> bool {
        self.0 >> node & 1 == 1
    }

    pub(super) fn includes(self, other: NodeSet) -> bool {
        other.0 & !self.0 == 0
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The members, earliest first.
    pub(super) fn iter(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            if self.is_empty() {
                return None;
            }
            let first = self.0.trailing_zeros() as usize;
            self.remove(first);
            Some(first)
        })
    }
}

impl FromIterator<usize> for NodeSet {
    fn from_iter<I: IntoIterator<Item = usize>>(nodes: I) -> NodeSet {
        NodeSet(nodes.into_iter().fold(0, |bits, node| bits | 1 << node))
    }
}
