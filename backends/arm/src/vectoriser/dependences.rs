//! Dependence analysis: whether the accesses of several iterations may be made together.
//!
//! The vector loop makes an access for a whole group of iterations, and then the next access. So a later access
//! of an earlier iteration now comes *after* an earlier access of a later iteration. That matters only if the two
//! touch the same element and one is a store.
//!
//! ```text
//! a[i] = a[i + 1]        safe: each element is still read before it is written
//! a[i + 1] = a[i]        not safe: the store is 1 ahead of the load, which would miss what it writes
//! a[i + 8] = a[i]        safe in groups of up to 8
//! a[i] = b[i]            b may be a, so the distance is tested before the loop
//! ```

use polyc_ir::{Body, Op};

use super::streams::ElementAccess;
use super::{Memory, Obstacle, StreamId};
use crate::mir::{Direction, LANES};

/// The distances, in elements, by which the stream `other` must not start ahead of `stream`.
pub(crate) struct Overlap {
    pub(crate) stream: StreamId,
    pub(crate) other: StreamId,
    pub(crate) start: i32,
    /// Exclusive. If `other` stands still, the trip count is to be added.
    pub(crate) end: i32,
}

/// Each pair of accesses that includes a store, the earlier first.
fn conflicts(memory: &Memory) -> impl Iterator<Item = (&ElementAccess, &ElementAccess)> {
    let accesses = memory.accesses.values().as_slice();
    let pairs = (0..accesses.len())
        .flat_map(move |later| accesses[..later].iter().map(move |earlier| (earlier, &accesses[later])));
    pairs.filter(|(earlier, later)| {
        earlier.direction == Direction::Store || later.direction == Direction::Store
    })
}

/// How many iterations ahead of one access another is, if their streams start at the same place.
fn lead(memory: &Memory, access: &ElementAccess, over: &ElementAccess) -> i32 {
    (access.offset - over.offset) * memory.stride()
}

/// The most iterations that the distances within each stream allow in one group.
pub(super) fn safe_width(memory: &Memory) -> Result<i32, Obstacle> {
    let within_streams = conflicts(memory).filter(|(earlier, later)| earlier.stream == later.stream);
    let leads = within_streams.map(|(earlier, later)| lead(memory, later, earlier));
    let width = leads.filter(|&lead| lead > 0).min().unwrap_or(i32::MAX);
    if width >= LANES { Ok(width) } else { Err(Obstacle::Dependence) }
}

/// What must be ruled out between streams, for groups of `width` iterations. One range serves each pair.
pub(super) fn overlaps(body: &Body, memory: &Memory, width: i32) -> Vec<Overlap> {
    let mut overlaps: Vec<Overlap> = Vec::new();
    for (earlier, later) in conflicts(memory) {
        if earlier.stream == later.stream || !may_share_elements(body, memory, earlier.stream, later.stream) {
            continue;
        }
        let new = overlap(memory, earlier, later, width);
        match overlaps.iter_mut().find(|old| (old.stream, old.other) == (new.stream, new.other)) {
            Some(old) => (old.start, old.end) = (old.start.min(new.start), old.end.max(new.end)),
            None => overlaps.push(new),
        }
    }
    overlaps
}

fn overlap(memory: &Memory, earlier: &ElementAccess, later: &ElementAccess, width: i32) -> Overlap {
    let moves = |access: &ElementAccess| memory.streams[access.stream].moves;
    if moves(earlier) && moves(later) {
        let lead = lead(memory, later, earlier);
        return Overlap { stream: earlier.stream, other: later.stream, start: 1 - lead, end: width - lead };
    }
    // An element that stands still is read once, before the loop. So no iteration at all may write it.
    let (store, load) = if moves(earlier) { (earlier, later) } else { (later, earlier) };
    let lead = lead(memory, load, store);
    Overlap { stream: store.stream, other: load.stream, start: -lead, end: -lead }
}

/// Arrays are distinct if their types are, or if different instructions allocated them.
fn may_share_elements(body: &Body, memory: &Memory, a: StreamId, b: StreamId) -> bool {
    let [a, b] = [a, b].map(|stream| memory.streams[stream].array);
    let are_both_new = [a, b].iter().all(|&array| matches!(body[array].op, Op::NewArray(_)));
    a == b || (body[a].ty == body[b].ty && !are_both_new)
}
