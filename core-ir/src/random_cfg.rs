//! Random control-flow graphs, and slow but obvious answers about them, for the property tests.

use cranelift_entity::EntityRef;
use fastrand::Rng;

use crate::{Block, Body, Terminator, Type};

const MOST_BLOCKS: usize = 14;

/// A body whose blocks are empty, whose graph is reducible, and whose one parameter is every condition.
/// Some blocks may be unreachable, and they are not yet in the order that [`Body`] promises.
pub(crate) fn random_cfg(rng: &mut Rng) -> Body {
    let count = rng.usize(2..=MOST_BLOCKS);
    let mut body = Body::default();
    for _ in 0..count {
        body.add_block();
    }
    let cond = body.add_param(Block::ENTRY, Type::Bool);

    // A reducible graph is an acyclic one, plus edges from blocks to their dominators.
    let last = Block::new(count - 1);
    for block in body.blocks().filter(|&block| block != last) {
        let near = Block::new(rng.usize(block.index() + 1..count.min(block.index() + 3)));
        let far = Block::new(rng.usize(block.index() + 1..count));
        body[block].terminator = if rng.bool() {
            Terminator::Jump(near.into())
        } else {
            Terminator::Branch(cond, [near.into(), far.into()])
        };
    }
    body[last].terminator = Terminator::Return(None);
    for block in body.blocks().skip(1) {
        let header = Block::new(rng.usize(1..=block.index()));
        if let Terminator::Jump(onward) = body[block].terminator.clone()
            && dominates(&body, header, block)
        {
            let mut edges = [onward, header.into()];
            rng.shuffle(&mut edges);
            body[block].terminator = Terminator::Branch(cond, edges);
        }
    }
    body
}

/// Whether some path leads from one block to another without touching `avoided`.
pub(crate) fn reaches_avoiding(body: &Body, from: Block, to: Block, avoided: Block) -> bool {
    let mut seen = vec![avoided];
    let mut worklist = vec![from];
    while let Some(block) = worklist.pop() {
        if seen.contains(&block) {
            continue;
        }
        if block == to {
            return true;
        }
        seen.push(block);
        worklist.extend(body[block].terminator.successors());
    }
    false
}

/// Dominance by its definition: without the dominator, the block cannot be reached.
pub(crate) fn dominates(body: &Body, dominator: Block, block: Block) -> bool {
    !reaches_avoiding(body, Block::ENTRY, block, dominator)
}
