//! Chooses the guards for a loop, and the invariant code that must be hoisted for them.

use cranelift_entity::SecondaryMap;

use crate::analysis::{
    Affine, CanonicalLoop, Counter, Direction, Dominators, Effect, Induction, Speculation,
};
use crate::passes::Context;
use crate::{Block, Body, Cond, Op, Value};

/// One thing to do before the fast loop. Its values are those of the original loop.
pub(super) enum Step {
    /// Computes this invariant instruction.
    Hoist(Value),
    /// Tests a reference that a later step reads through.
    RequireNotNull(Value),
    /// Tries this invariant check.
    RequirePasses(Value),
    /// Tries a bounds check on the first and the last value of its index.
    RequireInBounds(BoundsCheck),
}

impl Step {
    /// The instruction that the fast loop no longer needs.
    pub(super) fn replaces(&self) -> Option<Value> {
        match *self {
            Step::Hoist(inst) | Step::RequirePasses(inst) => Some(inst),
            Step::RequireInBounds(ref bounds) => Some(bounds.check),
            Step::RequireNotNull(_) => None,
        }
    }
}

/// A check that `index` is below an invariant `length`, where the index keeps pace with the counter.
pub(super) struct BoundsCheck {
    pub(super) check: Value,
    pub(super) index: Value,
    pub(super) length: Value,
    /// The index, in terms of a variable whose step is the counter's or its negative.
    pub(super) form: Affine,
    pub(super) counter: Counter,
    /// Which way the counter goes.
    pub(super) direction: Direction,
}

