//! Keeps a global or a field in a register for the length of a loop that writes it: one load before,
//! and a store on each way out.
//!
//! A check that fails needs no store, since a program that stops shows nothing of its memory.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{Shape, TALLEST_NEST, canonicalise};
use crate::analysis::{Location, Locations, NonNull, Speculation};
use crate::ir::edit::Substitution;
use crate::passes::Context;
use crate::ssa::SsaBuilder;
use crate::{Block, Body, Op, Place, Value};

/// More than this would only be spilled again.
const MOST_PLACES: usize = 8;

pub(in crate::passes) fn run(body: &mut Body, context: &Context) -> bool {
    let shapes = canonicalise(body);
    let (non_null, homes) = (NonNull::of(body), body.defining_blocks());
    let (mut ssa, mut substitution, mut changed) = (SsaBuilder::default(), Substitution::default(), false);
    for shape in shapes.iter().filter(|shape| shape.region.height < TALLEST_NEST) {
        let places = candidates(body, context, shape, &non_null, &homes);
        if !places.is_empty() {
            promote(body, context, shape, &places, &mut ssa, &mut substitution);
            changed = true;
        }
    }
    if changed {
        ssa.finish(body, substitution);
    }
    true
}

/// The places that the loop writes, and reaches in no other way.
fn candidates(
    body: &Body,
    context: &Context,
    shape: &Shape,
    non_null: &NonNull,
    homes: &SecondaryMap<Value, Block>,
) -> Vec<Place> {
    let mut elsewhere = Locations::default();
    // The one place of each location that the loop names, or none if it names several.
    let mut named: FxHashMap<Location, Option<Place>> = FxHashMap::default();
    let mut written = Vec::new();
    for inst in shape.insts(body) {
        if let Op::Load(place) | Op::Store(place, _) = body[inst].op {
            named.entry(Location::of(body, place)).or_insert(Some(place)).take_if(|other| *other != place);
            written.extend(matches!(body[inst].op, Op::Store(..)).then_some(place));
        } else {
            let effect = context.effect(body, inst);
            elsewhere |= effect.reads;
            elsewhere |= effect.writes;
        }
    }
    written.retain(|&place| {
        let location = Location::of(body, place);
        // The load before the loop and the stores after it run even if the loop never reaches the place.
        let always_there = match context.speculative_access(body, place) {
            Speculation::Safe => true,
            Speculation::IfNotNull(record) => {
                !shape.region.contains(homes[record]) && non_null.at_end_of(shape.preheader(), record)
            }
            Speculation::IfJustFollowed(_) | Speculation::Never => false,
        };
        named.remove(&location) == Some(Some(place)) && always_there && !elsewhere.contains(location)
    });
    written.truncate(MOST_PLACES);
    written
}

fn promote(
    body: &mut Body,
    context: &Context,
    shape: &Shape,
    places: &[Place],
    ssa: &mut SsaBuilder,
    substitution: &mut Substitution,
) {
    let exits: Vec<Block> = shape.exits(body).into_iter().map(|exit| body.split_edge(exit)).collect();
    for &place in places {
        let ty = place.content_type(context.decls, body);
        let variable = ssa.declare(ty);
        ssa.write(variable, shape.preheader(), body.append(shape.preheader(), Op::Load(place), ty, 0));
        for block in shape.region.blocks() {
            for inst in std::mem::take(&mut body[block].insts) {
                match body[inst].op {
                    Op::Load(read) if read == place => {
                        substitution.insert(inst, ssa.read(body, variable, block))
                    }
                    Op::Store(written, value) if written == place => ssa.write(variable, block, value),
                    _ => body[block].insts.push(inst),
                }
            }
        }
        for &exit in &exits {
            let value = ssa.read(body, variable, exit);
            body.append(exit, Op::Store(place, value), crate::Type::Void, 0);
        }
    }
}
