//! Chooses the guards for a loop, and the invariant code that must be hoisted for them.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::Aim;
use super::bounds::{BoundsTests, OrderTest, Progress};
use crate::analysis::{CanonicalLoop, Dominators, EdgeId, Effect, Induction, Speculation};
use crate::passes::Context;
use crate::passes::loops::element::Element;
use crate::{Block, Body, Op, Trap, Value};

/// One thing to do before the fast loop. Its values are those of the original loop.
pub(super) enum Step {
    /// Computes this invariant instruction.
    Hoist(Value),
    /// Tests a reference that a later step reads through.
    RequireNotNull(Value),
    /// Tries this invariant check.
    RequirePasses { condition: Value, trap: Trap },
    /// Tries this invariant condition, of an inner loop's guard.
    RequireTaken(Value),
    /// Tries bounds tests on the first and the last values of their indices.
    RequireInBounds(BoundsTests),
    /// Tries a comparison of two indices where it is likeliest to fail.
    RequireInOrder(OrderTest),
    /// Tests that an element's array is not null, and that its index is within bounds.
    RequireExists(Element),
    /// Tests that two references are to different arrays.
    RequireDifferent(Value, Value),
}

impl Step {
    /// The conditions that then hold throughout the fast loop.
    pub(super) fn proves(&self) -> &[Value] {
        match self {
            Step::RequirePasses { condition, .. } | Step::RequireTaken(condition) => {
                std::slice::from_ref(condition)
            }
            Step::RequireInBounds(bounds) => &bounds.conditions,
            Step::RequireInOrder(test) => std::slice::from_ref(&test.condition),
            Step::Hoist(_)
            | Step::RequireNotNull(_)
            | Step::RequireExists(_)
            | Step::RequireDifferent(..) => &[],
        }
    }
}

