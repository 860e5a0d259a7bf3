//! Loop rotation: `while (c) s` becomes `if (c) do s while (c)`.
//!
//! That saves a jump on every trip, and gives invariant code a place where the body is sure to run.

use super::canonicalise;
use crate::Body;
use crate::ir::copy::{Duplicator, Fragment};
use crate::passes::Context;

/// The longest test that is written twice.
const LONGEST_TEST: usize = 24;

pub(in crate::passes) fn run(body: &mut Body, _: &Context) -> bool {
    let mut duplicator = Duplicator::default();
    for shape in canonicalise(body) {
        let header = shape.header();
        let leaves = body[header].terminator.successors().any(|next| !shape.region.contains(next));
        if leaves && shape.back.from != header && body[header].insts.len() <= LONGEST_TEST {
            // The copy is the first test. The original, now reached only from the latch, is all the others.
            let test = Fragment::capture(body, header, header);
            body[shape.entry].target = duplicator.paste(body, &test).first;
        }
    }
    duplicator.finish(body);
    true
}
