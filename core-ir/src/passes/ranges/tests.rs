//! Checks interval arithmetic against trying the members one by one.

use fastrand::Rng;

use super::interval::Interval;
use crate::BinaryOp::{Add, And, Div, Mul, Or, Rem, Sub, UDiv, URem, Xor};
use crate::Cond::{Eq, Ge, Gt, Le, Lt, Ne, UGe, UGt, ULe, ULt};
use crate::{Const, Type};

const SEEDS: u64 = 5_000;
/// How many members are tried at each end of an interval, and on each side of zero.
const NEAR: i64 = 4;

/// An interval whose ends are near the numbers at which arithmetic goes wrong.
fn random_interval(rng: &mut Rng, ty: Type) -> Interval {
    let (least, greatest) = ty.int_limits();
    let landmarks = [least, least / 2, -greatest.isqrt(), 0, 0, 0, greatest.isqrt(), greatest / 2, greatest];
    let landmark = rng.choice(landmarks).unwrap();
    let other = if rng.bool() { landmark } else { rng.choice(landmarks).unwrap() };
    let [a, b] =
        [landmark, other].map(|end| end.saturating_add(rng.i64(-NEAR..=NEAR)).clamp(least, greatest));
    Interval { low: a.min(b), high: a.max(b) }
}

fn contains(interval: Interval, value: i64) -> bool {
    (interval.low..=interval.high).contains(&value)
}

/// All the members of a short interval. Of a long one: those near its ends or zero, and one other.
fn members(rng: &mut Rng, interval: Interval) -> Vec<i64> {
    let mut members = vec![rng.i64(interval.low..=interval.high)];
    for centre in [interval.low, 0, interval.high] {
        members.extend(centre.saturating_sub(NEAR)..=centre.saturating_add(NEAR));
    }
    members.retain(|&member| contains(interval, member));
    members
}

/// Two intervals, and pairs of a member of each.
struct Case {
    ty: Type,
    a: Interval,
    b: Interval,
    pairs: Vec<(i64, i64)>,
}

fn random_case(seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let ty = if rng.bool() { Type::I32 } else { Type::I64 };
    let a = random_interval(rng, ty);
    let b = random_interval(rng, ty);
    let of_b = members(rng, b);
    let pairs = members(rng, a).into_iter().flat_map(|x| of_b.iter().map(move |&y| (x, y))).collect();
    Case { ty, a, b, pairs }
}

#[test]
fn an_operation_s_interval_holds_every_result() {
    for seed in 0..SEEDS {
        let Case { ty, a, b, pairs } = random_case(seed);
        for op in [Add, Sub, Mul, Div, Rem, UDiv, URem, And, Or, Xor] {
            let Some(interval) = Interval::apply(op, ty, a, b) else { continue };
            for result in pairs.iter().filter_map(|&(x, y)| op.eval_int(ty, x, y)) {
                assert!(contains(interval, result), "{a:?} {op:?} {b:?} gave {interval:?}, without {result}");
            }
        }
    }
}

#[test]
fn sums_and_products_are_exact_unless_they_wrap() {
    for seed in 0..SEEDS {
        let Case { ty, a, b, pairs } = random_case(seed);
        for (op, checked) in [
            (Add, i64::checked_add as fn(i64, i64) -> Option<i64>),
            (Sub, i64::checked_sub),
            (Mul, i64::checked_mul),
        ] {
            let unwrapped = |&(x, y): &(i64, i64)| checked(x, y).filter(|&result| ty.wrap(result) == result);
            let results: Option<Vec<i64>> = pairs.iter().map(unwrapped).collect();
            let expected = results.map(|results| Interval {
                low: *results.iter().min().unwrap(),
                high: *results.iter().max().unwrap(),
            });
            assert_eq!(Interval::apply(op, ty, a, b), expected, "{a:?} {op:?} {b:?}");
        }
    }
}

#[test]
fn a_comparison_keeps_every_member_that_satisfies_it() {
    for seed in 0..SEEDS {
        let Case { a, b, pairs, .. } = random_case(seed);
        for cond in [Eq, Ne, Lt, Le, Gt, Ge, ULt, ULe, UGt, UGe] {
            let kept = a.satisfying(cond, b);
            assert!(kept.is_empty() || a.includes(kept), "{a:?} {cond:?} {b:?} grew to {kept:?}");
            for &(x, y) in pairs.iter().filter(|&&(x, y)| cond.eval(Const::Int(x), Const::Int(y))) {
                assert!(contains(kept, x), "{a:?} {cond:?} {b:?} gave {kept:?}, but {x} {cond:?} {y}");
            }
        }
    }
}
