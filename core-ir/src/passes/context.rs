//! What a pass over one function may know about the rest of the module.

use crate::analysis::{AliasSet, Effect, Effects, Heat, Safety, Speculation};
use crate::{Body, Decls, FuncId, Module, Place, Value};

/// The analyses of a whole module. As passes improve its functions these go stale, but only by being more
/// cautious than they need be.
pub(super) struct ModuleFacts {
    effects: Effects,
    ever_read: AliasSet,
    heat: Heat,
    safety: Safety,
}

impl ModuleFacts {
    pub(super) fn of(module: &Module) -> ModuleFacts {
        let effects = Effects::of(module);
        ModuleFacts {
            ever_read: effects.of_program(module).reads,
            heat: Heat::of(module, effects.calls()),
            safety: Safety::of(module),
            effects,
        }
    }

    pub(super) fn effects(&self) -> &Effects {
        &self.effects
    }
}

/// The function that a pass is working on, and the facts about its module.
pub(super) struct Context<'a> {
    pub(super) decls: &'a Decls,
    pub(super) facts: &'a ModuleFacts,
    pub(super) function: FuncId,
}

impl Context<'_> {
    pub(super) fn effect(&self, body: &Body, inst: Value) -> Effect {
        self.facts.effects.of_inst(self.decls, body, inst)
    }

    pub(super) fn ever_read(&self) -> AliasSet {
        self.facts.ever_read
    }

    /// When an instruction may run on a path where the program would not have run it.
    pub(super) fn speculation(&self, body: &Body, inst: Value) -> Speculation {
        self.facts.safety.speculation(self.decls, body, inst)
    }

    /// The same for an access that is not written yet.
    pub(super) fn speculative_access(&self, body: &Body, place: Place) -> Speculation {
        self.facts.safety.access(self.decls, body, place)
    }

    pub(super) fn may_dangle(&self, body: &Body, reference: Value) -> bool {
        self.facts.safety.may_dangle(self.decls, body, reference)
    }

    pub(super) fn is_recursive(&self) -> bool {
        self.facts.effects.calls().is_recursive(self.function)
    }

    /// Whether the function is among the program's hottest, as all are in a small one.
    pub(super) fn deserves_effort(&self) -> bool {
        self.facts.heat.favours(self.function)
    }

    /// Whether code inside this many loops is likely to run often enough to be worth making larger.
    pub(super) fn is_hot(&self, loop_depth: u32) -> bool {
        self.facts.heat.is_hot(self.function, loop_depth)
    }
}
