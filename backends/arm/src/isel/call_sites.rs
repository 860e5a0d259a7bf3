//! Which blocks make calls. A value that lives across a call needs a callee-saved register or a spill, so
//! selection would often rather compute it again.
//!
//! A loop is an unbroken range of blocks, so prefix sums answer for any loop in constant time.

use cranelift_entity::EntityRef;
use polyc_ir::analysis::Loop;
use polyc_ir::{Block, Body};

use super::frequency::{Frequencies, UNUSUAL_SHARE};

pub(super) struct CallSites {
    /// For each block, and for the end of the function, the sum over the blocks before it.
    before: Vec<Sum>,
}

/// Some blocks that make calls: how many they are, and how often they run.
#[derive(Clone, Copy, Default)]
struct Sum {
    blocks: u32,
    frequency: f64,
}

impl CallSites {
    pub(super) fn of(body: &Body, frequencies: &Frequencies) -> CallSites {
        let mut sum = Sum::default();
        let mut before = vec![sum];
        for block in body.blocks() {
            if body[block].insts.iter().any(|&inst| body[inst].op.is_call()) {
                sum.blocks += 1;
                sum.frequency += f64::from(frequencies.of(block));
            }
            before.push(sum);
        }
        CallSites { before }
    }

    pub(super) fn any_in(&self, block: Block) -> bool {
        self.through(block).blocks > self.before[block.index()].blocks
    }

    /// Whether any block after `first` and before `last` makes a call.
    pub(super) fn any_between(&self, first: Block, last: Block) -> bool {
        self.before[last.index()].blocks > self.through(first).blocks
    }

    /// Whether a good share of a loop's iterations make a call.
    pub(super) fn are_usual_in(&self, around: &Loop, frequencies: &Frequencies) -> bool {
        let calls = self.through(around.last).frequency - self.before[around.header.index()].frequency;
        calls > f64::from(UNUSUAL_SHARE * frequencies.of(around.header))
    }

    fn through(&self, block: Block) -> Sum {
        self.before[block.index() + 1]
    }
}
