//! Redundant-load elimination, with store-to-load forwarding: removes a load whose value is already at
//! hand, and a store of the value that is already there.
//!
//! ```text
//!     store p->x, 1                        store p->x, 1
//!     branch c, change, join               branch c, change, join(1)
//! change:                              change:
//!     store p->x, 2              =>        store p->x, 2
//!     jump join                            jump join(2)
//! join:                                join(x):
//!     x = load p->x
//! ```
//!
//! A forward scan keeps the known contents of a few places. Where paths meet with different contents for a
//! place, a block parameter joins them. That is sound because a fact is forgotten at every store or call
//! that may write an alias of its place, and at the header of every loop that may.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Context;
use super::loops::effects_by_header;
use crate::analysis::{AliasClass, Loops, Predecessors, may_alias};
use crate::ir::edit::Substitution;
use crate::{Block, Body, Op, Place, Type, Value};

/// How many places are remembered at once. The oldest is forgotten first.
const CAPACITY: usize = 32;

/// How many fields of a new record are remembered to be zero.
const MOST_ZEROED_FIELDS: usize = CAPACITY / 4;

/// A place, and what it is known to hold.
#[derive(Clone, Copy, PartialEq)]
struct Fact {
    place: Place,
    class: AliasClass,
    content: Value,
}

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    if !body.insts().any(|inst| matches!(body[inst].op, Op::Load(_))) {
        return false;
    }
    let predecessors = Predecessors::of(body);
    let loop_effects = effects_by_header(body, context, &Loops::of(body));
    let mut substitution = Substitution::default();
    let mut at_end: Vec<Vec<Fact>> = Vec::with_capacity(body.blocks.len());
    let mut joins = Vec::new();
    for block in body.blocks() {
        let mut facts = meet(body, context, block, &predecessors, &at_end, &mut joins);
        facts.retain(|fact| !loop_effects[block].writes.contains(fact.class));
        for index in 0..body[block].insts.len() {
            let inst = body[block].insts[index];
            body[inst].op.map_operands(|operand| substitution.resolve(operand));
            if let Some(known) = transfer(body, context, inst, &mut facts) {
                substitution.insert(inst, known);
            }
            facts.drain(..facts.len().saturating_sub(CAPACITY));
        }
        at_end.push(facts);
    }
    add_needed_params(body, &predecessors, joins, &mut substitution);
    substitution.apply(body)
}

/// A parameter that would join a place's contents: it is only added to its block if a load uses it.
struct Join {
    param: Value,
    block: Block,
    args: Vec<Value>,
}

/// What is known on every edge into a block from an earlier one.
fn meet(
    body: &mut Body,
    context: &Context,
    block: Block,
    predecessors: &Predecessors,
    at_end: &[Vec<Fact>],
    joins: &mut Vec<Join>,
) -> Vec<Fact> {
    let sources: Vec<&[Fact]> =
        predecessors.forward_edges(block).iter().map(|edge| &at_end[edge.from.index()][..]).collect();
    if sources.len() < 2 {
        return sources.concat();
    }
    let mut facts = Vec::new();
    for &fact in sources[0] {
        let content_in =
            |source: &&[Fact]| Some(source.iter().find(|other| other.place == fact.place)?.content);
        let Some(args) = sources.iter().map(content_in).collect::<Option<Vec<Value>>>() else { continue };
        if args.iter().all(|&arg| arg == fact.content) {
            facts.push(fact);
        } else if !predecessors.is_loop_header(block) {
            // A header's parameter would need an argument on the back edge too, which is not yet known.
            let param = body.add_value(Op::Param, fact.place.content_type(context.decls, body), 0);
            joins.push(Join { param, block, args });
            facts.push(Fact { content: param, ..fact });
        }
    }
    facts
}

/// The transfer function: learns from an instruction, and gives a value to replace it if it is redundant.
fn transfer(body: &mut Body, context: &Context, inst: Value, facts: &mut Vec<Fact>) -> Option<Value> {
    let content_of = |place: Place| Some(facts.iter().rfind(|fact| fact.place == place)?.content);
    match body[inst].op {
        Op::Load(place) => {
            if let Some(known) = content_of(place) {
                return Some(known);
            }
            facts.push(Fact { place, class: AliasClass::of(body, place), content: inst });
        }
        Op::Store(place, content) => {
            if content_of(place) == Some(content) {
                return Some(content);
            }
            let class = AliasClass::of(body, place);
            facts.retain(|fact| fact.class != class || !may_alias(body, fact.place, place));
            facts.push(Fact { place, class, content });
        }
        Op::New | Op::Local => {
            let Type::Record(record) = body[inst].ty else { unreachable!("these make records") };
            for field in context.decls.all_fields(record).take(MOST_ZEROED_FIELDS) {
                let zero = body.zero(context.decls[field].ty);
                facts.push(Fact {
                    place: Place::Field(inst, field),
                    class: AliasClass::Field(field),
                    content: zero,
                });
            }
        }
        Op::Call(..) => {
            let writes = context.effect(body, inst).writes;
            facts.retain(|fact| !writes.contains(fact.class));
        }
        Op::Param | Op::Const(_) | Op::Check { .. } | Op::Length(_) | Op::NewArray(_) | Op::Delete(_) => {}
        Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Select(..) => {}
    }
    None
}

fn add_needed_params(
    body: &mut Body,
    predecessors: &Predecessors,
    joins: Vec<Join>,
    substitution: &mut Substitution,
) {
    if joins.is_empty() {
        return;
    }
    let mut needed: SecondaryMap<Value, bool> = SecondaryMap::new();
    for inst in body.insts().filter(|&inst| body[inst].ty != Type::Void) {
        needed[substitution.resolve(inst)] = true;
    }
    // A join's arguments can only be joins made before it.
    for Join { param, block, args } in joins.into_iter().rev() {
        if needed[param] {
            body[block].params.push(param);
            for (&edge, arg) in predecessors.edges(block).iter().zip(args) {
                needed[arg] = true;
                body[edge].args.push(arg);
            }
        }
    }
}
