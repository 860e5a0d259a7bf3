//! Code sinking: moves an instruction past a branch, when only one side needs it.
//!
//! ```text
//! b0: r4 = move r0               b0: cmp r0, #2
//!     cmp r0, #2                     branch lt, b1, b2
//!     branch lt, b1, b2    =>    b1: return r0
//! b1: return r0                  b2: r4 = move r0
//! b2: ...                            ...
//! ```
//!
//! On entry, the allocator moves an argument that must outlive a call to a callee-saved register, or spills
//! it. Sinking that is what lets `shrink-wrap` leave an early exit with no frame.
//!
//! The instruction shares no register with those that it passes, so it computes the same value later. Its
//! result is dead on the other side. And critical edges are still split, so no new path runs it.

use cranelift_entity::SecondaryMap;

use crate::liveness::{Liveness, RegEffects};
use crate::mir::{Block, Branch, Exit, Function, Inst, Kind};
use crate::target::TargetInfo;

/// Bounds the work for each block, since what sinks into it may sink again.
const WINDOW: usize = 24;

pub(crate) fn run(function: &mut Function, target: &TargetInfo) -> bool {
    debug_assert!(!has_critical_edge(function));
    let mut sinker =
        Sinker { target, liveness: Liveness::of(function, target), may_reload: may_reload(function) };
    let mut changed = false;
    for block in function.order.clone() {
        if let Exit::Branch(branch) = function.blocks[block].exit {
            changed |= sinker.sink_out_of(function, block, branch);
        }
    }
    changed
}

struct Sinker<'t> {
    target: &'t TargetInfo,
    liveness: Liveness,
    may_reload: SecondaryMap<Block, bool>,
}

/// The code between an instruction and the end of its block, which it would have to pass.
struct Below {
    effects: RegEffects,
    uses_spill_slot: bool,
}

impl Sinker<'_> {
    fn sink_out_of(&mut self, function: &mut Function, block: Block, branch: Branch) -> bool {
        let effects = RegEffects::of_exit(&function.blocks[block].exit);
        let mut below = Below { effects, uses_spill_slot: false };
        let length = function.blocks[block].insts.len();
        for position in (0..length).rev().take(WINDOW) {
            let inst = &function.blocks[block].insts[position];
            let effects = RegEffects::of(inst, self.target);
            if let Some(side) = self.destination(inst, effects, &below, branch)
                && !is_usual_edge(function, branch, side)
            {
                let inst = function.blocks[block].insts.remove(position);
                function.blocks[side].insts.insert(0, inst);
                self.liveness.live_in[side] = effects.live_before(self.liveness.live_in[side]);
            } else {
                below.effects = below.effects.union(effects);
                below.uses_spill_slot |= uses_spill_slot(inst);
            }
        }
        function.blocks[block].insts.len() < length
    }

    /// The side of the branch that an instruction can move to, if there is one.
    fn destination(&self, inst: &Inst, effects: RegEffects, below: &Below, branch: Branch) -> Option<Block> {
        if effects.conflicts_with(below.effects) || inst.touches_flags() {
            return None;
        }
        match inst.op.kind() {
            Kind::Pure => only_side(branch, |side| effects.writes.overlaps(self.liveness.live_in[side])),
            Kind::Store if uses_spill_slot(inst) && !below.uses_spill_slot => {
                only_side(branch, |side| self.may_reload[side])
            }
            Kind::Store | Kind::Load | Kind::Control | Kind::Entry => None,
        }
    }
}

/// Whether a side is only the likelier edge, such as a loop's back edge. Left empty, it will need no jump.
fn is_usual_edge(function: &Function, branch: Branch, side: Block) -> bool {
    let probability = if side == branch.if_true { branch.probability } else { 1.0 - branch.probability };
    let data = &function.blocks[side];
    probability > 0.5 && data.insts.is_empty() && matches!(data.exit, Exit::Jump(..))
}

/// The side that needs something, if exactly one does.
fn only_side(branch: Branch, needs: impl Fn(Block) -> bool) -> Option<Block> {
    match (needs(branch.if_true), needs(branch.if_false)) {
        (true, false) => Some(branch.if_true),
        (false, true) => Some(branch.if_false),
        (true, true) | (false, false) => None,
    }
}

fn uses_spill_slot(inst: &Inst) -> bool {
    inst.op.spill_slot().is_some()
}

/// Whether a spill slot may be used in or after each block. A back edge is assumed to lead to such a use.
fn may_reload(function: &Function) -> SecondaryMap<Block, bool> {
    let mut may_reload = SecondaryMap::with_default(true);
    for &block in function.order.iter().rev() {
        let data = &function.blocks[block];
        let afterwards = data.exit.successors().any(|successor| may_reload[successor]);
        may_reload[block] = afterwards || data.insts.iter().any(uses_spill_slot);
    }
    may_reload
}

/// Whether some branch leads straight to a join.
fn has_critical_edge(function: &Function) -> bool {
    let predecessor_counts = function.predecessor_counts();
    function.order.iter().any(|&block| {
        let exit = &function.blocks[block].exit;
        matches!(exit, Exit::Branch(_)) && exit.successors().any(|side| predecessor_counts[side] > 1)
    })
}
