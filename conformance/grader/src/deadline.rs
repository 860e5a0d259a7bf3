//! A limit on the whole run, for platforms that give nothing at all to a grader that overruns.

use std::time::{Duration, Instant};

use polyc_harness::{Judgement, Step, Verdict};

#[derive(Clone, Copy)]
pub(crate) struct Deadline(pub(crate) Option<Instant>);

impl Deadline {
    pub(crate) fn after(time: Option<Duration>) -> Deadline {
        Deadline(time.and_then(|time| Instant::now().checked_add(time)))
    }

    pub(crate) fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }

    /// Fails once the time is up, with the judgement of whatever that left undone.
    pub(crate) fn check(self, step: Step) -> Result<(), Judgement> {
        if self.has_passed() {
            return Err(Judgement::failed(
                Verdict::Timeout,
                step,
                "not run: the time for the whole run was used up",
            ));
        }
        Ok(())
    }
}
