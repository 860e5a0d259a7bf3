//! Static branch prediction: guesses how often each block runs, from the shape of the code (after Ball
//! and Larus, "Branch prediction for free"). A wrong guess costs only speed.

use std::cmp::Ordering;

use cranelift_entity::SecondaryMap;
use polyc_ir::analysis::Loops;
use polyc_ir::{Block, Body, Cond, Op, Terminator, Value};

/// The share of a loop's iterations below which a block is off its usual path.
pub(super) const UNUSUAL_SHARE: f32 = 0.3;

/// How often a loop is taken to go round.
const ITERATIONS: f32 = 10.0;
/// The probability of going from ordinary code into cold code.
pub(super) const NEGLIGIBLE: f32 = 0.001;
/// Keeps the guesses finite however deep the nesting.
const EXTREME: f32 = 1e12;

pub(super) struct Frequencies {
    blocks: SecondaryMap<Block, f32>,
    probabilities: SecondaryMap<Block, f32>,
}

impl Frequencies {
    /// Passes frequency along the forward edges. A loop's header multiplies what comes in, in place of
    /// what its back edges would add.
    pub(super) fn guess(body: &Body, loops: &Loops) -> Frequencies {
        let mut blocks: SecondaryMap<Block, f32> = SecondaryMap::new();
        let mut probabilities = SecondaryMap::new();
        blocks[Block::ENTRY] = 1.0;
        for block in body.blocks() {
            let repeats = if loops.headed_by(block).is_some() { ITERATIONS } else { 1.0 };
            let frequency = (blocks[block] * repeats).clamp(1.0 / EXTREME, EXTREME);
            blocks[block] = frequency;

            let mut pass_on = |target: Block, share: f32| {
                if target > block {
                    blocks[target] += frequency * share;
                }
            };
            match &body[block].terminator {
                Terminator::Jump(edge) => pass_on(edge.target, 1.0),
                Terminator::Branch(cond, [if_true, if_false]) => {
                    let by_targets = guess_by_targets(body, loops, block, if_true.target, if_false.target);
                    let probability = by_targets.unwrap_or_else(|| guess_by_condition(body, *cond));
                    probabilities[block] = probability;
                    pass_on(if_true.target, probability);
                    pass_on(if_false.target, 1.0 - probability);
                }
                Terminator::Return(_) | Terminator::Unreachable => {}
            }
        }
        Frequencies { blocks, probabilities }
    }

    /// How often a block runs for each call of the function.
    pub(super) fn of(&self, block: Block) -> f32 {
        self.blocks[block]
    }

    /// How often the loop with this header is entered.
    pub(super) fn of_entry(&self, header: Block) -> f32 {
        self.blocks[header] / ITERATIONS
    }

    /// The probability that the condition of a block's branch is true.
    pub(super) fn branch_probability(&self, block: Block) -> f32 {
        self.probabilities[block]
    }
}

/// The reasons to think that an edge is seldom taken, the stronger first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rarity {
    stops_the_program: bool,
    leaves_the_loop: bool,
}

/// The probability of a branch's first side, if one side looks rarer than the other.
fn guess_by_targets(
    body: &Body,
    loops: &Loops,
    block: Block,
    if_true: Block,
    if_false: Block,
) -> Option<f32> {
    if !body[block].cold && body[if_true].cold != body[if_false].cold {
        return Some(if body[if_true].cold { NEGLIGIBLE } else { 1.0 - NEGLIGIBLE });
    }
    let rarity = |target: Block| Rarity {
        stops_the_program: body[target].terminator == Terminator::Unreachable,
        leaves_the_loop: loops.around(block).is_some_and(|around| !around.contains(target)),
    };
    match rarity(if_true).cmp(&rarity(if_false)) {
        Ordering::Greater => Some(1.0 / ITERATIONS),
        Ordering::Less => Some(1.0 - 1.0 / ITERATIONS),
        Ordering::Equal => None,
    }
}

/// Things are seldom equal.
fn guess_by_condition(body: &Body, cond: Value) -> f32 {
    match body[cond].op {
        Op::Compare(Cond::Eq, ..) => 0.35,
        Op::Compare(Cond::Ne, ..) => 0.65,
        _ => 0.5,
    }
}
