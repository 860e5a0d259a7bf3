//! Register promotion: keeps a global or a field in a variable for the length of a loop that writes it,
//! with one load before and a store on each way out.
//!
//! ```text
//!     jump head                                first = load $g
//! head:                                        jump head(first)
//!     g = load $g                          head(g):
//!     x = add g, 1                   =>        x = add g, 1
//!     store $g, x                              branch more, head(x), exit
//!     branch more, head, done              exit:
//!                                              store $g, x
//! ```
//!
//! Memory is out of date during the loop. That is sound if nothing else in the loop, callees included, may
//! touch the place. A check that fails needs no store, since a program that stops shows nothing of its
//! memory.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::TALLEST_NEST;
use crate::analysis::{AliasClass, AliasSet, CanonicalLoop, NonNull, Speculation};
use crate::ir::edit::Substitution;
use crate::passes::Context;
use crate::ssa::SsaBuilder;
use crate::{Block, Body, Op, Place, Type, Value};

/// More than this would only be spilled again.
pub(super) const MOST_PLACES: usize = 8;

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    let finder = Finder { context, non_null: NonNull::of(body), defined_in: body.defining_blocks() };
    let mut promoter = Promoter::new(context);
    for the_loop in loops.iter().filter(|the_loop| the_loop.natural.height < TALLEST_NEST) {
        let places = finder.candidates(body, the_loop);
        promoter.promote_all(body, the_loop, &places);
    }
    promoter.finish(body)
}

/// Which places of one alias class a loop's loads and stores name.
#[derive(PartialEq)]
enum Named {
    Only(Place),
    Several,
}

/// Chooses what to promote.
struct Finder<'a> {
    context: &'a Context<'a>,
    non_null: NonNull,
    defined_in: SecondaryMap<Value, Block>,
}

impl Finder<'_> {
    /// The places that the loop writes, and reaches in no other way.
    fn candidates(&self, body: &Body, the_loop: &CanonicalLoop) -> Vec<Place> {
        let mut named: FxHashMap<AliasClass, Named> = FxHashMap::default();
        let mut touched_by_calls = AliasSet::default();
        for inst in the_loop.insts(body) {
            if let Op::Load(place) | Op::Store(place, _) = body[inst].op {
                let so_far = named.entry(AliasClass::of(body, place)).or_insert(Named::Only(place));
                if *so_far != Named::Only(place) {
                    *so_far = Named::Several;
                }
            } else {
                let effect = self.context.effect(body, inst);
                touched_by_calls |= effect.reads;
                touched_by_calls |= effect.writes;
            }
        }

        let mut places = Vec::new();
        for inst in the_loop.insts(body) {
            let Op::Store(place, _) = body[inst].op else { continue };
            let class = AliasClass::of(body, place);
            let has_no_alias = named[&class] == Named::Only(place) && !touched_by_calls.contains(class);
            let is_wanted = places.len() < MOST_PLACES && !places.contains(&place);
            if has_no_alias && is_wanted && self.is_always_accessible(body, the_loop, place) {
                places.push(place);
            }
        }
        places
    }

    /// The load before the loop and the stores after it run even if the loop never reaches the place.
    fn is_always_accessible(&self, body: &Body, the_loop: &CanonicalLoop, place: Place) -> bool {
        match self.context.speculative_access(body, place) {
            Speculation::Safe => true,
            Speculation::IfNotNull(record) => {
                let is_invariant = !the_loop.contains(self.defined_in[record]);
                is_invariant && self.non_null.at_end_of(the_loop.preheader(), record)
            }
            Speculation::IfJustFollowed(_) | Speculation::Never => false,
        }
    }
}

/// Rewrites loops. The body is not valid until [`finish`](Self::finish).
pub(super) struct Promoter<'a> {
    context: &'a Context<'a>,
    ssa: SsaBuilder,
    substitution: Substitution,
    changed: bool,
}

impl<'a> Promoter<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        Promoter {
            context,
            ssa: SsaBuilder::default(),
            substitution: Substitution::default(),
            changed: false,
        }
    }

    pub(super) fn promote_all(&mut self, body: &mut Body, the_loop: &CanonicalLoop, places: &[Place]) {
        if places.is_empty() {
            return;
        }
        // An exit may be a critical edge, so each gets a block for the stores.
        let exits: Vec<Block> = the_loop.exits(body).into_iter().map(|exit| body.split_edge(exit)).collect();
        for &place in places {
            self.promote(body, the_loop, place, &exits);
        }
        self.changed = true;
    }

    /// Restores SSA form. Says whether anything was promoted.
    pub(super) fn finish(self, body: &mut Body) -> bool {
        if self.changed {
            self.ssa.finish(body, self.substitution);
        }
        self.changed
    }

    fn promote(&mut self, body: &mut Body, the_loop: &CanonicalLoop, place: Place, exits: &[Block]) {
        let ty = place.content_type(self.context.decls, body);
        let variable = self.ssa.declare(ty);
        let first = body.append(the_loop.preheader(), Op::Load(place), ty, 0);
        self.ssa.write(variable, the_loop.preheader(), first);
        for block in the_loop.blocks() {
            for inst in std::mem::take(&mut body[block].insts) {
                match body[inst].op {
                    Op::Load(read) if read == place => {
                        self.substitution.insert(inst, self.ssa.read(body, variable, block));
                    }
                    Op::Store(written, value) if written == place => self.ssa.write(variable, block, value),
                    _ => body[block].insts.push(inst),
                }
            }
        }
        for &exit in exits {
            let last = self.ssa.read(body, variable, exit);
            body.append(exit, Op::Store(place, last), Type::Void, 0);
        }
    }
}
