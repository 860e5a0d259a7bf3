//! A peephole that joins two loads, or two stores, of neighbouring addresses into one instruction.
//!
//! ```text
//! r2 = load [r0 + 8]             r2, r3 = load_pair [r0 + 8]
//! r1 = add r1, #1          =>    r1 = add r1, #1
//! r3 = load [r0 + 12]
//! ```
//!
//! One of the two has to move to the other. It may pass an instruction only if they share no register that
//! either writes, and no memory that either stores to. An implicit null check also keeps its place among the
//! things that can be seen or can fail.

use crate::isa::Isa;
use crate::liveness::RegEffects;
use crate::mir::{Access, Address, Direction, Function, Inst, Kind, Op, Reg};
use crate::target::TargetInfo;

/// The length of the peephole: the two accesses, and everything between them.
const WINDOW: usize = 8;

pub(crate) fn run(function: &mut Function, isa: &dyn Isa) -> bool {
    let mut changed = false;
    for &block in &function.order {
        let data = &mut function.blocks[block];
        let mut done = Vec::with_capacity(data.insts.len());
        for inst in std::mem::take(&mut data.insts) {
            done.push(inst);
            changed |= pair_last(&mut done, isa);
        }
        data.insts = done;
    }
    changed
}

/// Tries to pair the last instruction with an earlier one.
fn pair_last(insts: &mut Vec<Inst>, isa: &dyn Isa) -> bool {
    let Some((first, pair)) = partner_of_last(insts, isa) else { return false };
    let last = insts.len() - 1;
    let between = &insts[first + 1..last];
    let (stays, goes) = if can_pass(&insts[last], between, isa.info()) {
        (first, last)
    } else if can_pass(&insts[first], between, isa.info()) {
        (last, first)
    } else {
        return false;
    };
    let storage = if insts[first].storage == insts[last].storage { insts[first].storage } else { None };
    // The pair takes over any null check that the first made.
    insts[stays] = Inst { op: pair, line: insts[stays].line, storage, ..insts[first] };
    insts.remove(goes);
    true
}

/// The position of the nearest access that makes a pair with the last instruction, and that pair.
fn partner_of_last(insts: &[Inst], isa: &dyn Isa) -> Option<(usize, Op)> {
    let (last, before) = insts.split_last()?;
    // A pair can report only one line.
    if last.null_check.is_some() {
        return None;
    }
    let later = Single::of(last)?;
    for (position, inst) in before.iter().enumerate().rev().take(WINDOW - 1) {
        if let Some(earlier) = Single::of(inst)
            && let Some(pair) = earlier.paired_with(later, isa)
        {
            return Some((position, pair));
        }
    }
    None
}

/// Whether a load or store can move to the other side of some instructions.
fn can_pass(mover: &Inst, others: &[Inst], target: &TargetInfo) -> bool {
    let transfer = Single::of(mover).expect("only a load or store is moved");
    let effects = RegEffects::of(mover, target);
    others.iter().all(|other| {
        let displaces_null_check = mover.null_check.is_some() && other.rank.is_some();
        !displaces_null_check
            && transfer.is_independent_of(other)
            && !effects.conflicts_with(RegEffects::of(other, target))
    })
}

/// An unconditional load or store, at a fixed offset from a register.
#[derive(Clone, Copy)]
struct Single {
    direction: Direction,
    access: Access,
    reg: Reg,
    base: Reg,
    offset: i32,
}

impl Single {
    fn of(inst: &Inst) -> Option<Single> {
        let (direction, access, reg, address) = match inst.op {
            Op::Load { access, dst, address } => (Direction::Load, access, dst, address),
            Op::Store { access, src, address } => (Direction::Store, access, src, address),
            _ => return None,
        };
        let Address::Offset(base, offset) = address else { return None };
        if inst.is_predicated() { None } else { Some(Single { direction, access, reg, base, offset }) }
    }

    /// The one instruction that does this transfer and a later one.
    fn paired_with(self, later: Single, isa: &dyn Isa) -> Option<Op> {
        let Single { direction, access, base, .. } = self;
        let is_alike = later.direction == direction
            && later.access == access
            && later.base == base
            && later.reg.class() == self.reg.class();
        // The second load would have a different base, or would overwrite the first.
        let is_dependent = direction == Direction::Load && (self.reg == base || self.reg == later.reg);
        if !is_alike || is_dependent {
            return None;
        }

        let (low, high) = if self.offset < later.offset { (self, later) } else { (later, self) };
        let regs = [low.reg, high.reg];
        let offset = low.offset;
        if high.offset != offset + access.bytes() || !isa.accepts_pair(access, regs, offset) {
            return None;
        }
        Some(match direction {
            Direction::Load => Op::LoadPair { access, dst: regs, base, offset },
            Direction::Store => Op::StorePair { access, src: regs, base, offset },
        })
    }

    /// Whether the order of the two cannot matter to memory.
    fn is_independent_of(self, other: &Inst) -> bool {
        if other.null_check.is_some() {
            return false;
        }
        match other.op.kind() {
            Kind::Pure => true,
            Kind::Load if self.direction == Direction::Load => true,
            Kind::Load | Kind::Store => Single::of(other).is_some_and(|other| self.is_disjoint_from(other)),
            Kind::Control | Kind::Entry => false,
        }
    }

    /// Different bases may hold the same address, so only offsets from one base can be told apart.
    fn is_disjoint_from(self, other: Single) -> bool {
        let distance = (other.offset - self.offset).abs();
        other.base == self.base && distance >= self.access.bytes().max(other.access.bytes())
    }
}
