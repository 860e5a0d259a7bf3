//! Small improvements to code that has its registers.

mod branches;
mod copies;
mod flags;
mod layout;
mod liveness;
mod pairing;
mod predication;
mod sinking;

pub(crate) use liveness::Effects;

use crate::isa::{Facts, Isa};
use crate::mir::Function;

/// Cleans up after the allocator, and keeps callee-saved registers out of early exits.
pub(crate) fn before_frame(function: &mut Function, facts: &Facts) {
    copies::forward(function, facts);
    copies::remove(function, facts);
    sinking::sink(function, facts);
    branches::straighten(function);
    branches::duplicate_returns(function);
    copies::forward(function, facts);
    copies::remove(function, facts);
}

/// Finds the final form and order of the code.
pub(crate) fn after_frame(function: &mut Function, isa: &dyn Isa) {
    branches::straighten(function);
    if !isa.facts().is_64_bit() {
        predication::predicate(function);
        branches::straighten(function);
    }
    layout::arrange(function);
    branches::duplicate_tails(function);
    pairing::pair_accesses(function, isa);
    // This goes last, since it lets flags live from one block into the next.
    flags::reuse(function, isa.facts());
}
