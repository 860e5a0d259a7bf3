//! Estimates the size of a function's stack frame, before any back end has laid it out.
//!
//! A recursion a million calls deep must fit the stack, so each call has about 670 bytes on the smallest
//! target. A pass that moves storage into the frame of a recursive function asks here first.

use cranelift_entity::SecondaryMap;

use super::Loops;
use crate::{Block, Body, Decls, Op, Type, Value};

/// The most eight-byte words to which a pass may grow a recursive function's frame. The rest of the 670
/// bytes is for the return address, padding, and the spill slots that an allocator fails to share.
const RECURSIVE_FRAME_WORDS: usize = 48;

/// What a frame holds, in words.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FrameSize {
    /// The register pressure: the most values that are live at once. Any of them may be spilled.
    pub(crate) live_values: usize,
    /// The fields of the records that `local` makes.
    pub(crate) local_fields: usize,
}

impl FrameSize {
    pub(crate) fn of(decls: &Decls, body: &Body) -> FrameSize {
        let mut local_fields = 0;
        for inst in body.insts() {
            if let (Op::Local, Type::Record(record)) = (&body[inst].op, body[inst].ty) {
                local_fields += decls.all_fields(record).count();
            }
        }
        FrameSize { live_values: register_pressure(body), local_fields }
    }

    pub(crate) fn words(self) -> usize {
        self.live_values + self.local_fields
    }

    /// Whether a million such frames are sure to fit the stack.
    pub(crate) fn suits_recursion(self) -> bool {
        self.words() <= RECURSIVE_FRAME_WORDS
    }
}

/// The most live intervals that overlap, as in linear-scan allocation (Poletto and Sarkar): a value is
/// taken to be live from its definition to its last use, in the order of the blocks.
fn register_pressure(body: &Body) -> usize {
    // Each instruction and each terminator has a position.
    let mut block_end: SecondaryMap<Block, usize> = SecondaryMap::new();
    let mut positions = 0;
    for block in body.blocks() {
        positions += body[block].insts.len() + 1;
        block_end[block] = positions - 1;
    }

    let loops = Loops::of(body);
    let defined_in = body.defining_blocks();
    let mut intervals: SecondaryMap<Value, (usize, usize)> = SecondaryMap::with_capacity(body.value_count());
    for block in body.blocks() {
        let block_start = block_end[block] - body[block].insts.len();
        for &param in &body[block].params {
            intervals[param] = (block_start, block_start);
        }
        for (position, &inst) in (block_start..).zip(&body[block].insts) {
            intervals[inst] = (position, position);
        }
        let mut note_use = |value: Value, mut position: usize| {
            if body.as_const(value).is_some() {
                return;
            }
            // A value from outside a loop is needed again in the next iteration.
            let mut enclosing = loops.around(block);
            while let Some(around) = enclosing.filter(|around| !around.contains(defined_in[value])) {
                position = block_end[around.last];
                enclosing = loops.parent(around);
            }
            let (_, last_use) = &mut intervals[value];
            *last_use = position.max(*last_use);
        };
        for (position, &inst) in (block_start..).zip(&body[block].insts) {
            body[inst].op.for_each_operand(|operand| note_use(operand, position));
        }
        body[block].terminator.for_each_operand(|operand| note_use(operand, block_end[block]));
    }

    let mut change_at = vec![0isize; positions];
    for &(definition, last_use) in intervals.values() {
        change_at[definition] += 1;
        change_at[last_use] -= 1;
    }
    let mut live = 0;
    let mut most = 0;
    for change in change_at {
        live += change;
        most = most.max(live);
    }
    most.unsigned_abs()
}
