//! Loop versioning: makes a loop's checks once, beforehand.
//!
//! An invariant check is tried once. A bounds check on an index that moves steadily with the counter is
//! tried at its two ends. If all these guards pass, a copy of the loop without the checks runs.
//! Otherwise the original does, and fails, or not, exactly as it was written.

mod guards;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use self::guards::Guards;
use super::induction::{Counter, Induction};
use super::{Shape, canonicalise, effects_by_header, repeats_itself};
use crate::BinaryOp::{Add, Mul, Sub};
use crate::analysis::{Dominators, EdgeId, Effect, Loops, Predecessors, Speculation};
use crate::ir::copy::Duplicator;
use crate::passes::Context;
use crate::{Block, Body, Cond, Op, Terminator, Trap, UnaryOp, Value};

const LARGEST_LOOP: usize = 300;

pub(in crate::passes) fn run(body: &mut Body, context: &Context) -> bool {
    let shapes = canonicalise(body);
    let effects = effects_by_header(body, context, &Loops::of(body));
    let dominators = Dominators::of(body, &Predecessors::of(body));
    let (mut homes, mut duplicator) = (body.defining_blocks(), Duplicator::default());
    for &shape in shapes.iter().filter(|shape| shape.region.height == 0 && context.is_hot(shape.region.depth))
    {
        if body[shape.header()].cold || shape.size(body) > LARGEST_LOOP {
            continue;
        }
        let plan = Plan::make(body, context, shape, &effects[shape.header()], &dominators, &mut homes);
        if plan.pays(body) {
            plan.carry_out(body, shape, &homes, &mut duplicator);
        }
    }
    duplicator.finish(body);
    true
}

/// One step of the guards, which take them in the order that the loop does.
enum Step {
    /// Moves an invariant instruction out.
    Hoist(Value),
    RequireNotNull(Value),
    /// Makes this invariant check.
    Require(Value),
    /// Makes this bounds check at both ends of its index's travel.
    RequireRange(Value, Travel),
}

/// How an index moves: with one induction variable, times an optional factor.
#[derive(Clone, Copy)]
struct Travel {
    param: Value,
    /// Whether the index falls as that variable rises.
    opposed: bool,
    factor: Option<Value>,
}

struct Plan {
    counter: Option<Counter>,
    steps: Vec<Step>,
}

impl Plan {
    /// Whatever the plan hoists is given the preheader as its home, and so counts as invariant.
    fn make(
        body: &Body,
        context: &Context,
        shape: Shape,
        whole: &Effect,
        dominators: &Dominators,
        homes: &mut SecondaryMap<Value, Block>,
    ) -> Plan {
        let (mut steps, mut ranges) = (Vec::new(), Vec::new());
        // While this holds, the first iteration is sure to get this far once the guards have passed. To
        // move an instruction out is then no speculation.
        let mut all_checked = true;
        // The references that the guards read through.
        let mut followed = Vec::new();
        let mut steered = false;
        for block in shape.region.blocks() {
            let every_trip = dominators.dominates(block, shape.back.from);
            let likely = every_trip || !steered;
            all_checked &= block == shape.header();
            for &inst in &body[block].insts {
                let effect = context.effect(body, inst);
                let mut invariant = repeats_itself(effect, whole);
                body[inst].op.for_each_operand(|operand| invariant &= !shape.region.contains(homes[operand]));
                match (&body[inst].op, context.speculation(body, inst)) {
                    (Op::Check { .. }, _) if invariant && likely => steps.push(Step::Require(inst)),
                    (Op::Check { .. }, _) if likely => {
                        ranges.push(inst);
                        all_checked = false;
                    }
                    (_, Speculation::IfNotNull(base)) if invariant && likely => {
                        steps.extend([Step::RequireNotNull(base), Step::Hoist(inst)])
                    }
                    (_, Speculation::IfJustFollowed(base)) if invariant && followed.contains(&base) => {
                        steps.push(Step::Hoist(inst))
                    }
                    (_, Speculation::Safe) if invariant => steps.push(Step::Hoist(inst)),
                    (Op::Binary(..) | Op::Length(_) | Op::Load(_), _) if invariant && all_checked => {
                        steps.push(Step::Hoist(inst))
                    }
                    _ => all_checked &= !effect.may_stop,
                }
                if matches!(steps.last(), Some(&Step::Hoist(hoisted)) if hoisted == inst) {
                    homes[inst] = shape.preheader();
                    followed.extend(body[inst].op.dereferenced());
                }
            }
            steered |= is_steered(body, &Induction { shape, homes }, block);
        }
        let induction = Induction { shape, homes };
        let counter = induction.counter(body).filter(|counter| counter.direction().is_some());
        steps.extend(ranges.into_iter().filter_map(|check| {
            let (index, length) = bounds(body, check)?;
            let travel =
                travel(body, &induction, &counter?, index, 0).filter(|_| induction.is_invariant(length))?;
            Some(Step::RequireRange(check, travel))
        }));
        Plan { counter, steps }
    }

