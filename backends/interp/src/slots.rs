//! Gives each value a slot in the frame, by linear scan (Poletto and Sarkar).
//!
//! Slots never run out, so nothing spills. They are reused only to keep deep recursion small, and to
//! let a block parameter share a slot with its arguments, which saves a move.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use cranelift_entity::SecondaryMap;
use polyc_ir::analysis::Loops;
use polyc_ir::{Block, Body, Value};

use crate::code::Slot;

/// The slots of one function. Its parameters have the first ones, in order.
#[derive(Default)]
pub(crate) struct Slots {
    assigned: SecondaryMap<Value, Option<Slot>>,
    count: u32,
    free: BTreeSet<Slot>,
    /// The slots in use, with the point after which each is free.
    active: BinaryHeap<Reverse<(Point, Slot)>>,
}

/// A block, and a position in it: 0 for the parameters, then the instructions, then `u32::MAX`.
type Point = (u32, u32);

impl Slots {
    pub(crate) fn assign(body: &Body) -> Slots {
        let (ends, partners) = (last_uses(body), partners(body));
        let mut slots = Slots::default();
        for block in body.blocks() {
            let params = body[block].params.iter().map(|&param| (0, param));
            for (position, value) in params.chain((1..).zip(body[block].insts.iter().copied())) {
                let here = (block.as_u32(), position);
                slots.release_through(here);
                // Even an unused parameter is written, so it must not share with its neighbours.
                slots.take(value, partners[value], ends[value].max((here.0, position + 1)));
            }
        }
        slots
    }

    pub(crate) fn of(&self, value: Value) -> Slot {
        self.assigned[value].expect("every parameter and instruction has a slot")
    }

    /// A slot that holds no value, for breaking a cycle of moves.
    pub(crate) fn scratch(&self) -> Slot {
        self.count
    }

    pub(crate) fn frame_size(&self) -> u32 {
        self.count + 1
    }

    fn release_through(&mut self, point: Point) {
        while let Some(&Reverse((end, slot))) = self.active.peek()
            && end <= point
        {
            self.active.pop();
            self.free.insert(slot);
        }
    }

    fn take(&mut self, value: Value, partner: Option<Value>, end: Point) {
        let shared = partner.and_then(|partner| self.free.take(&self.assigned[partner]?));
        // Taking the highest leaves longer-lived values' slots free for their partners.
        let slot = shared.or_else(|| self.free.pop_last()).unwrap_or_else(|| {
            self.count += 1;
            self.count - 1
        });
        self.assigned[value] = Some(slot);
        self.active.push(Reverse((end, slot)));
    }
}

/// Where each value is last needed. One that is used in a loop, but defined outside it, is needed
/// until the loop's end.
fn last_uses(body: &Body) -> SecondaryMap<Value, Point> {
    let (loops, homes) = (Loops::of(body), body.defining_blocks());
    let mut ends = SecondaryMap::<Value, Point>::new();
    let mut note = |value: Value, block: Block, position| {
        let mut around = loops.around(block).filter(|_| body.as_const(value).is_none());
        ends[value] = ends[value].max((block.as_u32(), position));
        while let Some(inner) = around.filter(|inner| !inner.contains(homes[value])) {
            ends[value] = ends[value].max((inner.last.as_u32(), u32::MAX));
            around = loops.parent(inner);
        }
    };
    for block in body.blocks() {
        for (position, &inst) in (1..).zip(&body[block].insts) {
            body[inst].op.for_each_operand(|operand| note(operand, block, position));
        }
        body[block].terminator.for_each_operand(|operand| note(operand, block, u32::MAX));
    }
    ends
}

/// For each value, one that an edge moves it to or from and that gets its slot earlier.
fn partners(body: &Body) -> SecondaryMap<Value, Option<Value>> {
    let mut partners = SecondaryMap::new();
    for block in body.blocks() {
        for edge in body[block].terminator.edges() {
            for (&param, &arg) in body[edge.target].params.iter().zip(&edge.args) {
                if edge.target <= block {
                    partners[arg] = Some(param);
                } else if body.as_const(arg).is_none() {
                    partners[param] = Some(arg);
                }
            }
        }
    }
    partners
}
