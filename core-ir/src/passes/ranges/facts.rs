//! What is known at one point of a walk down the dominator tree: an interval for each value, and
//! orderings between values (as in Bodik, Gupta and Sarkar's ABCD).

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::interval::Interval;
use crate::{BinaryOp, Body, Cond, Const, Op, UnaryOp, Value};

/// How many orderings of one value a proof tries, and how many it chains.
const BREADTH: usize = 4;
const DEPTH: u32 = 2;

/// The statement `lesser <= greater + slack`, in arithmetic that does not wrap.
#[derive(Clone, Copy)]
struct Ordering {
    lesser: Value,
    greater: Value,
    slack: i128,
}

impl Ordering {
    fn less(lesser: Value, greater: Value) -> Ordering {
        Ordering { lesser, greater, slack: -1 }
    }

    fn less_or_equal(lesser: Value, greater: Value) -> Ordering {
        Ordering { lesser, greater, slack: 0 }
    }
}

/// Something learnt, and how to forget it.
enum Learnt {
    /// A value's interval, which was this before.
    Interval(Value, Interval),
    /// The last of a value's upper bounds.
    UpperBound(Value),
}

/// A moment that [`Facts::forget_since`] can go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

pub(super) struct Facts<'a> {
    body: &'a Body,
    intervals: SecondaryMap<Value, Interval>,
    /// The orderings in which each value is the lesser, oldest first.
    upper_bounds: FxHashMap<Value, Vec<Ordering>>,
    /// The undo log.
    trail: Vec<Learnt>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(body: &'a Body) -> Self {
        let mut intervals = SecondaryMap::with_default(Interval::ANY);
        intervals.resize(body.value_count());
        Facts { body, intervals, upper_bounds: FxHashMap::default(), trail: Vec::new() }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub(super) fn forget_since(&mut self, Mark(length): Mark) {
        for learnt in self.trail.drain(length..).rev() {
            match learnt {
                Learnt::Interval(value, before) => self.intervals[value] = before,
                Learnt::UpperBound(value) => {
                    self.upper_bounds.get_mut(&value).and_then(Vec::pop);
                }
            }
        }
    }

    pub(super) fn interval(&self, value: Value) -> Interval {
        let recorded = self.recorded(value);
        // More may have been learnt about an operand since the value was defined.
        let ty = self.body[value].ty;
        if let Op::Binary(BinaryOp::Add, a, b) = self.body[value].op
            && ty.is_int()
            && let Some(sum) = Interval::apply(BinaryOp::Add, ty, self.recorded(a), self.recorded(b))
            && !sum.intersection(recorded).is_empty()
        {
            return sum.intersection(recorded);
        }
        recorded
    }

    fn recorded(&self, value: Value) -> Interval {
        match self.body.as_const(value) {
            Some(Const::Int(int)) => Interval::exactly(int),
            Some(Const::Null) => Interval::exactly(0),
            Some(Const::Str(_) | Const::Func(_)) => Interval::exactly(1),
            _ => self.intervals[value].intersection(Interval::of_type(self.body[value].ty)),
        }
    }

    /// Learns that a value lies in an interval. A contradiction means dead code, and teaches nothing.
    pub(super) fn narrow(&mut self, value: Value, interval: Interval) {
        let before = self.recorded(value);
        let narrowed = before.intersection(interval);
        if narrowed != before && !narrowed.is_empty() {
            self.trail.push(Learnt::Interval(value, self.intervals[value]));
            self.intervals[value] = narrowed;
            if let Some(source) = self.body.as_sign_extension(value) {
                self.narrow(source, narrowed);
            }
        }
    }

    /// Learns what follows from an instruction's having run.
    pub(super) fn learn_from(&mut self, inst: Value) {
        let ty = self.body[inst].ty;
        let not_null = Interval::exactly(1);
        if let Some(base) = self.body[inst].op.dereferenced() {
            self.narrow(base, not_null);
        }
        let result = match self.body[inst].op {
            Op::Check { cond, .. } => return self.assume(cond, true),
            Op::New | Op::Local | Op::NewArray(_) => Some(not_null),
            Op::Length(_) => Some(Interval { low: 0, ..Interval::ANY }),
            _ if ty.is_float() => None,
            Op::Select(_, a, b) => Some(self.interval(a).union(self.interval(b))),
            Op::Unary(UnaryOp::Convert, a) => {
                let source = self.interval(a);
                let is_kept_whole = Interval::of_type(ty).includes(source);
                is_kept_whole.then_some(source)
            }
            Op::Unary(UnaryOp::Neg, a) => {
                Interval::apply(BinaryOp::Sub, ty, Interval::exactly(0), self.interval(a))
            }
            Op::Binary(op, a, b) if ty.is_int() => {
                if matches!(op, BinaryOp::Rem | BinaryOp::URem) && self.interval(b).low > 0 {
                    self.learn_ordering(Ordering::less(inst, b));
                }
                Interval::apply(op, ty, self.interval(a), self.interval(b))
            }
            _ => None,
        };
        if let Some(result) = result {
            self.narrow(inst, result);
        }
    }

    /// Learns that a bool has this truth.
    pub(super) fn assume(&mut self, cond: Value, truth: bool) {
        let mut work = smallvec::SmallVec::<[_; 4]>::from_slice(&[(cond, truth)]);
        while let Some((cond, truth)) = work.pop() {
            if self.recorded(cond).single().is_some() {
                continue;
            }
            self.narrow(cond, Interval::exactly(truth.into()));
            match self.body[cond].op {
                Op::Unary(UnaryOp::Not, opposite) => work.push((opposite, !truth)),
                Op::Binary(BinaryOp::And, a, b) if truth => work.extend([(a, true), (b, true)]),
                Op::Binary(BinaryOp::Or, a, b) if !truth => work.extend([(a, false), (b, false)]),
                Op::Compare(relation, a, b) if self.is_tracked(a, b) => {
                    self.learn_relation(if truth { relation } else { relation.negated() }, a, b)
                }
                _ => {}
            }
        }
    }

    /// Whether a comparison of these is one that intervals can speak of.
    fn is_tracked(&self, a: Value, b: Value) -> bool {
        self.body[a].ty.is_int() || self.body.as_const(b) == Some(Const::Null)
    }

    fn learn_relation(&mut self, relation: Cond, a: Value, b: Value) {
        self.narrow(a, self.interval(a).satisfying(relation, self.interval(b)));
        self.narrow(b, self.interval(b).satisfying(relation.swapped(), self.interval(a)));
        if let Some(ordering) = self.as_ordering(relation, a, b) {
            self.learn_ordering(ordering);
        }
    }

    /// A relation as an ordering, if it can be put so.
    fn as_ordering(&self, relation: Cond, a: Value, b: Value) -> Option<Ordering> {
        // The signed and the unsigned order agree only on numbers that are not negative.
        if relation.is_unsigned() && (self.interval(a).low < 0 || self.interval(b).low < 0) {
            return None;
        }
        match relation {
            Cond::Lt | Cond::ULt => Some(Ordering::less(a, b)),
            Cond::Le | Cond::ULe => Some(Ordering::less_or_equal(a, b)),
            Cond::Gt | Cond::UGt => Some(Ordering::less(b, a)),
            Cond::Ge | Cond::UGe => Some(Ordering::less_or_equal(b, a)),
            Cond::Eq | Cond::Ne => None,
        }
    }

    fn learn_ordering(&mut self, Ordering { lesser, greater, slack }: Ordering) {
        // The intervals already say how a value stands to a constant.
        if self.body.as_const(lesser).is_some() || self.body.as_const(greater).is_some() {
            return;
        }
        // What is learnt about `i + 1` is filed under `i`, where it serves for `i + 2` as well.
        let (base, offset) = self.base_and_offset(lesser);
        let ordering = Ordering { lesser: base, greater, slack: slack - offset };
        self.upper_bounds.entry(base).or_default().push(ordering);
        self.trail.push(Learnt::UpperBound(base));
    }

    /// A value as another plus a constant, where that sum is known not to wrap.
    fn base_and_offset(&self, value: Value) -> (Value, i128) {
        let unwidened = |value: Value| self.body.as_sign_extension(value).unwrap_or(value);
        let value = unwidened(value);
        if let Some((base, offset)) = self.body.as_binary_with_int(BinaryOp::Add, value) {
            let sum = Interval::apply(
                BinaryOp::Add,
                self.body[value].ty,
                self.recorded(base),
                Interval::exactly(offset),
            );
            if sum.is_some() {
                return (unwidened(base), offset.into());
            }
        }
        (value, 0)
    }

    /// Whether an ordering follows from the intervals, or from a chain of at most `depth` known orderings.
    fn proves_ordering(&self, goal: Ordering, depth: u32) -> bool {
        let Ordering { lesser, greater, slack } = goal;
        if i128::from(self.interval(lesser).high) <= i128::from(self.interval(greater).low) + slack {
            return true;
        }
        let (lesser_base, lesser_offset) = self.base_and_offset(lesser);
        let (greater_base, greater_offset) = self.base_and_offset(greater);
        if lesser_base == greater_base {
            return lesser_offset <= greater_offset + slack;
        }
        if depth == 0 {
            return false;
        }
        // If `lesser` is at most some other value, it is enough to prove the goal for that one.
        let Some(upper_bounds) = self.upper_bounds.get(&lesser_base) else { return false };
        upper_bounds.iter().rev().take(BREADTH).any(|known| {
            let slack_left = slack - lesser_offset - known.slack;
            self.proves_ordering(Ordering { lesser: known.greater, greater, slack: slack_left }, depth - 1)
        })
    }

    fn proves(&self, relation: Cond, a: Value, b: Value) -> bool {
        match relation {
            Cond::Eq => self.interval(a).single().is_some() && self.interval(a) == self.interval(b),
            // There are two proofs to try, so each is kept shorter.
            Cond::Ne => {
                self.proves_ordering(Ordering::less(a, b), DEPTH - 1)
                    || self.proves_ordering(Ordering::less(b, a), DEPTH - 1)
            }
            _ => self.as_ordering(relation, a, b).is_some_and(|goal| self.proves_ordering(goal, DEPTH)),
        }
    }

    /// A bool's truth, if it is known here.
    pub(super) fn decide(&self, cond: Value) -> Option<bool> {
        if let Some(truth) = self.recorded(cond).single() {
            return Some(truth == 1);
        }
        let Op::Compare(relation, a, b) = self.body[cond].op else { return None };
        if !self.is_tracked(a, b) {
            None
        } else if self.proves(relation, a, b) {
            Some(true)
        } else if self.proves(relation.negated(), a, b) {
            Some(false)
        } else {
            None
        }
    }
}
