//! Joins loads, or stores, of neighbouring addresses into one instruction.

use super::liveness::Effects;
use crate::isa::Isa;
use crate::mir::{Access, Address, Cc, Function, Inst, Op, Reg};

/// How far apart the two may be.
const WINDOW: usize = 8;

#[derive(Clone, Copy)]
struct Transfer {
    load: bool,
    access: Access,
    reg: Reg,
    base: Reg,
    offset: i32,
}

impl Transfer {
    fn of(inst: &Inst) -> Option<Transfer> {
        let (load, access, reg, address) = match inst.op {
            Op::Load { access, dst, address } => (true, access, dst, address),
            Op::Store { access, src, address } => (false, access, src, address),
            _ => return None,
        };
        let Address::Offset(base, offset) = address else { return None };
        (inst.when == Cc::Always).then_some(Transfer { load, access, reg, base, offset })
    }

    /// The one instruction that does this transfer and a later one.
    fn paired_with(self, later: Transfer, isa: &dyn Isa) -> Option<Op> {
        let Transfer { load, access, base, .. } = self;
        let alike = (load, access, base, self.reg.class())
            == (later.load, later.access, later.base, later.reg.class());
        let independent = !load || self.reg != base && self.reg != later.reg;
        let [low, high] = if self.offset < later.offset { [self, later] } else { [later, self] };
        let (regs, offset) = ([low.reg, high.reg], low.offset);
        let fits = alike && high.offset - offset == access.bytes() && isa.accepts_pair(access, regs, offset);
        (fits && independent).then_some(if load {
            Op::LoadPair { access, dst: regs, base, offset }
        } else {
            Op::StorePair { access, src: regs, base, offset }
        })
    }

    /// Whether the order of the two cannot matter to memory.
    fn passes(self, other: &Inst) -> bool {
        match Transfer::of(other).filter(|_| other.null_check.is_none()) {
            Some(other) if self.load && other.load => true,
            Some(other) => {
                other.base == self.base
                    && (other.offset - self.offset).abs() >= self.access.bytes().max(other.access.bytes())
            }
            None => {
                !other.has_effect()
                    && (self.load || !matches!(other.op, Op::Load { .. } | Op::LoadPair { .. }))
            }
        }
    }
}

pub(super) fn pair_accesses(function: &mut Function, isa: &dyn Isa) {
    for &block in &function.order {
        let data = &mut function.blocks[block];
        let mut done = Vec::with_capacity(data.insts.len());
        for inst in std::mem::take(&mut data.insts) {
            done.push(inst);
            let start = done.len().saturating_sub(WINDOW);
            if let Some(gone) = pair_last(&mut done[start..], isa) {
                done.remove(start + gone);
            }
        }
        data.insts = done;
    }
}

/// Tries to pair the last instruction with an earlier one, and gives the place of the one that goes.
fn pair_last(insts: &mut [Inst], isa: &dyn Isa) -> Option<usize> {
    let last = insts.len() - 1;
    // A pair can report only one line.
    let later = Transfer::of(&insts[last]).filter(|_| insts[last].null_check.is_none())?;
    let (first, earlier, op) = (0..last).rev().find_map(|first| {
        let earlier = Transfer::of(&insts[first])?;
        Some((first, earlier, earlier.paired_with(later, isa)?))
    })?;
    let mut can_cross = |mover: usize, transfer: Transfer| {
        let effects = Effects::of(&mut insts[mover], isa.facts());
        let is_check = insts[mover].null_check.is_some();
        let mut between = insts[first + 1..last].iter_mut();
        between.all(|other| {
            !(is_check && other.rank.is_some())
                && transfer.passes(other)
                && effects.commutes_with(Effects::of(other, isa.facts()))
        })
    };
    let (stays, goes) = if can_cross(last, later) {
        (first, last)
    } else {
        can_cross(first, earlier).then_some((last, first))?
    };
    insts[stays] = Inst { op, line: insts[stays].line, ..insts[first].clone() };
    Some(goes)
}
