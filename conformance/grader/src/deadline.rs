//! A limit on the whole run, for platforms that give nothing at all to a grader that overruns.

use std::time::{Duration, Instant};

use polyc_harness::{Judgement, Limits, Step, Verdict};

#[derive(Clone, Copy)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub(crate) fn after(time: Option<Duration>) -> Deadline {
        Deadline(time.and_then(|time| Instant::now().checked_add(time)))
    }

    pub(crate) fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }

    /// A step's limits, cut down to the time that is left.
    pub(crate) fn cut(self, limits: Limits, step: Step) -> Result<Limits, Judgement> {
        match self.0.map(|end| end.checked_duration_since(Instant::now())) {
            None => Ok(limits),
            Some(Some(left)) => {
                Ok(Limits { seconds: limits.seconds.min(left.as_secs_f64().ceil()), ..limits })
            }
            Some(None) => Err(Judgement::failed(
                Verdict::Timeout,
                step,
                "not run: the time for the whole run was used up",
            )),
        }
    }
}
