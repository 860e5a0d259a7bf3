//! A hash of a function's code, to tell whether it has changed. With it, debug builds catch a pass that
//! changes a function and does not say so.

use std::hash::{Hash, Hasher};

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHasher;

use crate::{Body, Value};

/// Bodies that print alike have the same fingerprint, however their values are numbered.
pub(super) fn fingerprint(body: &Body) -> u64 {
    let mut hasher = FxHasher::default();
    // Values are named afresh in the order of their definitions. All constants share the default name,
    // and are told apart by what they are.
    let mut names: SecondaryMap<Value, u32> = SecondaryMap::with_capacity(body.value_count());
    let mut last_name = 0;
    for block in body.blocks.values() {
        for &value in block.params.iter().chain(&block.insts) {
            last_name += 1;
            names[value] = last_name;
            let mut inst = body[value].clone();
            inst.op.map_operands(|operand| {
                body.as_const(operand).hash(&mut hasher);
                Value::from_u32(names[operand])
            });
            (inst.op, inst.ty, inst.line).hash(&mut hasher);
        }
        block
            .terminator
            .for_each_operand(|operand| (names[operand], body.as_const(operand)).hash(&mut hasher));
        for successor in block.terminator.successors() {
            successor.hash(&mut hasher);
        }
        (last_name, block.line, block.cold).hash(&mut hasher);
    }
    hasher.finish()
}
