//! ARMv7's conditional execution: the short arms of a branch become conditional instructions.

use crate::mir::{Block, Exit, Function, Inst, Op, Test};

/// The guessed cost of a branch, in instructions: a little over one, since it may be mispredicted.
const BRANCH_COST: f32 = 1.3;

pub(super) fn predicate(function: &mut Function) {
    let incoming = function.incoming_counts();
    for position in 0..function.order.len() {
        let block = function.order[position];
        let Exit::Branch(Test::Flags(cc), targets, chance) = function.blocks[block].exit else { continue };
        // For each side: where it leads, and the block on the way that could be made conditional.
        let sides = targets.map(|target| match &function.blocks[target].exit {
            Exit::Jump(join, _)
                if incoming[target] == 1 && function.blocks[target].insts.iter().all(can_be_conditional) =>
            {
                (*join, Some(target))
            }
            _ => (target, None),
        });
        let (join, arms) = match sides {
            [(first, then), (second, otherwise)] if first == second => (first, [then, otherwise]),
            _ => continue,
        };
        let [then, otherwise] =
            arms.map(|arm| arm.map_or(0.0, |arm: Block| function.blocks[arm].insts.len() as f32));
        let jump = if then > 0.0 && otherwise > 0.0 { 0.5 } else { 0.0 };
        let skipped = (1.0 - chance) * then + chance * otherwise;
        if skipped > BRANCH_COST + jump || then + otherwise > 4.0 {
            continue;
        }
        for (arm, when) in arms.into_iter().zip([cc, cc.inverted()]) {
            let insts = arm.map(|arm| std::mem::take(&mut function.blocks[arm].insts)).unwrap_or_default();
            function.blocks[block].insts.extend(insts.into_iter().map(|inst| Inst { when, ..inst }));
        }
        function.blocks[block].exit = Exit::Jump(join, Vec::new());
    }
    function.drop_unreachable();
}

fn can_be_conditional(inst: &Inst) -> bool {
    !inst.reads_flags() && !inst.writes_flags() && inst.op != Op::Prologue
}
