//! Decides whether a candidate is well defined, and whether the subject still shows the same symptom.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, bail};
use polyc_harness::{Case, Limits};

use super::authority::{Authority, Leniency, Meaning};
use crate::subject::{Mistake, PATIENCE_SECONDS, Subject, Test};

pub(crate) struct Oracle {
    authority: Authority,
    pub subject: Subject,
    limits: Limits,
    /// The last program that was accepted.
    pub test: Test,
    /// What the subject does with that program.
    pub mistake: Mistake,
}

impl Oracle {
    /// Finds the first subject that gets the original wrong, and how.
    pub(crate) fn new(polyc: &Path, case: &Case, source: &str, subjects: &[Subject]) -> Result<Oracle> {
        let patient = Limits::generous(PATIENCE_SECONDS);
        let mut authority = Authority::new(polyc, case, patient)?;
        let test = original_test(&mut authority, source, subjects)?;
        for subject in subjects {
            let began = Instant::now();
            if let Some(mistake) = subject.mistake(&authority.reference, &test, &patient) {
                let limits = allowance(began, 1.0);
                return Ok(Oracle { authority, subject: subject.clone(), limits, test, mistake });
            }
        }
        bail!("there is no disagreement to keep: every compiler gets the program right")
    }

    pub(crate) fn accepts(&mut self, candidate: &str) -> Result<bool> {
        let Meaning::Defined(test) = self.authority.meaning(candidate)? else { return Ok(false) };
        match self.subject.mistake(&self.authority.reference, &test, &self.limits) {
            Some(mistake) if mistake.symptom == self.mistake.symptom => {
                self.test = *test;
                self.mistake = mistake;
                Ok(true)
            }
            _ => Ok(false),
        }
    }
}

/// What the original must do. The authority is left as lenient as the original needs, and no more.
fn original_test(authority: &mut Authority, source: &str, subjects: &[Subject]) -> Result<Test> {
    loop {
        let began = Instant::now();
        authority.leniency = match (authority.meaning(source)?, authority.leniency) {
            (Meaning::Defined(test), _) => {
                authority.limits = allowance(began, 0.1);
                return Ok(*test);
            }
            (_, Leniency::None) => Leniency::Overflow,
            (_, Leniency::Overflow) if subjects.iter().all(Subject::is_polyc) => Leniency::ZeroDefaults,
            (Meaning::Undefined(why), _) => bail!("the program is not well defined: {why}"),
        };
    }
}

/// Limits of a few times the time since `began`. Many candidates never end, so this must be tight.
fn allowance(began: Instant, least_seconds: f64) -> Limits {
    Limits::generous((least_seconds + 4.0 * began.elapsed().as_secs_f64()).min(PATIENCE_SECONDS))
}