/// Reads one loop from top to bottom.
pub(super) struct Planner<'a> {
    body: &'a Body,
    context: &'a Context<'a>,
    the_loop: CanonicalLoop,
    loop_effect: Effect,
    /// What the plan hoists is entered here as defined in the preheader, and so counts as invariant.
    defined_in: &'a mut SecondaryMap<Value, Block>,
    steps: Vec<Step>,
    /// The checks that are not invariant. Some may turn out to be bounds checks that can be guarded.
    varying_checks: Vec<Value>,
    /// The references that hoisted code reads through.
    followed: Vec<Value>,
    /// Whether the first iteration is sure to get this far, once the guards so far have passed. To hoist
    /// an instruction is then no speculation.
    sure_to_run: bool,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        body: &'a Body,
        context: &'a Context<'a>,
        the_loop: CanonicalLoop,
        loop_effect: Effect,
        defined_in: &'a mut SecondaryMap<Value, Block>,
    ) -> Self {
        Planner {
            body,
            context,
            the_loop,
            loop_effect,
            defined_in,
            steps: Vec::new(),
            varying_checks: Vec::new(),
            followed: Vec::new(),
            sure_to_run: true,
        }
    }

    /// The steps, in an order in which each may rely on those before it.
    pub(super) fn plan_guards(mut self, dominators: &Dominators) -> Vec<Step> {
        let mut past_protective_branch = false;
        for block in self.the_loop.blocks() {
            if block != self.the_loop.header() {
                self.sure_to_run = false;
            }
            // A guard that fails costs the whole fast loop, so none is made that seems likely to.
            let runs_every_iteration = dominators.dominates(block, self.the_loop.latch());
            let is_worth_guarding = runs_every_iteration || !past_protective_branch;
            for &inst in &self.body[block].insts {
                let is_planned = is_worth_guarding && self.try_to_guard(inst) || self.try_to_hoist(inst);
                if !is_planned && self.context.effect(self.body, inst).may_stop {
                    self.sure_to_run = false;
                }
            }
            past_protective_branch |= self.may_protect_a_check(block);
        }
        // These come last, when everything that they need has been hoisted.
        self.plan_bounds_checks();
        self.steps
    }

    /// Plans for a check, or for an invariant read that only a null reference could upset.
    fn try_to_guard(&mut self, inst: Value) -> bool {
        if let Op::Check { .. } = self.body[inst].op {
            if self.is_invariant(inst) {
                self.steps.push(Step::RequirePasses(inst));
            } else {
                self.varying_checks.push(inst);
                self.sure_to_run = false;
            }
            return true;
        }
        if let Speculation::IfNotNull(reference) = self.context.speculation(self.body, inst)
            && self.is_invariant(inst)
        {
            self.steps.push(Step::RequireNotNull(reference));
            self.hoist(inst);
            return true;
        }
        false
    }

    /// Plans to hoist an invariant instruction that needs no guard of its own.
    fn try_to_hoist(&mut self, inst: Value) -> bool {
        if !self.is_invariant(inst) {
            return false;
        }
        let is_harmless = match self.context.speculation(self.body, inst) {
            Speculation::Safe => true,
            Speculation::IfJustFollowed(reference) => self.followed.contains(&reference),
            Speculation::IfNotNull(_) | Speculation::Never => false,
        };
        // A division or a read needs only the checks before it, and those have all become guards.
        let relies_on_checks = matches!(self.body[inst].op, Op::Binary(..) | Op::Length(_) | Op::Load(_));
        let can_hoist = is_harmless || relies_on_checks && self.sure_to_run;
        if can_hoist {
            self.hoist(inst);
        }
        can_hoist
    }

    fn hoist(&mut self, inst: Value) {
        self.steps.push(Step::Hoist(inst));
        self.defined_in[inst] = self.the_loop.preheader();
        if let Some(reference) = self.body[inst].op.dereferenced() {
            self.followed.push(reference);
        }
    }

    /// Whether an instruction of the loop does the same in every iteration.
    fn is_invariant(&self, inst: Value) -> bool {
        let operands_vary = self.body[inst].op.any_operand(|operand| !self.induction().is_invariant(operand));
        !operands_vary && self.context.effect(self.body, inst).is_invariant_in(&self.loop_effect)
    }

    /// Whether a block ends in a branch such as `if (i > 0)`, which is often there to keep a later check
    /// from failing. A comparison of data, such as `if (a[i] > best)`, seldom is.
    fn may_protect_a_check(&self, block: Block) -> bool {
        let Some(cond) = self.body.branch_condition(block) else { return false };
        let Op::Compare(_, a, b) = self.body[cond].op else { return true };
        let induction = self.induction();
        induction.is_invariant(cond) || induction.is_linear(self.body, a) && induction.is_linear(self.body, b)
    }

    fn plan_bounds_checks(&mut self) {
        let Some(counter) = self.induction().counter(self.body) else { return };
        for check in std::mem::take(&mut self.varying_checks) {
            if let Some(bounds) = self.as_bounds_check(check, counter) {
                self.steps.push(Step::RequireInBounds(bounds));
            }
        }
    }

    fn as_bounds_check(&self, check: Value, counter: Counter) -> Option<BoundsCheck> {
        let Op::Check { cond, .. } = self.body[check].op else { return None };
        let Op::Compare(Cond::ULt, index, length) = self.body[cond].op else { return None };
        let direction = counter.direction()?;
        let form = Affine::of(self.body, &self.induction(), index)?;
        if !self.induction().is_invariant(length)
            || !self.keeps_pace(form.variable.step, counter.variable.step)
        {
            return None;
        }
        Some(BoundsCheck { check, index, length, form, counter, direction })
    }

    /// Whether two steps are equal or opposite, so that their variables cover the same distance.
    fn keeps_pace(&self, step: Value, other: Value) -> bool {
        let same_type = self.body[step].ty == self.body[other].ty;
        match (self.body.as_int(step), self.body.as_int(other)) {
            (Some(step), Some(other)) => same_type && step.unsigned_abs() == other.unsigned_abs(),
            _ => step == other,
        }
    }

    fn induction(&self) -> Induction<'_> {
        Induction { the_loop: self.the_loop, defined_in: self.defined_in }
    }
}
