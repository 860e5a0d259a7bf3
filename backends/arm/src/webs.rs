//! Webs: the live ranges of the integer registers after allocation, and which of them interfere.
//!
//! A *web* is a set of definitions and uses of one register that reach each other, and so can only be renamed
//! together. Two webs *interfere* if one is defined where the other is live, unless it is by a move from that
//! other, which leaves the two with the same value.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use crate::liveness::Liveness;
use crate::mir::{Block, Class, Function, Inst, Op, Reg, RegSet, Role};
use crate::target::TargetInfo;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Web(u32);
entity_impl!(Web);

pub(crate) struct WebData {
    /// The web that this has become part of, or else itself: a *union-find* forest.
    parent: Web,
    pub(crate) reg: Reg,
    /// Whether the calling convention or an instruction insists on that register.
    pub(crate) is_fixed: bool,
    neighbours: Vec<Web>,
}

/// A move from one web to another.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) dst: Web,
    pub(crate) src: Web,
    pub(crate) frequency: f32,
}

#[derive(Default)]
pub(crate) struct Webs {
    pub(crate) webs: PrimaryMap<Web, WebData>,
    pub(crate) moves: Vec<Move>,
    /// The web of each integer operand of the function, in the order that they are visited.
    operands: Vec<Web>,
}

/// The web that each integer register holds at one point, by its number.
type Holders = [Web; 32];

impl Webs {
    pub(crate) fn of(function: &Function, target: &TargetInfo) -> Webs {
        let liveness = Liveness::of(function, target);
        let mut webs = Webs::default();
        let mut on_entry: SecondaryMap<Block, Holders> = SecondaryMap::new();
        for &block in &function.order {
            for reg in liveness.live_in[block].of_class(Class::Int).iter() {
                // What is live into the function was put there by the caller.
                on_entry[block][reg.number() as usize] = webs.add(reg, block == Block::ENTRY);
            }
        }
        for &block in &function.order {
            let data = &function.blocks[block];
            let mut holders = on_entry[block];
            for (inst, live_after) in data.insts.iter().zip(liveness.after_each(data, target)) {
                webs.add_inst(inst, &mut holders, live_after, data.frequency, target);
            }
            data.exit.visit_regs(&mut |&reg, role| webs.add_operand(reg, role, &holders));
            for successor in data.exit.successors() {
                for reg in liveness.live_in[successor].of_class(Class::Int).iter() {
                    let number = reg.number() as usize;
                    webs.join(on_entry[successor][number], holders[number]);
                }
            }
        }
        webs
    }

    fn add(&mut self, reg: Reg, is_fixed: bool) -> Web {
        let parent = self.webs.next_key();
        self.webs.push(WebData { parent, reg, is_fixed, neighbours: Vec::new() })
    }

    fn add_inst(
        &mut self,
        inst: &Inst,
        holders: &mut Holders,
        live_after: RegSet,
        frequency: f32,
        target: &TargetInfo,
    ) {
        let before = *holders;
        let clobbered = target.clobbers(&inst.op).of_class(Class::Int);
        let mut written = clobbered;
        for reg in clobbered.iter() {
            holders[reg.number() as usize] = self.add(reg, true);
        }
        inst.op.visit_regs(&mut |&reg, role| {
            if !role.writes() || reg.class() != Class::Int {
                return self.add_operand(reg, role, &before);
            }
            written.insert(reg);
            // If a predicated instruction does not run, the old value comes through, so its web goes on.
            if !inst.is_predicated() {
                holders[reg.number() as usize] = self.add(reg, false);
            }
            self.add_operand(reg, role, holders);
        });

        let mut others = (live_after | written).of_class(Class::Int);
        if let Op::Move { dst, src } = inst.op
            && dst.class() == Class::Int
            && !inst.is_predicated()
        {
            others = others.without(src);
            let (dst, src) = (holders[dst.number() as usize], before[src.number() as usize]);
            self.moves.push(Move { dst, src, frequency });
        }
        for reg in written.iter() {
            // What a call overwrites stays in its register, so those webs need no edges among themselves.
            let others = if clobbered.contains(reg) { others - clobbered } else { others.without(reg) };
            for other in others.iter() {
                self.add_interference(holders[reg.number() as usize], holders[other.number() as usize]);
            }
        }
    }

    fn add_operand(&mut self, reg: Reg, role: Role, holders: &Holders) {
        if reg.class() == Class::Int {
            let web = self.find(holders[reg.number() as usize]);
            self.webs[web].is_fixed |= !role.is_free();
            self.operands.push(web);
        }
    }

    fn add_interference(&mut self, a: Web, b: Web) {
        let (a, b) = (self.find(a), self.find(b));
        self.webs[a].neighbours.push(b);
        self.webs[b].neighbours.push(a);
    }

    /// The whole web that this is a part of. Only that one's data is kept up to date.
    pub(crate) fn find(&self, mut web: Web) -> Web {
        while self.webs[web].parent != web {
            web = self.webs[web].parent;
        }
        web
    }

    /// Makes one web of two that are in the same register.
    pub(crate) fn join(&mut self, a: Web, b: Web) {
        let (mut large, mut small) = (self.find(a), self.find(b));
        if large == small {
            return;
        }
        // Adding the smaller to the larger keeps the trees shallow, and the copying short.
        if self.degree(large) <= self.degree(small) {
            std::mem::swap(&mut large, &mut small);
        }
        let neighbours = std::mem::take(&mut self.webs[small].neighbours);
        self.webs[large].neighbours.extend(neighbours);
        self.webs[large].is_fixed |= self.webs[small].is_fixed;
        self.webs[small].parent = large;
    }

    /// The webs that interfere with a whole web, some more than once.
    pub(crate) fn neighbours(&self, web: Web) -> impl Iterator<Item = Web> {
        self.webs[web].neighbours.iter().map(|&neighbour| self.find(neighbour))
    }

    /// How many `neighbours` gives.
    pub(crate) fn degree(&self, web: Web) -> usize {
        self.webs[web].neighbours.len()
    }

    /// Writes each web's register into the function that the webs were made from.
    pub(crate) fn rename(&self, function: &mut Function) {
        let mut operands = self.operands.iter();
        let mut rename = |reg: &mut Reg, _: Role| {
            if reg.class() == Class::Int {
                let web = operands.next().expect("the function has not changed");
                *reg = self.webs[self.find(*web)].reg;
            }
        };
        for &block in &function.order {
            let data = &mut function.blocks[block];
            for inst in &mut data.insts {
                inst.op.visit_regs_mut(&mut rename);
            }
            data.exit.visit_regs_mut(&mut rename);
        }
    }
}
