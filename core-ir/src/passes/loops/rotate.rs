//! Loop rotation: `while (c) s` becomes `if (c) do s while (c)`.
//!
//! ```text
//!     jump head(0)                             any = lt 0, n
//! head(i):                                     branch any, body(0), done
//!     more = lt i, n                       body(i):
//!     branch more, body, done        =>        next = add i, 1
//! body:                                        more = lt next, n
//!     next = add i, 1                          branch more, body(next), done
//!     jump head(next)
//! ```
//!
//! That saves a jump in every iteration, and gives invariant code a place where the body is sure to run.
//! It is sound because every path runs the same instructions as before: the first test is only a copy.

use crate::Body;
use crate::analysis::CanonicalLoop;
use crate::ir::copy::Fragment;
use crate::passes::Context;
use crate::ssa::Duplicator;

/// The longest test that is written twice.
const LONGEST_TEST: usize = 24;

pub(in crate::passes) fn run(body: &mut Body, _: &Context, loops: &[CanonicalLoop]) -> bool {
    let mut duplicator = Duplicator::default();
    for the_loop in loops {
        let header = the_loop.header();
        let header_exits = body[header].terminator.successors().any(|next| !the_loop.contains(next));
        let tests_at_top = header_exits && header != the_loop.latch();
        if tests_at_top && body[header].insts.len() <= LONGEST_TEST {
            // The copy is the first test. The original, now reached only from the latch, is all the others.
            let test = Fragment::capture(body, header, header);
            body[the_loop.entry].target = duplicator.paste(body, &test).first;
        }
    }
    duplicator.finish(body)
}
