//! A peephole that lets a load or store move its own base on, in place of a later addition.
//!
//! ```text
//! r1 = load [r0]                 r1 = load [r0], then r0 += 8
//! r2 = load [r0 + 4]       =>    r2 = load [r0 - 4]
//! r0 = add r0, #8
//! ```
//!
//! The addition moves up only past instructions that do not mention the base, and accesses at an offset from it.
//! Those offsets make up for the difference, so every access has the address that it had.

use crate::isa::Isa;
use crate::liveness::RegEffects;
use crate::mir::{Address, AluOp, Flags, Function, Inst, Op, Operand, Reg, Transfer};

/// How far above the addition the access may be.
const WINDOW: usize = 48;
/// Every single access of every target can hold an offset up to this, of either sign.
const NEAR_EITHER_WAY: i32 = 248;

pub(crate) fn run(function: &mut Function, isa: &dyn Isa) -> bool {
    let mut changed = false;
    for &block in &function.order {
        let insts = &mut function.blocks[block].insts;
        for position in (0..insts.len()).rev() {
            if let Some((base, bytes)) = as_increment(&insts[position], isa)
                && fold(&mut insts[position.saturating_sub(WINDOW)..position], base, bytes, isa).is_some()
            {
                insts.remove(position);
                changed = true;
            }
        }
    }
    changed
}

/// The register that an instruction adds a constant to, and that constant.
fn as_increment(inst: &Inst, isa: &dyn Isa) -> Option<(Reg, i32)> {
    let Op::Alu { op, width, flags: Flags::Keep, dst, a, b: Operand::Imm(amount) } = inst.op else {
        return None;
    };
    if dst != a || width != isa.info().pointer.width() || inst.is_predicated() {
        return None;
    }
    // Some accesses count their offsets in words.
    let amount = i32::try_from(amount).ok().filter(|amount| amount % 4 == 0)?;
    match op {
        AluOp::Add => Some((dst, amount)),
        AluOp::Sub => Some((dst, amount.checked_neg()?)),
        _ => None,
    }
}

/// Has one of these instructions add to the base, or else changes nothing.
fn fold(above: &mut [Inst], base: Reg, bytes: i32, isa: &dyn Isa) -> Option<()> {
    let mut rewritten = Vec::new();
    for (position, inst) in above.iter().enumerate().rev() {
        let effects = RegEffects::of(inst, isa.info());
        if !(effects.reads | effects.writes).contains(base) {
            continue;
        }
        let transfer = inst.op.transfer()?;
        let moves_the_base = transfer.first == base || transfer.second == Some(base);
        if moves_the_base || inst.null_check.is_some() {
            return None;
        }
        if offset_of(&inst.op)? == 0 && !inst.is_predicated() && isa.accepts_post_index(transfer, bytes) {
            rewritten.push((position, Op::PostIndexed { transfer, base, bytes }));
            for (position, op) in rewritten {
                above[position].op = op;
            }
            return Some(());
        }
        rewritten.push((position, after_increment(&inst.op, transfer, bytes, isa)?));
    }
    None
}

fn offset_of(op: &Op) -> Option<i32> {
    match *op {
        Op::Load { address: Address::Offset(_, offset), .. }
        | Op::Store { address: Address::Offset(_, offset), .. }
        | Op::LoadPair { offset, .. }
        | Op::StorePair { offset, .. } => Some(offset),
        _ => None,
    }
}

/// The same access for a base that has been moved on, if one instruction can still make it.
fn after_increment(op: &Op, transfer: Transfer, bytes: i32, isa: &dyn Isa) -> Option<Op> {
    let new_offset = offset_of(op)?.checked_sub(bytes)?;
    let fits = match transfer.second {
        Some(second) => isa.accepts_pair(transfer.access, [transfer.first, second], new_offset),
        None => (-NEAR_EITHER_WAY..=NEAR_EITHER_WAY).contains(&new_offset),
    };
    let mut op = op.clone();
    match &mut op {
        Op::LoadPair { offset, .. } | Op::StorePair { offset, .. } => *offset = new_offset,
        single => {
            let address = single.address_mut()?;
            *address = address.plus(-bytes);
        }
    }
    fits.then_some(op)
}
