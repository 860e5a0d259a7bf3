//! What sort of program to make.

use anyhow::Result;
use fastrand::Rng;
use polyc_harness::Language;

use crate::feature::Feature;
use crate::set::Set;
use crate::variant::Variant;

/// What sort of program to make. One release of polyc always makes the same program from the same settings.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// One of [`LANGUAGES`](crate::LANGUAGES).
    pub language: Language,
    /// Decides every random choice.
    pub seed: u64,
    /// Roughly how many statements there are, apart from those that set up and print variables.
    pub size: usize,
    /// Whether integers may overflow. This is [`Feature::Overflow`].
    pub wrapping: bool,
    /// Whether the program may end in a run-time error. This is [`Feature::Traps`].
    pub traps: bool,
    /// Whether the program has a static error.
    pub mistake: bool,
    other_features: Set<Feature>,
    variants: Set<Variant>,
}

impl Settings {
    /// The size of a program unless another is asked for.
    pub const DEFAULT_SIZE: usize = 80;

    /// A sound program that needs no input and leaves nothing to the implementation.
    pub fn new(language: Language, seed: u64) -> Settings {
        Settings {
            language,
            seed,
            size: Settings::DEFAULT_SIZE,
            wrapping: false,
            traps: false,
            mistake: false,
            other_features: Feature::all().filter(|feature| feature.is_usual()).collect(),
            variants: Set::default(),
        }
    }

    /// Lets the program have a feature.
    pub fn allow(&mut self, feature: Feature) {
        match feature {
            Feature::Overflow => self.wrapping = true,
            Feature::Traps => self.traps = true,
            other => self.other_features.insert(other),
        }
    }

    /// Keeps a feature out of the program.
    pub fn forbid(&mut self, feature: Feature) {
        match feature {
            Feature::Overflow => self.wrapping = false,
            Feature::Traps => self.traps = false,
            other => self.other_features.remove(other),
        }
    }

    /// Whether the program may have a feature.
    pub fn allows(&self, feature: Feature) -> bool {
        match feature {
            Feature::Overflow => self.wrapping,
            Feature::Traps => self.traps,
            other => self.other_features.contains(other),
        }
    }

    /// Writes the program for the variant that `-X NAME` chooses.
    pub fn add_variant(&mut self, name: &str) -> Result<()> {
        self.variants.insert(Variant::named(self.language, name)?);
        Ok(())
    }

    pub(crate) fn allowed_features(&self) -> Set<Feature> {
        Feature::all().filter(|&feature| self.allows(feature)).collect()
    }

    /// The variants that were asked for and, with [`Feature::Variants`], about half of the others.
    pub(crate) fn draw_variants(&self, random: &mut Rng) -> Set<Variant> {
        let mut variants = self.variants;
        if self.allows(Feature::Variants) {
            let known = Variant::of(self.language).iter().map(|&(variant, _)| variant);
            variants.extend(known.filter(|_| random.bool()));
        }
        variants
    }
}
