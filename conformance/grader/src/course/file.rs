//! The course file as it is written. Unknown keys are errors: a misspelled `visibility` must not
//! quietly publish a hidden test.

use std::collections::BTreeMap;
use std::path::PathBuf;

use polyc_harness::{Comparison, ErrorDetail, Isolation, Kind, Language, Limits, Pattern, Rewrite, Template};
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::Visibility;
use super::late::LateTable;
use super::overrides::Overrides;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct CourseFile {
    pub(super) version: Option<Spanned<u32>>,
    pub(super) name: String,
    #[serde(default)]
    pub(super) tools: Vec<String>,
    #[serde(default)]
    pub(super) unavailable: Vec<String>,
    pub(super) gradebook_column: Option<String>,
    pub(super) late: Option<Spanned<LateTable>>,
    pub(super) unpacked_mb: Option<Positive>,
    pub(super) build: Option<BuildTable>,
    pub(super) support: Option<SupportTable>,
    #[serde(default)]
    pub(super) limits: LimitsTable,
    #[serde(default)]
    pub(super) sandbox: SandboxTable,
    #[serde(default)]
    pub(super) group: Vec<Spanned<GroupTable>>,
    #[serde(default)]
    pub(super) r#override: BTreeMap<String, Spanned<Overrides>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct BuildTable {
    pub(super) command: Spanned<Template>,
    #[serde(default)]
    pub(super) overridable: bool,
    pub(super) required: Option<bool>,
    pub(super) start_in: Option<Spanned<Folders>>,
    #[serde(default)]
    pub(super) limits: LimitsTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SupportTable {
    pub(super) folder: Spanned<PathBuf>,
    pub(super) command: Option<Template>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SandboxTable {
    pub(super) isolation: Option<Isolation>,
    #[serde(default)]
    pub(super) share: Vec<Spanned<PathBuf>>,
    #[serde(default)]
    pub(super) hide_polyc: bool,
    #[serde(default)]
    pub(super) lend_polyc_to: Vec<PathBuf>,
    #[serde(default)]
    pub(super) environment: BTreeMap<String, String>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LimitsTable {
    seconds: Option<Positive>,
    cpu_seconds: Option<Positive>,
    memory_mb: Option<Positive>,
    output_kb: Option<Positive>,
    file_mb: Option<Positive>,
    processes: Option<Positive>,
}

impl LimitsTable {
    /// These limits, with `base` for any that are not given.
    pub(super) fn over(&self, base: Limits) -> Limits {
        let whole = |given: Option<Positive>, otherwise| given.map_or(otherwise, Positive::whole);
        let seconds = self.seconds.map_or(base.seconds, |seconds| seconds.0);
        Limits {
            seconds,
            cpu_seconds: self
                .cpu_seconds
                .map_or(base.cpu_seconds * seconds / base.seconds, |seconds| seconds.0),
            memory_mb: whole(self.memory_mb, base.memory_mb),
            output_kb: whole(self.output_kb, base.output_kb),
            file_mb: whole(self.file_mb, base.file_mb),
            processes: whole(self.processes, base.processes),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GroupTable {
    pub(super) name: Spanned<String>,
    pub(super) lang: Language,
    pub(super) tests: Option<Spanned<PathBuf>>,
    pub(super) extensions: Option<Vec<String>>,
    pub(super) kind: Option<Kind>,
    pub(super) points: Amount,
    #[serde(default)]
    pub(super) weights: BTreeMap<String, Spanned<Amount>>,
    #[serde(default)]
    pub(super) visibility: Visibility,
    #[serde(default)]
    pub(super) limits: LimitsTable,

    pub(super) compile: Option<Spanned<Template>>,
    pub(super) product: Option<Spanned<String>>,
    pub(super) assemble: Option<Spanned<Template>>,
    pub(super) link: Option<Spanned<Template>>,
    pub(super) run: Option<Spanned<Template>>,
    #[serde(default)]
    pub(super) overridable: bool,
    #[serde(default)]
    pub(super) copy_submission: bool,
    pub(super) start_in: Option<Spanned<Folders>>,
    #[serde(default)]
    pub(super) hide_names: bool,
    pub(super) program: Option<Spanned<String>>,
    pub(super) handed_in: Option<Spanned<HandedIn>>,

    pub(super) r#match: Option<Comparison>,
    #[serde(default)]
    pub(super) ignore_blank_lines: bool,
    #[serde(default)]
    pub(super) rewrite: Vec<Rewrite>,
    pub(super) check_exit: Option<bool>,
    pub(super) banner_end: Option<String>,
    #[serde(default)]
    pub(super) refusal: RefusalKey,
    pub(super) refusal_exception: Option<Pattern>,
    #[serde(default)]
    pub(super) must_accept: Vec<Spanned<PathBuf>>,
    pub(super) error_detail: Option<Spanned<ErrorDetail>>,
    pub(super) error_pattern: Option<Pattern>,
    pub(super) line_pattern: Option<Pattern>,
    pub(super) crash_pattern: Option<Pattern>,
    pub(super) speed: Option<Spanned<Speed>>,
}

/// The values of `refusal`.
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum RefusalKey {
    #[default]
    #[serde(rename = "status-1")]
    Status1,
    AnyStatus,
    Message,
    StatusOrMessage,
}

/// The value of `start_in`.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a folder, or a list of folders")]
pub(super) enum Folders {
    One(PathBuf),
    Many(Vec<PathBuf>),
}

/// Test programs that each student must hand in.
#[derive(Clone, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct HandedIn {
    /// Where they are, within the submission.
    pub(crate) folder: PathBuf,
    pub(crate) count: std::num::NonZeroU8,
}

/// Scales a passed test's points by the instructions executed, as a ratio to those of polyc's own code.
#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Speed {
    /// Up to this ratio, all points.
    pub(crate) full: f64,
    /// From this ratio, none.
    pub(crate) none: f64,
    /// Instructions that are not charged, since a C library runs many before `main`.
    #[serde(default = "Speed::usual_allowance")]
    pub(crate) allowance: u64,
}

impl Speed {
    fn usual_allowance() -> u64 {
        100_000
    }

    /// The count from which a test earns nothing.
    pub(crate) fn worthless_from(self, par: u64) -> u64 {
        ((self.none * par.max(1) as f64).ceil() as u64).saturating_add(self.allowance)
    }

    /// The part of the points earned. Between the two ratios, each doubling costs the same.
    pub(crate) fn share(self, instructions: u64, par: u64) -> f64 {
        let ratio = instructions.saturating_sub(self.allowance).max(1) as f64 / par.max(1) as f64;
        ((self.none / ratio).ln() / (self.none / self.full).ln()).clamp(0.0, 1.0)
    }
}

/// The largest limit or number of points: far above any real one, and safe in all arithmetic.
const LARGEST: f64 = 1e9;

/// A number above zero.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Positive(f64);

impl Positive {
    pub(super) fn whole(self) -> u64 {
        self.0.ceil() as u64
    }
}

impl TryFrom<f64> for Positive {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let fits = number > 0.0 && number <= LARGEST;
        fits.then_some(Positive(number))
            .ok_or_else(|| format!("a limit must be above 0 and at most {LARGEST}, not {number}"))
    }
}

/// A number of zero or more.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Amount(pub(super) f64);

impl TryFrom<f64> for Amount {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let fits = (0.0..=LARGEST).contains(&number);
        fits.then_some(Amount(number))
            .ok_or_else(|| format!("points and weights run from 0 to {LARGEST}, not {number}"))
    }
}

#[cfg(test)]
mod tests {
    use super::Speed;

    #[test]
    fn each_doubling_of_instructions_costs_the_same_share() {
        let speed = Speed { full: 2.0, none: 8.0, allowance: 50 };
        for (instructions, share) in [(0, 1.0), (250, 1.0), (450, 0.5), (850, 0.0), (9999, 0.0)] {
            assert!((speed.share(instructions, 100) - share).abs() < 1e-9, "{instructions}");
        }
    }
}