/// Reads one loop from top to bottom.
pub(super) struct Planner<'a> {
    body: &'a Body,
    context: &'a Context<'a>,
    aim: Aim,
    the_loop: CanonicalLoop,
    loop_effect: Effect,
    /// What the plan hoists is entered here as defined in the preheader, and so counts as invariant.
    defined_in: &'a mut SecondaryMap<Value, Block>,
    steps: Vec<Step>,
    /// The instructions that the steps have dealt with.
    planned: FxHashSet<Value>,
    /// Those of checks and guards that are not invariant. Some may turn out to be about steady indices.
    varying_conditions: Vec<Value>,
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
        aim: Aim,
        the_loop: CanonicalLoop,
        loop_effect: Effect,
        defined_in: &'a mut SecondaryMap<Value, Block>,
    ) -> Self {
        Planner {
            body,
            context,
            aim,
            the_loop,
            loop_effect,
            defined_in,
            steps: Vec::new(),
            planned: FxHashSet::default(),
            varying_conditions: Vec::new(),
            followed: Vec::new(),
            sure_to_run: true,
        }
    }

    /// The steps, in an order in which each may rely on those before it.
    pub(super) fn plan_guards(mut self, dominators: &Dominators) -> Vec<Step> {
        self.read_loop(dominators);
        if self.aim == Aim::Elements {
            // An array that an element must differ from may have been hoisted only after it was passed.
            self.read_loop(dominators);
        }
        // These come last, when everything that they need has been hoisted.
        self.plan_steady_tests();
        self.steps
    }

    fn read_loop(&mut self, dominators: &Dominators) {
        self.varying_conditions.clear();
        self.sure_to_run = true;
        let mut past_protective_branch = false;
        for block in self.the_loop.blocks() {
            if block != self.the_loop.header() {
                self.sure_to_run = false;
            }
            // The fast nest will seldom or never come to an inner loop's fallback.
            if self.aim == Aim::InnerGuards && self.body[block].cold {
                continue;
            }
            // A guard that fails costs the whole fast loop, so none is made that seems likely to.
            let runs_every_iteration = dominators.dominates(block, self.the_loop.latch());
            let is_worth_guarding = runs_every_iteration || !past_protective_branch;
            for &inst in &self.body[block].insts {
                if self.planned.contains(&inst) {
                    continue;
                }
                let is_planned = is_worth_guarding && self.try_to_guard(inst)
                    || self.try_to_hoist(inst)
                    || is_worth_guarding && self.try_to_isolate(inst);
                if is_planned {
                    self.planned.insert(inst);
                } else if self.context.effect(self.body, inst).may_stop {
                    self.sure_to_run = false;
                }
            }
            match self.inner_guard_ending(block) {
                Some(condition) if is_worth_guarding => self.plan_inner_guard(condition),
                Some(_) => {}
                None => past_protective_branch |= self.may_protect_a_check(block),
            }
        }
    }

    /// The condition of the branch that ends a block, if its failure leads to an inner loop's fallback.
    fn inner_guard_ending(&self, block: Block) -> Option<Value> {
        let condition = self.body.branch_condition(block)?;
        let if_false = self.body[EdgeId::of_branch(block, false)].target;
        let leads_to_fallback = self.body[if_false].cold && self.the_loop.contains(if_false);
        (self.aim == Aim::InnerGuards && leads_to_fallback).then_some(condition)
    }

    fn plan_inner_guard(&mut self, condition: Value) {
        if self.induction().is_invariant(condition) {
            self.steps.push(Step::RequireTaken(condition));
        } else {
            self.varying_conditions.push(condition);
        }
    }

    /// Plans for an invariant check, or for an invariant read that only a null reference could upset.
    fn try_to_guard(&mut self, inst: Value) -> bool {
        if let Op::Check { cond: condition, trap, .. } = self.body[inst].op {
            let is_invariant = self.is_invariant(inst);
            if is_invariant {
                self.steps.push(Step::RequirePasses { condition, trap });
            } else {
                self.varying_conditions.push(condition);
            }
            return is_invariant;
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

    /// Plans the guards that let an invariant element stay in a register.
    fn try_to_isolate(&mut self, inst: Value) -> bool {
        if self.aim != Aim::Elements {
            return false;
        }
        let is_invariant = |value: Value| self.induction().is_invariant(value);
        let Some(element) = Element::accessed_by(self.body, self.context, inst, is_invariant) else {
            return false;
        };
        // A load of an element that is also stored is left for its store to plan.
        let is_load = matches!(self.body[inst].op, Op::Load(_));
        if is_load && element.is_stored_in(self.body, &self.the_loop) {
            return false;
        }
        let Some(rivals) = element.rivals(self.body, self.context, &self.the_loop) else { return false };
        if !rivals.iter().copied().all(is_invariant) {
            return false;
        }

        self.steps.push(Step::RequireExists(element));
        self.steps.extend(rivals.into_iter().map(|rival| Step::RequireDifferent(element.array, rival)));
        if is_load {
            self.hoist(inst);
        }
        true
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
        if induction.is_invariant(cond) {
            // In a nest, this is usually the test of whether an inner loop runs at all.
            return self.aim != Aim::InnerGuards;
        }
        induction.is_linear(self.body, a) && induction.is_linear(self.body, b)
    }

    fn plan_steady_tests(&mut self) {
        let (body, induction) = (self.body, &self.induction());
        let Some(progress) = Progress::of(body, induction) else { return };
        let conditions = &self.varying_conditions;
        let in_bounds = BoundsTests::among(body, induction, progress, conditions);
        let in_order: Vec<OrderTest> = conditions
            .iter()
            .filter_map(|&condition| OrderTest::of(body, induction, progress, condition))
            .collect();
        self.steps.extend(in_bounds.into_iter().map(Step::RequireInBounds));
        self.steps.extend(in_order.into_iter().map(Step::RequireInOrder));
    }

    fn induction(&self) -> Induction<'_> {
        Induction { the_loop: self.the_loop, defined_in: self.defined_in }
    }
}
