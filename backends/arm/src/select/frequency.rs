//! Guesses how often each block runs, from the shape of the code (after Ball and Larus, "Branch
//! prediction for free"). Block layout and the placing of constants follow these guesses.

use std::cmp::Ordering;

use cranelift_entity::SecondaryMap;
use polyc_ir::analysis::Loops;
use polyc_ir::{Block, Body, Cond, Op, Terminator, Value};

/// How often a loop is taken to go round.
const TRIPS: f32 = 10.0;
/// The chance of going from ordinary code into cold code.
const NEGLIGIBLE: f32 = 0.001;
/// Keeps the guesses finite however deep the nesting.
const EXTREME: f32 = 1e12;

pub(super) struct Frequencies {
    blocks: SecondaryMap<Block, f32>,
    chances: SecondaryMap<Block, f32>,
}

impl Frequencies {
    pub(super) fn guess(body: &Body, loops: &Loops) -> Frequencies {
        let mut guesses =
            Frequencies { blocks: SecondaryMap::new(), chances: SecondaryMap::with_default(1.0) };
        guesses.blocks[Block::ENTRY] = 1.0;
        for block in body.blocks() {
            let trips = if loops.headed_by(block).is_some() { TRIPS } else { 1.0 };
            let frequency = (guesses.blocks[block] * trips).clamp(1.0 / EXTREME, EXTREME);
            guesses.blocks[block] = frequency;
            if let Terminator::Branch(cond, [first, second]) = &body[block].terminator {
                let rarity = |target: Block| {
                    let leaves = loops.around(block).is_some_and(|around| !around.contains(target));
                    u8::from(leaves) + 2 * u8::from(body[target].terminator == Terminator::Unreachable)
                };
                guesses.chances[block] = match rarity(first.target).cmp(&rarity(second.target)) {
                    _ if body[first.target].cold != body[second.target].cold && !body[block].cold => {
                        if body[first.target].cold { NEGLIGIBLE } else { 1.0 - NEGLIGIBLE }
                    }
                    Ordering::Less => 1.0 - 1.0 / TRIPS,
                    Ordering::Greater => 1.0 / TRIPS,
                    Ordering::Equal => chance_of_truth(body, *cond),
                };
            }
            let chance = guesses.chances[block];
            for (target, share) in body[block].terminator.successors().zip([chance, 1.0 - chance]) {
                if target > block {
                    guesses.blocks[target] += frequency * share;
                }
            }
        }
        guesses
    }

    pub(super) fn of(&self, block: Block) -> f32 {
        self.blocks[block]
    }

    pub(super) fn chance_of_first_edge(&self, block: Block) -> f32 {
        self.chances[block]
    }
}

/// Things are seldom equal.
fn chance_of_truth(body: &Body, cond: Value) -> f32 {
    match body[cond].op {
        Op::Compare(Cond::Eq, ..) => 0.35,
        Op::Compare(Cond::Ne, ..) => 0.65,
        _ => 0.5,
    }
}
