//! What is known at one point of a walk down the dominator tree: an interval for each value, and
//! orderings between values (as in Bodik, Gupta and Sarkar's ABCD).

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::interval::Interval;
use crate::{BinaryOp, Body, Cond, Const, Op, Type, UnaryOp, Value};

/// How many orderings of one value a proof tries, and how many it chains.
const BREADTH: usize = 4;
const DEPTH: u32 = 2;

/// Something learnt, and how to forget it.
enum Learnt {
    Interval(Value, Interval),
    Ordering(Value),
}

pub(super) struct Facts<'a> {
    body: &'a Body,
    intervals: SecondaryMap<Value, Interval>,
    /// For a value `a`, pairs `(b, k)` such that `a <= b + k`.
    ceilings: FxHashMap<Value, Vec<(Value, i128)>>,
    trail: Vec<Learnt>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(body: &'a Body) -> Self {
        let mut intervals = SecondaryMap::with_default(Interval::ANY);
        intervals.resize(body.value_count());
        Facts { body, intervals, ceilings: FxHashMap::default(), trail: Vec::new() }
    }

    /// A point that [`forget_since`](Self::forget_since) can go back to.
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn forget_since(&mut self, mark: usize) {
        for learnt in self.trail.drain(mark..).rev() {
            match learnt {
                Learnt::Interval(value, before) => self.intervals[value] = before,
                Learnt::Ordering(value) => {
                    self.ceilings.get_mut(&value).and_then(Vec::pop);
                }
            }
        }
    }

    pub(super) fn interval(&self, value: Value) -> Interval {
        let recorded = self.recorded(value);
        // More may have been learnt about an operand since the value was defined.
        let fresh = match self.body[value].op {
            Op::Binary(op @ BinaryOp::Add, a, b) if self.body[value].ty.is_int() => {
                Interval::apply(op, self.body[value].ty, self.recorded(a), self.recorded(b))
            }
            _ => None,
        };
        fresh.map(|fresh| fresh.intersection(recorded)).filter(|both| !both.is_empty()).unwrap_or(recorded)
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
        let (before, narrowed) = (self.recorded(value), self.recorded(value).intersection(interval));
        if narrowed != before && !narrowed.is_empty() {
            self.trail.push(Learnt::Interval(value, std::mem::replace(&mut self.intervals[value], narrowed)));
            if let Some(source) = self.same_number(value) {
                self.narrow(source, narrowed);
            }
        }
    }

    /// The integer that a value was widened from.
    fn same_number(&self, value: Value) -> Option<Value> {
        match self.body[value].op {
            Op::Unary(UnaryOp::Convert, source)
                if (self.body[source].ty, self.body[value].ty) == (Type::I32, Type::I64) =>
            {
                Some(source)
            }
            _ => None,
        }
    }

    /// Learns what follows from an instruction's having run.
    pub(super) fn learn_from(&mut self, inst: Value) {
        let (ty, not_null) = (self.body[inst].ty, Interval::exactly(1));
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
                Some(self.interval(a)).filter(|&kept| kept.intersection(Interval::of_type(ty)) == kept)
            }
            Op::Unary(UnaryOp::Neg, a) => {
                Interval::apply(BinaryOp::Sub, ty, Interval::exactly(0), self.interval(a))
            }
            Op::Binary(op, a, b) if ty.is_int() => {
                if matches!(op, BinaryOp::Rem | BinaryOp::URem) && self.interval(b).low > 0 {
                    self.order(inst, b, -1);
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
                Op::Compare(relation, a, b) if self.follows(a, b) => {
                    self.relate(if truth { relation } else { relation.negated() }, a, b)
                }
                _ => {}
            }
        }
    }

    /// Whether a comparison of these is one that intervals can speak of.
    fn follows(&self, a: Value, b: Value) -> bool {
        self.body[a].ty.is_int() || self.body.as_const(b) == Some(Const::Null)
    }

    fn relate(&mut self, relation: Cond, a: Value, b: Value) {
        self.narrow(a, self.interval(a).satisfying(relation, self.interval(b)));
        self.narrow(b, self.interval(b).satisfying(relation.swapped(), self.interval(a)));
        if let Some((lesser, greater, slack)) = self.as_ordering(relation, a, b) {
            self.order(lesser, greater, slack);
        }
    }

    /// A relation in the form `lesser <= greater + slack`, if it can be put so.
    fn as_ordering(&self, relation: Cond, a: Value, b: Value) -> Option<(Value, Value, i128)> {
        if relation.is_unsigned() && (self.interval(a).low < 0 || self.interval(b).low < 0) {
            return None;
        }
        match relation {
            Cond::Lt | Cond::ULt => Some((a, b, -1)),
            Cond::Le | Cond::ULe => Some((a, b, 0)),
            Cond::Gt | Cond::UGt => Some((b, a, -1)),
            Cond::Ge | Cond::UGe => Some((b, a, 0)),
            Cond::Eq | Cond::Ne => None,
        }
    }

    fn order(&mut self, lesser: Value, greater: Value, slack: i128) {
        if self.body.as_const(lesser).is_none() && self.body.as_const(greater).is_none() {
            let (root, offset) = self.root(lesser);
            self.ceilings.entry(root).or_default().push((greater, slack - offset));
            self.trail.push(Learnt::Ordering(root));
        }
    }

    /// A value as another plus a constant, where that sum is known not to wrap.
    fn root(&self, value: Value) -> (Value, i128) {
        let value = self.same_number(value).unwrap_or(value);
        if let Op::Binary(op @ BinaryOp::Add, root, offset) = self.body[value].op
            && let Some(offset) = self.body.as_int(offset)
            && Interval::apply(op, self.body[value].ty, self.recorded(root), Interval::exactly(offset))
                .is_some()
        {
            return (self.same_number(root).unwrap_or(root), offset.into());
        }
        (value, 0)
    }

    /// Whether `a <= b + slack` can be proved.
    fn at_most(&self, a: Value, b: Value, slack: i128, depth: u32) -> bool {
        if i128::from(self.interval(a).high) <= i128::from(self.interval(b).low) + slack {
            return true;
        }
        let ((a_root, a_offset), (b_root, b_offset)) = (self.root(a), self.root(b));
        if a_root == b_root {
            return a_offset <= b_offset + slack;
        }
        let mut ceilings = self.ceilings.get(&a_root).into_iter().flatten().rev().take(BREADTH);
        depth > 0
            && ceilings.any(|&(ceiling, gap)| self.at_most(ceiling, b, slack - a_offset - gap, depth - 1))
    }

    fn proves(&self, relation: Cond, a: Value, b: Value) -> bool {
        match relation {
            Cond::Eq => self.interval(a).single().is_some() && self.interval(a) == self.interval(b),
            Cond::Ne => self.at_most(a, b, -1, 1) || self.at_most(b, a, -1, 1),
            _ => self
                .as_ordering(relation, a, b)
                .is_some_and(|(lesser, greater, slack)| self.at_most(lesser, greater, slack, DEPTH)),
        }
    }

    /// A bool's truth, if it is known here.
    pub(super) fn decide(&self, cond: Value) -> Option<bool> {
        let known = self.recorded(cond).single().map(|truth| truth == 1);
        known.or_else(|| match self.body[cond].op {
            Op::Compare(relation, a, b) if self.follows(a, b) => {
                if self.proves(relation, a, b) {
                    Some(true)
                } else {
                    self.proves(relation.negated(), a, b).then_some(false)
                }
            }
            _ => None,
        })
    }
}
