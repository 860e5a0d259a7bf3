//! What each program of a campaign is like.
//!
//! A compiler that is being written fails on nearly every large program, and for the same few reasons. So the
//! first programs are tiny, and later ones grow. Each also leaves out a random share of the features, as in swarm
//! testing (Groce et al.): a fault in one feature then cannot hide the faults in all the others.

use anyhow::Result;
use fastrand::Rng;

use super::Campaign;
use crate::{Feature, Settings, Subject};

/// Each program is this much larger than the one before, so that the sixtieth has the default size.
const GROWTH: f64 = 1.08;
/// From this size on, a program has nearly every ordinary feature.
const FULL_GROWN: usize = 20;

impl Campaign {
    pub(super) fn settings(&self, seed: u64) -> Result<Settings> {
        let language = self.languages[(seed % self.languages.len() as u64) as usize];
        let mut settings = Settings::new(language, seed);
        let grown = GROWTH.powf((seed - self.seeds.start) as f64);
        settings.size = self.size.min(grown as usize);
        for variant in &self.variants {
            settings.add_variant(variant)?;
        }

        // The program's own choices start from the same seed, and must not follow these.
        let mut random = Rng::with_seed(seed).fork();
        for feature in Feature::all() {
            if random.usize(..100) < self.percent_with(feature, settings.size) {
                settings.allow(feature);
            } else {
                settings.forbid(feature);
            }
        }
        Ok(settings)
    }

    /// The share of the programs of this size that may have a feature.
    fn percent_with(&self, feature: Feature, size: usize) -> usize {
        let when_full_grown = match feature {
            _ if self.without.contains(&feature) => 0,
            Feature::Overflow if !self.wrapping => 0,
            Feature::Traps if !self.traps => 0,
            _ if self.with.contains(&feature) => return 100,
            _ if feature.is_polyc_only() && !self.subjects.iter().all(Subject::is_polyc) => 0,
            // Nothing after a run-time error is tested.
            Feature::Traps => 35,
            // These are slow to compile or to run.
            Feature::LargeFrames | Feature::DeepRecursion => 10,
            Feature::LargeRecords | Feature::LongLoops => 25,
            // A program with these is no test under the sanitiser.
            Feature::Overflow | Feature::ZeroDefaults => 75,
            // Much else is lost without these.
            Feature::Loops | Feature::Functions | Feature::Records | Feature::Arrays | Feature::Variants => {
                97
            }
            _ => 88,
        };
        // The tiniest have about a third as many.
        when_full_grown * (FULL_GROWN / 2 + size.min(FULL_GROWN)) / (FULL_GROWN / 2 + FULL_GROWN)
    }
}