    /// Null checks alone cost too little to be worth a copy.
    fn pays(&self, body: &Body) -> bool {
        self.steps.iter().any(|step| match *step {
            Step::Require(check) => !matches!(body[check].op, Op::Check { trap: Trap::NullReference, .. }),
            Step::Hoist(inst) => matches!(body[inst].op, Op::Load(_) | Op::Length(_)),
            Step::RequireNotNull(_) => false,
            Step::RequireRange(..) => true,
        })
    }

    fn carry_out(
        self,
        body: &mut Body,
        shape: Shape,
        homes: &SecondaryMap<Value, Block>,
        duplicator: &mut Duplicator,
    ) {
        let fragment = shape.capture(body);
        let (fast, entry) = (duplicator.paste(body, &fragment), body[shape.entry].clone());
        shape.region.blocks().for_each(|block| body[block].cold = true);
        let slow = Shape { entry: EdgeId { from: body.split_edge(shape.entry), index: 0 }, ..shape };
        let induction = Induction { shape: slow, homes };
        let mut guards = Guards::new(body, &induction, &fast, shape.preheader());
        let mut gone = FxHashSet::default();
        for step in self.steps {
            gone.extend(guards.take(step, self.counter.as_ref()));
        }
        let end = guards.at;
        body[end].terminator = Terminator::Jump(crate::Edge { target: fast.first, ..entry });
        fast.blocks().for_each(|block| body[block].insts.retain(|inst| !gone.contains(inst)));
    }
}

/// Whether a block branches, within the loop, on the counter or an invariant. Such a branch is often
/// there to keep a later check from failing, so a guard for that check would fail.
fn is_steered(body: &Body, induction: &Induction, block: Block) -> bool {
    let Terminator::Branch(cond, _) = body[block].terminator else { return false };
    induction.is_invariant(cond)
        || match body[cond].op {
            Op::Compare(_, a, b) => induction.is_linear(body, a) && induction.is_linear(body, b),
            _ => true,
        }
}

/// The index and length of a bounds check.
fn bounds(body: &Body, check: Value) -> Option<(Value, Value)> {
    let Op::Check { cond, .. } = body[check].op else { return None };
    let Op::Compare(Cond::ULt, index, length) = body[cond].op else { return None };
    Some((index, length))
}

fn travel(body: &Body, induction: &Induction, counter: &Counter, index: Value, depth: u32) -> Option<Travel> {
    let inner = |operand: Value| (depth < 6).then(|| travel(body, induction, counter, operand, depth + 1))?;
    let turned = |travel: Travel| Travel { opposed: !travel.opposed, ..travel };
    match body[index].op {
        Op::Param => {
            // Another variable will do if it keeps pace with the counter, either way.
            let pace = |step: Value| body.as_int(step).map(i64::abs);
            let step = induction.step(body, index).filter(|_| body[index].ty == body[counter.param].ty)?;
            let keeps_pace = step == counter.step || pace(step).is_some() && pace(step) == pace(counter.step);
            keeps_pace.then_some(Travel { param: index, opposed: false, factor: None })
        }
        Op::Unary(UnaryOp::Neg, a) => inner(a).map(turned),
        Op::Binary(Add | Sub, a, b) if induction.is_invariant(b) => inner(a),
        Op::Binary(Add, a, b) if induction.is_invariant(a) => inner(b),
        Op::Binary(Sub, a, b) if induction.is_invariant(a) => inner(b).map(turned),
        Op::Binary(Mul, a, b) => {
            let (moving, factor) = if induction.is_invariant(a) { (b, a) } else { (a, b) };
            let travel =
                inner(moving).filter(|travel| travel.factor.is_none() && induction.is_invariant(factor))?;
            Some(Travel { factor: Some(factor), ..travel })
        }
        _ => None,
    }
}
