//! Moves an instruction past a branch when only one side needs it.
//!
//! The allocator puts an argument that must survive a call in a callee-saved register, or a spill slot,
//! on entry. Sinking that copy is what leaves an early exit with no need of a frame.

use cranelift_entity::SecondaryMap;

use super::liveness::{Effects, Liveness};
use crate::isa::Facts;
use crate::mir::{Address, Area, Block, Exit, Function, Inst, Op};

/// Bounds the work for each block, since what sinks into it may sink again.
const WINDOW: usize = 24;

pub(super) fn sink(function: &mut Function, facts: &Facts) {
    let mut liveness = Liveness::of(function, facts);
    let reloads = reaches_a_reload(function);
    for position in 0..function.order.len() {
        let block = function.order[position];
        // Each target has this block as its only predecessor: edges into joins are still split.
        let Exit::Branch(_, targets, _) = function.blocks[block].exit else { continue };
        let mut passed = Effects::of_exit(&mut function.blocks[block].exit);
        let mut passed_spill = false;
        for index in (0..function.blocks[block].insts.len()).rev().take(WINDOW) {
            let inst = &mut function.blocks[block].insts[index];
            let effects = Effects::of(inst, facts);
            let needed = match inst.op {
                _ if !effects.commutes_with(passed) || inst.reads_flags() || inst.writes_flags() => [true; 2],
                Op::Store { .. } if uses_spill_slot(inst) && !passed_spill => {
                    targets.map(|next| reloads[next])
                }
                Op::Load { .. } => [true; 2],
                _ if inst.has_effect() => [true; 2],
                _ => targets.map(|next| !(effects.writes & liveness.0[next]).is_empty()),
            };
            if needed[0] == needed[1] {
                passed = passed.union(effects);
                passed_spill |= uses_spill_slot(inst);
                continue;
            }
            let (inst, next) = (function.blocks[block].insts.remove(index), targets[usize::from(needed[1])]);
            function.blocks[next].insts.insert(0, inst);
            liveness.0[next] = effects.live_before(liveness.0[next]);
        }
    }
}

fn uses_spill_slot(inst: &Inst) -> bool {
    matches!(
        inst.op,
        Op::Load { address: Address::Frame(Area::Spills, _), .. }
            | Op::Store { address: Address::Frame(Area::Spills, _), .. }
    )
}

/// Whether a spill slot may be read in or after each block. Going round a loop counts as reading.
fn reaches_a_reload(function: &Function) -> SecondaryMap<Block, bool> {
    let mut reloads = SecondaryMap::with_default(true);
    for &block in function.order.iter().rev() {
        let data = &function.blocks[block];
        reloads[block] = data.insts.iter().any(uses_spill_slot)
            || data.exit.successors().iter().any(|&next| reloads[next]);
    }
    reloads
}
