//! All that decides how one program is invented, evaluated and printed.
//!
//! A [`Feature`] is something that a program may contain, and can be switched off. A [`Rule`] is a way in
//! which dialects differ, and cannot. A [`Variant`] may change either.

use crate::feature::Feature;
use crate::print::Syntax;
use crate::set::{Member, Set};
use crate::variant::Variant;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// Integers have 64 bits rather than 32.
    WideInts,
    /// Bools can be compared for equality, and printed.
    FirstClassBools,
    /// Ints and bools stand for each other.
    IntsAsBools,
    /// `&&` and `||` always evaluate both operands.
    EagerLogic,
    /// Floats have double precision, and cannot be printed.
    Doubles,
    /// An int may stand for a float.
    Widening,

    /// There is a literal `null`.
    NullLiteral,
    /// Records have methods and field initialisers.
    Classes,
    DynamicDispatch,
    /// A field with the name of an inherited one is a second field, chosen by the declared type.
    FieldHiding,
    /// `==` takes records.
    Identity,
    /// An array's length may be computed, its elements listed in braces, and the whole of it printed.
    FlexibleArrays,
    /// Arrays may hold floats and bools too.
    MixedArrays,
    /// An array can be asked for its length.
    Lengths,
    /// Only a chain of names may come before `.` or `[`, and `new` only after `=`.
    PathsOnly,
    /// The same, but only on the left of an assignment.
    AssignsToPaths,

    /// There are routines outside any class.
    TopLevelRoutines,
    /// A routine may have no result.
    Procedures,
    /// `main` gives the exit status.
    ExitStatus,
    /// There is an `if`. So there are loops and routines too.
    Control,
    /// A read may be any operand, and not only the right side of an assignment.
    ReadsAnywhere,
    /// Reading past the end of the input is a run-time error.
    CheckedInput,
}

#[derive(Clone, Copy)]
pub(crate) struct Profile {
    features: Set<Feature>,
    rules: Set<Rule>,
    variants: Set<Variant>,
}

impl Profile {
    /// The profile of a dialect under some variants, with those of its features that are `allowed`.
    pub(crate) fn new(syntax: &dyn Syntax, variants: Set<Variant>, allowed: Set<Feature>) -> Profile {
        use Feature::*;
        let mut profile = Profile {
            features: syntax.features().iter().copied().collect(),
            rules: syntax.rules().iter().copied().collect(),
            variants,
        };
        profile.features.extend([LargeFrames, Overflow, Traps]);
        if profile.has(Rule::Control) {
            profile.features.extend([
                Logic,
                Loops,
                LongLoops,
                Functions,
                Recursion,
                ManyArguments,
                DeepRecursion,
            ]);
        }
        if profile.has(Records) {
            profile.features.extend([LargeRecords, ZeroDefaults]);
        }
        profile.apply_variants();
        for feature in Feature::all() {
            let lacks_support = feature.needs().is_some_and(|needed| !profile.has(needed));
            if lacks_support || !allowed.contains(feature) {
                profile.features.remove(feature);
            }
        }
        profile
    }

    /// The other variants change only how a program or its output is spelled.
    fn apply_variants(&mut self) {
        if self.has(Variant::MiniArrays) {
            self.features.insert(Feature::Arrays);
        }
        if self.has(Variant::Int32) {
            self.features.remove(Feature::WideLiterals);
            self.rules.remove(Rule::WideInts);
        }
        if self.has(Variant::Fdmj2026) {
            self.rules.insert(Rule::FieldHiding);
        }
        if self.has(Variant::Slp2026) || self.has(Variant::IntMain) {
            self.rules.insert(Rule::ExitStatus);
        }
        if self.has(Variant::DynamicBinding) {
            self.rules.insert(Rule::DynamicDispatch);
        }
    }

    pub(crate) fn has(&self, property: impl Property) -> bool {
        property.holds_in(self)
    }
}

/// A feature, a rule or a variant.
pub(crate) trait Property {
    fn holds_in(self, profile: &Profile) -> bool;
}

impl Property for Feature {
    fn holds_in(self, profile: &Profile) -> bool {
        profile.features.contains(self)
    }
}

impl Property for Rule {
    fn holds_in(self, profile: &Profile) -> bool {
        profile.rules.contains(self)
    }
}

impl Property for Variant {
    fn holds_in(self, profile: &Profile) -> bool {
        profile.variants.contains(self)
    }
}

impl Member for Rule {
    fn position(self) -> u32 {
        self as u32
    }
}
