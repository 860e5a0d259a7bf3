//! Decides where a function is cut, where its parts are entered, and which values go in its frame.

use std::ops::Range;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::PartLimits;
use crate::analysis::{Loop, Loops};
use crate::{Block, Body, Decls, FieldId, FuncId, Op, RecordId, Type, Value};

pub(super) struct Plan {
    /// The record that the parts share.
    pub(super) frame: RecordId,
    /// Where the function's result waits, if it has one.
    pub(super) result: Option<FieldId>,
    fields: SecondaryMap<Value, Option<FieldId>>,
    cuts: Cuts,
    /// For each block, the last one up to it at which a part is entered. Within the stretch of blocks
    /// that share this, a value's definition still dominates its uses.
    stretch: Vec<Block>,
    defined_in: SecondaryMap<Value, Block>,
}

impl Plan {
    /// Declares the frame too.
    pub(super) fn new(decls: &mut Decls, function: FuncId, body: &Body, limits: PartLimits) -> Plan {
        let frame = decls.add_record(&format!("{}.frame", decls[function].name), None);
        let result = Some(decls.signature(function).result).filter(|&ty| ty != Type::Void);
        let cuts = Cuts::new(body, limits);
        let mut plan = Plan {
            frame,
            result: result.map(|ty| decls.add_field(frame, "result", ty)),
            fields: SecondaryMap::new(),
            stretch: cuts.stretches(body),
            cuts,
            defined_in: body.defining_blocks(),
        };

        let entries = body.blocks().filter(|&block| plan.is_entry(block));
        let mut kept: Vec<Value> = entries.flat_map(|block| body[block].params.iter().copied()).collect();
        kept.extend(body.insts().filter(|&inst| body[inst].op == Op::Local));
        body.for_each_use(|block, value| {
            if body.as_const(value).is_none() && !plan.is_at_hand(value, block) {
                kept.push(value);
            }
        });
        for value in kept {
            plan.fields[value]
                .get_or_insert_with(|| decls.add_field(frame, &value.to_string(), body[value].ty));
        }
        plan
    }

    /// The numbers of each part's blocks.
    pub(super) fn parts(&self) -> impl Iterator<Item = Range<usize>> {
        self.cuts.boundaries.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// Whether an edge ends its part's call.
    pub(super) fn leaves(&self, from: Block, to: Block) -> bool {
        self.cuts.leaves(from, to)
    }

    /// Whether a part's call may start at this block.
    pub(super) fn is_entry(&self, block: Block) -> bool {
        self.stretch[block.index()] == block
    }

    /// Whether `user` can have a value without loading it from the frame.
    pub(super) fn is_at_hand(&self, value: Value, user: Block) -> bool {
        self.stretch[self.defined_in[value].index()] == self.stretch[user.index()]
    }

    /// A value's place in the frame, if it needs one.
    pub(super) fn try_field(&self, value: Value) -> Option<FieldId> {
        self.fields[value]
    }

    /// The place of a local record, an entry's parameter, or a value that is not always at hand.
    pub(super) fn field(&self, value: Value) -> FieldId {
        self.fields[value].expect("the value is kept in the frame")
    }
}

struct Cuts {
    /// The number of each part's first block, and then the number of blocks.
    boundaries: Vec<usize>,
    loops: Loops,
    nesting: u32,
}

impl Cuts {
    /// A loop is cut only if it is too long for one part.
    fn new(body: &Body, limits: PartLimits) -> Cuts {
        let loops = Loops::of(body);
        let mut boundaries = vec![0];
        let mut size = 0;
        for block in body.blocks() {
            let is_between_loops =
                loops.around(block).is_none_or(|around| around.header == block && around.depth == 1);
            if size > limits.size && is_between_loops || size > 2 * limits.size {
                boundaries.push(block.index());
                size = 0;
            }
            size += body[block].insts.len() + 1;
        }
        boundaries.push(body.blocks().len());
        Cuts { boundaries, loops, nesting: limits.nesting }
    }

    /// An edge between parts leaves. So does every back edge of a loop that is cut or holds too many
    /// others. The loops around such a loop are alike, so no part has a loop with two ways in.
    fn leaves(&self, from: Block, to: Block) -> bool {
        let part = |block: Block| self.boundaries.partition_point(|&first| first <= block.index());
        let is_too_much = |found: &Loop| part(found.last) != part(to) || found.height >= self.nesting;
        part(from) != part(to) || to <= from && self.loops.headed_by(to).is_some_and(is_too_much)
    }

    fn stretches(&self, body: &Body) -> Vec<Block> {
        let mut stretch = vec![Block::ENTRY; body.blocks().len()];
        for from in body.blocks() {
            for to in body[from].terminator.successors().filter(|&to| self.leaves(from, to)) {
                stretch[to.index()] = to;
            }
        }
        for index in 1..stretch.len() {
            stretch[index] = stretch[index].max(stretch[index - 1]);
        }
        stretch
    }
}
