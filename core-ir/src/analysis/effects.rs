//! Side-effect (mod/ref) analysis: what each instruction and each function may do besides giving a result.
//!
//! A function's summary is the union of its instructions' effects and its callees' summaries. Functions
//! that call each other share one, so a single walk up the call graph is enough.

use std::ops::BitOrAssign;

use cranelift_entity::EntityRef;

use super::safety::may_stop;
use super::{AliasClass, AliasSet, CallGraph};
use crate::{Body, Callee, Decls, Module, Op, Type, Value};

/// What some code may do.
#[derive(Clone, Copy, Default)]
pub(crate) struct Effect {
    pub(crate) reads: AliasSet,
    pub(crate) writes: AliasSet,
    /// It may do input or output, or allocate or free memory.
    pub(crate) does_io_or_allocates: bool,
    /// It may stop the program, or never finish.
    pub(crate) may_stop: bool,
}

impl Effect {
    /// Whether the code can be dropped when its result is not used.
    pub(crate) fn is_removable(&self) -> bool {
        self.writes.is_empty() && !self.does_io_or_allocates && !self.may_stop
    }

    /// Whether, given the same operands, it does the same in each iteration of a loop with this effect.
    pub(crate) fn is_invariant_in(&self, whole_loop: &Effect) -> bool {
        self.writes.is_empty() && !self.does_io_or_allocates && !self.reads.overlaps(&whole_loop.writes)
    }

    /// Whether running it again with the same operands must give the same result and change nothing.
    pub(crate) fn is_repeatable(&self) -> bool {
        self.reads.is_empty() && self.writes.is_empty() && !self.does_io_or_allocates
    }
}

impl BitOrAssign for Effect {
    fn bitor_assign(&mut self, other: Effect) {
        self.reads |= other.reads;
        self.writes |= other.writes;
        self.does_io_or_allocates |= other.does_io_or_allocates;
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
                for callee in calls.callees(node) {
                    effect |= by_node[callee];
                }
                if let Some(function) = calls.function(node) {
                    let body = &module.bodies[function];
                    for inst in body.insts() {
                        effect |= own_effect(body, inst);
                    }
                    effect.may_stop |= calls.is_recursive(function) || body.has_loops();
                }
            }
            for node in component {
                by_node[node] = effect;
            }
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
        Op::Load(place) => effect.reads.insert(AliasClass::of(body, place)),
        Op::Store(place, _) => effect.writes.insert(AliasClass::of(body, place)),
        Op::New | Op::Local | Op::NewArray(_) | Op::Delete(_) => effect.does_io_or_allocates = true,
        Op::Call(Callee::Builtin(builtin), ref args) if !builtin.info().pure => {
            effect.does_io_or_allocates = true;
            // The runtime may read or fill an array that it is given.
            for &arg in args {
                if let Type::Array(array) = body[arg].ty {
                    effect.reads.insert(AliasClass::Elements(array));
                    effect.writes.insert(AliasClass::Elements(array));
                }
            }
        }
        Op::Call(..) | Op::Check { .. } | Op::Param | Op::Const(_) => {}
        Op::Unary(..) | Op::Binary(..) | Op::Compare(..) | Op::Select(..) | Op::Length(_) => {}
    }
    effect
}
