//! Scalar replacement of aggregates (SROA): replaces a record that does not escape with one variable for each
//! field.
//!
//! ```text
//! p = new
//! store p->x, a
//! x = load p->x            =>
//! y = load p->y
//! sum = add x, y                 sum = add a, 0
//! ```
//!
//! That is sound because escape analysis (`analysis/escape.rs`) has shown that these loads and stores are the
//! only way to the record. SSA construction then turns the variables into values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, repeat_until_stable};
use crate::analysis::{FrameSize, endless_allocations, non_escaping_records};
use crate::ir::edit::Substitution;
use crate::ssa::SsaBuilder;
use crate::{Body, Op, Place, Type, Value};

/// A record stops escaping when the record that held it has gone, so a few rounds find more.
const MOST_ROUNDS: usize = 3;

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    repeat_until_stable(MOST_ROUNDS, || replace_if_room(body, context))
}

/// Fields that leave the heap may be spilled to the stack, of which a deep recursion has little to spare.
fn replace_if_room(body: &mut Body, context: &Context) -> bool {
    let mut records = non_escaping_records(body);
    if !records.is_empty() {
        for kept in endless_allocations(body) {
            records.remove(&kept);
        }
    }
    if records.is_empty() {
        return false;
    }
    let original = context.is_recursive().then(|| body.clone());
    replace_records(body, context, &records);
    if let Some(original) = original {
        let frame = FrameSize::of(context.decls, body);
        if !frame.suits_recursion() && frame.words() > FrameSize::of(context.decls, &original).words() {
            *body = original;
            return false;
        }
    }
    true
}

fn replace_records(body: &mut Body, context: &Context, records: &FxHashSet<Value>) {
    let decls = context.decls;
    let mut ssa = SsaBuilder::default();
    let mut substitution = Substitution::default();
    let mut variables = FxHashMap::default();
    for block in body.blocks() {
        for inst in std::mem::take(&mut body[block].insts) {
            match (&body[inst].op, body[inst].ty) {
                (_, Type::Record(record)) if records.contains(&inst) => {
                    for field in decls.all_fields(record) {
                        let variable = ssa.declare(decls[field].ty);
                        ssa.write(variable, block, body.zero(decls[field].ty));
                        variables.insert(Place::Field(inst, field), variable);
                    }
                }
                (Op::Load(place), _) if let Some(&variable) = variables.get(place) => {
                    substitution.insert(inst, ssa.read(body, variable, block));
                }
                (Op::Store(place, value), _) if let Some(&variable) = variables.get(place) => {
                    ssa.write(variable, block, *value)
                }
                (Op::Delete(record), _) if records.contains(record) => {}
                _ => body[block].insts.push(inst),
            }
        }
    }
    ssa.finish(body, substitution);
}
