//! Asks what else in a loop may touch one element of an array.
//!
//! A reference is always to the start of an array, so two arrays are either the same or do not overlap at
//! all. One comparison of the references therefore settles whether their elements can alias.

use crate::analysis::{AliasClass, CanonicalLoop, may_alias};
use crate::passes::Context;
use crate::{Body, Op, Place, Value};

/// An element whose array and index are the same in every iteration of a loop.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Element {
    pub(super) array: Value,
    pub(super) index: Value,
}

impl Element {
    /// The element that an instruction loads or stores, if it is invariant and cannot have been freed.
    pub(super) fn accessed_by(
        body: &Body,
        context: &Context,
        inst: Value,
        is_invariant: impl Fn(Value) -> bool,
    ) -> Option<Element> {
        let Place::Element(array, index) = body[inst].op.place()? else { return None };
        let is_usable = is_invariant(array) && is_invariant(index) && !context.may_dangle(body, array);
        is_usable.then_some(Element { array, index })
    }

    pub(super) fn place(self) -> Place {
        Place::Element(self.array, self.index)
    }

    pub(super) fn is_stored_in(self, body: &Body, the_loop: &CanonicalLoop) -> bool {
        the_loop.insts(body).any(|inst| matches!(body[inst].op, Op::Store(place, _) if place == self.place()))
    }

    /// The arrays that must differ from this element's, if it is to be kept in a register during a loop.
    /// There is no answer if even that would not be enough.
    pub(super) fn rivals(
        self,
        body: &Body,
        context: &Context,
        the_loop: &CanonicalLoop,
    ) -> Option<Vec<Value>> {
        let class = AliasClass::of(body, self.place());
        let is_stored = self.is_stored_in(body, the_loop);
        let mut rivals = Vec::new();
        for inst in the_loop.insts(body) {
            // Two reads never conflict.
            let effect = context.effect(body, inst);
            let may_conflict = effect.writes.contains(class) || is_stored && effect.reads.contains(class);
            if !may_conflict {
                continue;
            }
            // A call does not say which array it touches.
            let other = body[inst].op.place()?;
            if let Place::Element(array, _) = other
                && other != self.place()
                && may_alias(body, other, self.place())
                && !rivals.contains(&array)
            {
                rivals.push(array);
            }
        }
        (!rivals.contains(&self.array)).then_some(rivals)
    }
}
