//! Compares dominators and loops with their definitions, on random graphs.

use fastrand::Rng;

use super::{Dominators, Loops, Predecessors};
use crate::random_cfg::{dominates, random_cfg, reaches_avoiding};
use crate::{Block, Body};

const SEEDS: u64 = 1_000;

fn ordered_cfg(seed: u64) -> Body {
    let mut body = random_cfg(&mut Rng::with_seed(seed));
    body.reorder();
    body
}

/// Of the blocks that pass a test, the one that all the others dominate.
fn nearest(body: &Body, test: impl Fn(Block) -> bool) -> Option<Block> {
    let blocks: Vec<Block> = body.blocks().filter(|&block| test(block)).collect();
    blocks.iter().copied().find(|&block| blocks.iter().all(|&other| dominates(body, other, block)))
}

#[test]
fn dominators_match_their_definition() {
    for seed in 0..SEEDS {
        let body = ordered_cfg(seed);
        let tree = Dominators::of(&body, &Predecessors::of(&body));
        for a in body.blocks() {
            let idom = nearest(&body, |above| above != a && dominates(&body, above, a));
            assert_eq!(tree.idom(a), idom.unwrap_or(Block::ENTRY), "seed {seed}: {a}");
            for b in body.blocks() {
                assert_eq!(tree.dominates(a, b), dominates(&body, a, b), "seed {seed}: {a}, {b}");
                let common = nearest(&body, |above| dominates(&body, above, a) && dominates(&body, above, b));
                assert_eq!(Some(tree.nearest_common(a, b)), common, "seed {seed}: {a}, {b}");
            }
        }
    }
}

/// A natural loop is its header, and whatever reaches a latch without passing the header.
fn natural_loop(body: &Body, header: Block) -> Vec<Block> {
    let is_latch = |block: Block| {
        dominates(body, header, block) && body[block].terminator.successors().any(|next| next == header)
    };
    let latches: Vec<Block> = body.blocks().filter(|&block| is_latch(block)).collect();
    let is_member = |block: Block| {
        latches.iter().any(|&latch| block == header || reaches_avoiding(body, block, latch, header))
    };
    body.blocks().filter(|&block| is_member(block)).collect()
}

#[test]
fn loops_match_their_definition() {
    let mut deepest = 0;
    for seed in 0..SEEDS {
        let body = ordered_cfg(seed);
        let loops = Loops::of(&body);
        let expected: Vec<Vec<Block>> = body.blocks().map(|header| natural_loop(&body, header)).collect();
        for (block, members) in body.blocks().zip(&expected) {
            let found: Vec<Block> =
                loops.headed_by(block).into_iter().flat_map(|found| found.blocks()).collect();
            assert_eq!(&found, members, "seed {seed}: {block}");
            let depth = expected.iter().filter(|members| members.contains(&block)).count();
            assert_eq!(loops.depth(block) as usize, depth, "seed {seed}: {block}");
            deepest = deepest.max(depth);
        }
    }
    assert!(deepest >= 3, "the graphs are too simple to test nesting");
}
