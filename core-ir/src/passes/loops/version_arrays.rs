//! Loop versioning for aliasing: tests once that a loop's arrays are different ones. It is shown as source.
//!
//! ```text
//! do c[j] += a[k] * b[j++]                  if (a != null && 0 <= k < a.length && a != c) {
//! while (j < n)                       =>        factor = a[k]
//!                                               do c[j] += factor * b[j++] while (j < n)
//!                                           } else
//!                                               the original loop
//! ```
//!
//! An invariant element that the loop only reads is hoisted. One that it also writes gets the same guards,
//! and `promote-elements` does the rest. That is sound because the guards show that the element exists, and
//! that no other store of the loop can reach it.
//!
//! The guards of `version` are made at the same time, so that the loop is copied only once.

use super::version::{Aim, add_fast_versions};
use crate::Body;
use crate::analysis::CanonicalLoop;
use crate::passes::Context;

pub(in crate::passes) fn run(body: &mut Body, context: &Context, loops: &[CanonicalLoop]) -> bool {
    add_fast_versions(body, context, loops, Aim::Elements)
}
