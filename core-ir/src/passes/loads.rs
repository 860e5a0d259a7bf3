//! Removes a load whose value is already at hand, and a store of the value that is already there.
//!
//! A forward scan keeps the known contents of a few places. Where paths meet with different contents
//! for a place, a block parameter joins them; a loop forgets whatever it may write.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Context;
use super::loops::effects_by_header;
use crate::analysis::{Location, Loops, Predecessors};
use crate::ir::edit::Substitution;
use crate::{BinaryOp, Block, Body, Op, Place, Type, Value};

/// How many places are remembered at once. The oldest is forgotten first.
const CAPACITY: usize = 32;

#[derive(Clone, Copy, PartialEq)]
struct Fact {
    place: Place,
    location: Location,
    content: Value,
}

pub(super) fn run(body: &mut Body, context: &Context) -> bool {
    if !body.insts().any(|inst| matches!(body[inst].op, Op::Load(_))) {
        return false;
    }
    let (predecessors, loops) = (Predecessors::of(body), Loops::of(body));
    let loop_effects = effects_by_header(body, context, &loops);
    let mut substitution = Substitution::default();
    let mut at_end: Vec<Vec<Fact>> = Vec::with_capacity(body.blocks.len());
    let mut joins = Vec::new();
    for block in body.blocks() {
        let mut facts = meet(body, context, block, &predecessors, &at_end, &mut joins);
        facts.retain(|fact| !loop_effects[block].writes.contains(fact.location));
        for index in 0..body[block].insts.len() {
            let inst = body[block].insts[index];
            body[inst].op.map_operands(|operand| substitution.resolve(operand));
            if let Some(known) = step(body, context, inst, &mut facts) {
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
        predecessors.blocks(block).filter_map(|from| Some(&at_end.get(from.index())?[..])).collect();
    let [first, _, ..] = sources[..] else { return sources.concat() };
    let is_header = sources.len() < predecessors.edges(block).len();
    let join = |&fact: &Fact| {
        let content = |facts: &&[Fact]| Some(facts.iter().find(|other| other.place == fact.place)?.content);
        let args: Vec<Value> = sources.iter().map(content).collect::<Option<_>>()?;
        if args.iter().all(|&arg| arg == fact.content) {
            return Some(fact);
        }
        (!is_header).then(|| {
            let param = body.add_value(Op::Param, fact.place.content_type(context.decls, body), 0);
            joins.push(Join { param, block, args });
            Fact { content: param, ..fact }
        })
    };
    first.iter().filter_map(join).collect()
}

/// Learns from an instruction, and gives a value to replace it if it is redundant.
fn step(body: &mut Body, context: &Context, inst: Value, facts: &mut Vec<Fact>) -> Option<Value> {
    let content_of =
        |place: Place| facts.iter().rev().find(|fact| fact.place == place).map(|fact| fact.content);
    match (&body[inst].op, body[inst].ty) {
        (&Op::Load(place), _) => match content_of(place) {
            None => facts.push(Fact { place, location: Location::of(body, place), content: inst }),
            known => return known,
        },
        (&Op::Store(place, content), _) if content_of(place) == Some(content) => return Some(content),
        (&Op::Store(place, content), _) => {
            let location = Location::of(body, place);
            facts.retain(|fact| fact.location != location || are_apart(body, fact.place, place));
            facts.push(Fact { place, location, content });
        }
        (Op::New | Op::Local, Type::Record(record)) => {
            let decls = context.decls;
            for &field in decls.ancestry(record).flat_map(|record| &decls[record].fields).take(CAPACITY / 4) {
                let (place, location) = (Place::Field(inst, field), Location::Field(field));
                facts.push(Fact { place, location, content: body.zero(decls[field].ty) });
            }
        }
        (Op::Call(..), _) => {
            let writes = context.effect(body, inst).writes;
            facts.retain(|fact| !writes.contains(fact.location));
        }
        _ => {}
    }
    None
}

/// Whether two places of one location cannot be the same.
pub(super) fn are_apart(body: &Body, a: Place, b: Place) -> bool {
    // What is made here is nothing else that is made here, and no argument.
    let is_new = |value: Value| matches!(body[value].op, Op::New | Op::Local | Op::NewArray(_));
    let is_old = |value: Value| body[value].op == Op::Param && body.params().contains(&value);
    let differ =
        |x: Value, y: Value| x != y && (is_new(x) && (is_new(y) || is_old(y)) || is_old(x) && is_new(y));
    let split = |index: Value| match body[index].op {
        Op::Binary(BinaryOp::Add, root, offset) if let Some(offset) = body.as_int(offset) => {
            (Some(root), offset)
        }
        _ => body.as_int(index).map_or((Some(index), 0), |offset| (None, offset)),
    };
    match (a, b) {
        (Place::Field(x, _), Place::Field(y, _)) => differ(x, y),
        (Place::Element(x, i), Place::Element(y, j)) => {
            differ(x, y) || split(i).0 == split(j).0 && split(i).1 != split(j).1
        }
        _ => false,
    }
}

fn add_needed_params(
    body: &mut Body,
    predecessors: &Predecessors,
    joins: Vec<Join>,
    substitution: &mut Substitution,
) {
    let mut needed: SecondaryMap<Value, bool> = SecondaryMap::new();
    for inst in body.insts().filter(|&inst| body[inst].ty != Type::Void && !joins.is_empty()) {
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
