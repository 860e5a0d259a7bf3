//! Sorts a loop's accesses into *streams*: runs of consecutive elements of one array.
//!
//! ```text
//! from[row + i]          stream 0, offset 0
//! from[row + i - 1]      stream 0, offset -1
//! to[row + i]            stream 1, offset 0
//! weight[k]              stream 2, which stands still
//! ```
//!
//! Indices wrap, and so does the arithmetic here. But two indices that are both within an array differ by less
//! than 2^31, so their wrapped difference is the true one.

use std::collections::BTreeMap;

use cranelift_entity::{PrimaryMap, entity_impl};
use polyc_ir::{BinaryOp, Op, Value};
use rustc_hash::FxHashSet;

use super::{CountedLoop, Obstacle};
use crate::mir::Direction;

/// How far into an index's expression the analysis looks.
const DEEPEST_INDEX: u32 = 8;
/// The farthest that an access lies from its stream. It keeps distances in bytes from overflowing.
const FARTHEST_OFFSET: u32 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StreamId(u32);
entity_impl!(StreamId);

/// Accesses are numbered in the order in which an iteration makes them.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct AccessId(u32);
entity_impl!(AccessId);

/// A constant plus multiples of invariants and induction variables.
#[derive(Default)]
pub(crate) struct LinearIndex {
    pub(crate) terms: BTreeMap<Value, i32>,
    pub(crate) constant: i32,
}

pub(crate) struct Stream {
    pub(crate) array: Value,
    pub(crate) index: LinearIndex,
    /// Whether each iteration goes on to the next element. If not, all read the same one.
    pub(crate) moves: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct ElementAccess {
    pub(crate) stream: StreamId,
    /// What it adds to the stream's index.
    pub(crate) offset: i32,
    pub(super) direction: Direction,
    /// Whether some iterations skip it.
    pub(super) is_conditional: bool,
}

impl ElementAccess {
    /// The same for two accesses to one element.
    pub(super) fn element(&self) -> (StreamId, i32) {
        (self.stream, self.offset)
    }
}

/// All that a loop does with memory.
#[derive(Default)]
pub(crate) struct Memory {
    pub(crate) streams: PrimaryMap<StreamId, Stream>,
    pub(crate) accesses: PrimaryMap<AccessId, ElementAccess>,
    /// What each iteration adds to the index of a stream that moves: 1 or -1.
    stride: Option<i32>,
}

impl Memory {
    pub(crate) fn stride(&self) -> i32 {
        self.stride.unwrap_or(1)
    }

    pub(crate) fn has_stores(&self) -> bool {
        self.accesses.values().any(|access| access.direction == Direction::Store)
    }

    pub(crate) fn moves(&self, access: AccessId) -> bool {
        self.streams[self.accesses[access].stream].moves
    }

    /// The stream that an element is in, and its offset there.
    pub(super) fn locate(
        &mut self,
        counted: &CountedLoop,
        array: Value,
        index: Value,
    ) -> Result<(StreamId, i32), Obstacle> {
        if !counted.is_invariant(array) {
            return Err(Obstacle::OtherMemory);
        }
        let mut linear = LinearIndex::default();
        linear.add(counted, index, 1, DEEPEST_INDEX).ok_or(Obstacle::NotConsecutive)?;
        let stride = linear.stride(counted);
        let moves = stride != 0;
        if moves && (!matches!(stride, 1 | -1) || *self.stride.get_or_insert(stride) != stride) {
            return Err(Obstacle::NotConsecutive);
        }

        for (id, stream) in &self.streams {
            let offset = linear.constant.wrapping_sub(stream.index.constant);
            let is_near = offset.unsigned_abs() <= FARTHEST_OFFSET;
            if stream.array == array && stream.index.terms == linear.terms && is_near {
                return Ok((id, offset));
            }
        }
        Ok((self.streams.push(Stream { array, index: linear, moves }), 0))
    }

    /// One access for each element that some iterations skip altogether. A vector accesses all its lanes, so
    /// these must be tested to lie within their arrays.
    pub(super) fn uncertain_accesses(&self) -> Vec<ElementAccess> {
        let certain = self.accesses.values().filter(|access| !access.is_conditional);
        let mut covered: FxHashSet<_> = certain.map(ElementAccess::element).collect();
        self.accesses.values().filter(|access| covered.insert(access.element())).copied().collect()
    }
}

impl LinearIndex {
    /// Adds `factor * value`, unless the value is not linear.
    fn add(&mut self, counted: &CountedLoop, value: Value, factor: i32, depth: u32) -> Option<()> {
        let body = counted.body;
        if let Some(constant) = body.as_int(value) {
            self.constant = self.constant.wrapping_add(factor.wrapping_mul(constant as i32));
            return Some(());
        }
        // An invariant is taken apart only to find a constant, by which it may differ from another.
        let hides_constant =
            matches!(body[value].op, Op::Binary(BinaryOp::Add, _, b) if body.as_int(b).is_some());
        let is_whole_invariant = counted.is_invariant(value) && (!hides_constant || depth == 0);
        if is_whole_invariant || counted.steps.contains_key(&value) {
            let coefficient = self.terms.entry(value).or_default();
            *coefficient = coefficient.wrapping_add(factor);
            return Some(());
        }

        let depth = depth.checked_sub(1)?;
        match body[value].op {
            Op::Binary(BinaryOp::Add, a, b) => {
                self.add(counted, a, factor, depth)?;
                self.add(counted, b, factor, depth)
            }
            Op::Binary(BinaryOp::Sub, a, b) => {
                self.add(counted, a, factor, depth)?;
                self.add(counted, b, factor.wrapping_neg(), depth)
            }
            Op::Binary(BinaryOp::Mul, a, b) => {
                self.add(counted, a, factor.wrapping_mul(body.as_int(b)? as i32), depth)
            }
            _ => None,
        }
    }

    /// How much it grows in each iteration.
    fn stride(&self, counted: &CountedLoop) -> i32 {
        let growth = |(term, factor): (&Value, &i32)| Some(counted.steps.get(term)?.wrapping_mul(*factor));
        self.terms.iter().filter_map(growth).fold(0, i32::wrapping_add)
    }
}
