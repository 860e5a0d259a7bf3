//! Makes a sound program stop with a run-time error, by changing a few numbers that it cannot foresee.
//!
//! The inventor leaves tripwires all over a program: an input that decides whether a reference is null, or
//! that is a divisor, an index or a length. Each is harmless as written. Springing one afterwards puts the
//! error wherever that wire happens to be, deep in a call or on a later iteration of a loop.

use std::iter::repeat_n;

use fastrand::Rng;

use crate::evaluate::{self, Behaviour, End};
use crate::model::{ExprKind, Literal, Program, Tripwire};
use crate::profile::{Profile, Rule};

/// Many wires lie in code that never runs, so several groups may have to be tried.
const MOST_ATTEMPTS: usize = 8;

/// A copy of the program that ends in a run-time error, and what it does.
pub(crate) fn spring(program: &Program, profile: Profile, random: &mut Rng) -> Option<(Program, Behaviour)> {
    let mut groups: Vec<_> = program.tripwires.iter().collect();
    random.shuffle(&mut groups);
    let trapping = groups.into_iter().take(MOST_ATTEMPTS).filter_map(|group| {
        let mut sprung = program.clone();
        // With two errors in wait, a compiler must also keep them in order.
        let certain = random.usize(..group.len());
        for (index, wire) in group.iter().enumerate() {
            if index == certain || random.u32(..3) > 0 {
                arm(&mut sprung, wire, profile, random);
            }
        }
        let behaviour = evaluate::settle(&mut sprung, profile, Some(0))?;
        matches!(behaviour.end, End::Trap(..)).then_some((sprung, behaviour))
    });
    // Nothing after the error is tested, so the later of two is the better.
    trapping.take(2).max_by_key(|(_, behaviour)| behaviour.output.len())
}

fn arm(program: &mut Program, wire: &Tripwire, profile: Profile, random: &mut Rng) {
    let source = &mut program.expressions[wire.source].kind;
    *source = match source {
        ExprKind::Read(_) if profile.has(Rule::CheckedInput) && random.u32(..25) == 0 => {
            ExprKind::Read([].into())
        }
        ExprKind::Read(harmless) => {
            let reprieves = if random.u32(..4) == 0 { random.usize(1..3) } else { 0 };
            ExprKind::Read(repeat_n(harmless[0], reprieves).chain([wire.harmful]).collect())
        }
        _ => ExprKind::Literal(Literal::Int(wire.harmful)),
    };
}
