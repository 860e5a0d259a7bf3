//! Loop versioning for a nest: hoists an inner loop's guards out of the loop around it. It is shown as source.
//!
//! ```text
//! do {                                           if (the guards pass for the first i and for the last)
//!     if (row i is within a)                         do { the fast inner loop } while (++i < n)
//!         the fast inner loop           =>       else
//!     else the original inner loop                   the original nest
//! } while (++i < n)
//! ```
//!
//! To the outer loop, a guard is much like a check: it is often invariant, or about an index that moves
//! steadily with the outer counter. So it is planned as `version` plans a check, and the outer loop's own
//! checks go too. That is sound because a branch is folded only if its condition holds in every iteration.

use super::version::{Aim, add_fast_versions};
use crate::Body;
use crate::analysis::CanonicalLoop;
use crate::passes::Context;

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    add_fast_versions(body, context, loops, Aim::InnerGuards)
}
