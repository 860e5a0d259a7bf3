//! What each instruction and each function may do besides giving a result.
//!
//! These languages have no casts and no pointers into things, so two accesses can only overlap if they
//! name the same global, the same field, or elements of the same type.

use std::ops::BitOrAssign;

use cranelift_entity::EntityRef;

use super::CallGraph;
use super::safety::may_stop;
use crate::{Body, Callee, Decls, FieldId, GlobalId, Module, Op, Place, Type, Value};

/// A class of places, none of which overlaps a place of another class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Location {
    Global(GlobalId),
    Field(FieldId),
    /// The elements of arrays of this type.
    Elements(Type),
}

impl Location {
    pub(crate) fn of(body: &Body, place: Place) -> Location {
        match place {
            Place::Global(global) => Location::Global(global),
            Place::Field(_, field) => Location::Field(field),
            Place::Element(array, _) => Location::Elements(body[array].ty),
        }
    }
}

/// A set of locations in constant space. In a large program some share a bit, which errs on the safe side.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Locations([u64; 4]);

impl Locations {
    fn position(location: Location) -> (usize, u64) {
        let bit = match location {
            Location::Global(global) => global.index() % 104,
            Location::Field(field) => 104 + field.index() % 120,
            Location::Elements(Type::Array(element)) => 224 + element.index() % 32,
            Location::Elements(_) => unreachable!("only arrays have elements"),
        };
        (bit / 64, 1 << (bit % 64))
    }

    pub(crate) fn insert(&mut self, location: Location) {
        let (word, mask) = Self::position(location);
        self.0[word] |= mask;
    }

    pub(crate) fn contains(&self, location: Location) -> bool {
        let (word, mask) = Self::position(location);
        self.0[word] & mask != 0
    }

    pub(crate) fn overlaps(&self, other: &Locations) -> bool {
        self.0.iter().zip(other.0).any(|(word, other)| word & other != 0)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0 == [0; 4]
    }
}

impl BitOrAssign for Locations {
    fn bitor_assign(&mut self, other: Locations) {
        self.0.iter_mut().zip(other.0).for_each(|(word, more)| *word |= more);
    }
}

/// What some code may do.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effect {
    pub(crate) reads: Locations,
    pub(crate) writes: Locations,
    /// It may do input or output, or allocate or free memory.
    pub(crate) acts: bool,
    /// It may stop the program, or never finish.
    pub(crate) may_stop: bool,
}

impl Effect {
    /// Whether the code can be dropped when its result is not used.
    pub(crate) fn is_removable(&self) -> bool {
        self.writes.is_empty() && !self.acts && !self.may_stop
    }

    /// Whether running it again with the same operands must give the same result and change nothing.
    pub(crate) fn is_repeatable(&self) -> bool {
        self.reads.is_empty() && self.writes.is_empty() && !self.acts
    }
}

impl BitOrAssign for Effect {
    fn bitor_assign(&mut self, other: Effect) {
        self.reads |= other.reads;
        self.writes |= other.writes;
        self.acts |= other.acts;
        self.may_stop |= other.may_stop;
    }
}

/// The effect of everything that a call can reach.
pub(crate) struct Effects {
    calls: CallGraph,
    by_node: Vec<Effect>,
}

impl Effects {
    pub(crate) fn of(module: &Module) -> Effects {
        let calls = CallGraph::of(module);
        let mut by_node = vec![Effect::default(); calls.node_count()];
        for component in calls.components() {
            let mut effect = Effect::default();
            for node in component.clone() {
                calls.callees(node).for_each(|callee| effect |= by_node[callee]);
                if let Some(function) = calls.function(node) {
                    let body = &module.bodies[function];
                    body.insts().for_each(|inst| effect |= own_effect(body, inst));
                    effect.may_stop |= calls.is_recursive(function) || body.has_loops();
                }
            }
            component.for_each(|node| by_node[node] = effect);
        }
        Effects { calls, by_node }
    }

    pub(crate) fn calls(&self) -> &CallGraph {
        &self.calls
    }

    /// What an instruction may do, with all that it calls.
    pub(crate) fn of_inst(&self, decls: &Decls, body: &Body, inst: Value) -> Effect {
        match self.calls.callee(decls, body, inst) {
            Some(node) => self.by_node[node],
            None => own_effect(body, inst),
        }
    }

    /// What the whole program may do.
    pub(crate) fn of_program(&self, module: &Module) -> Effect {
        self.by_node[module.entry.index()]
    }
}

/// An instruction's effect, leaving out any function of the module that it calls.
fn own_effect(body: &Body, inst: Value) -> Effect {
    let mut effect = Effect { may_stop: may_stop(&body[inst].op), ..Effect::default() };
    match body[inst].op {
        Op::Load(place) => effect.reads.insert(Location::of(body, place)),
        Op::Store(place, _) => effect.writes.insert(Location::of(body, place)),
        Op::New | Op::Local | Op::NewArray(_) | Op::Delete(_) => effect.acts = true,
        Op::Call(Callee::Builtin(builtin), ref args) if !builtin.info().pure => {
            effect.acts = true;
            for ty in args.iter().map(|&arg| body[arg].ty).filter(|ty| matches!(ty, Type::Array(_))) {
                effect.reads.insert(Location::Elements(ty));
                effect.writes.insert(Location::Elements(ty));
            }
        }
        _ => {}
    }
    effect
}
