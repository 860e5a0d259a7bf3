//! Removes comparisons whose answer the flags hold already, or could hold for free.

use cranelift_entity::SecondaryMap;

use super::liveness::Effects;
use crate::isa::Facts;
use crate::mir::{AluOp, Block, BlockData, Cc, Exit, Function, Inst, Op, Operand, RegSet, Test};

/// How far back a comparison looks for arithmetic that could do its work.
const WINDOW: usize = 8;

pub(super) fn reuse(function: &mut Function, facts: &Facts) {
    let incoming = function.incoming_counts();
    // The comparison that set the flags, and the registers that it read.
    let mut inherited: SecondaryMap<Block, Option<(Op, RegSet)>> = SecondaryMap::new();
    for &block in &function.order {
        let (mut known, data) = (inherited[block].take(), &mut function.blocks[block]);
        fuse_last_comparison(data, facts);
        data.insts.retain_mut(|inst| {
            let plain_comparison =
                matches!(inst.op, Op::Compare { .. } | Op::FloatCompare { .. }) && !inst.reads_flags();
            if plain_comparison && known.as_ref().is_some_and(|(op, _)| *op == inst.op) {
                return false;
            }
            if plain_comparison {
                known = Some((inst.op.clone(), Effects::of(inst, facts).reads));
            } else {
                known.take_if(|(_, reads)| {
                    inst.writes_flags() || !(Effects::of(inst, facts).writes & *reads).is_empty()
                });
            }
            true
        });
        for &next in data.exit.successors().iter().filter(|&&next| incoming[next] == 1) {
            inherited[next] = known.clone();
        }
    }
}

/// If the block's branch alone reads its last comparison, lets earlier arithmetic set the flags instead.
fn fuse_last_comparison(block: &mut BlockData, facts: &Facts) -> Option<()> {
    let Exit::Branch(Test::Flags(cc), ..) = &mut block.exit else { return None };
    let involves_flags = |inst: &Inst| inst.reads_flags() || inst.writes_flags();
    let last =
        block.insts.iter().rposition(involves_flags).filter(|&last| !block.insts[last].reads_flags())?;
    let Op::Compare { op: compared_by, width, a, b } = block.insts[last].op else { return None };
    let reads = Effects::of(&mut block.insts[last], facts).reads;
    for inst in block.insts[..last].iter_mut().rev().take(WINDOW).take_while(|inst| !involves_flags(inst)) {
        let changes_operand = !(Effects::of(inst, facts).writes & reads).is_empty();
        if let Op::Alu { op, width: its_width, set_flags, dst, a: its_a, b: its_b } = &mut inst.op
            && *its_width == width
            && (!facts.is_64_bit() || matches!(op, AluOp::Add | AluOp::Sub | AluOp::And))
        {
            let same_sum = (*op, *its_a, *its_b) == (compared_by, a, b) && !changes_operand;
            let tests_result = (compared_by, *dst, b) == (AluOp::Sub, a, Operand::Imm(0));
            if let Some(fused) =
                if same_sum { Some(*cc) } else { from_result_alone(*cc).filter(|_| tests_result) }
            {
                (*set_flags, *cc) = (true, fused);
                block.insts.remove(last);
                return Some(());
            }
        }
        if changes_operand {
            break;
        }
    }
    None
}

/// A comparison with zero as a test that ignores the carry and overflow of the arithmetic before it.
fn from_result_alone(cc: Cc) -> Option<Cc> {
    match cc {
        Cc::Eq | Cc::Ne => Some(cc),
        Cc::Lt => Some(Cc::Mi),
        Cc::Ge => Some(Cc::Pl),
        _ => None,
    }
}
