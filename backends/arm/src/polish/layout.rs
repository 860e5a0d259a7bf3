//! Orders blocks so that the fewest jumps run (Pettis and Hansen, "Profile guided code positioning"):
//! edges become fall-throughs greedily, the most valuable first.

use cranelift_entity::SecondaryMap;

use crate::mir::{Block, Exit, Function};

pub(super) fn arrange(function: &mut Function) {
    let mut edges = candidate_edges(function);
    edges.sort_by(|a, b| b.0.total_cmp(&a.0));

    // Chains of blocks. The two ends of each know one another, so that a cycle is seen at once.
    let mut next: SecondaryMap<Block, Option<Block>> = SecondaryMap::new();
    let mut follows: SecondaryMap<Block, bool> = SecondaryMap::new();
    let mut other_end: SecondaryMap<Block, Option<Block>> = SecondaryMap::new();
    for (_, from, to) in edges {
        let (head, tail) = (other_end[from].unwrap_or(from), other_end[to].unwrap_or(to));
        if next[from].is_none() && !follows[to] && head != to {
            (next[from], follows[to]) = (Some(to), true);
            (other_end[head], other_end[tail]) = (Some(tail), Some(head));
        }
    }
    let heads = function.order.iter().copied().filter(|&block| !follows[block]);
    function.order = heads.flat_map(|head| std::iter::successors(Some(head), |&block| next[block])).collect();
}

/// Each edge that could fall through, with how many jumps that would save.
fn candidate_edges(function: &Function) -> Vec<(f32, Block, Block)> {
    let mut edges = Vec::new();
    let mut passed: SecondaryMap<Block, bool> = SecondaryMap::new();
    for &block in &function.order {
        passed[block] = true;
        let frequency = function.blocks[block].frequency;
        match function.blocks[block].exit {
            Exit::Jump(target, _) => edges.push((frequency, block, target)),
            // Either side will do, for without one only the rarer side needs a jump. The likelier side
            // is preferred, and a loop's branch back is left to be the one taken.
            Exit::Branch(_, targets, chance) => {
                let saving = frequency * chance.min(1.0 - chance);
                let sides =
                    targets.into_iter().zip([chance, 1.0 - chance]).filter(|&(target, _)| !passed[target]);
                edges.extend(sides.map(|(target, share)| (saving * (0.9 + share / 10.0), block, target)));
            }
            _ => {}
        }
    }
    edges
}
